"""The form `spectrum`: its matrices, its judge and its verdicts. These need no SLEPc and no gmsh."""

import itertools
import tempfile
import unittest
from pathlib import Path

import numpy as np
from epic_bench import pencils, publish
from epic_bench.launch import Answer
from epic_bench.meshes import Mesh
from epic_bench.results import Key, Results
from epic_bench.spectrum import cases, judge, report
from scipy import io, linalg, sparse


def cube(cells: int) -> Mesh:
    """Of side π, with six tetrahedra in each cell."""
    shape = (cells + 1,) * 3
    corners = np.array(list(np.ndindex(cells, cells, cells)))
    paths = [np.cumsum([(0, 0, 0), *steps], axis=0) for steps in itertools.permutations(np.eye(3, dtype=int))]
    tetrahedra = [np.ravel_multi_index((corner + path).T, shape) for corner in corners for path in paths]
    return Mesh(np.array(list(np.ndindex(shape))) * np.pi / cells, np.array(tetrahedra))


def eigenvalues(left: sparse.spmatrix, right: sparse.spmatrix) -> np.ndarray:
    return linalg.eigvalsh(left.toarray(), right.toarray())


class Pencils(unittest.TestCase):
    def test_a_cubic_room_has_its_known_modes(self) -> None:
        room = pencils.laplacian(cube(5))
        np.testing.assert_allclose(eigenvalues(room["a"], room["m"])[:4], [0, 1, 1, 1], atol=0.05)

    def test_a_cubic_cavity_has_its_known_modes_above_the_gradients(self) -> None:
        cavity = pencils.maxwell(cube(4))
        values, gradients = eigenvalues(cavity["a"], cavity["m"]), cavity["g"].shape[1]
        self.assertLess(abs(cavity["a"] @ cavity["g"]).max(), 1e-12)
        np.testing.assert_allclose(values[gradients - 1 : gradients + 5], [0, 2, 2, 2, 3, 3], atol=0.1)

    def test_the_plate_is_held_and_buckles_under_loads_of_both_signs(self) -> None:
        plate = pencils.stressed_plate(0.01)
        values = eigenvalues(plate["kg"], plate["a"])
        self.assertLess(values[0], 0)
        self.assertGreater(values[-1], 0)


class InDirectory(unittest.TestCase):
    def setUp(self) -> None:
        self.directory = Path(self.enterContext(tempfile.TemporaryDirectory()))


class Judge(InDirectory):
    def outcome(self, values: list[float], pairs: int) -> str:
        cases.save({"a": sparse.diags([2.0, 6, 1]), "kg": sparse.diags([-1.0, -2, 1])}, self.directory)
        answer = Answer({}, np.array(values), np.eye(3)[: len(values)])
        return judge.judged(self.directory, answer, pairs)["outcome"]

    def test_holds_each_load_factor_to_the_tolerance(self) -> None:
        for error, expected in [(2e-8, "ok"), (4e-8, "inaccurate"), (np.nan, "inaccurate")]:
            self.assertEqual(self.outcome([2, 3 + error], 2), expected)

    def test_refuses_too_few_pairs(self) -> None:
        self.assertEqual(self.outcome([2], 2), "failed")
        self.assertEqual(self.outcome([], 0), "failed")

    def test_compares_values_by_position(self) -> None:
        self.assertTrue(judge.agree([1, 2, 2], [1, 2, 2 + 1e-8]))
        self.assertFalse(judge.agree([1, 2, 2], [1, 1, 2]))
        self.assertFalse(judge.agree([2], [2, 2]))

    def test_both_solvers_read_the_same_doubles(self) -> None:
        cases.save({"a": sparse.diags([0.1 + 0.2])}, self.directory)
        text = io.mmread(str(self.directory / "a.mtx"))
        self.assertEqual(text.data.tolist(), np.fromfile(self.directory / "a.values").tolist())


class Report(InDirectory):
    def section(self, peer_seconds: list[float], last_outcome: str = "ok") -> str:
        results = Results(self.directory / "results.jsonl")
        results.append(dict.fromkeys(["form", "date", "commit", "processor", "cores"], "") | {"versions": {}})
        for case, seconds in zip(cases.CASES, peer_seconds, strict=False):
            own, peer = (Key(case.name, case.pairs, solver)._asdict() for solver in ("epic", "slepc"))
            outcome = last_outcome if case is cases.CASES[-1] else "ok"
            results.append(own | {"rows": 8, "peak_mebibytes": 1, "seconds": 1, "outcome": outcome})
            results.append(peer | {"rows": 8, "peak_mebibytes": 1, "seconds": seconds, "outcome": "ok"})
        return report.section(results) + report.goals(results)

    def test_a_good_mean_does_not_hide_a_loss(self) -> None:
        section = self.section([8, 2, 2, 0.5])
        self.assertIn("| ≥ 1.5 | 2.00, met |", section)
        self.assertIn("| ≥ 1 | 0.500, **missed** |", section)

    def test_values_that_differ_miss_both_targets(self) -> None:
        self.assertEqual(self.section([9, 9, 9, 9], "missed").count("EPIC failed, **missed**"), 2)

    def test_some_of_the_cases_give_no_verdict(self) -> None:
        self.assertEqual(self.section([9, 9]).count("not measured"), 2)

    def test_a_lead_below_one_joins_the_list_of_losses(self) -> None:
        filled = publish.fill_sections(
            publish.PAGE.read_text(), {"spectrum": lambda: self.section([8, 2, 2, 0.5])}
        )
        self.assertIn("| `cavity` | Ratio | 0.500 |", filled)
        self.assertNotIn("| `room` | Ratio |", filled)

    def test_fills_its_own_section_and_no_other(self) -> None:
        page = publish.PAGE.read_text()
        filled = publish.fill_sections(page, {"spectrum": lambda: "New figures"})
        self.assertIn("<!-- bench:spectrum -->\n\nNew figures\n\n<!-- /bench -->", filled)
        self.assertEqual(filled.partition("## Method")[2], page.partition("## Method")[2])
