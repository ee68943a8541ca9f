"""Stopping a run and going on from its vectors."""

import os
import signal
import subprocess
from typing import Any

from support import EPIC, TIMEOUT, CommandTest, grid_eigenvalues, launcher

SIDE = 150
PROBLEM = [f"--gallery=laplace2d:{SIDE}", "--nev=4", "--vectors=x.mtx"]
NOTE_PROCESS_ID = ["sh", "-c", 'echo $$ >> processes; exec "$@"', "sh"]


class InterruptionTest(CommandTest):
    def signal_at(self, cue: bytes, number: signal.Signals, *options: str, ranks: int = 1) -> Any:
        """Signals one rank when the progress line has the cue. A signal to mpirun would race its SIGKILL."""
        arguments = [*options, "--json=report.json", "--progress"]
        with subprocess.Popen(
            [*launcher(ranks), *NOTE_PROCESS_ID, EPIC, *arguments],
            cwd=self.folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            bufsize=0,
        ) as process:
            assert process.stdout is not None
            shown = b""
            while cue not in shown and (chunk := process.stdout.read(4096)):
                shown += chunk
            os.kill(int((self.folder / "processes").read_text().split()[-1]), number)
            process.communicate(timeout=TIMEOUT)
        report = self.report()
        self.assertEqual((report["converged"], report["stop_reason"]), (False, "interrupted"))
        self.assertEqual(process.returncode, 1)
        return report

    def interrupt(self, number: signal.Signals, *options: str, ranks: int = 1) -> None:
        self.signal_at(
            b"step", number, *PROBLEM, *options, "--preconditioner=None", "--tol=1e-13", ranks=ranks
        )
        self.assertEqual(self.load("x.mtx").shape, (SIDE * SIDE, 4))

    def test_a_signal_cuts_a_factorisation_short(self) -> None:
        problem = ["--gallery=laplace3d:56", "--nev=2", "--preconditioner=Cholesky"]
        for ranks, number in (1, signal.SIGINT), (2, signal.SIGTERM):
            report = self.signal_at(b"Factoring", number, *problem, ranks=ranks)
            self.assertIn("Going without a preconditioner: the set-up was interrupted.", report["warnings"])

    def test_two_ranks_stopped_by_sigterm_resume_to_the_same_eigenvalues(self) -> None:
        self.interrupt(signal.SIGTERM, ranks=2)
        self.assert_values(self.solve(*PROBLEM, "--start=x.mtx", ranks=2), grid_eigenvalues(SIDE, 4))

    def test_each_signal_saves_the_work_of_either_solver(self) -> None:
        self.interrupt(signal.SIGINT)
        (self.folder / "x.mtx").unlink()
        self.interrupt(signal.SIGUSR1, "--solver=lobpcg")

    def test_going_on_from_saved_vectors_loses_little(self) -> None:
        problem = ["--gallery=laplace2d:50", "--nev=8", "--preconditioner=MueLu", "--set=Guard=false"]
        whole = self.solve(*problem)
        first = self.solve(
            *problem, f"--max-iterations={whole['iterations'] // 2}", "--vectors=x.mtx", status=1
        )
        second = self.solve(*problem, "--start=x.mtx")
        self.assertEqual(first["stop_reason"], "iteration_limit")
        self.assert_values(second, grid_eigenvalues(50, 8))
        cost = "preconditioner_applications"
        self.assertLess(first[cost] + second[cost], 1.3 * whole[cost])
