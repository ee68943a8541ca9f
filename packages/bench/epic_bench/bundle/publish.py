"""Puts a bundle's results into docs/performance.md."""

import sys
from functools import partial
from pathlib import Path

from .. import places
from ..publish import PAGE, fill_sections
from .report import SECTIONS, Measurements, goals


def publish(source: Path, page: Path = PAGE, kept: Path = places.PUBLISHED / "bundle.jsonl") -> None:
    """A section whose part was not run stays as it is."""
    try:
        measured = Measurements(source)
    except (OSError, ValueError) as error:
        sys.exit(f"error: cannot publish {source}: {error}")
    texts = {name: text for name, write in SECTIONS.items() if (text := write(measured))}
    if not texts:
        sys.exit(f"error: {source} has no timed runs: it needs the part solves or threads")
    sections = {name: partial(str, text) for name, text in texts.items()}
    page.write_text(fill_sections(page.read_text(), sections))
    kept.write_bytes(source.read_bytes())
    print(f"Rewrote in {page}: {', '.join(texts)}.")
    if "gpu" in texts:
        print(goals(measured))
