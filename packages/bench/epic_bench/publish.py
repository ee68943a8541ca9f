"""Puts results into pages, between the lines <!-- bench:NAME --> and <!-- /bench -->."""

import re
import shutil
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from . import chart, places, tables
from .results import Results

PAGE = places.CHECKOUT / "docs/performance.md"
MARKED = re.compile(r"(<!-- bench:([\w-]+) -->\n).*?(<!-- /bench -->)", re.DOTALL)


def fill_sections(page: str, sections: Mapping[str, Callable[[], str]]) -> str:
    """Other sections stay as they are: another form writes them."""
    return MARKED.sub(
        lambda mark: f"{mark[1]}\n{sections[mark[2]]()}\n\n{mark[3]}" if mark[2] in sections else mark[0],
        page,
    )


def fill(page: str, results: Results) -> str:
    return fill_sections(page, {name: partial(write, results) for name, write in tables.SECTIONS.items()})


def write_page(results: Results, directory: Path) -> Path:
    page = directory / PAGE.name
    page.write_text(fill(PAGE.read_text(), results))
    page.with_suffix(".svg").write_text(chart.draw(results))
    return page


def publish(results: Results) -> None:
    """Rewrites the docs and the README, and keeps the results beside the code that made them."""
    write_page(results, PAGE.parent)
    readme = places.CHECKOUT / "README.md"
    if readme.exists():
        readme.write_text(fill(readme.read_text(), results))
    if results.path.resolve() != places.PUBLISHED_RESULTS:
        shutil.copyfile(results.path, places.PUBLISHED_RESULTS)
