"""The runs of one problem, in turns. Each result is saved as it comes."""

import math
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..launch import Answer
from ..problem import TOLERANCE
from ..results import Key, Record, Results
from . import compiled, judge, parts, settings, solvers, tuning
from .problems import Problem

# A peer is stopped at this many times EPIC's time, which is well beyond the target for it.
PATIENCE = {"lobpcg": 20, "primme": 6, "slepc": 6}
# Only the faster of two factorisations sets a lead, so the second is stopped at this many times the first.
BEHIND = 1.2
# On a large problem, the peer is stopped once EPIC's lead is this many times that at full size.
GROWN = 1.1
# Of the string in python_call.py.
STRING_VALUES = 2 - 2 * np.cos(np.pi / 101 * np.arange(1, parts.SMALL_CALLS.pairs + 1))


@dataclass
class Contest:
    results: Results
    problem: Problem
    command: Path
    # Multiplies every time limit.
    patience: float = 1
    # EPIC's lead over SciPy at a smaller size, where the question is whether it holds.
    lead: float | None = None

    def run(self, keys: parts.Round, repeats: int) -> None:
        for repeat in range(repeats):
            for key in keys:
                if self.is_due(key, repeat):
                    record = key._asdict() | self.measure(key)
                    self.results.append(record)
                    announce(record)

    def is_due(self, key: Key, repeat: int) -> bool:
        """A bound, a failure and a count need no second run."""
        figure = self.results.figure(key)
        return figure is None or (
            figure.finished and len(figure.runs) <= repeat and key != parts.FORCED_MULTIGRID
        )

    def finished_runs(self, *names: str) -> list[Record]:
        figures = [self.results.figure(parts.key(self.problem.name, name)) for name in names]
        return [run for figure in figures if figure and figure.finished for run in figure.runs]

    def own_runs(self) -> list[Record]:
        return self.finished_runs("epic", "epic" + solvers.XYZ)

    def limit(self, solver: str) -> float:
        if solver == "mumps":
            factor, runs = BEHIND, self.finished_runs(self.problem.recipe.peer)
        elif self.lead:
            factor, runs = GROWN * self.lead, self.own_runs()
        elif solver in PATIENCE:
            factor, runs = PATIENCE[solver], self.own_runs()
        else:
            return solvers.NO_LIMIT
        slowest = max((run["seconds"] for run in runs), default=1)
        return math.ceil(min(self.patience * factor * slowest, solvers.NO_LIMIT))

    def limit_on_threads(self, key: Key) -> float:
        rival = self.results.figure(key._replace(solver="pardiso"))
        if key.solver != "cholmod" or not (rival and rival.finished):
            return solvers.NO_LIMIT
        return math.ceil(self.patience * BEHIND * rival.seconds)

    def iterate(self, solver: str) -> Answer:
        choice = tuning.best(solver, self.problem)
        # Where rounding stops EPIC short of the tolerance, no more is asked of a peer.
        tolerance = max([TOLERANCE, *(run["residual"] for run in self.own_runs())])
        answer = compiled.iterate(solver, self.problem, choice, tolerance, self.limit(solver))
        answer.figures["method"] = str(choice)
        return answer

    def solve(self, key: Key) -> Answer:
        if key.solver.startswith("epic"):
            return solvers.with_command(self.command, self.problem, key)
        if key.solver.startswith("python"):
            return solvers.with_python(self.problem, key)
        if key.solver in settings.TITLES:
            return self.iterate(key.solver)
        if key.solver == "mumps":
            return compiled.with_mumps(self.problem, self.limit(key.solver))
        if key.threads:
            return solvers.with_threaded_scipy(self.problem, key, self.limit_on_threads(key))
        return solvers.with_scipy(self.problem, key.pairs, self.limit(key.solver))

    def measure(self, key: Key) -> Record:
        if key == parts.SMALL_CALLS:
            return judge.judged(solvers.with_small_calls(), key.pairs, STRING_VALUES)
        exact, null_modes = judge.reference(self.problem), self.problem.recipe.null_modes
        return judge.judged(self.solve(key), key.pairs, exact, null_modes) | {
            "rows": self.problem.facts["rows"]
        }


def announce(run: Record) -> None:
    words = ["{problem}/{pairs}".format(**run).ljust(14), run["solver"].ljust(14), run["outcome"]]
    words += [f"{run[unit]} {unit}" for unit in ("ranks", "threads") if run[unit] > 1]
    if "seconds" in run:
        words.append(f"{run['seconds']:.3g} s")
    print(*words, run.get("preconditioner", ""), run.get("cause", ""), file=sys.stderr)
