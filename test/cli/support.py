"""Runs the command as a user would. CTest names it, and how to start MPI, in the environment."""

import json
import os
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse

EPIC = os.environ["EPIC_COMMAND"]
SAMPLES = Path(__file__).resolve().parent / "samples"
TIMEOUT = 120


def launcher(ranks: int) -> list[str]:
    return shlex.split(os.environ["EPIC_LAUNCHER"].format(ranks=ranks)) if ranks > 1 else []


def tridiagonal(n: int, diagonal: float, neighbour: float) -> Any:
    return scipy.sparse.diags([neighbour, diagonal, neighbour], [-1, 0, 1], shape=(n, n), dtype=float)


def grid_eigenvalues(side: int, count: int) -> Any:
    """Of laplace2d:side."""
    line = 4 * np.sin(np.arange(1, side + 1) * np.pi / (2 * side + 2)) ** 2
    return np.sort(np.add.outer(line, line), axis=None)[:count]


class CommandTest(unittest.TestCase):
    """Each test runs in an empty folder of its own."""

    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def save(self, name: str, matrix: Any) -> str:
        with (self.folder / name).open("wb") as file:
            scipy.io.mmwrite(file, matrix, precision=17)
        return name

    def write(self, name: str, content: str | bytes) -> str:
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def load(self, name: str) -> Any:
        return scipy.io.mmread(str(self.folder / name))

    def report(self) -> Any:
        return json.loads((self.folder / "report.json").read_text(encoding="utf-8"))

    def run_epic(
        self, *arguments: str, status: int = 0, ranks: int = 1, stdout: Any = subprocess.PIPE
    ) -> subprocess.CompletedProcess[str]:
        run = subprocess.run(
            [*launcher(ranks), EPIC, *arguments],
            cwd=self.folder,
            stdin=subprocess.DEVNULL,
            stdout=stdout,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            timeout=TIMEOUT,
            check=False,
        )
        self.assertEqual(run.returncode, status, run.stderr)
        return run

    def solve(self, *arguments: str, status: int = 0, ranks: int = 1) -> Any:
        self.run_epic(*arguments, "--json=report.json", status=status, ranks=ranks)
        return self.report()

    def assert_refused(self, arguments: list[str], *phrases: str, ranks: int = 1) -> None:
        run = self.run_epic(*arguments, status=2, ranks=ranks)
        self.assertEqual(run.stdout, "")
        self.assertEqual(sum(line.startswith("epic: ") for line in run.stderr.splitlines()), 1, run.stderr)
        for phrase in phrases:
            self.assertIn(phrase, run.stderr)

    def assert_values(self, report: Any, expected: Any) -> None:
        np.testing.assert_allclose(
            report["eigenvalues"], expected, rtol=1e-9, atol=1e-10 * max(abs(expected))
        )
