"""Every lead below 1 in the tables of a page, whichever form wrote them."""

import re

from .text import table

LEAD = re.compile(r"Lead|Ratio$|Over the (faster|better)")
HEADING_OR_TABLE = re.compile(r"^#+ (.*)|((?:^\|.*\n)+)", re.MULTILINE)


def on_page(page: str) -> str:
    rows, heading = [], ""
    for title, lines in HEADING_OR_TABLE.findall(page):
        heading = title or heading
        cells = [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines.splitlines()]
        for row in cells[2:]:
            rows += [
                [heading, row[0], head, cell]
                for head, cell in zip(cells[0], row, strict=False)
                if LEAD.match(head) and re.match(r"(≥ )?0\b|EPIC failed", cell)
            ]
    return table(["Table", "Problem", "Column", "The peer's time over EPIC's"], rows, 3) if rows else "None."
