"""Help, and what the command refuses."""

import re
import tarfile
from pathlib import Path

from support import CommandTest, tridiagonal

ROOT = Path(__file__).resolve().parents[2]


class UsageTest(CommandTest):
    def test_every_flag_and_gallery_problem_is_in_both_manuals(self) -> None:
        text = self.run_epic("--help").stdout
        names = re.findall(r"^  (--[a-z-]+|[a-z0-9-]+(?=:N))", text, re.MULTILINE)
        self.assertGreater(len(names), 30)
        for manual in ("docs/command.md", "packages/cli/epic.1"):
            page = (ROOT / manual).read_text(encoding="utf-8").replace("\\-", "-")
            self.assertEqual([name for name in names if name not in page], [], manual)
        self.assertLessEqual(max(map(len, text.splitlines())), 80)

    def test_version_names_trilinos_and_the_execution_space(self) -> None:
        self.assertRegex(
            self.run_epic("--version").stdout, r"^epic \d.*\nTrilinos \d.*\nExecution space: \w+"
        )

    def test_bad_usage_is_explained(self) -> None:
        cases = [
            ([], "name a matrix file"),
            (["A.mtx", "--vetcors=x"], "did you mean --vectors?"),
            (["A.mtx", "--tolerance=1e-3"], "did you mean --tol?"),
            (["A.mtx", "--nev=3x"], '--nev is "3x", but must be a whole number'),
            (["A.mtx", "--tol", "nan"], "must be a positive number"),
            (["A.mtx", "--json", "--hz"], "--json needs a value"),
            (["K.mtx", "M.mtx"], "--mass=M.mtx"),
            (["A.mtx", "--modes=m.vtp"], "--coordinates"),
            (["A.mtx", "--interval=9Hz:2Hz"], "LOW at most HIGH"),
            (["A.mtx", "--target=5kHz"], "a frequency such as 50Hz"),
            (["A.mtx", "--buckling=G.mtx", "--mass=M.mtx"], "cannot go with --mass"),
            (["A.mtx", "--solver=lobpcg", "--target=1"], 'has no "Target"'),
            (["--gallery=laplace:4"], "laplace3d"),
            (["--gallery=laplace2d:2", "--nev=5"], "has only 4 rows"),
        ]
        for arguments, phrase in cases:
            with self.subTest(arguments=arguments):
                self.assert_refused(arguments, phrase)

    def test_a_missing_file_is_named_once_for_all_ranks(self) -> None:
        self.assert_refused(["absent.mtx"], "absent.mtx", ranks=2)

    def test_a_mass_matrix_of_another_size_is_named_and_old_outputs_stay(self) -> None:
        (self.folder / "x.mtx").write_text("earlier")
        files = [
            self.save("K.mtx", tridiagonal(9, 2, -1)),
            "--mass",
            self.save("M.mtx", tridiagonal(8, 4, 1)),
        ]
        self.assert_refused([*files, "--vectors=x.mtx", "--json=report.json"], "M.mtx")
        self.assertEqual((self.folder / "x.mtx").read_text(), "earlier")
        self.assertEqual(sorted(path.name for path in self.folder.iterdir()), ["K.mtx", "M.mtx", "x.mtx"])

    def test_outputs_are_checked_before_the_matrix_is_read(self) -> None:
        self.assert_refused(["absent.mtx", "--plot=no/such/folder.svg"], "no/such/folder.svg")

    def test_an_output_may_replace_neither_an_input_nor_another_output(self) -> None:
        (self.folder / "link").symlink_to(self.save("K.mtx", tridiagonal(9, 2, -1)))
        self.assert_refused(["K.mtx", "--vectors=link"], "would overwrite", "the matrix")
        self.assert_refused(["K.mtx", "--json=out", "--plot=./out"], "would overwrite", "--json")

    def test_an_output_may_not_replace_the_archive_that_holds_an_input(self) -> None:
        self.save("K.mtx", tridiagonal(9, 2, -1))
        with tarfile.open(self.folder / "model.tar", "w") as archive:
            archive.add(self.folder / "K.mtx", "K.mtx")
        self.assert_refused(["model.tar:K.mtx", "--json=model.tar"], "would overwrite", "the matrix")
        self.assert_refused(
            ["K.mtx", "--start=model.tar:K.mtx", "--vectors=model.tar"], "would overwrite", "--start"
        )
