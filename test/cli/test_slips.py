"""Mistakes that must give the right result, a warning, or a quick refusal."""

import resource
import subprocess

import numpy as np

from support import EPIC, CommandTest, tridiagonal

MEMORY_CAP = 2 << 30


class SlipTest(CommandTest):
    def assert_too_large(self, *arguments: str) -> None:
        def capped(*command: str) -> subprocess.CompletedProcess[str]:
            return subprocess.run(
                [EPIC, *command],
                cwd=self.folder,
                capture_output=True,
                text=True,
                timeout=10,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP)),
            )

        if capped("--version").returncode != 0:
            self.skipTest("a sanitizer or a GPU needs more address space than the cap")
        run = capped(*arguments)
        self.assertEqual(run.returncode, 2, run.stderr)
        self.assertRegex(run.stderr, r"^epic: .*need .*GB.* are free")

    def test_a_run_that_cannot_fit_is_refused_before_it_takes_the_memory(self) -> None:
        banner = "%%MatrixMarket matrix coordinate real general\n"
        self.assert_too_large("--gallery=laplace3d:1200")
        self.assert_too_large("--gallery=laplace2d:300", "--nev=50000")
        self.assert_too_large(self.write("K.mtx", banner + "99000000 99000000 1\n1 1 1\n"))
        self.assert_too_large(self.write("K.sti", "99000000 99000000 1.0e0\n"))
        self.assert_too_large(
            "--gallery=laplace2d:10", "--start", self.write("x", banner + "100 9000000 0\n")
        )

    def test_a_comment_ends_at_any_line_end(self) -> None:
        for end in ("\r", "\r\n"):
            self.write("p.yaml", f"# A comment{end}Maximum Iterations: 77{end}")
            self.assertIn("Maximum Iterations: 77", self.run_epic("--params=p.yaml", "--print-params").stdout)

    def test_lists_that_are_nested_too_deeply_are_refused(self) -> None:
        depth = 25_000
        files = [
            "<ParameterList name='a'>" * depth + "</ParameterList>" * depth,
            "<a>" * depth,
            "a: " + "[" * depth,
        ]
        for text in files:
            self.assert_refused(["--params", self.write("deep", text), "--print-params"], "deep")
        self.assert_refused(["--set", "a/" * depth + "b=1", "--print-params"], "nested")

    def test_a_name_that_promises_another_format_gets_a_warning(self) -> None:
        report = self.solve("--gallery=fem2d:4", "--plot=c.png", "--modes=m.stl", "--vectors=v.xlsx")
        self.assertRegex(
            "\n".join(report["warnings"]), r"v.xlsx .* Matrix Market.*\nm.stl .* VTK.*\nc.png .* SVG"
        )
        self.assertIn("<svg", (self.folder / "c.png").read_text())

    def test_vectors_are_what_their_name_says_and_read_back(self) -> None:
        matrix = tridiagonal(40, 2, -1)
        for name in ("v.csv", "v.npy"):
            report = self.solve(self.save("K.mtx", matrix), "--nev=2", "--vectors", name, ranks=2)
            path = self.folder / name
            vectors = np.load(path) if name == "v.npy" else np.loadtxt(path, delimiter=",", skiprows=1)
            np.testing.assert_allclose(matrix @ vectors, vectors * report["eigenvalues"], atol=1e-9)
            after = self.solve("K.mtx", "--nev=1", "--constraints", name)
            self.assert_values(after, np.linalg.eigvalsh(matrix.toarray())[2:3])
            self.assertEqual(report["warnings"] + after["warnings"], [])

    def test_the_names_of_vertices_stay_text_in_a_csv(self) -> None:
        edges = 'source,target\n=1+1,"say ""hi"", Zoë"\nZoé,=1+1\nZoë,Zoé\n'
        graph = [self.write("graph.csv", edges.encode("utf-16")), "--laplacian", "--nev=1"]
        self.run_epic(*graph, "--vectors=v.csv", ranks=2)
        rows = [line.rpartition(",")[0] for line in (self.folder / "v.csv").read_text("utf-8").splitlines()]
        self.assertEqual(rows, ["vertex", '"\'=1+1"', '"say ""hi"", Zoë"', '"Zoé"', '"Zoë"'])
        self.assert_values(self.solve(*graph, "--constraints=v.csv"), np.array([2 - np.sqrt(2)]))
