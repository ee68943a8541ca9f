"""What the two Python programs share. Each is given a request in JSON, and a directory for its report."""

import ctypes
import json
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from scipy import sparse

Request = dict[str, Any]
# Of a typical eigenvalue: enough to factor a singular A.
SINGULAR_SHIFT = 1e-6


def load(directory: Path) -> tuple[sparse.csr_matrix, sparse.csr_matrix | None]:
    mass = directory / "m.npz"
    return sparse.load_npz(directory / "a.npz"), sparse.load_npz(mass) if mass.exists() else None


def sigma(a: sparse.spmatrix, m: sparse.spmatrix, is_singular: bool) -> float:
    return -SINGULAR_SHIFT * a.diagonal().sum() / m.diagonal().sum() if is_singular else 0.0


def mebibytes(name: str) -> float:
    return int(re.findall(rf"{name}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def peak() -> float:
    return mebibytes("VmHWM")


def reset_peak() -> float:
    """Returns the memory in use, once the allocator has given back what is free."""
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    return mebibytes("VmRSS")


def serve(solve: Callable[[Request], tuple[Any, float, dict[str, Any]]]) -> None:
    """`solve` returns the values, its seconds and any further figures."""
    values, seconds, figures = solve(json.loads(sys.argv[1]))
    report = {"eigenvalues": list(values), "setup_seconds": 0, "solve_seconds": seconds, "figures": figures}
    Path(sys.argv[2], "report.json").write_text(json.dumps(report))
