"""A bundle's judge, its script's messages, and what is published of its results."""

import contextlib
import io
import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from epic_bench import places
from epic_bench.bundle import problems, publish
from scipy import linalg, sparse

HEADER = {
    "form": "bundle",
    "node": "cuda",
    "date": "2000-01-01",
    "commit": "abc",
    "gpu": "A card",
    "processor": "A processor",
    "cores": 4,
}
PAGE = "<!-- bench:gpu -->\nold card\n<!-- /bench -->\n<!-- bench:threads -->\nold cores\n<!-- /bench -->\n"


def run(part, solver, setup, solve, outcome="ok", **more):
    key = {"part": part, "problem": "laplace3d:200", "pairs": 10, "solver": solver, "outcome": outcome}
    return key | {"seconds": setup + solve, "setup_seconds": setup, "solve_seconds": solve} | more


class InDirectory(unittest.TestCase):
    def setUp(self):
        self.directory = Path(self.enterContext(tempfile.TemporaryDirectory()))


class Judge(unittest.TestCase):
    def test_holds_the_values_by_position_to_those_of_the_matrix(self):
        line = sparse.diags([-1, 2, -1], [-1, 0, 1], (7, 7))
        values = list(linalg.eigvalsh(sparse.kronsum(line, line).toarray()))
        problem = problems.from_gallery("laplace2d:7", 3)
        self.assertTrue(problem.agrees(values[:3]))
        self.assertFalse(problem.agrees([*values[:2], values[3]]))
        self.assertFalse(problem.agrees(values[:2]))


class Publishing(InDirectory):
    def published(self, *records):
        source, page = self.directory / "results.jsonl", self.directory / "page.md"
        source.write_text("".join(json.dumps(record) + "\n" for record in records))
        page.write_text(PAGE)
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            publish.publish(source, page, self.directory / "kept.jsonl")
        self.assertNotIn("Target", page.read_text())
        return page.read_text() + printed.getvalue()

    def test_the_lead_is_over_the_fastest_peer(self):
        peers = run("solves", "LOBPCG, block 10", 1, 9), run("solves", "LOBPCG, block 1", 1, 5)
        page = self.published(HEADER, run("solves", "epic", 1, 1), *peers)
        self.assertIn("| ≥ 4 | 3.00, **missed** |", page)
        self.assertIn("| ≤ 1.5 | 1.00, met |", page)
        self.assertIn("A card", page)
        self.assertIn("old cores", page)

    def test_a_wrong_answer_has_no_lead(self):
        page = self.published(HEADER, run("solves", "epic", 1, 1, "missed"), run("solves", "LOBPCG", 9, 9))
        self.assertIn("| ≥ 4 | EPIC failed, **missed** |", page)

    def test_gains_are_over_one_thread(self):
        runs = run("threads", "epic", 2, 6, threads=1), run("threads", "epic", 2, 2, threads=4)
        page = self.published(HEADER, *runs)
        self.assertIn("| 8.00 (1) | 2.00 | 1.00 | 3.00 |", page)
        self.assertIn("old card", page)

    def test_refuses_other_results_and_those_with_no_times(self):
        with self.assertRaisesRegex(SystemExit, "not the results.jsonl of a bundle"):
            self.published({"form": "grid"})
        with self.assertRaisesRegex(SystemExit, "no timed runs"):
            self.published(HEADER)


class Script(InDirectory):
    def start(self, node, *parts, **programs):
        """The programs are shell commands."""
        shutil.copy(places.CHECKOUT / "packages/bundle/run", self.directory)
        (self.directory / "version").write_text(f"{node} abc\n")
        for name, command in programs.items():
            path = self.directory / name.replace("_", "-")
            path.write_text(f"#!/bin/sh\n{command}\n")
            path.chmod(0o755)
        environment = os.environ | {"PATH": f"{self.directory}:{os.environ['PATH']}"}
        words = ["./run", *parts]
        return subprocess.run(words, cwd=self.directory, env=environment, capture_output=True, text=True)

    def test_says_that_there_is_no_gpu(self):
        process = self.start("cuda", nvidia_smi="exit 9")
        self.assertEqual(process.returncode, 2)
        self.assertIn("nvidia-smi finds none", process.stderr)

    def test_goes_on_after_a_crash(self):
        tests = "case $1 in *=\\*Kernels*) kill -SEGV $$ ;; esac; echo '[       OK ] A.B'"
        self.assertEqual(self.start("openmp", "tests", epic_tests=tests).returncode, 1)
        records = [json.loads(line) for line in (self.directory / "results.jsonl").read_text().splitlines()]
        self.assertEqual([record["outcome"] for record in records[1:]], ["failed", "ok", "ok", "ok"])
