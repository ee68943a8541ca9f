"""Finds each iterative peer's best settings on a small copy of each problem, and keeps every trial."""

import json
from pathlib import Path

from .. import places
from ..problem import TOLERANCE
from ..results import Key
from ..tuning import Trial, fastest
from . import compiled, judge, settings, solvers
from .problems import Problem
from .settings import Choice

SCALE = 0.05
FIRST_LIMIT = 25.0


def recorded() -> dict[str, Trial]:
    return json.loads(places.FIELD_TRIALS.read_text()) if places.FIELD_TRIALS.exists() else {}


def winner(trial: Trial, choices: list[Choice]) -> Choice:
    return next((choice for choice in choices if str(choice) == fastest(trial)), choices[0])


def best(solver: str, problem: Problem) -> Choice:
    return winner(recorded().get(f"{problem.name}/{solver}", {}), settings.choices(solver, problem))


def try_out(solver: str, problem: Problem, tolerance: float, patience: float) -> Trial:
    """Every preconditioner with the likeliest method, then every method with the best preconditioner."""
    choices, recipe = settings.choices(solver, problem), problem.recipe
    trial: Trial = {}

    def run(choice: Choice) -> None:
        limit = min(filter(None, trial.values()), default=patience * FIRST_LIMIT)
        answer = compiled.iterate(solver, problem, choice, tolerance, limit, is_trial=True)
        figures = judge.judged(answer, recipe.pairs, judge.reference(problem), recipe.null_modes)
        trial[str(choice)] = round(figures["processor_seconds"], 3) if figures["outcome"] == "ok" else None
        result = trial[str(choice)] or figures["outcome"]
        print(f"{problem.name}/{solver}: {choice}: {result}", figures.get("cause", ""), flush=True)

    for choice in choices:
        if choice.method in (choices[0].method, settings.KRYLOV_SCHUR):
            run(choice)
    preconditioner = winner(trial, choices).preconditioner
    for choice in choices:
        if choice.preconditioner == preconditioner and str(choice) not in trial:
            run(choice)
    return trial


def tune(problem: Problem, command: Path, patience: float) -> None:
    own = solvers.with_command(command, problem, Key(problem.name, problem.recipe.pairs, "epic"))
    tolerance = max(TOLERANCE, own.figures.get("residual", 0))
    for solver in settings.TITLES:
        trial = try_out(solver, problem, tolerance, patience)
        trials = recorded() | {f"{problem.name}/{solver}": trial}
        places.FIELD_TRIALS.write_text(json.dumps(trials, indent=1, sort_keys=True) + "\n")
