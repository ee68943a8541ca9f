"""Operators with no preconditioner, and the largest values."""

import numpy as np
import pytest
import scipy.sparse as sp
import scipy.sparse.linalg
from epic_trilinos import eigsh, solve
from numpy.testing import assert_allclose
from pencils import assert_pairs, consistent_mass, grid, indefinite, laplacian, spectrum
from scipy.sparse.linalg import LinearOperator, aslinearoperator


class Counted(LinearOperator):
    def __init__(self, matrix):
        super().__init__(float, matrix.shape)
        self.matrix, self.products = matrix, 0

    def _matvec(self, x):
        self.products += 1
        return self.matrix @ x


@pytest.mark.parametrize("which", ["LA", "LM", "SA"])
def test_products_stay_near_those_of_arpack(which):
    a = indefinite(3000)
    ours, theirs = Counted(a), Counted(a)
    values, vectors = eigsh(ours, 8, which=which)
    assert_allclose(
        values, scipy.sparse.linalg.eigsh(theirs, 8, which=which, v0=np.ones(3000))[0], rtol=1e-12
    )
    assert_pairs(a, None, values, vectors, 1e-12)
    assert ours.products <= 1.5 * theirs.products


@pytest.mark.parametrize("split", [0, 1e-13, 1e-9, 1e-6])
@pytest.mark.parametrize("which", ["LM", "SA"])
def test_copies_and_near_copies_are_found(split, which):
    values = np.r_[
        np.repeat([-5, 4.9, -4.5], [4, 2, 3]) * (1 + split * np.arange(9)), np.linspace(-4, 4, 400)
    ]
    result = solve(aslinearoperator(sp.diags(values)), 8, which=which)
    expected = np.sort(values) if which == "SA" else values[np.argsort(-abs(values))]
    assert_allclose(result.eigenvalues, expected[:8], rtol=1e-8)
    assert result.guard == "passed"


def test_the_least_magnitudes_of_an_indefinite_operator_lie_inside():
    a = laplacian(150) - 0.01 * sp.eye(150)
    exact = spectrum(a)
    assert_allclose(solve(aslinearoperator(a), 3, which="SM").eigenvalues, exact[np.argsort(abs(exact))[:3]])


@pytest.mark.parametrize("k", [1, 3])
def test_an_operator_that_is_symmetric_to_its_noise_is_solved_to_that(k):
    a = grid(30) + sp.diags(np.random.default_rng(0).normal(size=900))
    at, step = np.cos(np.arange(900)) / 3, 1e-3

    def hessian(v):
        return a @ v + ((at + step * v) ** 3 - (at - step * v) ** 3) / (2 * step)

    values, _ = eigsh(LinearOperator(a.shape, hessian, dtype=float), k, which="SA")
    assert_allclose(values, spectrum(a + sp.diags(3 * at**2))[:k], rtol=1e-6)


@pytest.mark.parametrize("which", ["LA", "LM"])
@pytest.mark.parametrize("m", [None, consistent_mass(1000)])
def test_the_largest_values_get_a_preconditioner(which, m):
    result = solve(laplacian(1000), 4, m, which=which, certify=True)
    assert_allclose(result.eigenvalues, spectrum(laplacian(1000), m)[:-5:-1], rtol=1e-10)
    assert result.preconditioner != "None"
    assert result.shift > result.eigenvalues[0]
    assert result.preconditioner_applications < 200


def test_both_ends_against_a_stiffness():
    k, g = grid(20) @ grid(20), indefinite(400)
    exact = spectrum(g, k)
    assert_allclose(eigsh(g, 4, k)[0], np.sort(exact[np.argsort(-abs(exact))[:4]]), rtol=1e-8)
