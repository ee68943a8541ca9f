"""Puts results into pages, between the lines <!-- bench:NAME --> and <!-- /bench -->."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from . import chart, losses, places, summary, tables
from .field import report
from .field.parts import FORCED_MULTIGRID, PARTS
from .field.ratios import Parts
from .results import REPEATS, Results
from .text import NOT_MEASURED

PAGE = places.CHECKOUT / "docs/performance.md"
README = places.CHECKOUT / "README.md"
MARKED = re.compile(r"(<!-- bench:([\w-]+) -->\n).*?(<!-- /bench -->)", re.DOTALL)
GRID_FILE = "results.jsonl"
# What the page says of the field problems holds for these.
STANDARD = {"scale": 1, "seed": 1, "epic": None}


def field_file(directory: Path, part: str) -> Path:
    return directory / f"field-{part}.jsonl"


def field_parts(directory: Path) -> Parts:
    return {part: Results(field_file(directory, part)) for part in PARTS}


def fill_sections(page: str, sections: Mapping[str, Callable[[], str]]) -> str:
    """Other sections stay as they are: another form writes them. The list of losses follows them all."""
    filled = replace_sections(page, sections)
    return replace_sections(filled, {"leads-below-one": partial(losses.on_page, filled)})


def replace_sections(page: str, sections: Mapping[str, Callable[[], str]]) -> str:
    return MARKED.sub(
        lambda mark: f"{mark[1]}\n{sections[mark[2]]()}\n\n{mark[3]}" if mark[2] in sections else mark[0],
        page,
    )


def fill(page: str, grid: Results, field: Parts) -> str:
    sections: dict[str, Callable[[], str]] = {"headline": partial(summary.headline, field, grid)}
    for name, write in tables.SECTIONS.items():
        sections[name] = partial(write, grid) if grid.header else lambda: NOT_MEASURED
    return fill_sections(page, sections | {name: partial(f, field) for name, f in report.SECTIONS.items()})


def write_page(grid: Results, field: Parts, directory: Path) -> Path:
    page = directory / PAGE.name
    page.write_text(fill(PAGE.read_text(), grid, field))
    page.with_suffix(".svg").write_text(chart.draw(field, grid))
    return page


def adopt(results: Results, path: Path) -> str:
    """Copies what may be published, and says what that was. Bounds, failures and counts need one run."""
    header = results.header
    if header["form"] == "tiny" or any(header.get(name, value) != value for name, value in STANDARD.items()):
        return f"{results.path}: left out, since it is not of the standard problems and command"
    kept = [
        runs
        for key, runs in results.runs.items()
        if len(runs) >= REPEATS or key == FORCED_MULTIGRID or any(run["outcome"] != "ok" for run in runs)
    ]
    if not kept:
        return f"{results.path}: left out, since nothing has {REPEATS} runs"
    path.unlink(missing_ok=True)
    published = Results.start(path, header)
    for runs in kept:
        for run in runs:
            published.append(run)
    return f"{results.path}: {len(kept)} of its {len(results.runs)} figures are published"


def publish(grid_file: Path) -> None:
    """Keeps new results beside the code that made them, and rewrites the pages from all that are kept."""
    sources = {GRID_FILE: Results(grid_file)}
    sources |= {
        field_file(places.RESULTS, part).name: new for part, new in field_parts(places.RESULTS).items()
    }
    for name, results in sources.items():
        if results.header:
            print(adopt(results, places.PUBLISHED / name))
    grid, field = Results(places.PUBLISHED / GRID_FILE), field_parts(places.PUBLISHED)
    write_page(grid, field, PAGE.parent)
    README.write_text(fill(README.read_text(), grid, field))
    print(f"Rewrote {PAGE}, its chart and {README}.")
