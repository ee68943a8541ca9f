"""A complex Hermitian problem as a real symmetric one of twice the order, which any Tpetra can hold.

Real and imaginary parts alternate, as they do in memory. Each value appears twice, for the vectors z and iz.
"""

from typing import Any

import numpy as np
from scipy.sparse import bsr_matrix

from ._result import Array

# Two modes that veer mix by 45° at most, which leaves 0.7.
LEAST_OVERLAP = 0.5


def real_matrix(rows: Any) -> Any:
    """From CSR to CSR."""
    real, imaginary = rows.data.real, rows.data.imag
    blocks = np.stack([real, -imaginary, imaginary, real], axis=1).reshape(-1, 2, 2)
    shape = (2 * rows.shape[0], 2 * rows.shape[1])
    matrix = bsr_matrix((blocks, rows.indices, rows.indptr), shape=shape).tocsr()
    matrix.eliminate_zeros()
    return matrix


def real_vectors(vectors: Array) -> Array:
    """Real vectors that span what the complex ones do. Both have a row for each vector."""
    both = np.empty((2 * len(vectors), vectors.shape[1]), np.complex128)
    both[0::2] = vectors
    both[1::2] = 1j * vectors
    return both.view(np.float64)


def independent_half(gram: Array, preference: Array) -> tuple[Array, Array]:
    """Chooses half of the real form's eigenvectors, from the matrix of their complex inner products.

    Returns their numbers, ascending, and a column of coefficients for each that makes them orthonormal.
    `preference` lists the vectors, the most wanted first: only the last value may be short of some copies.
    """
    count = len(gram) // 2
    chosen = np.empty(count, int)
    coefficients = np.zeros((len(gram), count), np.complex128)
    overlaps = np.zeros_like(coefficients)
    remainders = gram.diagonal().real.copy()
    for j in range(count):
        # j complex vectors cannot span 2j + 2 real ones, so one of these has a large remainder.
        candidates = preference[: 2 * j + 2]
        best = chosen[j] = candidates[np.argmax(remainders[candidates])]
        combination = -coefficients @ overlaps[best].conj()
        combination[best] += 1
        coefficients[:, j] = combination / np.sqrt(remainders[best])
        overlaps[:, j] = gram @ coefficients[:, j]
        remainders -= abs(overlaps[:, j]) ** 2
    order = np.argsort(chosen)
    return chosen[order], coefficients[:, order]


def follow_modes(overlaps: Array) -> tuple[Array, Array]:
    """From XᴴMY: the earlier mode that each new one continues, or −1, and the phase that aligns them."""
    # It takes longer to import than a small solve does.
    from scipy.optimize import linear_sum_assignment

    predecessors, phases = np.full(overlaps.shape[1], -1), np.ones(overlaps.shape[1], np.complex128)
    for earlier, mode in zip(*linear_sum_assignment(abs(overlaps), maximize=True), strict=True):
        if abs(overlap := overlaps[earlier, mode]) >= LEAST_OVERLAP:
            predecessors[mode], phases[mode] = earlier, overlap.conjugate() / abs(overlap)
    return predecessors, phases
