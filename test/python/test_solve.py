"""What solve offers beyond eigsh."""

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
import scipy.sparse.linalg as sla
from epic_trilinos import EpicWarning, NoConvergence, solve
from numpy.testing import assert_allclose
from pencils import assert_pairs, consistent_mass, grid, indefinite, laplacian, spectrum

N = 80
TYPES = [float, complex]


@pytest.mark.parametrize("dtype", TYPES)
def test_smallest_pairs_with_a_certificate(dtype):
    a, m = indefinite(N, dtype), consistent_mass(N)
    result = solve(a, 4, m, certify=True)
    assert_allclose(result.eigenvalues, spectrum(a, m)[:4])
    assert_pairs(a, m, result.eigenvalues, result.eigenvectors, 1e-6)
    assert (result.stop_reason, result.certificate) == ("converged", "inertia")
    assert result.converged.all() and result.error_estimates.shape == (4,)
    assert result.history[-1].eigenvalues.shape == (4,)


@pytest.mark.parametrize("dtype", TYPES)
@pytest.mark.parametrize("low, high", [(-1, 2), (20, 30)])
def test_interval(low, high, dtype):
    a = indefinite(N, dtype)
    expected = [value for value in spectrum(a) if low <= value <= high]
    result = solve(a, interval=(low, high))
    assert_allclose(result.eigenvalues, expected)
    assert result.eigenvectors.shape == (N, len(expected))


def test_a_certificate_that_cannot_be_had_is_a_failure():
    with pytest.raises(NoConvergence, match="No count confirms") as caught:
        solve(sla.aslinearoperator(laplacian(N)), 2, certify=True)
    assert caught.value.result.stop_reason == "unconfirmed"
    assert_allclose(caught.value.eigenvalues, spectrum(laplacian(N))[:2])


def test_a_start_on_the_second_mode_of_an_operator_ends_at_the_first():
    n = 3000
    second = np.sin(2 * np.pi * np.arange(1, n + 1) / (n + 1))
    result = solve(sla.aslinearoperator(laplacian(n)), 1, start=second)
    assert_allclose(result.eigenvalues, 4 * np.sin(np.pi / (2 * n + 2)) ** 2, rtol=1e-6)


def test_a_factor_shifted_near_the_second_value_does_not_hide_the_first():
    a = sp.kronsum(laplacian(150), 1.3 * laplacian(157), format="csc")
    values = np.sort(np.add.outer(spectrum(laplacian(150)), 1.3 * spectrum(laplacian(157))), axis=None)
    factor = sla.splu(a - 1.001 * values[1] * sp.identity(a.shape[0], format="csc"))
    assert_allclose(solve(a, 1, preconditioner=factor.solve).eigenvalues, values[:1], rtol=1e-6)


def test_target():
    values = spectrum(indefinite(N))
    assert_allclose(
        solve(indefinite(N), 3, target=1).eigenvalues, np.sort(values[np.argsort(abs(values - 1))[:3]])
    )


@pytest.mark.parametrize("dtype", TYPES)
def test_buckling(dtype):
    a, geometric = laplacian(N), indefinite(N, dtype)
    assert_allclose(solve(a, 3, buckling=geometric).eigenvalues, -1 / spectrum(geometric, a)[:3])


@pytest.mark.parametrize("dtype", TYPES)
@pytest.mark.parametrize("kind", [np.asarray, sp.csc_array])
def test_constraints(kind, dtype):
    a = indefinite(N, dtype)
    columns = indefinite(N, dtype).toarray()[:, ::9]
    free = scipy.linalg.null_space(columns.conj().T)
    expected = np.linalg.eigvalsh(free.conj().T @ a @ free)[:3]
    assert_allclose(solve(a, 3, constraints=kind(columns)).eigenvalues, expected)


def test_a_preconditioner_of_the_callers_saves_steps():
    a = laplacian(400)
    operator = sla.aslinearoperator(a)
    result = solve(operator, 2, preconditioner=sla.splu(a.tocsc()).solve)
    assert result.preconditioner == "User"
    assert result.steps < solve(operator, 2).steps / 5


def test_hints_reach_the_preconditioner():
    a, multigrid = grid(30), {"Automatic Preconditioner": {"Type": "Multigrid"}}
    points = np.indices((30, 30)).reshape(2, -1).T
    for hint in ({"coordinates": points}, {"near_null_space": np.ones(900)}):
        assert_allclose(solve(a, 2, parameters=multigrid, **hint).eigenvalues, spectrum(a)[:2])
    with pytest.raises(ValueError, match="Coordinates"):
        solve(a, 2, parameters=multigrid, coordinates=points[:-1])


def test_a_stopped_solve_can_be_resumed():
    a, plain = grid(20), {"Automatic Preconditioner": {"Type": "None"}}
    whole = solve(a, 2, parameters=plain)
    part = solve(a, 2, parameters=plain, progress=lambda state: state.step < whole.steps // 2)
    assert part.stop_reason == "interrupted"
    assert solve(a, 2, parameters=plain, start=part.eigenvectors).steps < whole.steps


def test_failure_holds_the_report():
    with pytest.raises(NoConvergence) as caught:
        solve(sla.aslinearoperator(grid(30)), 3, maxiter=2)
    assert caught.value.result.stop_reason == "iteration_limit"
    assert caught.value.result.eigenvectors.shape == (900, 3)


def test_warnings_are_pythons():
    with pytest.warns(EpicWarning, match="count"):
        solve(sla.aslinearoperator(laplacian(20)), interval=(0, 0.5))


def test_bar(capsys):
    solve(grid(20), 3, progress=True)
    assert " of 3 pairs" in capsys.readouterr().err


def broken_matrix():
    a = laplacian(N)
    a.indices[-1] = 10 * N
    return a


@pytest.mark.parametrize(
    "keywords, error, words",
    [
        ({"A": None}, TypeError, "None"),
        ({"A": "text"}, TypeError, "numbers"),
        ({"A": np.ones(N)}, ValueError, "shape"),
        ({"A": np.ones((0, 0))}, ValueError, "0 rows"),
        ({"A": broken_matrix()}, ValueError, "outside its shape"),
        ({"M": -consistent_mass(N)}, ValueError, "M"),
        ({"k": N + 1}, ValueError, "only 80 rows"),
        ({"k": 2.5}, ValueError, "integer"),
        ({"target": np.nan}, ValueError, "finite"),
        ({"target": 1, "interval": (0, 1)}, ValueError, "only one"),
        ({"interval": (2, 1)}, ValueError, "reversed"),
        ({"interval": 2}, ValueError, "pair"),
        ({"M": laplacian(N), "buckling": laplacian(N)}, ValueError, "only one"),
        ({"start": np.ones(N - 1)}, ValueError, "start"),
        ({"tol": -1}, ValueError, "Tolerance"),
        ({"parameters": {"Gaurd": False, "Basis Sise": 9}}, ValueError, "did you mean"),
        ({"parameters": {"Guard": "no"}}, TypeError, "Guard"),
        ({"parameters": {"Guard": [1]}}, TypeError, "Guard"),
        ({"progress": 3}, TypeError, "progress"),
        ({"comm": 0}, TypeError, "mpi4py"),
    ],
)
def test_bad_arguments(keywords, error, words):
    with pytest.raises(error, match=words):
        solve(**{"A": laplacian(N)} | keywords)
