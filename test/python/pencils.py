"""Small problems, and LAPACK's word on them."""

import numpy as np
import scipy.linalg
import scipy.sparse as sp
from numpy.testing import assert_allclose


def laplacian(n):
    return sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(n, n), format="csr")


def consistent_mass(n):
    return sp.diags([1 / 6, 4 / 6, 1 / 6], [-1, 0, 1], shape=(n, n), format="csr")


def grid(side):
    return sp.kronsum(laplacian(side), laplacian(side), format="csr")


def indefinite(n, dtype=float):
    """Hermitian, with distinct values of both signs."""
    random = np.random.default_rng(n)
    coupling = random.uniform(0.2, 0.5, n - 1).astype(dtype)
    if coupling.dtype.kind == "c":
        coupling *= np.exp(1j * random.uniform(0, np.pi, n - 1))
    diagonal = random.permutation(np.linspace(-8, 9, n)).astype(dtype)
    return sp.diags([coupling.conj(), diagonal, coupling], [-1, 0, 1], format="csr")


def spectrum(a, m=None):
    return scipy.linalg.eigvalsh(a.toarray(), None if m is None else m.toarray())


def assert_pairs(a, m, values, vectors, tolerance=1e-10, inner_product=None):
    """Residuals, and orthonormality in M unless another matrix is named."""
    weighted = vectors if m is None else m @ vectors
    assert_allclose(
        a @ vectors, weighted * values, rtol=0, atol=tolerance * abs(a).max() * abs(vectors).max()
    )
    if inner_product is not None:
        weighted = inner_product @ vectors
    assert_allclose(vectors.conj().T @ weighted, np.eye(len(values)), atol=tolerance)
