"""Lists that small residuals alone would get wrong: fine beams, and starts that lack the wanted vector."""

import os
import unittest
from typing import Any

import numpy as np
import scipy.sparse

from support import CommandTest, tridiagonal

LENGTH, BENDING, DENSITY = 10.0, 1.68e6, 60.0
# The roots of cos x cosh x = -1 and of cos x cosh x = 1 give the continuous beam's values.
CANTILEVER = np.array([1.8751041, 4.6940911, 7.8547574, 10.9955407]) ** 4 * BENDING / DENSITY / LENGTH**4
FREE = np.array([4.7300407, 7.8532046, 10.9956078]) ** 4 * BENDING / DENSITY / LENGTH**4

needs_counts = unittest.skipUnless(os.environ["EPIC_CAN_COUNT"] == "1", "this build cannot count")


def assemble(element: Any, elements: int, held: int = 2) -> Any:
    """Of Hermite elements, given for a length of 1, less the first unknowns."""
    h = LENGTH / elements
    entries = np.tile((element * np.outer([1, h, 1, h], [1, h, 1, h])).ravel(), elements)
    unknowns = 2 * np.arange(elements)[:, None] + np.arange(4)
    places = np.repeat(unknowns, 4, axis=1).ravel(), np.tile(unknowns, 4).ravel()
    return scipy.sparse.csr_matrix((entries, places))[held:, held:]


def beam(elements: int, held: int = 2) -> tuple[Any, Any]:
    h = LENGTH / elements
    k = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    m = np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]])
    return assemble(BENDING / h**3 * k, elements, held), assemble(DENSITY * h / 420 * m, elements, held)


class VerdictTest(CommandTest):
    def assert_modes(self, k: Any, m: Any, option: str, expected: Any, tolerance: float) -> Any:
        scipy.sparse.save_npz(self.folder / "K.npz", k)
        scipy.sparse.save_npz(self.folder / "M.npz", m)
        report = self.solve("K.npz", "--mass=M.npz", option)
        np.testing.assert_allclose(report["eigenvalues"], expected, rtol=tolerance)
        return report

    def test_a_value_below_the_bound_on_rounding_is_iterated_until_it_rests(self) -> None:
        self.assert_modes(*beam(4000), "--nev=1", CANTILEVER[:1], 1e-2)

    @needs_counts
    def test_an_interval_keeps_a_counted_value_whose_error_estimate_reaches_zero(self) -> None:
        report = self.assert_modes(*beam(4000), "--interval=17:53000", CANTILEVER, 1e-2)
        self.assertEqual(report["certificate"], "inertia")

    @needs_counts
    def test_an_interval_whose_counts_are_in_doubt_is_not_empty(self) -> None:
        self.assert_modes(*beam(10000, held=0), "--interval=40:49000", FREE, 2e-2)

    @needs_counts
    def test_an_interval_from_zero_leaves_out_an_unstable_mode(self) -> None:
        k, m = beam(200)
        shift = 1.5 * CANTILEVER[0]
        self.assert_modes(k - shift * m, m, "--interval=0:60000", CANTILEVER[1:] - shift, 1e-4)

    def test_a_fine_column_buckles_unless_its_stiffness_is_indefinite(self) -> None:
        g = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]])
        loads = ((np.arange(3) + 0.5) * np.pi / LENGTH) ** 2 * BENDING
        for elements in (800, 1200, 2000):
            k, m = beam(elements)
            scipy.sparse.save_npz(self.folder / "G.npz", assemble(-g * elements / (30 * LENGTH), elements))
            scipy.sparse.save_npz(self.folder / "K.npz", k)
            report = self.solve("K.npz", "--buckling=G.npz", "--nev=3")
            np.testing.assert_allclose(report["eigenvalues"], loads, rtol=1e-3)
            scipy.sparse.save_npz(self.folder / "K.npz", k - 1.5 * CANTILEVER[0] * m)
            report = self.solve("K.npz", "--buckling=G.npz", "--nev=3", status=1)
            self.assertEqual(report["stop_reason"], "indefinite_mass")

    def test_a_start_on_the_close_neighbour_ends_at_the_largest_value(self) -> None:
        n = 3000
        np.save(self.folder / "start.npy", np.sin(np.arange(1, n + 1) * (n - 1) * np.pi / (n + 1))[:, None])
        report = self.solve(
            self.save("K.mtx", tridiagonal(n, 2, -1)), "--largest", "--nev=1", "--start=start.npy"
        )
        np.testing.assert_allclose(report["eigenvalues"], [2 + 2 * np.cos(np.pi / (n + 1))], rtol=5e-8)
