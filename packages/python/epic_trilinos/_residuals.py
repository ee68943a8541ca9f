"""The check of pairs from a transformed pencil against the caller's own."""

import numpy as np
from scipy.sparse import identity

from ._inverses import working_type
from ._operands import sorted_rows
from ._result import Array
from ._run import Request

# What rounding leaves in a sum of a hundred terms.
ROUNDING = 100 * float(np.finfo(np.float64).eps)
# It must let through what an inverse by iteration, or in single precision, gives.
LEAST_TOLERANCE = 1e-4


def are_eigenpairs(request: Request, sigma: float, values: Array, vectors: Array) -> Array:
    """For each pair: its backward error is small, and its Rayleigh quotient is its value."""
    dtype = working_type(request.a, request.m)
    a = sorted_rows(request.a, dtype)
    m = sorted_rows(identity(a.shape[0]) if request.m is None else request.m, dtype)
    tolerance = max(LEAST_TOLERANCE, request.parameters.get("Convergence Tolerance", 0))
    weighted = m @ vectors
    residuals = a @ vectors - weighted * values
    sizes = abs(a) @ abs(vectors) + abs(m) @ abs(vectors) * (abs(values) + abs(sigma))

    def along_vectors(block: Array) -> Array:
        return np.asarray(abs((vectors.conj() * block).sum(axis=0)))

    allowed = tolerance * abs(values - sigma) * along_vectors(weighted)
    allowed += ROUNDING * (abs(vectors) * sizes).sum(axis=0)
    is_small = np.linalg.norm(residuals, axis=0) <= tolerance * np.linalg.norm(sizes, axis=0)
    return np.asarray(is_small & (along_vectors(residuals) <= allowed))
