"""A complex Hermitian problem as a real symmetric one of twice the order, which any Tpetra can hold.

Real and imaginary parts alternate, as they do in memory. The library finds each eigenvalue once, but each
singular value twice, for the vectors z and iz.
"""

from typing import Any

import numpy as np
from scipy.sparse import bsr_matrix

from ._result import Array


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


def independent_half(gram: Array) -> tuple[Array, Array]:
    """Chooses half of the real form's vectors, from the matrix of their complex inner products.

    Returns their numbers, ascending, and a column of coefficients for each that makes them orthonormal.
    The most wanted come first: only the last value may be short of some copies.
    """
    count = len(gram) // 2
    chosen = np.empty(count, int)
    coefficients = np.zeros((len(gram), count), np.complex128)
    overlaps = np.zeros_like(coefficients)
    remainders = gram.diagonal().real.copy()
    for j in range(count):
        # j complex vectors cannot span 2j + 2 real ones, so one of these has a large remainder.
        best = chosen[j] = np.argmax(remainders[: 2 * j + 2])
        combination = -coefficients @ overlaps[best].conj()
        combination[best] += 1
        coefficients[:, j] = combination / np.sqrt(remainders[best])
        overlaps[:, j] = gram @ coefficients[:, j]
        remainders -= abs(overlaps[:, j]) ** 2
    order = np.argsort(chosen)
    return chosen[order], coefficients[:, order]
