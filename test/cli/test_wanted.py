"""The flags that say which values are wanted."""

import os

import numpy as np
import scipy.sparse

from support import CommandTest, tridiagonal

CHAIN = tridiagonal(60, 2, -1)
VALUES = np.linalg.eigvalsh(CHAIN.toarray())


class WantedTest(CommandTest):
    def test_a_target_may_be_a_frequency(self) -> None:
        hertz = np.sqrt(VALUES[20]) / (2 * np.pi) + 1e-5
        report = self.solve(self.save("K.mtx", CHAIN), f"--target={hertz}Hz", "--nev=3")
        self.assert_values(report, VALUES[19:22])

    def test_an_interval_sets_the_number_of_values(self) -> None:
        report = self.solve(self.save("K.mtx", CHAIN), "--interval", "0.1:0.15hz", ranks=2)
        inside = VALUES[(VALUES >= 0.1) & (VALUES <= (0.3 * np.pi) ** 2)]
        self.assert_values(report, inside)
        self.assertEqual(report["nev"], len(inside))

    def test_the_table_says_when_a_count_confirmed_the_list(self) -> None:
        can_count = os.environ["EPIC_CAN_COUNT"] == "1"
        status = 0 if can_count else 1
        run = self.run_epic(self.save("K.mtx", CHAIN), "--certify", "--json=report.json", status=status)
        self.assertEqual("A count of the eigenvalues confirmed" in run.stdout, can_count)
        self.assertEqual(self.report()["certificate"] == "inertia", can_count)

    def test_buckling_takes_a_geometric_stiffness_of_the_same_size(self) -> None:
        files = [self.save("K.mtx", CHAIN), "--buckling", self.save("G.mtx", -2 * scipy.sparse.eye(60))]
        self.assert_values(self.solve(*files, "--nev=2"), VALUES[:2] / 2)
        self.save("G.mtx", scipy.sparse.eye(59))
        self.assert_refused(files, "G.mtx", "does not match", ranks=2)

    def test_many_sparse_constraints_hold(self) -> None:
        files = [self.save("K.mtx", CHAIN), "--constraints", self.save("G.mtx", scipy.sparse.eye(60, 40))]
        self.assert_values(self.solve(*files, ranks=2), np.linalg.eigvalsh(CHAIN.toarray()[40:, 40:])[:6])
