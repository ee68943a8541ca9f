"""Complex Hermitian files, whether or not Tpetra has complex scalars."""

import os
import unittest

import numpy as np
import scipy.linalg
import scipy.sparse as sp

from support import CommandTest, tridiagonal

SIDE = 14
ROWS = SIDE**2


def lattice():
    """In a magnetic field, with some disorder."""
    step = sp.eye(SIDE, k=1)
    hops = sp.kron(step, sp.eye(SIDE)) + sp.kron(sp.diags(np.exp(0.3j * np.arange(SIDE))), step)
    return (sp.diags(4.5 + np.random.default_rng(1).random(ROWS)) - hops - hops.conj().T).tocsr()


class ComplexTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.a, self.m = lattice(), tridiagonal(ROWS, 4, 1)
        self.files = [self.save("A.mtx", self.a), f"--mass={self.save('M.mtx', self.m)}"]
        self.exact, self.modes = scipy.linalg.eigh(self.a.toarray(), self.m.toarray())

    def test_values_come_once_and_vectors_are_complex(self):
        for ranks, kind in ((1, "Automatic"), (3, "Multigrid")):
            report = self.solve(
                *self.files, "--nev=5", "--vectors=x.npy", f"--preconditioner={kind}", ranks=ranks
            )
            self.assert_values(report, self.exact[:5])
            self.assertEqual((report["rows"], report["nonzeros"]), (ROWS, self.a.nnz))
            x = np.load(self.folder / "x.npy")
            np.testing.assert_allclose(self.a @ x, self.m @ x * self.exact[:5], atol=1e-7)
            np.testing.assert_allclose(x.conj().T @ (self.m @ x), np.eye(5), atol=1e-10)

    def test_a_real_matrix_with_a_complex_mass(self):
        report = self.solve("M.mtx", "--mass=A.mtx", "--nev=3", "--largest")
        self.assert_values(report, 1 / self.exact[:3])

    def test_a_start_and_constraints_are_complex_too(self):
        cold = self.solve(*self.files, "--nev=3", "--vectors=x.mtx")
        warm = self.solve(*self.files, "--nev=3", "--start=x.mtx", ranks=2)
        self.assertLess(warm["iterations"], cold["iterations"] / 2)
        self.assert_values(self.solve(*self.files, "--nev=2", "--constraints=x.mtx"), self.exact[3:5])
        many = self.save("G.mtx", sp.coo_matrix(self.modes[:, :40]))
        self.assert_values(
            self.solve(*self.files, "--nev=2", f"--constraints={many}", ranks=2), self.exact[40:42]
        )

    @unittest.skipUnless(os.environ["EPIC_CAN_COUNT"] == "1", "this build cannot count")
    def test_an_interval_is_counted(self):
        report = self.solve(*self.files, "--interval=1:1.5", ranks=2)
        self.assert_values(report, self.exact[(self.exact >= 1) & (self.exact <= 1.5)])
        self.assertEqual(report["certificate"], "inertia")

    def test_mode_shapes_have_both_parts(self):
        points = self.save("xy.mtx", np.indices((SIDE, SIDE), float).reshape(2, -1).T)
        self.solve(*self.files, "--nev=1", f"--coordinates={points}", "--modes=modes.vtk", ranks=2)
        self.assertIn(b"mode_1_imaginary", (self.folder / "modes.vtk").read_bytes())
