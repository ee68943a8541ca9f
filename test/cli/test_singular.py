"""Singular values of a file."""

import numpy as np
import scipy.linalg
import scipy.sparse

from support import CommandTest, tridiagonal


class SingularTest(CommandTest):
    def test_triplets_of_tall_wide_dense_and_symmetric_files(self) -> None:
        tall = scipy.sparse.random(90, 50, density=0.2, random_state=1)
        for matrix, ranks in (
            (tall, 1),
            (tall, 3),
            (tall.T, 2),
            (tall.toarray(), 1),
            (tridiagonal(40, 1, -1), 2),
        ):
            dense = scipy.sparse.csr_matrix(matrix).toarray()
            exact = scipy.linalg.svdvals(dense)
            for flags, expected in (([], exact[::-1][:3]), (["--largest"], exact[:3])):
                outputs = ["--vectors=v.npy", "--left-vectors=u.npy"]
                report = self.solve(
                    self.save("A.mtx", matrix), "--svd", "--nev=3", *flags, *outputs, ranks=ranks
                )
                np.testing.assert_allclose(report["singular_values"], expected, rtol=1e-9)
                self.assertEqual((report["rows"], report["columns"]), dense.shape)
                u, v = np.load(self.folder / "u.npy"), np.load(self.folder / "v.npy")
                np.testing.assert_allclose(dense @ v, u * expected, atol=1e-7)
                np.testing.assert_allclose(dense.T @ u, v * expected, atol=1e-7)

    def test_values_below_the_rounding_of_their_squares(self) -> None:
        n = 20000
        report = self.solve(self.save("A.mtx", tridiagonal(n, 2, -1)), "--svd", "--nev=2", ranks=2)
        exact = 4 * np.sin(np.array([1, 2]) * np.pi / (2 * n + 2)) ** 2
        np.testing.assert_allclose(report["singular_values"], exact, rtol=1e-7)

    def test_what_makes_no_sense_is_refused(self) -> None:
        name = self.save("A.mtx", np.ones((5, 3)))
        self.assert_refused([name, "--svd", "--nev=4"], "3 columns")
        self.assert_refused([name, "--svd", "--mass=" + name], "--svd")
        self.assert_refused([name, "--svd", "--target=1"], "--svd", "target")
        self.assert_refused([name, "--left-vectors=u.npy"], "--svd")
