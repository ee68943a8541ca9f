"""Values inside the spectrum of a surface, which begin with Lanczos on the inverse."""

import warnings

import numpy as np
import pytest
import scipy.sparse as sp
from epic_trilinos import EpicWarning, solve
from pencils import assert_pairs, grid, laplacian

SIDE = 70
OF_LINE = 4 * np.sin(np.arange(1, SIDE + 1) * np.pi / (2 * SIDE + 2)) ** 2
# Most come twice, and 4 comes 70 times.
VALUES = np.sort(np.add.outer(OF_LINE, OF_LINE), axis=None)


def with_phases(a):
    phases = sp.diags(np.exp(1j * np.arange(a.shape[0])))
    return phases @ a @ phases.conj()


@pytest.mark.parametrize("form", [lambda a: a, with_phases], ids=["real", "complex"])
@pytest.mark.parametrize("target", [0.7, VALUES[900], VALUES[900] * (1 + 1e-7), 4, 3.999])
def test_every_copy_near_a_target(form, target):
    a = form(grid(SIDE))
    found = solve(a, 21, target=target)
    distances = np.sort(abs(found.eigenvalues - target))
    assert distances == pytest.approx(np.sort(abs(VALUES - target))[:21], abs=1e-9)
    assert_pairs(a, None, found.eigenvalues, found.eigenvectors, 1e-6)


@pytest.mark.parametrize("bounds", [(1, 1.5), (3.97, 4.03)])
def test_every_copy_in_an_interval(bounds):
    found = solve(grid(SIDE), interval=bounds)
    assert found.eigenvalues == pytest.approx(VALUES[(VALUES >= bounds[0]) & (VALUES <= bounds[1])])
    assert found.certificate == "inertia"


def test_a_stiff_beam_whose_values_lie_below_the_rounding_of_its_residuals():
    n = 4000
    exact = (2 * np.sin(np.pi * np.arange(1, 6) / (2 * n + 2))) ** 4
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", EpicWarning)
        found = solve(laplacian(n) @ laplacian(n), interval=(exact[0] / 2, exact[3:].mean()))
    assert found.eigenvalues == pytest.approx(exact[:4], rel=1e-2, abs=0)


def test_simple_values_take_few_solves():
    a = with_phases(grid(SIDE)) + sp.diags(np.random.default_rng(1).random(SIDE**2))
    assert solve(a, 20, target=3).preconditioner_applications < 150
