"""Binary matrices, meshes, and other people's exports."""

import gzip
import json
import lzma
import os
import threading
import unittest
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import scipy.io
import scipy.sparse
from samples import MATRIX, POINTS, SPARSE, binary_matrices, meshes, petsc, saved

from support import CommandTest, tridiagonal

EXPORTS = Path(os.environ["EPIC_DATA_DIR"], "exports")
VALUES = np.linalg.eigvalsh(MATRIX)


class BinaryMatrices(CommandTest):
    def test_every_form_gives_the_same_matrix(self) -> None:
        for name, content in binary_matrices().items():
            with self.subTest(name):
                self.assert_values(self.solve(self.write("matrix", content)), VALUES)

    def test_a_packed_file_is_read_too_and_on_any_ranks(self) -> None:
        files = binary_matrices()
        self.assert_values(self.solve(self.write("m", gzip.compress(files["wide.petsc"])), ranks=2), VALUES)
        self.assert_values(
            self.solve(self.write("m", lzma.compress(files["v7.mat"])) + ":Problem.A", ranks=2), VALUES
        )

    def test_a_truncated_or_altered_file_is_refused(self) -> None:
        files = binary_matrices()
        for name in ("csc.npz", "dense.npy", "v6.mat", "wide.petsc", "big.op4"):
            with self.subTest(name):
                self.assert_refused(
                    [self.write(name, files[name][: len(files[name]) * 3 // 5])], name, "truncated"
                )
        self.assert_refused(
            [self.write("m", files["v7.mat"][:-1] + b"?")], "compressed data is damaged", ranks=2
        )

    def test_the_size_limits_hold(self) -> None:
        files = binary_matrices()
        for name in ("csc.npz", "v7.mat", "wide.petsc", "big.op4"):
            with self.subTest(name):
                self.assert_refused([self.write(name, files[name]), "--max-rows=3"], "over the limit of 3")

    def test_one_matrix_of_several_is_chosen_by_name(self) -> None:
        self.write("both.mat", saved(scipy.io.savemat, {"K": SPARSE, "M": 2 * scipy.sparse.eye(4)}))
        self.assert_refused(["both.mat"], "several matrices (K, M)", "both.mat:K")
        self.assert_refused(["both.mat:k"], "no matrix 'k'; it holds K, M", ranks=2)
        self.assert_values(self.solve("both.mat:K", "--mass=both.mat:M"), VALUES / 2)
        self.assert_refused([self.write("two", 2 * petsc("i4", "f8"))], "several matrices (1, 2)")


class VertexNames(CommandTest):
    def test_both_spellings_of_an_accent_name_one_vertex(self) -> None:
        edges = self.write("edges.csv", "source,target\nRen\u00e9,Bob\nBob,Carl\nCarl,Rene\u0301\n")
        self.assert_values(self.solve(edges, "--laplacian", "--nev=3"), np.array([0, 3, 3]))


class Pipes(CommandTest):
    def test_one_program_may_fill_those_of_k_and_m_in_turn(self) -> None:
        def fill() -> None:
            # Each is more than a pipe holds.
            for name, value in (("K", 6), ("M", 2)):
                header = "%%MatrixMarket matrix array real general\n1 1\n"
                self.write(name, header + "% padding\n" * 50_000 + f"{value}\n")

        for name in "KM":
            os.mkfifo(self.folder / name)
        threading.Thread(target=fill, daemon=True).start()
        self.assert_values(self.solve("K", "--mass=M"), np.array([3]))


class Meshes(CommandTest):
    def test_every_form_gives_the_same_body(self) -> None:
        stiffness = self.save("K.mtx", tridiagonal(12, 2, -1))
        for name, content in meshes().items():
            with self.subTest(name):
                self.run_epic(stiffness, "--mesh", self.write("mesh", content), "--modes=m.vtu", "--nev=1")
                grid = ElementTree.parse(self.folder / "m.vtu")
                arrays = {array.get("Name"): (array.text or "").split() for array in grid.iter("DataArray")}
                np.testing.assert_allclose(np.array(arrays["Points"], float), POINTS.ravel(), atol=1e-14)
                self.assertEqual((arrays["connectivity"], arrays["types"]), (["0", "1", "2", "3"], ["10"]))


@unittest.skipUnless(EXPORTS.is_dir(), "needs EPIC_DATA_DIR")
class OtherPeoplesFiles(CommandTest):
    def test_each_gives_its_reference_values(self) -> None:
        (self.folder / "exports").symlink_to(EXPORTS)
        self.folder, report = self.folder / "exports", self.folder / "report.json"
        for name, case in json.loads((EXPORTS / "reference.json").read_text()).items():
            with self.subTest(name):
                self.run_epic(*case["args"], f"--json={report}")
                exact = np.array(case["eigenvalues"])
                floor = 1e-6 * abs(exact[case["null_modes"]])
                np.testing.assert_allclose(
                    json.loads(report.read_text())["eigenvalues"], exact, rtol=1e-6, atol=floor
                )

    def test_those_with_no_answer_are_refused_with_the_cause(self) -> None:
        causes = {
            "petsc/bfw62a.petsc": "not symmetric",
            "nastran-op4/double_bigmat_be.op4:RMAT": "25 by 31, so the matrix is not square",
            "nastran-dmig/matrix_factory.pch:RANDM": "not symmetric",
            "konect/foodweb-baydry.konect": "no single undirected graph",
        }
        for file, cause in causes.items():
            with self.subTest(file):
                self.assert_refused([str(EXPORTS / file)], cause)


if __name__ == "__main__":
    unittest.main()
