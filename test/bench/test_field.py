"""The form `field`: its generators, its judge, its turns and its verdicts. These start no solver."""

import contextlib
import io
import tempfile
import unittest
from pathlib import Path
from unittest import mock

import numpy as np
from epic_bench import chart, publish, summary
from epic_bench.field import graphs, hamiltonians, judge, parts, ratios, settings, tuning
from epic_bench.field.contest import Contest
from epic_bench.field.parts import CASES, key
from epic_bench.field.problems import RECIPES, Problem
from epic_bench.launch import Answer
from epic_bench.results import Key, Record, Results
from scipy import linalg, sparse

HEADER: Record = dict.fromkeys(["form", "date", "commit", "processor", "cores"], "") | {"versions": {}}


class Generators(unittest.TestCase):
    def test_the_ring_has_the_twofold_ground_state_of_majumdar_and_ghosh(self) -> None:
        values = linalg.eigvalsh(hamiltonians.heisenberg_ring(8, 0.5).toarray())
        np.testing.assert_allclose(values[:2], -3 / 8 * 8)
        self.assertGreater(values[2], values[1] + 0.1)

    def test_a_cut_keeps_the_largest_component_without_loops_or_directions(self) -> None:
        links = sparse.csr_matrix(([1.0, 2, 7, 1], ([0, 2, 2, 3], [1, 1, 2, 4])), (5, 5))
        self.assertEqual(
            graphs.normalised_cut(links).a.toarray().tolist(), [[1, -1, 0], [-1, 3, -2], [0, -2, 2]]
        )

    def test_the_seed_decides_the_graph(self) -> None:
        for make in (graphs.social, graphs.neighbours):
            first, again, other = (
                make(0.005, np.random.default_rng(seed)).a.data.tolist() for seed in (1, 1, 2)
            )
            self.assertEqual(first, again)
            self.assertNotEqual(first, other)


class Judge(unittest.TestCase):
    def test_compares_by_position_and_a_null_value_by_the_next(self) -> None:
        outcomes = {
            (2, 1e-7, 2): "ok",
            (1e-5, 2, 2): "missed",
            (0, 2, 3): "missed",
            (0, 2, np.nan): "missed",
            (0, 2): "failed",
        }
        for values, outcome in outcomes.items():
            figures = judge.judged(Answer({}, np.array(values)), 3, np.array([0.0, 2, 2]), null_modes=1)
            self.assertEqual(figures["outcome"], outcome, values)

    def test_every_peer_has_a_trial_of_its_present_choices(self) -> None:
        trials = tuning.recorded()
        for name in RECIPES:
            for solver in settings.TITLES:
                known = map(str, settings.choices(solver, Problem(name, 1, 1)))
                self.assertLessEqual(set(trials[f"{name}/{solver}"]), set(known))


class Turns(unittest.TestCase):
    def setUp(self) -> None:
        self.contest = Contest(Results(None), Problem("room", 1, 1), Path())

    def order(self, repeats: int) -> list[str]:
        def measure(run: Key) -> Record:
            return {"outcome": "time limit" if run.solver == "lobpcg" else "ok", "seconds": 2}

        with mock.patch.object(Contest, "measure", side_effect=measure) as measured:
            with contextlib.redirect_stderr(io.StringIO()):
                self.contest.run([key("room", solver) for solver in ("epic", "lobpcg", "primme")], repeats)
        return [call.args[0].solver for call in measured.call_args_list]

    def test_solvers_alternate_and_a_bound_is_not_repeated(self) -> None:
        self.assertEqual(self.order(2), ["epic", "lobpcg", "primme", "epic", "primme"])

    def test_resuming_adds_only_what_is_missing(self) -> None:
        self.order(2)
        self.assertEqual(self.order(3), ["epic", "primme"])

    def test_mumps_runs_until_it_is_clearly_behind_scipy(self) -> None:
        self.order(1)
        self.contest.results.append(key("room", "cholmod")._asdict() | {"outcome": "ok", "seconds": 10})
        self.assertEqual(self.contest.limit("mumps"), 12)

    def test_a_large_problems_peer_runs_until_the_lead_has_grown(self) -> None:
        self.order(1)
        self.contest.lead = 3
        self.assertEqual(self.contest.limit("cholmod"), 7)


