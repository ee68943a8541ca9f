"""svds against LAPACK."""

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
from epic_trilinos import NoConvergence, svds
from numpy.testing import assert_allclose
from pencils import laplacian
from scipy.sparse.linalg import aslinearoperator


def random_matrix(shape, dtype=float):
    random = np.random.default_rng(sum(shape))
    entries = random.normal(size=shape) + (1j * random.normal(size=shape) if dtype is complex else 0)
    return entries * (random.random(shape) < 0.2)


def assert_triplets(a, u, values, vh, tolerance):
    assert_allclose(a @ vh.conj().T, u * values, atol=tolerance)
    assert_allclose(a.conj().T @ u, vh.conj().T * values, atol=tolerance)
    for vectors in (u, vh.conj().T):
        assert_allclose(vectors.conj().T @ vectors, np.eye(len(values)), atol=1e-10)


@pytest.mark.parametrize("shape", [(300, 120), (120, 300)])
@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize("wrap", [np.asarray, sp.csc_matrix, aslinearoperator])
@pytest.mark.parametrize(("which", "wanted"), [("LM", slice(-4, None)), ("SM", slice(4))])
def test_triplets(shape, dtype, wrap, which, wanted):
    a = random_matrix(shape, dtype)
    u, values, vh = svds(wrap(a), 4, which=which, rng=0)
    assert_allclose(values, scipy.linalg.svdvals(a)[::-1][wanted], rtol=1e-11)
    assert_triplets(a, u, values, vh, 1e-10)


@pytest.mark.parametrize("least", [1e-4, 1e-7, 1e-10])
def test_small_values_have_more_digits_than_their_squares(least):
    random = np.random.default_rng(0)
    left, right = (np.linalg.qr(random.normal(size=(rows, 60)))[0] for rows in (90, 60))
    exact = np.geomspace(least, 1, 60)
    a = sp.csr_matrix(left * exact @ right.T)
    u, values, vh = svds(a, 3, which="SM", rng=0)
    assert_allclose(values, exact[:3], rtol=1e-10, atol=1e-15)
    assert_triplets(a, u, values, vh, 1e-11)


def test_small_values_of_a_long_second_difference():
    n = 20000
    values = svds(laplacian(n), 3, which="SM", return_singular_vectors=False, rng=0)
    assert_allclose(values, 4 * np.sin(np.arange(1, 4) * np.pi / (2 * n + 2)) ** 2, rtol=1e-7)


def test_every_copy_of_a_value_is_found():
    a = sp.block_diag([sp.csr_matrix(random_matrix((60, 40)))] * 3)
    values = svds(a, 6, return_singular_vectors=False, rng=0)
    assert_allclose(values, scipy.linalg.svdvals(a.toarray())[5::-1], rtol=1e-11)


def test_values_beyond_the_rank_are_zero():
    a = random_matrix((80, 2)) @ random_matrix((2, 70))
    u, values, vh = svds(a, 4, rng=0)
    assert_allclose(values, scipy.linalg.svdvals(a)[3::-1], atol=1e-13)
    assert_triplets(a, u, values, vh, 1e-12)


def test_types_follow_the_matrix():
    u, values, vh = svds(random_matrix((30, 20)).astype(np.float32), 2, return_singular_vectors="vh")
    assert (u, values.dtype, vh.dtype) == (None, np.float32, np.float32)


@pytest.mark.parametrize("bad", [{"k": 0}, {"k": 20}, {"which": "SA"}, {"tol": -1}, {"v0": np.ones(30)}])
def test_bad_arguments_are_refused(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        svds(random_matrix((30, 20)), **bad)


def test_a_limit_ends_in_no_convergence():
    with pytest.raises(NoConvergence):
        svds(laplacian(2000), 3, maxiter=1)
