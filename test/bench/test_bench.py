"""The benchmark must not pass a wrong answer, nor call a target met that was not."""

import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from epic_bench import candidates, chart, places, plan, publish, tables, tuning
from epic_bench.problem import Facts, Problem, write_matrix
from epic_bench.results import Key, Results
from scipy import sparse


class InDirectory(unittest.TestCase):
    def setUp(self) -> None:
        self.directory = Path(self.enterContext(tempfile.TemporaryDirectory()))


class Judge(InDirectory):
    def outcome(self, values: list[float], vectors: np.ndarray) -> str:
        write_matrix(self.directory / "a", sparse.diags([0.0, 2, 4, 9, 20]))
        write_matrix(self.directory / "m", sparse.diags([1.0, 1, 2, 3, 4]))
        problem = Problem("diagonal", self.directory, Facts(5, null_modes=1, eigenvalues=[0, 2, 2, 3, 5]))
        return problem.judge(np.array(values), vectors)[0]

    def test_passes_the_smallest_pairs_in_any_order_and_scale(self) -> None:
        self.assertEqual(self.outcome([2, 1e-15, 2], 1e6 * np.eye(5)[[2, 0, 1]]), "ok")

    def test_sees_a_missing_copy_of_a_multiple_value(self) -> None:
        self.assertEqual(self.outcome([0, 2, 3], np.eye(5)[[0, 1, 3]]), "missed")

    def test_sees_one_vector_returned_twice(self) -> None:
        self.assertEqual(self.outcome([0, 2, 2], np.eye(5)[[0, 1, 1]]), "missed")

    def test_holds_each_residual_to_the_tolerance(self) -> None:
        # An error of e in the last row is a residual of 10·e in the null mode, and of 6·e in the next.
        for pair, error, expected in [(0, 9e-10, "ok"), (0, 11e-10, "inaccurate"), (1, 17e-10, "inaccurate")]:
            vectors = np.eye(5)[:2]
            vectors[pair, 4] = error
            self.assertEqual(self.outcome([0, 2], vectors), expected)

    def test_refuses_a_nan(self) -> None:
        self.assertEqual(self.outcome([0, np.nan], np.eye(5)[:2]), "inaccurate")


class Report(InDirectory):
    def setUp(self) -> None:
        super().setUp()
        self.path = self.directory / "results.jsonl"
        self.results = Results(self.path)
        machine = {"form": "tiny", "date": "", "commit": "", "processor": "", "cores": 2, "versions": {}}
        problems = {"main": "a:1", "other_3d": ["b", "c"], "scaling": ["d", "e"], "warm": "f"}
        self.results.append(machine | problems | {"second_core": "g"})

    def add(self, solver: str, seconds: float, outcome: str = "ok", problem: str = "a:1") -> None:
        figures = {"seconds": seconds, "outcome": outcome, "applications": 1, "peak_mebibytes": 1}
        settings = {"rows": 8, "method": "", "amg": None}
        self.results.append(Key(problem, 10, solver)._asdict() | figures | settings)

    def verdicts(self, title: str) -> list[str]:
        lines = tables.goals(Results(self.path)).splitlines()
        return next(line for line in lines if title in line).strip("| ").split(" | ")[2:]

    def test_takes_medians_and_a_geometric_mean(self) -> None:
        for seconds in (1, 2, 30):
            self.add("epic", seconds)
        self.add("lobpcg", 36)
        self.add("epic", 1, problem="b")
        self.add("lobpcg", 2, problem="b")
        expected = ["18.0, met", "6.00, **missed** (2 of 3 problems)"]
        self.assertEqual(self.verdicts("Anasazi LOBPCG's, 10"), expected)

    def test_a_time_limit_is_only_a_bound(self) -> None:
        self.add("epic", 10)
        self.add("lobpcg", 45, "time limit")
        self.assertEqual(self.verdicts("Anasazi LOBPCG's, 10")[0], "≥ 4.50, undecided")

    def test_one_wrong_answer_from_epic_misses_the_target(self) -> None:
        for outcome in ("ok", "missed", "ok"):
            self.add("epic", 1, outcome)
        self.add("lobpcg", 100)
        self.assertEqual(self.verdicts("Anasazi LOBPCG's, 10")[0], "EPIC failed, **missed**")

    def test_a_peer_that_missed_a_value_still_sets_the_pace(self) -> None:
        self.add("epic", 2)
        self.add("davidson", 20)
        self.add("primme-muelu", 1, "missed")
        self.assertEqual(self.verdicts("other peer's, 10")[0], "0.500, **missed**")
        self.assertIn("PRIMME, MueLu", tables.losses(self.results))
        self.assertEqual(self.verdicts("a peer wins"), ["1 of 1, **missed**"])

    def test_names_the_origin_of_runs_that_were_added_later(self) -> None:
        self.add("epic", 2)
        self.assertNotIn("added", tables.machine(self.results))
        self.results.append(Key("g", 10, "epic")._asdict() | {"commit": "abc", "processor": "Z80"})
        self.assertIn("Runs of `g` were added at commit abc: Z80.", tables.machine(self.results))

    def test_a_run_that_was_cut_off_still_gives_the_page_and_the_chart(self) -> None:
        self.add("epic", 2)
        self.add("lobpcg", 5)
        with self.path.open("a") as file:
            file.write('{"problem": "a:1", "pai')
        results, field = Results(self.path), publish.field_parts(self.directory)
        self.assertIn("| 2.00 (1) |", publish.fill(publish.PAGE.read_text(), results, field))
        self.assertIn("2.50", list(ElementTree.fromstring(chart.draw(field, results)).itertext()))


class Records(unittest.TestCase):
    def test_the_second_core_is_not_compared_with_runs_from_another_case(self) -> None:
        for form in (form for form in plan.FORMS.values() if not form.selective):
            layouts = [case.layouts for case in plan.cases(form, True) if case.problem == form.second_core]
            self.assertEqual(layouts, [plan.RANKS, plan.THREADS])

    def test_the_trials_are_of_the_present_candidates(self) -> None:
        trials = tuning.Trials().all
        self.assertTrue(trials)
        for key, trial in trials.items():
            kind, subject, solver = key.split("/")
            known = (
                candidates.cycles(solver, subject)
                if kind == "cycle"
                else candidates.methods(solver, int(subject))
            )
            self.assertEqual(set(trial), set(known), key)

    def test_the_pages_show_the_published_results(self) -> None:
        grid, field = Results(places.PUBLISHED / publish.GRID_FILE), publish.field_parts(places.PUBLISHED)
        for page in (publish.PAGE.read_text(), publish.README.read_text()):
            self.assertEqual(page, publish.fill(page, grid, field))
        self.assertEqual(publish.PAGE.with_suffix(".svg").read_text(), chart.draw(field, grid))
