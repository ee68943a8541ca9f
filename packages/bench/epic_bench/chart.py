"""The headline chart: a bar for each lead, from 1 along a logarithmic axis."""

import math
from html import escape

from . import summary
from .field.ratios import Parts
from .results import Results
from .summary import Lead
from .tables import bare_seconds
from .text import NOT_MEASURED

WIDTH, LABELS, AXIS_START, AXIS_END, NOTES = 860, 130, 180, 540, 600
TOP, PITCH, BAR = 80, 24, 16
AHEAD, BEHIND, INK, FAINT, RULE = "#0b62c4", "#d1570a", "#1f2328", "#656d76", "#d8dee4"
BOLD, GREY, AT_END = 'font-weight="bold"', f'fill="{FAINT}"', 'text-anchor="end"'


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {style}>{escape(words)}</text>'


class Axis:
    def __init__(self, leads: list[Lead]) -> None:
        powers = [1, 0, *(math.log2(lead.ratio.value) for lead in leads if lead.ratio.value > 0)]
        self.low, self.high = math.floor(min(powers)), math.ceil(max(powers))

    def x(self, ratio: float) -> float:
        return AXIS_START + (AXIS_END - AXIS_START) * (math.log2(ratio) - self.low) / (self.high - self.low)

    def tick(self, ratio: float, top: float, bottom: float) -> str:
        line = f'<path d="M{self.x(ratio):.1f} {top}V{bottom}" stroke="{FAINT if ratio == 1 else RULE}"/>'
        return line + text(
            self.x(ratio), top - 4, f"{ratio:g}×", f'{GREY} text-anchor="middle" font-size="11"'
        )


def row(lead: Lead, axis: Axis, y: float) -> str:
    value, baseline = lead.ratio.value, y + BAR - 3
    left, right = sorted([axis.x(1), axis.x(value if value > 0 else 1)])
    colour = AHEAD if value >= 1 else BEHIND
    times = f"{bare_seconds(lead.own)} s; {lead.peer_title} {bare_seconds(lead.peer)} s"
    return (
        text(LABELS, baseline, lead.problem, AT_END)
        + f'<rect x="{left:.1f}" y="{y}" width="{right - left:.1f}" height="{BAR}" fill="{colour}"/>'
        + text(right + 5, baseline, str(lead.ratio), BOLD)
        + text(NOTES, baseline, times, GREY)
    )


def draw(field: Parts, grid: Results) -> str:
    groups = {
        "Field problems on all cores, over the fastest of SciPy's eigsh on MKL's threads": summary.on_cores(
            field["cores"]
        ),
        "The same on one core, over the faster of eigsh and shift-invert on MUMPS": summary.on_field(
            field["main"]
        ),
        "A structured grid on one core, 10 pairs, over LOBPCG and the best other peer": summary.on_grid(grid),
    }
    axis = Axis([lead for leads in groups.values() for lead in leads])
    body, y = [], TOP
    for heading, leads in groups.items():
        body.append(text(16, y, heading, BOLD))
        if leads:
            y += PITCH + 8
            body += [
                axis.tick(2**n, y - 4, y + len(leads) * PITCH - 4) for n in range(axis.low, axis.high + 1)
            ]
            body += [row(lead, axis, y + n * PITCH) for n, lead in enumerate(leads)]
        else:
            y += PITCH
            body.append(text(16, y, NOT_MEASURED, GREY))
        y += (len(leads) + 1) * PITCH
    title = "EPIC's speed over its peers'"
    frame = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {y}" width="{WIDTH}" height="{y}" '
        f'role="img" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="{INK}">',
        f"<title>{title}</title>",
        '<rect width="100%" height="100%" fill="white"/>',
        text(16, 28, title, f'font-size="17" {BOLD}'),
        text(16, 48, "Set-up plus solve. Right of 1×, EPIC is ahead.", GREY),
    ]
    return "\n".join([*frame, *body, "</svg>\n"])
