"""Whether a solver found the values that SciPy's peer finds."""

import sys

import numpy as np

from ..launch import Answer, Figures
from ..problem import TOLERANCE
from . import solvers
from .problems import Problem

# Rounding moves the lowest values of a thin shell by more than the residual's tolerance.
VALUE_TOLERANCE = 1e-6
# With these, and a tighter tolerance, Lanczos finds the late copies of a multiple value.
SPARE_PAIRS = 6


def reference(problem: Problem) -> np.ndarray:
    path, pairs = problem.directory / "reference.npy", problem.recipe.pairs
    if not path.exists():
        print(f"Finding the values of {problem.directory.name}", file=sys.stderr)
        answer = solvers.with_scipy(problem, pairs + SPARE_PAIRS, solvers.NO_LIMIT, TOLERANCE / 10)
        if "outcome" in answer.figures:
            sys.exit(f"error: SciPy found no values for {problem.name}: {answer.figures}")
        np.save(path, np.sort(answer.values)[:pairs])
    return np.load(path)


def judged(answer: Answer, pairs: int, exact: np.ndarray, null_modes: int = 0) -> Figures:
    """The figures with their outcome. Values are compared by position, as far as `exact` goes."""
    if "outcome" in answer.figures:
        return answer.figures
    if len(answer.values) != pairs:
        return {"outcome": "failed", "cause": f"it returned {len(answer.values)} pairs"}
    sizes = abs(exact)
    sizes[:null_modes] = sizes[null_modes]
    agree = np.all(abs(np.sort(answer.values)[: len(exact)] - exact) <= VALUE_TOLERANCE * sizes)
    return answer.figures | {"outcome": "ok" if agree else "missed"}
