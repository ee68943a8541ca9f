"""Spectra in which rounding or the structure of a matrix could hide a value."""

import warnings
from contextlib import suppress

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
from epic_trilinos import EpicWarning, NoConvergence, eigsh, solve
from pencils import laplacian


def path_graph(n):
    return laplacian(n) - sp.diags([1.0] + [0.0] * (n - 2) + [1.0])


def path_values(n):
    return 4 * np.sin(np.pi * np.arange(n) / (2 * n)) ** 2


def test_edge_states_that_are_zero_to_rounding():
    side = 36
    bonds = sp.eye(side**2) + sp.kronsum(sp.eye(side, k=1), sp.eye(side, k=1))
    sizes = scipy.linalg.svdvals(bonds.toarray())
    values = np.concatenate([-sizes, sizes])
    nearest = np.sort(values[np.argsort(abs(values - 2e-3))[:14]])
    found = solve(sp.bmat([[None, bonds], [bonds.T, None]]), 14, target=2e-3)
    assert found.eigenvalues == pytest.approx(nearest, rel=1e-6, abs=1e-10)


@pytest.mark.parametrize("rank", [1, 4, 7])
def test_all_finite_values_of_a_mass_of_low_rank(rank):
    a, factor = laplacian(150) + sp.eye(150), np.random.default_rng(rank).normal(size=(150, rank))
    expected = np.sort(1 / np.linalg.eigvalsh(factor.T @ np.linalg.solve(a.toarray(), factor)))
    assert eigsh(a, rank, factor @ factor.T, sigma=0)[0] == pytest.approx(expected, rel=1e-8)


def test_a_hub_costs_no_more_steps_than_the_grid():
    side = 90
    grid, spokes = sp.kronsum(path_graph(side), path_graph(side)), np.ones((side**2, 1))
    with_hub = solve(sp.bmat([[grid + sp.eye(side**2), -spokes], [-spokes.T, [[side**2]]]]))
    of_grid = np.sort(np.add.outer(path_values(side), path_values(side)), axis=None)
    assert with_hub.eigenvalues == pytest.approx([0, *(1 + of_grid[1:6])], rel=1e-8, abs=1e-9)
    assert with_hub.preconditioner_applications < 6 * solve(grid).preconditioner_applications


def test_a_long_path_takes_few_steps():
    found = solve(path_graph(120_000))
    assert found.eigenvalues == pytest.approx(path_values(120_000)[:6], rel=1e-4, abs=1e-14)
    assert found.preconditioner_applications < 300


@pytest.mark.parametrize("n", [3000, 12000, 40000])
def test_a_value_that_rounding_blurs_is_right_or_is_not_passed_in_silence(n):
    expected = (2 * np.sin(np.pi / (2 * n + 2))) ** 4
    with warnings.catch_warnings(record=True) as issued:
        warnings.simplefilter("always", EpicWarning)
        try:
            value = eigsh(laplacian(n) @ laplacian(n), 1, sigma=0)[0][0]
        except NoConvergence as failure:
            assert "ounding" in str(failure)
            return
    assert value == pytest.approx(expected, rel=0.1 if issued else 1e-3, abs=0)


def test_eigsh_tells_of_rows_that_can_have_any_value():
    a, m = (sp.block_diag([block, [[0.0]]]) for block in (laplacian(50), sp.eye(50)))
    with pytest.warns(EpicWarning, match="both zero on 1 row"):
        values = eigsh(a, 2, m, which="SA")[0]
    assert values == pytest.approx(np.linalg.eigvalsh(laplacian(50).toarray())[:2])


def test_eigsh_tells_of_a_value_with_few_digits():
    with pytest.warns(EpicWarning, match="Rounding may have changed"):
        eigsh(laplacian(3000) @ laplacian(3000), 1, sigma=0)


def with_one_huge_entry(n, size):
    """The huge row is uncoupled to rounding, so the other values are those of the rest."""
    return laplacian(n) + sp.diags([size] + [0.0] * (n - 1)), np.linalg.eigvalsh(laplacian(n - 1).toarray())


@pytest.mark.parametrize("size", [1e10, 1e13, 1e16, 1e20, 1e30])
def test_a_hugely_negative_entry_does_not_hide_the_values_above_it(size):
    a, rest = with_one_huge_entry(800, -size)
    found = solve(a, 4)
    assert found.eigenvalues == pytest.approx([-size, *rest[:3]], rel=1e-6, abs=0)
    assert found.eigenvectors.T @ found.eigenvectors == pytest.approx(np.eye(4), abs=1e-7)


@pytest.mark.parametrize("size", [1e13, 1e16, 1e20, 1e30])
@pytest.mark.parametrize("question", ["largest", "interval"])
def test_no_value_is_judged_by_the_size_of_a_huge_one(size, question):
    if question == "largest":
        a, rest = with_one_huge_entry(300, size)
        options, expected = {"k": 3, "which": "LA"}, [size, *rest[:-3:-1]]
    else:
        a, rest = with_one_huge_entry(300, -size)
        options, expected = {"interval": (-2 * size, rest[2:4].mean())}, [-size, *rest[:3]]
    with suppress(NoConvergence, EpicWarning), warnings.catch_warnings():
        warnings.simplefilter("error", EpicWarning)
        assert solve(a, **options).eigenvalues == pytest.approx(expected, rel=1e-5, abs=0)


@pytest.mark.filterwarnings("ignore::epic_trilinos.EpicWarning")
def test_clusters_whose_links_fade_into_rounding():
    links = np.ones(79)
    links[9::10] = 10.0 ** np.array([-19, -17, -15, -14, -13, -12, -10])
    weights = sp.diags([links, links], [-1, 1])
    a = sp.csgraph.laplacian(weights)
    assert solve(a, 8).eigenvalues == pytest.approx(np.linalg.eigvalsh(a.toarray())[:8], abs=1e-14)
