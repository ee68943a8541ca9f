"""Solver: one pencil after another."""

import numpy as np
import pytest
import scipy.sparse as sp
from epic_trilinos import Solver
from numpy.testing import assert_allclose
from pencils import assert_pairs, consistent_mass, grid, indefinite, laplacian, spectrum
from scipy.sparse.linalg import aslinearoperator

MULTIGRID = {"Automatic Preconditioner": {"Type": "Multigrid"}}


def chain_values(n):
    return 4 * np.sin(np.arange(1, n + 1) * np.pi / (2 * n + 2)) ** 2


@pytest.mark.parametrize(
    ("wrap", "n", "parameters"),
    [(sp.csr_matrix, 2000, {}), (sp.csr_matrix, 2000, MULTIGRID), (aslinearoperator, 100, {})],
)
def test_a_mode_that_crosses_into_the_list_is_found(wrap, n, parameters):
    chain, values = laplacian(n), chain_values(n)
    solver = Solver(wrap(sp.block_diag([chain, 12 * chain])), parameters=parameters)
    for stiffness in (12, 9.001, 8.999, 3.999, 0.999):
        solver.update(wrap(sp.block_diag([chain, stiffness * chain])))
        assert_allclose(
            solver.solve(3).eigenvalues, np.sort(np.r_[values, stiffness * values])[:3], rtol=1e-7
        )


@pytest.mark.parametrize("dtype", [float, complex])
def test_each_mode_follows_its_predecessor(dtype):
    a, m = indefinite(80, dtype), consistent_mass(80)
    solver = Solver(a, m)
    before = solver.solve(4)
    assert list(before.predecessors) == [-1] * 4
    for step in range(1, 4):
        changed = a + 0.01 * step * sp.diags(np.cos(np.arange(80)))
        solver.update(changed)
        result = solver.solve(4)
        assert_allclose(result.eigenvalues, spectrum(changed, m)[:4], rtol=1e-9)
        assert_pairs(changed, m, result.eigenvalues, result.eigenvectors, 1e-7)
        overlaps = before.eigenvectors.conj().T @ m @ result.eigenvectors
        assert_allclose(overlaps[result.predecessors, range(4)], 1, atol=0.05)
        before = result


def test_modes_that_change_places_are_named():
    solver = Solver(sp.diags(np.arange(1.0, 41)))
    solver.solve(3)
    solver.update(sp.diags(np.r_[2.5, np.arange(2.0, 40), 1.5]))
    assert list(solver.solve(3).predecessors) == [-1, 1, 0]


def test_an_old_preconditioner_serves_until_a_new_one_is_cheaper():
    a = grid(120)
    solver = Solver(a, parameters=MULTIGRID)
    first = solver.solve(1)
    solver.update(1.01 * a)
    assert "earlier values" in solver.solve(1).preconditioner_reason
    scales = sp.diags(10 ** np.random.default_rng(0).uniform(0, 2, a.shape[0]))
    solver.update(scales @ a @ scales)
    result = solver.solve(1)
    assert result.preconditioner_rebuild_seconds > 0
    assert result.eigenvalues[0] > first.eigenvalues[0]


def test_more_pairs_keep_those_found():
    solver = Solver(laplacian(500))
    few, more = solver.solve(3), solver.solve(9)
    assert_allclose(more.eigenvalues, chain_values(500)[:9], rtol=1e-9)
    assert_allclose(more.eigenvectors[:, :3], few.eigenvectors, atol=1e-7)
    assert_allclose(solver.solve(2).eigenvalues, chain_values(500)[:2], rtol=1e-9)


def test_a_new_order_or_type_starts_afresh():
    solver = Solver(laplacian(50), start=np.ones(50))
    for a in (laplacian(50), laplacian(70), indefinite(70, complex), indefinite(70)):
        solver.update(a)
        assert_allclose(solver.solve(2).eigenvalues, spectrum(a)[:2], rtol=1e-9)


def test_a_bad_update_leaves_the_solver_usable():
    a, m = laplacian(50), consistent_mass(50)
    solver = Solver(a, m)
    for bad in [(a[:, :40],), (a, m[:40, :40]), (a * np.nan,), (laplacian(60),), ("text",)]:
        with pytest.raises((ValueError, TypeError)):
            solver.update(*bad)
        assert_allclose(solver.solve(2).eigenvalues, spectrum(a, m)[:2], rtol=1e-9)
    solver.update(sp.triu(a))
    with pytest.raises(ValueError, match="not symmetric"):
        solver.solve(2)
    solver.update(2 * a)
    assert_allclose(solver.solve(2).eigenvalues, 2 * spectrum(a, m)[:2], rtol=1e-9)


@pytest.mark.parametrize(
    ("options", "choose"),
    [
        ({"which": "LA"}, lambda values: values[::-1][:3]),
        ({"target": 0.7}, lambda values: np.sort(values[np.argsort(abs(values - 0.7))[:3]])),
        ({"interval": (0.5, 0.7)}, lambda values: values[(values >= 0.5) & (values <= 0.7)]),
        ({"certify": True}, lambda values: values[:3]),
    ],
)
def test_the_options_of_solve_hold_for_each_pencil(options, choose):
    solver = Solver(laplacian(300), **options)
    for factor in (1, 1.1, 0.6):
        solver.update(factor * laplacian(300))
        assert_allclose(solver.solve(3).eigenvalues, choose(factor * chain_values(300)), rtol=1e-9)


def test_buckling_takes_the_geometric_stiffness_as_the_second_matrix():
    k, g = laplacian(60) @ laplacian(60), -laplacian(60)
    solver = Solver(k, buckling=g)
    assert_allclose(solver.solve(2).eigenvalues, chain_values(60)[:2], rtol=1e-7)
    solver.update(k, 2 * g)
    assert_allclose(solver.solve(2).eigenvalues, chain_values(60)[:2] / 2, rtol=1e-7)
