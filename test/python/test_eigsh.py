"""eigsh against SciPy's and against LAPACK."""

import inspect
import pickle

import numpy as np
import pytest
import scipy.sparse as sp
import scipy.sparse.linalg as sla
from epic_trilinos import eigsh
from numpy.testing import assert_allclose, assert_array_equal
from pencils import assert_pairs, consistent_mass, grid, indefinite, laplacian, spectrum

N = 60
ENDS = ["LM", "SM", "LA", "SA"]
KINDS = [sp.csr_matrix, sla.aslinearoperator]


def assert_as_scipy(a, m, kind, inner_product=None, **keywords):
    keywords |= {"k": 5}
    expected = sla.eigsh(a, M=m, ncv=N - 1, **keywords)[0]
    operands = {"A": kind(a), "M": None if m is None else kind(m)}
    values, vectors = eigsh(**operands, **keywords)
    assert_pairs(a, m, values, vectors, 1e-9, inner_product)
    expected_alone = sla.eigsh(a, M=m, ncv=N - 1, return_eigenvectors=False, **keywords)
    alone = eigsh(**operands, return_eigenvectors=False, **keywords)
    if a.dtype.kind == "c":  # SciPy's order is then only mostly the same.
        values, expected, alone, expected_alone = map(np.sort, (values, expected, alone, expected_alone))
    assert_allclose(values, expected, rtol=1e-10)
    assert_allclose(alone, expected_alone, rtol=1e-10)


def test_has_scipys_signature():
    ours = inspect.signature(eigsh).parameters.values()
    theirs = inspect.signature(sla.eigsh).parameters.values()
    assert [(p.name, p.default) for p in ours][: len(theirs)] == [(p.name, p.default) for p in theirs]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("m", [None, consistent_mass(N)])
@pytest.mark.parametrize("sigma, mode", [(None, "normal"), (0.7, "normal"), (0.7, "cayley"), (-20, "normal")])
@pytest.mark.parametrize("which", [*ENDS, "BE"])
def test_real_values_and_their_order(which, sigma, mode, m, kind):
    assert_as_scipy(indefinite(N), m, kind, which=which, sigma=sigma, mode=mode)


@pytest.mark.parametrize("mode", ["normal", "cayley"])
def test_the_default_tolerance_polishes_the_last_pair_too(mode):
    a = indefinite(N)
    for seed in range(25):
        assert_pairs(a, None, *eigsh(a, 5, sigma=0.7, which="LA", mode=mode, rng=seed), 1e-11)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("which", [*ENDS, "BE"])
def test_buckling_takes_an_indefinite_m(which, kind):
    a = laplacian(N) + sp.identity(N)
    assert_as_scipy(a, indefinite(N), kind, a, which=which, sigma=0.7, mode="buckling")


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("m", [None, consistent_mass(N).astype(complex)])
@pytest.mark.parametrize("sigma", [None, 0.7])
@pytest.mark.parametrize("which", ENDS)
def test_complex_values(which, sigma, m, kind):
    assert_as_scipy(indefinite(N, complex), m, kind, which=which, sigma=sigma)


def test_complex_values_come_most_wanted_first():
    a = indefinite(N, complex)
    assert_allclose(eigsh(a, 3, which="LA")[0], spectrum(a)[:-4:-1])
    assert_allclose(eigsh(a, 3, which="LA", return_eigenvectors=False), spectrum(a)[-3:])


@pytest.mark.parametrize("k", [2, 3, 5])
@pytest.mark.parametrize("sigma, which", [(None, "SA"), (2.1, "LM")])
def test_complex_multiple_values_have_independent_vectors(sigma, which, k):
    diagonal = np.r_[1, 1, 1, 2, 4, 4, 4, 5:20]
    a = sp.diags(diagonal.astype(complex))
    values, vectors = eigsh(a, k, sigma=sigma, which=which)
    assert_allclose(values, diagonal[np.argsort(abs(diagonal - (sigma or 0)))[:k]])
    assert_pairs(a.tocsr(), None, values, vectors)


def test_both_ends_of_one_multiple_value_are_orthogonal():
    a = sp.identity(30, format="csr")
    assert_pairs(a, None, *eigsh(a, 6, which="BE"))


@pytest.mark.parametrize("n", [2, 3, 7])
def test_all_values_but_one(n):
    assert_allclose(eigsh(laplacian(n), n - 1)[0], spectrum(laplacian(n))[1:])


@pytest.mark.parametrize("name", ["csr", "csc", "coo", "bsr", "dia", "lil", "dok"])
@pytest.mark.parametrize("family", ["matrix", "array"])
def test_every_sparse_format(name, family):
    a = indefinite(N)
    assert_allclose(eigsh(getattr(sp, f"{name}_{family}")(a), 3, which="SA")[0], spectrum(a)[:3])


