"""Each job as EPIC's user and as SciPy's would write it. Both return the values that they found."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from ..field.scipy_peer import INVERTED_SHARE, cholmod_inverse, lower_triangle
from ..problem import TOLERANCE
from . import problems

STEPS = 10


@dataclass(frozen=True)
class Job:
    wanted: str
    rows: int
    own: Callable[[], Any]
    peer: Callable[[], Any]


def sweep(rows: float, dimensions: int, epic: Any, scale: float) -> Job:
    from cvxopt import cholmod  # Here, so that the tests need none.

    pencils = problems.designs(rows * scale, dimensions, STEPS)
    triangles = [lower_triangle(a) for a, _ in pencils]

    def own() -> Any:
        solver = epic.Solver(*pencils[0])
        values = [solver.solve(6).eigenvalues]
        for pencil in pencils[1:]:
            solver.update(*pencil)
            values.append(solver.solve(6).eigenvalues)
        return values

    def peer() -> Any:
        factor, start, values = cholmod.symbolic(triangles[0]), None, []
        for (a, m), triangle in zip(pencils, triangles, strict=True):
            inverse = cholmod_inverse(triangle, factor)
            found, vectors = linalg.eigsh(a, 6, m, 0, v0=start, OPinv=inverse, tol=INVERTED_SHARE * TOLERANCE)
            start = vectors.sum(axis=1)
            values.append(found)
        return values

    return Job(f"6 pairs of {STEPS} pencils", pencils[0][0].shape[0], own, peer)


def on_both(epic: Any, wanted: str, rows: int, call: Callable[[Any], Any]) -> Job:
    return Job(wanted, rows, partial(call, epic), partial(call, linalg))


def operator(epic: Any, scale: float) -> Job:
    b = problems.term_counts(scale)
    gram = linalg.aslinearoperator(b.T.tocsr()) @ linalg.aslinearoperator(b)
    return on_both(
        epic, "40 largest, matrix-free", b.shape[1], lambda of: of.eigsh(gram, 40, tol=TOLERANCE)[0]
    )


def largest_singular(epic: Any, scale: float) -> Job:
    b = problems.term_counts(scale)
    return on_both(epic, "40 largest singular values", b.shape[0], lambda of: of.svds(b, 40)[1])


def smallest_singular(epic: Any, scale: float) -> Job:
    from cvxopt import cholmod

    b = problems.gradient(problems.sides(100_000 * scale, 2))
    gram = sparse.csr_matrix(b.T @ b)
    triangle = lower_triangle(gram)

    def peer() -> Any:
        inverse = cholmod_inverse(triangle, cholmod.symbolic(triangle))
        return np.sqrt(linalg.eigsh(gram, 6, sigma=0, OPinv=inverse, tol=INVERTED_SHARE * TOLERANCE)[0])

    return Job("6 smallest singular values", b.shape[0], lambda: epic.svds(b, 6, which="SM")[1], peer)


def lattice(epic: Any, scale: float) -> Job:
    h = problems.magnetic_lattice(50_000 * scale)
    return on_both(
        epic,
        "20 in mid-band, complex",
        h.shape[0],
        lambda of: of.eigsh(h, 20, sigma=4.4, tol=TOLERANCE)[0].real,
    )


JOBS: dict[str, Callable[[Any, float], Job]] = {
    "sweep2d": partial(sweep, 50_000, 2),
    "sweep3d": partial(sweep, 30_000, 3),
    "operator": operator,
    "svd-largest": largest_singular,
    "svd-smallest": smallest_singular,
    "lattice": lattice,
}