class Report(unittest.TestCase):
    def setUp(self) -> None:
        self.found = {part: Results(None) for part in parts.PARTS}
        self.main = self.found["main"]
        self.main.append(HEADER)

    def add(self, part: str, problem: str, solver: str, seconds: float, outcome: str = "ok") -> None:
        figures = {"seconds": seconds, "outcome": outcome, "rows": 8, "peak_mebibytes": 1, "copies": 1.02}
        details = {"preconditioner": "Cholesky", "applications": 5}
        self.found[part].append(key(problem, solver)._asdict() | figures | details)

    def add_all(self, part: str, peer: str | None = None, but: str = "") -> None:
        for problem, ending in CASES:
            if problem != but:
                self.add(part, problem, "epic" + ending, 1)
                self.add(part, problem, peer or RECIPES[problem].peer, 4)

    def verdict(self, title: str) -> str:
        line = next(line for line in ratios.goals(self.found).splitlines() if title in line)
        return line.strip("| ").split(" | ")[-1]

    def test_a_good_mean_does_not_hide_a_loss(self) -> None:
        self.add_all("main", but="spins")
        self.assertEqual(self.verdict("SciPy's, geometric"), "not measured")
        self.add("main", "spins", "epic", 2)
        self.add("main", "spins", "lanczos", 1)
        self.assertEqual(self.verdict("SciPy's, geometric"), "3.25, met")
        self.assertEqual(self.verdict("The same, worst"), "0.500, **missed**")
        self.assertIn("behind on `spins` (0.500", summary.headline(self.found, Results(None)))
        self.assertIn(chart.BEHIND, chart.draw(self.found, Results(None)))

    def test_a_loss_to_mumps_is_in_the_headline(self) -> None:
        self.add_all("main")
        self.add("main", "tank", "mumps", 0.8)
        self.assertIn("`tank` (0.800, against MUMPS)", summary.headline(self.found, Results(None)))

    def test_all_cores_are_held_to_the_fastest_threaded_peer(self) -> None:
        cores = self.found["cores"]
        cores.append(HEADER | {"cores": 4})
        for solver, seconds in {"epic": 1, "pardiso": 3, "cholmod": 2}.items():
            cores.append(key("room", solver, threads=4)._asdict() | {"outcome": "ok", "seconds": seconds})
        self.assertIn("with 4 cores, EPIC has 2.00 times", summary.headline(self.found, Results(None)))
        self.assertIn(
            "| `room` | CHOLMOD |", publish.fill(publish.PAGE.read_text(), Results(None), self.found)
        )

    def test_one_wrong_answer_misses_the_mean_and_still_gives_the_page(self) -> None:
        self.add_all("main")
        self.add("main", "tank", "epic", 1, "missed")
        self.assertEqual(self.verdict("SciPy's, geometric"), "EPIC failed, **missed**")
        self.assertIn("1.00† (2)", publish.fill(publish.PAGE.read_text(), Results(None), self.found))
        self.assertIn("EPIC failed", chart.draw(self.found, Results(None)))

    def test_a_bound_in_a_mean_decides_nothing_below_the_target(self) -> None:
        self.add_all("iterative", "lobpcg", but="tank")
        self.add("iterative", "tank", "epic", 1)
        self.add("iterative", "tank", "lobpcg", 4, "time limit")
        self.assertEqual(self.verdict("LOBPCG's"), "≥ 4.00, undecided")

    def test_holds_a_large_lead_to_that_at_full_size(self) -> None:
        self.add_all("main")
        self.add("large", "room", "epic", 10)
        self.add("large", "room", "cholmod", 30)
        self.assertEqual(self.verdict("`room`: lead"), "0.750, **missed**")

    def test_holds_python_to_its_worst_problem(self) -> None:
        for problem, ending in CASES:
            self.add("python", problem, "epic" + ending, 1)
            self.add("python", problem, "python" + ending, 1.2 if problem == "room" else 1)
        self.assertEqual(self.verdict("Python: time"), "1.20, **missed**")

    def test_publishes_only_medians_of_three_and_bounds_of_the_standard_problems(self) -> None:
        for solver, repeats in [("epic", 3), ("cholmod", 2)]:
            for _ in range(repeats):
                self.add("main", "room", solver, 1)
        self.add("main", "room", "mumps", 9, "time limit")
        path = Path(self.enterContext(tempfile.TemporaryDirectory()), "published.jsonl")
        self.main.header = HEADER | {"scale": 0.1}
        publish.adopt(self.main, path)
        self.assertFalse(path.exists())
        self.main.header = HEADER | publish.STANDARD
        publish.adopt(self.main, path)
        self.assertEqual([run.solver for run in Results(path).runs], ["epic", "mumps"])