@pytest.mark.parametrize("kind", [sp.csr_array, np.asarray, np.asfortranarray, sla.aslinearoperator])
@pytest.mark.parametrize("dtype", ["bool", "uint8", "int64", "float32", "float64", "complex64", "complex128"])
def test_every_type(dtype, kind):
    a = abs(laplacian(N)).toarray().astype(dtype)
    values, vectors = eigsh(kind(a), 3)
    expected = sla.eigsh(a if a.dtype.kind in "fc" else a.astype(float), 3)
    assert (values.dtype, vectors.dtype) == (expected[0].dtype, expected[1].dtype)
    assert_allclose(np.sort(values), np.linalg.eigvalsh(a.astype(complex))[-3:], rtol=1e-6)


def test_single_precision_may_be_symmetric_only_to_rounding():
    a = grid(12).astype(np.float32)
    a.data *= 1 + np.random.default_rng(0).choice(np.float32([0, 2e-7]), a.nnz)
    assert_allclose(eigsh(a, 3, sigma=0)[0], spectrum(grid(12))[:3], rtol=1e-4)


@pytest.mark.parametrize("index_type", [np.int32, np.int64])
@pytest.mark.parametrize("kind", [sp.csr_array, sp.csc_array])
@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.complex128])
def test_unsorted_and_repeated_entries_are_summed_in_a_copy(dtype, kind, index_type):
    a = indefinite(N).astype(dtype)
    rows = [np.tile(np.arange(a.indptr[i], a.indptr[i + 1])[::-1], 2) for i in range(N)]
    entries = np.concatenate(rows)
    given = kind((a.data[entries] / 2, a.indices[entries], 2 * a.indptr))
    given.indices, given.indptr = given.indices.astype(index_type), given.indptr.astype(index_type)
    start = np.ones(N)
    arrays = [given.data, given.indices, given.indptr, start]
    before = [array.copy() for array in arrays]
    for keywords in ({}, {"sigma": 0.7}, {"sigma": 0.7, "which": "LA"}):
        values, expected = eigsh(given, 3, v0=start, **keywords)[0], sla.eigsh(a, 3, **keywords)[0]
        assert_allclose(np.sort(values), np.sort(expected), rtol=1e-5)
    for array, copy in zip(arrays, before, strict=True):
        assert_array_equal(array, copy)


def test_an_operator_gets_flat_vectors():
    diagonal = np.arange(1.0, N + 1)
    assert_allclose(eigsh(sla.LinearOperator((N, N), lambda x: diagonal * x), 2)[0], [N - 1, N])


def free_chain(n):
    """Singular, but not so exactly that SuperLU notices."""
    weights = np.random.default_rng(0).uniform(1, 2, n - 1)
    slope = sp.diags([-1.0, 1.0], [0, 1], shape=(n - 1, n))
    return (slope.T @ sp.diags(weights) @ slope).tocsc()


def test_opinv_of_a_singular_matrix_gives_its_values_or_fails():
    a, m = free_chain(400), consistent_mass(400)
    inverse = sla.LinearOperator(a.shape, sla.splu(a).solve, dtype=float)
    expected = spectrum(a, m)[:10]
    assert_allclose(eigsh(a, 10, m, sigma=0, OPinv=inverse)[0], expected, atol=1e-12)
    try:
        values = eigsh(sla.aslinearoperator(a), 10, m, sigma=0, OPinv=inverse)[0]
    except sla.ArpackNoConvergence as failure:
        values = failure.eigenvalues
    assert_allclose(values, expected[: len(values)], atol=1e-9)


def test_values_above_a_shift_on_a_null_mode():
    a = free_chain(400)
    values = eigsh(a, 4, sigma=0, which="LA")[0]
    first = int(values[0] > 1e-9)  # Rounding decides on which side the null mode lies.
    assert_allclose(values, spectrum(a)[first : first + 4], atol=1e-12)


def test_both_ends_from_a_start_that_is_the_null_mode():
    a = free_chain(60)
    assert_allclose(eigsh(a, 4, which="BE", v0=np.ones(60))[0], spectrum(a)[[0, 1, -2, -1]], atol=1e-10)


def test_opinv_stands_in_for_a():
    a, m = laplacian(N), consistent_mass(N)
    inverse = sla.LinearOperator(a.shape, sla.splu(a.tocsc()).solve)
    unused = sla.LinearOperator(a.shape, lambda x: 1 / 0, dtype=float)
    values, vectors = eigsh(unused, 4, m, sigma=0, OPinv=inverse)
    assert_allclose(values, spectrum(a, m)[:4])
    assert_pairs(a, m, values, vectors)


