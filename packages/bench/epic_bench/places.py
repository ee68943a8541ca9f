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


def mkl() -> Path:
    return next((CACHE.parent / "mkl/lib").glob("libmkl_rt.so*"))


def command() -> Path:
    return CHECKOUT / "build/bin/epic"


def program(name: str, openmp: bool = False) -> Path:
    return CHECKOUT / ("build-openmp" if openmp else "build") / f"bin/epic_bench_{name}"
