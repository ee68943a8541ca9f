"""A program that does as a SciPy user would: shift-invert Lanczos on CHOLMOD or PARDISO, or plain Lanczos."""

import signal
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigsh

from . import program
from .pardiso import Pardiso
from .program import Request

# ARPACK's test is on the inverted operator, which understates the pencil's residual.
INVERTED_SHARE = 0.1


def lower_triangle(a: sparse.spmatrix) -> Any:
    from cvxopt import matrix, spmatrix  # Here, so that the tests need none.

    entries = sparse.tril(a, format="csc").tocoo()
    return spmatrix(matrix(entries.data), matrix(entries.row.astype(int)), matrix(entries.col.astype(int)))


def cholmod_inverse(triangle: Any, factor: Any) -> LinearOperator:
    """`factor` has been analysed for the triangle's pattern."""
    from cvxopt import cholmod, matrix

    cholmod.numeric(triangle, factor)

    def substitute(vector: np.ndarray) -> np.ndarray:
        column = matrix(np.ascontiguousarray(vector))
        cholmod.solve(factor, column)
        return np.asarray(column)

    return LinearOperator(triangle.size, substitute, dtype=float)


def shift_invert(a: sparse.spmatrix, m: sparse.spmatrix, request: Request) -> Callable[[], Any]:
    from cvxopt import cholmod

    sigma = program.sigma(a, m, request["is_singular"])
    pardiso = Pardiso(a - sigma * m) if request["method"] == "pardiso" else None
    triangle = None if pardiso else lower_triangle(a - sigma * m)

    def solve() -> Any:
        inverse = pardiso.inverse() if pardiso else cholmod_inverse(triangle, cholmod.symbolic(triangle))
        return eigsh(a, request["pairs"], m, sigma, OPinv=inverse, tol=INVERTED_SHARE * request["tolerance"])

    return solve


def lanczos(a: sparse.spmatrix, m: sparse.spmatrix | None, request: Request) -> Callable[[], Any]:
    pairs = request["pairs"]
    # Beyond a few pairs, SciPy's least basis of 20 restarts too often.
    basis = max(2 * pairs + 1, 20 if pairs < 5 else 40)
    standard = a if m is None else m.power(-0.5) @ a @ m.power(-0.5)
    return lambda: eigsh(standard, pairs, which="SA", ncv=basis, tol=request["tolerance"])


def timed(request: Request) -> tuple[Any, float, dict[str, Any]]:
    method = lanczos if request["method"] == "lanczos" else shift_invert
    a, m = program.load(Path(request["directory"]))
    solve = method(a, m, request)
    del a, m
    program.reset_peak()
    signal.setitimer(signal.ITIMER_REAL, request["limit"])
    start = time.perf_counter()
    values = solve()[0]
    seconds = time.perf_counter() - start
    signal.setitimer(signal.ITIMER_REAL, 0)
    return values, seconds, {"peak_mebibytes": program.peak()}


if __name__ == "__main__":
    program.serve(timed)
