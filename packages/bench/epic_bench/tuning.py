"""Finds each peer's best settings on small problems. trials.json keeps every trial's processor seconds."""

import json
import re
from dataclasses import replace

from . import candidates, launch, places, prepare
from .candidates import PEERS, SOLVERS, Settings
from .problem import Problem

# The method is chosen on the 3D Laplacian for each count of pairs, and the cycle on each kind of problem.
METHOD_PROBLEMS = {1: "laplace3d:48", 10: "laplace3d:36", 50: "laplace3d:22"}
CYCLE_PROBLEMS = ["fem3d:20", "elasticity3d:8", "anisotropic2d:100", "graph:10000", "laplace2d:100"]
CYCLE_PROBLEMS += ["G2_circuit", "Dubcova1", "wathen120"]
# These two choose for all who share their multigrid and have no trial of their own.
SPEAKER = {"MueLu": "primme-muelu", "BoomerAMG": "primme-boomer"}
FIRST_LIMIT = 40.0

# Seconds by label. None is a trial that failed, or was stopped for being slower than an earlier one.
Trial = dict[str, float | None]


def fastest(trial: Trial) -> str | None:
    finished = {label: seconds for label, seconds in trial.items() if seconds is not None}
    return min(finished, key=finished.__getitem__) if finished else None


class Trials:
    def __init__(self) -> None:
        self.all: dict[str, Trial] = json.loads(places.TRIALS.read_text()) if places.TRIALS.exists() else {}

    def method_trial(self, solver: str, pairs: int) -> Trial:
        nearest = min(METHOD_PROBLEMS, key=lambda count: abs(count - pairs))
        return self.all.get(f"method/{nearest}/{solver}", {})

    def best(self, solver: str, family: str, pairs: int) -> Settings:
        methods = candidates.methods(solver, pairs)
        method = fastest(self.method_trial(solver, pairs))
        return Settings(
            solver, method if method in methods else next(iter(methods)), self.cycle(solver, family)
        )

    def cycle(self, solver: str, family: str) -> str | None:
        kind = SOLVERS[solver].amg
        if kind is None:
            return None
        # With the user's T, EPIC gets the one that suits LOBPCG best.
        for chooser in ("lobpcg" if solver == "epic-muelu" else solver, SPEAKER[kind]):
            if label := fastest(self.all.get(f"cycle/{family}/{chooser}", {})):
                return label
        return next(iter(candidates.cycles(solver, family)))

    def growth(self, solver: str, few: int, many: int) -> float:
        """In proportion, from one solver to the next, to how its time grows with the pairs."""
        seconds = [min(filter(None, self.method_trial(solver, n).values()), default=1.0) for n in (few, many)]
        return seconds[1] / seconds[0]

    def record(self, key: str, problem: Problem, pairs: int, entrants: dict[str, Settings]) -> None:
        trial: Trial = {}
        for label, settings in entrants.items():
            limit = 1.15 * min(filter(None, trial.values()), default=FIRST_LIMIT)
            tolerance = launch.first_tolerance(problem, settings.solver, pairs)
            job = launch.Job(settings, pairs, limit, tolerance, limit_processor_time=True)
            figures = launch.solve_and_judge(problem, job)
            trial[label] = round(figures["processor_seconds"], 3) if figures["outcome"] == "ok" else None
            shown = {
                name: figures[name] for name in ("applications", "tolerance", "cause") if name in figures
            }
            print(f"{key}: {label}: {trial[label] or figures['outcome']} {shown}", flush=True)
        self.all[key] = trial
        places.TRIALS.write_text(json.dumps(self.all, indent=1, sort_keys=True) + "\n")

    def tune_method(self, key: str, solver: str, pairs: int) -> None:
        start = self.best(solver, "laplace3d", pairs)
        entrants = {label: replace(start, method=label) for label in candidates.methods(solver, pairs)}
        self.record(key, prepare.obtain(METHOD_PROBLEMS[pairs], pairs), pairs, entrants)

    def tune_cycle(self, key: str, solver: str, name: str) -> None:
        family = launch.family_of(name)
        start = self.best(solver, family, 10)
        entrants = {label: replace(start, amg=label) for label in candidates.cycles(solver, family)}
        self.record(key, prepare.obtain(name, 10), 10, entrants)


def tune(only: str) -> None:
    """Repeats the trials whose key matches."""
    trials = Trials()

    def tune_cycles(solvers: list[str], name: str) -> None:
        for solver in solvers:
            if re.search(only, key := f"cycle/{launch.family_of(name)}/{solver}"):
                trials.tune_cycle(key, solver, name)

    tune_cycles(list(SPEAKER.values()), METHOD_PROBLEMS[10])
    for pairs in METHOD_PROBLEMS:
        for solver in PEERS:
            if re.search(only, key := f"method/{pairs}/{solver}"):
                trials.tune_method(key, solver, pairs)
    tune_cycles(["lobpcg"], METHOD_PROBLEMS[10])
    for name in filter(prepare.is_available, CYCLE_PROBLEMS):
        tune_cycles(list(SPEAKER.values()), name)
