"""CuPy's eigsh, a thick-restart Lanczos method, on a matrix that is already on the GPU."""

import time

import cupy
import numpy as np
from cupyx.scipy import sparse as gpu_sparse
from cupyx.scipy.sparse.linalg import eigsh
from scipy import sparse

from .command import Record
from .problems import Problem

TOLERANCE = 1e-8
# With these, and a tighter tolerance, Lanczos finds the late copies of a multiple value.
SPARE_PAIRS = 6
# Beyond the pairs. The first is CuPy's default.
FURTHER_VECTORS = (32, 16, 64)


class Peer:
    """It gives the problem its values. A diagonal M is scaled away, as its user would."""

    def __init__(self, problem: Problem) -> None:
        assert problem.model is not None
        a, m = problem.model.a, problem.model.m
        if m is not None:
            scaling = sparse.diags(m.diagonal() ** -0.5)
            a = scaling @ a @ scaling
        self.problem = problem
        self.matrix = gpu_sparse.csr_matrix(sparse.csr_matrix(a))
        pairs = problem.pairs
        problem.values = self.solve(pairs + SPARE_PAIRS, max(FURTHER_VECTORS), TOLERANCE / 100)[:pairs]
        # Its test is on the norm of all residuals together, and is absolute.
        self.tolerance = TOLERANCE * float(np.linalg.norm(problem.values))
        self.vectors = min(FURTHER_VECTORS, key=lambda vectors: self.timed(vectors)["seconds"])

    def solve(self, pairs: int, vectors: int, tolerance: float) -> np.ndarray:
        values, _ = eigsh(self.matrix, pairs, which="SA", ncv=pairs + vectors, tol=tolerance)
        return np.sort(cupy.asnumpy(values))

    def timed(self, vectors: int | None = None) -> Record:
        cupy.cuda.Device().synchronize()
        start = time.perf_counter()
        values = self.solve(self.problem.pairs, vectors or self.vectors, self.tolerance)
        seconds = time.perf_counter() - start
        return {"outcome": "ok" if self.problem.agrees(list(values)) else "missed", "seconds": seconds}
