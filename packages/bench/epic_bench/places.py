"""Where the benchmark finds and leaves things."""

import os
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent.parent
CHECKOUT = PACKAGE.parent.parent
CACHE = Path(os.environ.get("EPIC_CACHE_DIR", Path.home() / ".cache/epic")) / "bench"
COLLECTION = Path(os.environ.get("EPIC_DATA_DIR", CHECKOUT.parent / "shared")) / "matrices"
TRIALS = PACKAGE / "trials.json"
FIELD_TRIALS = PACKAGE / "field-trials.json"
RESULTS = CHECKOUT / "build/bench"
PUBLISHED = PACKAGE / "results"
# Where ./run puts the Python package.
MODULE = RESULTS / "python"


def command(openmp: bool = False) -> Path:
    return CHECKOUT / ("build-openmp" if openmp else "build") / "bin/epic"


def program(name: str, openmp: bool = False) -> Path:
    return command(openmp).with_name(f"epic_bench_{name}")
