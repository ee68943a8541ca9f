"""Numbers and Markdown tables."""

import math

NOT_MEASURED = "Not measured."


def number(value: float) -> str:
    """Three significant digits, with no exponent."""
    if value <= 0:
        return "0"
    return f"{value:.{max(0, 2 - math.floor(math.log10(value)))}f}"


def table(heads: list[str], rows: list[list[str]], text_columns: int = 1) -> str:
    """The columns after the first `text_columns` are aligned right."""
    if not rows:
        return NOT_MEASURED
    rule = ["---" if column < text_columns else "---:" for column in range(len(heads))]
    return "\n".join("| " + " | ".join(row) + " |" for row in [heads, rule, *rows])