def test_an_inverse_that_takes_only_single_precision():
    a = grid(10).astype(np.float32).tocsc()
    inverse = sla.LinearOperator(a.shape, sla.splu(a).solve, dtype=np.float32)
    assert_allclose(eigsh(a, 3, sigma=0, OPinv=inverse)[0], spectrum(grid(10))[:3], rtol=1e-5)


@pytest.mark.parametrize("entry", [0.0, 1.0])
def test_an_operator_of_lower_rank_than_k(entry):
    values = eigsh(sla.aslinearoperator(np.full((5, 5), entry)), 3)[0]
    assert_allclose(values, [0, 0, 5 * entry], atol=1e-14)


def test_minv():
    a, m = indefinite(N), consistent_mass(N)
    assert_allclose(eigsh(a, 3, m, which="LA", Minv=np.linalg.inv(m.toarray()))[0], spectrum(a, m)[-3:])


@pytest.mark.parametrize("which", ["LM", "LA"])
def test_massless_rows(which):
    a, m = laplacian(N), sp.diags(np.arange(N) % 2.0, format="csr")
    values, vectors = eigsh(a, 3, m, sigma=0, which=which)
    assert_allclose(values, 1 / spectrum(m, a)[:-4:-1])
    assert_pairs(a, m, values, vectors)


@pytest.mark.parametrize("which", ["LM", "LA"])
def test_a_shift_on_a_large_operator(which):
    diagonal = np.r_[-2, -1, 1.5, 2.5, np.linspace(10, 11, 1500)]
    values = eigsh(sla.aslinearoperator(sp.diags(diagonal)), 2, sigma=0.1, which=which)[0]
    assert_allclose(values, [-1, 1.5] if which == "LM" else [1.5, 2.5])


@pytest.mark.parametrize("m", [None, consistent_mass(N)])
def test_largest_magnitudes_of_a_definite_matrix(m):
    assert_as_scipy(laplacian(N), m, sp.csr_matrix)


def test_a_loose_tolerance_is_met_sooner():
    a = grid(20)

    def products(tol):
        calls = []
        eigsh(sla.LinearOperator(a.shape, lambda x: calls.append(0) or a @ x), 2, tol=tol)
        return len(calls)

    assert products(1e-3) < products(0)


def test_rng_decides_the_start():
    first, again, other = (eigsh(sp.identity(N), 2, rng=seed)[1] for seed in (1, 1, 2))
    assert_array_equal(first, again)
    assert not np.allclose(first, other)


def test_failure_holds_the_pairs_that_converged():
    a = sp.diags(np.r_[np.linspace(0, 1, 2000), 100], format="csr")
    with pytest.raises(sla.ArpackNoConvergence) as caught:
        eigsh(a, 3, maxiter=3, tol=1e-10)
    error = pickle.loads(pickle.dumps(caught.value))
    assert_allclose(error.eigenvalues, [100])
    assert_pairs(a, None, error.eigenvalues, error.eigenvectors, 1e-9)


def test_k_of_n_or_more_goes_to_lapack():
    a = laplacian(4)
    with pytest.warns(RuntimeWarning):
        assert_allclose(eigsh(a.toarray(), 9)[0], spectrum(a))
    with pytest.warns(RuntimeWarning), pytest.raises(TypeError):
        eigsh(a, 4)


@pytest.mark.parametrize(
    "keywords",
    [
        {"A": np.ones((N, N + 1))},
        {"M": np.eye(N + 1)},
        {"k": 0},
        {"which": "XX"},
        {"sigma": 1, "mode": "other"},
        {"maxiter": 0},
        {"ncv": 6},
        {"OPinv": np.eye(N)},
        {"Minv": np.eye(N)},
        {"M": np.eye(N), "Minv": np.eye(N), "sigma": 1},
        {"A": indefinite(N, complex), "which": "BE"},
        {"A": indefinite(N, complex), "sigma": 1, "mode": "cayley"},
    ],
)
@pytest.mark.parametrize("function", [eigsh, sla.eigsh])
def test_refuses_what_scipy_does(function, keywords):
    with pytest.raises(ValueError):
        function(**{"A": laplacian(N)} | keywords)


@pytest.mark.parametrize("a", [sp.triu(laplacian(N)), laplacian(N) * np.nan])
def test_an_unsuitable_matrix_is_a_value_error_and_arpacks(a):
    with pytest.raises(ValueError) as caught:
        eigsh(a)
    assert isinstance(caught.value, sla.ArpackError)
