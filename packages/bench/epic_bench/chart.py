"""The headline chart: one panel of bars for each count of pairs."""

from html import escape

from .candidates import SOLVERS
from .results import Figure, Results
from .tables import PAIRS, bare_seconds
from .text import counted_pairs

LABELS, PANEL, LONGEST_BAR = 185, 225, 160
TOP, PITCH, BAR = 92, 25, 17
COLOURS = {"epic": "#0b62c4", "epic-muelu": "#7fb2ec"}
PEER_COLOUR, INK, FAINT = "#9aa1aa", "#1f2328", "#656d76"


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {style}>{escape(words)}</text>'


def bar(figure: Figure | None, x: float, y: float, longest: float) -> str:
    if figure is None or not figure.timed:
        return text(x + 5, y + 13, figure.outcome if figure else "not run", f'fill="{FAINT}" font-size="11"')
    width = LONGEST_BAR * (figure.seconds / longest if figure.finished else 1)
    colour = COLOURS.get(figure.key.solver, PEER_COLOUR)
    paint = f'fill="{colour}"' if figure.finished else f'fill="none" stroke="{colour}" stroke-dasharray="3 2"'
    weight = 'font-weight="bold"' * (figure.key.solver == "epic")
    shape = f'<rect x="{x}" y="{y}" width="{width:.1f}" height="{BAR}" {paint}/>'
    return shape + text(x + width + 5, y + 13, bare_seconds(figure), weight)


def panel(figures: list[Figure | None], pairs: int, x: float) -> list[str]:
    longest = max((figure.seconds for figure in figures if figure and figure.finished), default=1)
    return [
        text(x, TOP - 12, counted_pairs(pairs), 'font-weight="bold"'),
        *[bar(figure, x, TOP + row * PITCH, longest) for row, figure in enumerate(figures)],
        f'<path d="M{x} {TOP - 4}v{len(figures) * PITCH}" stroke="{FAINT}"/>',
    ]


def draw(results: Results) -> str:
    problem = results.header["main"]

    def seconds_at_10(solver: str) -> float:
        figure = results.get(problem, 10, solver)
        return figure.seconds if figure and figure.finished else float("inf")

    solvers = sorted(SOLVERS, key=seconds_at_10)
    width, height = LABELS + len(PAIRS) * PANEL, TOP + len(solvers) * PITCH + 32
    title = f"Seconds to the smallest eigenpairs of the Laplacian on {problem.partition(':')[2]}³ points"
    method = "Set-up plus solve on one core, to a relative residual of 1e-8. Shorter is better."
    notes = "Each panel has its own scale. Dashed: stopped at a time limit, and not to scale."
    if any(
        run["outcome"] == "missed" for key, runs in results.runs.items() if key[0] == problem for run in runs
    ):
        notes += " †: missed an eigenvalue."
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" '
        f'height="{height}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="13" '
        f'fill="{INK}">',
        f"<title>{title}</title>",
        '<rect width="100%" height="100%" fill="white"/>',
        text(16, 28, title, 'font-size="17" font-weight="bold"'),
        text(16, 48, method, f'fill="{FAINT}"'),
        text(16, height - 12, notes, f'fill="{FAINT}" font-size="11"'),
    ]
    for row, solver in enumerate(solvers):
        style = 'text-anchor="end"' + ' font-weight="bold"' * (solver == "epic")
        parts.append(text(LABELS - 10, TOP + row * PITCH + 13, SOLVERS[solver].title, style))
    for column, pairs in enumerate(PAIRS):
        parts += panel(
            [results.get(problem, pairs, solver) for solver in solvers], pairs, LABELS + column * PANEL
        )
    return "\n".join([*parts, "</svg>\n"])
