"""What a run prints and writes."""

import contextlib
import json
import os
import pty
import re
import resource
import subprocess
from xml.etree import ElementTree

import numpy as np

from support import EPIC, SAMPLES, TIMEOUT, CommandTest, grid_eigenvalues, launcher, tridiagonal

SVG = "{http://www.w3.org/2000/svg}"


def open_mpi_is_after_4() -> bool:
    banner = subprocess.run([launcher(2)[0], "--version"], capture_output=True, text=True, timeout=TIMEOUT)
    version = re.search(r"\(Open MPI\) (\d+)", banner.stdout)
    return version is not None and int(version[1]) > 4


class OutputTest(CommandTest):
    def test_a_pipe_gets_the_table_and_no_progress_line(self) -> None:
        run = self.run_epic("--gallery=laplace2d:15", "--nev=3", "--hz")
        rows = np.array(re.findall(r"^ +\d +(\S+) +(\S+) +(\S+)$", run.stdout, re.MULTILINE), dtype=float)
        np.testing.assert_allclose(rows[:, 0], grid_eigenvalues(15, 3), rtol=1e-11)
        np.testing.assert_allclose(rows[:, 1], np.sqrt(rows[:, 0]) / (2 * np.pi), rtol=1e-6)
        self.assertRegex(run.stdout, r"set-up [\d.]+ s, solve [\d.]+ s")
        self.assertEqual(run.stderr, "")

    def test_a_terminal_gets_a_progress_line_that_is_erased_before_the_table(self) -> None:
        reader, terminal = pty.openpty()
        arguments = [EPIC, "--gallery=laplace2d:15", "--nev=3"]
        environment = os.environ | {"TERM": "xterm"}
        shown = b""
        with subprocess.Popen(arguments, stdout=terminal, stderr=terminal, env=environment) as process:
            os.close(terminal)
            with contextlib.suppress(OSError):
                while chunk := os.read(reader, 4096):
                    shown += chunk
            os.close(reader)
            self.assertEqual(process.wait(TIMEOUT), 0)
        progress, _, table = shown.decode().rpartition("\r\x1b[K")
        self.assertIn("of 3 converged", progress)
        self.assertTrue(table.startswith("laplace2d:15"), table)

    def test_progress_that_is_forced_into_a_pipe_comes_in_whole_lines(self) -> None:
        shown = self.run_epic("--gallery=laplace2d:15", "--nev=3", "--progress").stderr
        self.assertRegex(shown, r"of 3 converged.* s\n")
        self.assertTrue(shown.endswith(" s\n"), shown)

    def test_a_report_keeps_every_key_of_format_1(self) -> None:
        old = json.loads((SAMPLES / "report-1.json").read_text())
        arguments = [f"--gallery={old['gallery']}", f"--nev={old['nev']}", "--hz", "--json=-"]
        new = json.loads(self.run_epic(*arguments).stdout)
        self.assertEqual({key: type(new[key]) for key in old}, {key: type(old[key]) for key in old})
        self.assertLessEqual(old["history"][0].keys(), new["history"][0].keys())
        for key in ("format_version", "converged", "stop_reason", "rows", "nonzeros", "which", "tolerance"):
            self.assertEqual(new[key], old[key])
        np.testing.assert_allclose(new["frequencies_hz"], old["frequencies_hz"], rtol=1e-10)

    def test_file_names_stay_text_in_the_report_and_the_plot(self) -> None:
        name = "<b>&'\"\\é\x01" + os.fsdecode(b"\xff") + ".mtx"
        report = self.solve(self.save(name, tridiagonal(80, 2, -1)), "--nev=3", "--plot=plot.svg")
        self.assertEqual(report["matrix"], "<b>&'\"\\é\x01\ufffd.mtx")
        plot = ElementTree.parse(self.folder / "plot.svg")
        self.assertIn("<b>&'\"\\é\ufffd\ufffd.mtx", [text.text for text in plot.iter(SVG + "text")])
        self.assertEqual(len(list(plot.iter(SVG + "polyline"))), 3)

    def test_mode_shapes_have_a_point_for_each_node_and_a_field_for_each_pair(self) -> None:
        files = [self.save("K.mtx", tridiagonal(30, 2, -1)), "--coordinates=xyz.mtx"]
        self.save("xyz.mtx", np.random.default_rng(1).random((10, 3)))
        self.assertEqual(self.run_epic(*files, "--nev=2", "--modes=m.vtk", "--quiet", ranks=2).stdout, "")
        shapes = (self.folder / "m.vtk").read_bytes()
        self.assertIn(b"POINTS 10 ", shapes)
        self.assertEqual(len(set(re.findall(rb"mode_\d+", shapes))), 2)

    def test_a_table_that_cannot_be_written_is_an_error_and_costs_no_file(self) -> None:
        outputs = ["--json=report.json", "--vectors=/dev/full"]
        with open("/dev/full", "w") as full:
            run = self.run_epic("--gallery=laplace2d:9", *outputs, status=2, stdout=full)
        self.assertIn("standard output: cannot be written", run.stderr)
        self.assertIn("/dev/full", run.stderr)
        self.assert_values(self.report(), grid_eigenvalues(9, 6))

    def test_one_output_that_fails_does_not_cost_the_others(self) -> None:
        report = self.solve("--gallery=laplace2d:9", "--vectors=/dev/full", status=2)
        self.assert_values(report, grid_eigenvalues(9, 6))
        run = self.run_epic("--gallery=laplace2d:9", "--vectors=/dev/full", "--json=-", status=2)
        self.assert_values(json.loads(run.stdout), grid_eigenvalues(9, 6))

    def test_a_limit_on_the_size_of_files_is_an_error_and_leaves_no_part(self) -> None:
        run = subprocess.run(
            [EPIC, "--gallery=laplace2d:300", "--vectors=x.mtx"],
            cwd=self.folder,
            capture_output=True,
            text=True,
            timeout=TIMEOUT,
            check=False,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (8_000_000, 8_000_000)),
        )
        self.assertEqual((run.returncode, os.listdir(self.folder)), (2, []))
        self.assertIn("x.mtx", run.stderr)

    def test_a_lone_command_removes_no_temporary_directory_that_others_share(self) -> None:
        os.utime(self.folder, (0, 0))
        alone = {name: value for name, value in os.environ.items() if not name.startswith("OMPI_MCA")}
        subprocess.run(
            [EPIC, "--gallery=laplace2d:9"],
            env=alone | {"TMPDIR": str(self.folder)},
            stdout=subprocess.DEVNULL,
            timeout=TIMEOUT,
            check=True,
        )
        # Open MPI 4 makes none, if asked not to. Later ones cannot be asked, and must leave what they make.
        untouched = self.folder.stat().st_mtime == 0
        self.assertTrue(untouched or (open_mpi_is_after_4() and any(self.folder.iterdir())))
