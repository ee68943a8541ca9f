"""Solves on several threads, of a size that they share."""

import multiprocessing
import threading

import numpy as np
import pytest
import scipy.sparse.linalg as sla
from epic_trilinos import eigsh, solve
from numpy.testing import assert_allclose, assert_array_equal
from pencils import grid

SIDE = 100
LINE = 4 * np.sin(np.arange(1, 4) * np.pi / (2 * SIDE + 2)) ** 2
LOWEST = np.sort(np.add.outer(LINE, LINE), axis=None)[:3]


def lowest(threads):
    return eigsh(grid(SIDE), 3, sigma=0, threads=threads)


@pytest.mark.parametrize("threads", [1, 2, 7])
def test_the_same_number_gives_the_same_bits(threads):
    values, vectors = lowest(threads)
    assert_allclose(values, LOWEST)
    assert_array_equal(lowest(threads)[1], vectors)


def test_the_keyword_overrides_the_environment(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "3")
    assert solve(grid(5)).threads == 3
    assert solve(grid(5), threads=2).threads == 2


@pytest.mark.parametrize("threads", [0, -1, 10**6])
def test_a_senseless_number_is_refused(threads):
    with pytest.raises(ValueError, match="(?i)threads"):
        solve(grid(5), threads=threads)


def test_the_callers_code_runs_on_its_own_thread():
    factor, seen = sla.splu(grid(SIDE).tocsc()), set()

    def precondition(x):
        seen.add(threading.get_ident())
        return factor.solve(x)

    result = solve(grid(SIDE), 3, preconditioner=precondition, threads=4)
    assert_allclose(result.eigenvalues, LOWEST)
    assert seen == {threading.get_ident()}


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_has_threads_too():
    lowest(3)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert_allclose(pool.apply_async(lowest, [3]).get(120)[0], LOWEST)
