"""Meshes, mode shapes and effective masses."""

import re
import shutil
import subprocess
import unittest
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from support import CommandTest, tridiagonal

MODEL = Path(__file__).resolve().parents[2] / "docs" / "tutorial" / "bracket.inp"
BEAM = "*NODE\n10,0,0,0\n20,1,2,3\n30,4,5,7\n*ELEMENT,TYPE=B32\n1,10,20,30\n"
# Node 10 is fixed, and node 20 slides and turns.
DOFS = "20.1\n20.3\n20.5\n30.1\n30.2\n30.3\n"
# Each of those rows in the translations and in the rotations about the origin.
MOTIONS = np.array(
    [
        [1, 0, 0, 0, 3, -2],
        [0, 0, 1, 2, -1, 0],
        [0, 0, 0, 0, 1, 0],
        [1, 0, 0, 0, 7, -5],
        [0, 1, 0, -7, 0, 4],
        [0, 0, 1, 5, -4, 0],
    ]
)


class StructureTest(CommandTest):
    def beam(self, dofs: str = DOFS) -> list[str]:
        return [
            self.save("K.mtx", tridiagonal(6, 2, -1)),
            "--mass=" + self.save("M.mtx", tridiagonal(6, 4, 1)),
            "--mesh=" + self.write("beam.inp", BEAM),
            "--dofs=" + self.write("beam.dof", dofs),
        ]

    def test_mass_share_gives_the_fewest_modes_that_reach_it(self) -> None:
        block = "--gallery=elasticity3d:3"
        every = self.solve(block, "--nev=120", "--participation")
        shares = np.cumsum(every["effective_masses"], axis=0)[:, :3] / every["total_masses"][:3]
        for share, ranks in ((0.5, 1), (0.95, 2)):
            report = self.solve(block, f"--mass-share={share}", "--vectors=x.npy", ranks=ranks)
            count = int(np.argmax(shares.min(axis=1) >= share)) + 1
            self.assertLessEqual(abs(report["nev"] - count), 1)  # Two copies share their mass in any way.
            self.assert_values(report, np.array(every["eigenvalues"][: report["nev"]]))
            reached = np.sum(report["effective_masses"], axis=0)[:3] / report["total_masses"][:3]
            self.assertGreaterEqual(reached.min(), share)
            self.assertEqual(np.load(self.folder / "x.npy").shape[1], report["nev"])

    def test_mass_share_ends_at_the_cap_and_refuses_what_it_cannot_mean(self) -> None:
        block = "--gallery=elasticity3d:3"
        report = self.solve(block, "--mass-share=0.99", "--nev=4", status=1)
        self.assertEqual((report["stop_reason"], len(report["eigenvalues"])), ("too_few_eigenvalues", 4))
        self.assertIn("--nev", report["message"])
        self.assert_refused([block, "--mass-share=90"], "at most 1")
        self.assert_refused([block, "--mass-share=0.9", "--target=1"], "--mass-share", "target")
        self.assert_refused(["K.mtx", "--mass=M.mtx", "--mass-share=0.9"], "--mass-share", "--mesh")

    def test_modes_and_masses_follow_the_rows_of_uneven_nodes(self) -> None:
        report = self.solve(*self.beam(), "--participation", "--modes=m.vtu", "--vectors=x.npy", ranks=2)
        vectors, mass = np.load(self.folder / "x.npy"), tridiagonal(6, 4, 1)
        np.testing.assert_allclose(report["participation_factors"], vectors.T @ mass @ MOTIONS, atol=1e-12)
        np.testing.assert_allclose(report["total_masses"], np.diag(MOTIONS.T @ mass @ MOTIONS))
        np.testing.assert_allclose(np.sum(report["effective_masses"], axis=0), report["total_masses"])

        grid = ElementTree.parse(self.folder / "m.vtu")
        arrays = {
            array.get("Name"): np.array((array.text or "").split(), float) for array in grid.iter("DataArray")
        }
        x = vectors[:, 0]
        np.testing.assert_array_equal(arrays["mode_1"], [0, 0, 0, x[0], 0, x[1], *x[3:]])
        np.testing.assert_array_equal(arrays["mode_1_rotation"], [0, 0, 0, 0, x[2], 0, 0, 0, 0])
        np.testing.assert_array_equal([*arrays["connectivity"], *arrays["types"]], [0, 2, 1, 21])

    def test_the_running_share_of_all_pairs_ends_at_the_whole_mass(self) -> None:
        table = self.run_epic("--gallery=elasticity3d:1", "--nev=24", "--participation").stdout
        self.assertRegex(table, r"\n +24( +100\.0 %){6}\n")

    def test_rows_that_do_not_fit_the_mesh_are_refused(self) -> None:
        self.assert_refused(self.beam(DOFS + "10.1\n"), "beam.dof", "7 unknowns", "6 rows", ranks=2)
        self.assert_refused(self.beam(DOFS.replace("30.2", "31.2")), "row 5 belongs to node 31", "beam.inp")
        self.assert_refused(self.beam(DOFS.replace("30.2", "30.1")), "node 30, direction 1 has several rows")
        self.assert_refused([self.save("K.mtx", tridiagonal(7, 2, -1)), "--mesh=beam.inp"], "--dofs")

    def test_an_input_deck_is_no_matrix(self) -> None:
        for flags in ([], ["--laplacian"]):
            self.assert_refused([str(MODEL), *flags], "input deck", "SOLVER=MATRIXSTORAGE")

    def test_a_sector_with_cyclic_symmetry(self) -> None:
        hermitian = tridiagonal(6, 4, -1).toarray() + 0.5j * (np.eye(6, k=2) - np.eye(6, k=-2))
        real_form = np.block([[hermitian.real, -hermitian.imag], [hermitian.imag, hermitian.real]])

        def export(name: str, matrix: Any) -> str:
            rows, columns = np.triu_indices(len(matrix))
            lines = (f"{i + 1} {j + 1} {matrix[i, j]:.13e}\n" for i, j in zip(rows, columns, strict=True))
            return self.write(name, "".join(lines))

        sector = [export("job.sti", real_form), f"--mass={export('job.mas', np.eye(12))}"]
        body = [f"--dofs={self.write('job.dof', DOFS)}", f"--mesh={self.write('job.inp', BEAM)}"]
        for flags, ranks in (([], 1), ([*body, "--modes=modes.vtu"], 2)):
            report = self.solve(*sector, *flags, ranks=ranks)
            self.assert_values(report, np.repeat(np.linalg.eigvalsh(hermitian)[:3], 2))
            self.assertIn("every value comes twice", " ".join(report["warnings"]))
        self.assert_refused([*sector, *body, "--participation"], "cyclic symmetry")
        self.assertEqual(self.solve(export("whole.sti", tridiagonal(12, 4, -1).toarray()))["warnings"], [])

    def calculix(self, deck: str) -> str:
        self.write("job.inp", deck)
        subprocess.run(["ccx", "job"], cwd=self.folder, capture_output=True, check=True)
        return (self.folder / "job.dat").read_text()

    @unittest.skipUnless(shutil.which("ccx"), "needs CalculiX")
    def test_frequencies_and_effective_masses_are_those_of_calculix(self) -> None:
        deck = MODEL.read_text().replace("*BOUNDARY\n", "*BOUNDARY\n100,2,2\n")
        listing = self.calculix(deck.replace(", SOLVER=MATRIXSTORAGE", ""))

        def table(title: str) -> Any:
            rows = re.findall(r"^ +\d+((?: +\S+E\S+)+) *$", listing.partition(title)[2], re.MULTILINE)
            return np.array([row.split() for row in rows[:6]], float)

        self.calculix(deck)
        report = self.solve(
            "job.sti", "--mass=job.mas", "--dofs=job.dof", "--mesh=job.inp", "--hz", "--participation"
        )
        np.testing.assert_allclose(
            report["frequencies_hz"], table("E I G E N V A L U E   O U T")[:, 2], rtol=1e-6
        )
        totals = np.array(report["total_masses"])
        np.testing.assert_allclose(
            report["effective_masses"] / totals, table("M O D A L   M A S S") / totals, atol=1e-6
        )
