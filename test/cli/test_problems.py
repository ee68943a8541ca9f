"""Each way to pose a problem, against LAPACK or a closed form."""

from typing import Any

import numpy as np
import scipy.linalg
import scipy.sparse

from support import CommandTest, grid_eigenvalues, tridiagonal


def weighted_graph_with_an_isolated_vertex(n: int) -> Any:
    generator = np.random.default_rng(1)
    upper = np.triu(generator.random((n, n)) * (generator.random((n, n)) < 0.1), 1) + np.eye(n, k=1)
    upper[:, -1] = 0
    return upper + upper.T


class ProblemTest(CommandTest):
    def test_both_solvers_report_the_residuals_of_the_vectors_they_write(self) -> None:
        k, m = tridiagonal(120, 2e6, -1e6), tridiagonal(120, 4e-3, 1e-3)
        files = [self.save("K.mtx", k), "--mass", self.save("M.mtx", m), "--vectors=x.mtx"]
        exact = scipy.linalg.eigh(k.toarray(), m.toarray(), eigvals_only=True)[:4]
        for solver in ("epic", "lobpcg"):
            with self.subTest(solver):
                report = self.solve(*files, "--nev=4", "--tol=1e-6", f"--solver={solver}", ranks=2)
                x, values = self.load("x.mtx"), np.array(report["eigenvalues"])
                residuals = np.linalg.norm(k @ x - m @ x * values, axis=0) / np.linalg.norm(
                    m @ x * values, axis=0
                )
                self.assert_values(report, exact)
                self.assertLess(max(residuals), 1e-6)
                np.testing.assert_allclose(report["residuals"], residuals, rtol=1e-2, atol=1e-11)
                np.testing.assert_allclose(x.T @ m @ x, np.eye(4), atol=1e-9)
                self.assertEqual((report["solver"], report["ranks"]), (solver, 2))
                self.assertGreater(report["preconditioner_applications"], 0)

    def test_laplacians_of_a_disconnected_graph(self) -> None:
        weights = weighted_graph_with_an_isolated_vertex(60)
        self.save("W.mtx", scipy.sparse.coo_matrix(weights))
        degrees = weights.sum(axis=1)
        laplacian = np.diag(degrees) - weights
        self.assert_values(self.solve("W.mtx", "--laplacian"), np.linalg.eigvalsh(laplacian)[:6])
        scale = np.divide(1, np.sqrt(degrees), out=np.zeros(60), where=degrees > 0)
        normalized = np.linalg.eigvalsh(laplacian * np.outer(scale, scale))[:6]
        self.assert_values(self.solve("W.mtx", "--normalized-laplacian", ranks=2), normalized)

    def test_largest_values_come_in_descending_order(self) -> None:
        report = self.solve("--gallery=laplace2d:12", "--largest", "--nev=3")
        self.assert_values(report, 8 - grid_eigenvalues(12, 3))

    def test_constraints_give_the_next_pairs(self) -> None:
        self.run_epic("--gallery=laplace2d:12", "--nev=3", "--tol=1e-11", "--vectors=x.mtx")
        report = self.solve(
            "--gallery=laplace2d:12", "--nev=3", "--constraints=x.mtx", "--near-null-space=x.mtx"
        )
        self.assert_values(report, grid_eigenvalues(12, 6)[3:])

    def test_a_problem_smaller_than_the_default_nev_is_solved_whole(self) -> None:
        self.assert_values(self.solve("--gallery=laplace2d:2"), np.array([2, 4, 4, 6]))

    def test_a_free_body_has_six_null_modes_on_any_ranks_and_with_either_solver(self) -> None:
        problem = ["--gallery=elasticity3d-free:3", "--nev=8"]
        values = np.array(self.solve(*problem)["eigenvalues"])
        self.assertLess(max(abs(values[:6])), 1e-9 * values[6])
        self.assert_values(self.solve(*problem, ranks=3), values)
        self.assert_values(self.solve(*problem, "--solver=lobpcg", "--tol=1e-6"), values)

    def test_lobpcg_takes_no_value_for_null_beside_a_penalty(self) -> None:
        chain = tridiagonal(200, 2, -1).tolil()
        chain[0, 0] = chain[-1, -1] = 1e30
        # Anasazi replaces a locked column by a random one, whose penalty then drowns the others in rounding.
        options = ["--nev=2", "--solver=lobpcg", "--set=Use Locking=false"]
        report = self.solve(self.save("A.mtx", chain.tocsr()), *options)
        self.assert_values(report, 2 - 2 * np.cos(np.pi * np.array([1, 2]) / 199))

    def test_the_papers_diagonal_test_brings_its_own_preconditioner(self) -> None:
        report = self.solve("--gallery=diagonal:10", "--nev=1", "--set=Variant=Paper", "--tol=1e-7")
        self.assertEqual(report["preconditioner"], "User")
        self.assert_values(report, np.array([1]))

    def test_an_explicit_tolerance_below_rounding_is_not_met(self) -> None:
        report = self.solve("--gallery=laplace2d:12", "--nev=2", "--tol=1e-20", status=1)
        self.assertEqual((report["converged"], report["stop_reason"]), (False, "rounding_floor"))
        self.assert_values(report, grid_eigenvalues(12, 2))
