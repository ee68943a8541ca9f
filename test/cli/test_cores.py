"""The number of threads: where it comes from, and that the answer does not depend on it."""

import os
from unittest import mock

from support import CommandTest, grid_eigenvalues


class ThreadsTest(CommandTest):
    def test_each_preconditioner_is_right_and_repeatable_on_any_number(self) -> None:
        for kind in ("Cholesky", "Multigrid"):
            for threads, ranks in ((1, 1), (2, 1), (7, 1), (3, 2)):
                with self.subTest(kind=kind, threads=threads, ranks=ranks):
                    words = "--gallery=laplace2d:120", f"--preconditioner={kind}", f"--threads={threads}"
                    first, second = (self.solve(*words, ranks=ranks) for _ in range(2))
                    self.assert_values(first, grid_eigenvalues(120, 6))
                    self.assertEqual(first["threads"], threads)
                    self.assertEqual(first["residuals"], second["residuals"])

    def test_the_option_overrides_the_environment(self) -> None:
        with mock.patch.dict(os.environ, OMP_NUM_THREADS="3"):
            self.assertEqual(self.solve("--gallery=laplace2d:5")["threads"], 3)
            self.assertEqual(self.solve("--gallery=laplace2d:5", "--threads=2")["threads"], 2)
            self.assertEqual(self.solve("--gallery=laplace2d:5", "--set=Threads=4")["threads"], 4)

    def test_the_default_follows_the_affinity_mask(self) -> None:
        cores = os.sched_getaffinity(0)
        self.addCleanup(os.sched_setaffinity, 0, cores)
        os.sched_setaffinity(0, [min(cores)])
        with mock.patch.dict(os.environ):
            os.environ.pop("OMP_NUM_THREADS", None)
            self.assertEqual(self.solve("--gallery=laplace2d:5")["threads"], 1)

    def test_a_senseless_number_is_refused(self) -> None:
        for number in ("0", "-1", "2.5", "100000"):
            self.assert_refused(["--gallery=laplace2d:5", f"--threads={number}"], "--threads", "from 1 to")
        self.assert_refused(["--gallery=laplace2d:5", "--set=Threads=-1"], "Threads", ranks=2)
