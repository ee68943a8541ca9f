"""A tolerance near the rounding floor, which ARPACK's callers ask for by default and never see fail."""

from dataclasses import replace

import numpy as np

from ._result import Result
from ._run import Request, run

TOLERANCE = "Convergence Tolerance"
# Below this, noise in the caller's operator or in an inverse may stall the iteration.
LEAST_SAFE_TOLERANCE = 1e-12
# The second half of the digits take about as long as the first. These are for a first solve that was lucky.
SPARE_ITERATIONS = 10


def run_and_polish(request: Request) -> Result:
    """The driver's tolerance decides which pairs converged. Further solves take them as far as they can."""
    if request.parameters.get(TOLERANCE, LEAST_SAFE_TOLERANCE) >= LEAST_SAFE_TOLERANCE:
        return run(request)
    usual = {key: value for key, value in request.parameters.items() if key != TOLERANCE}
    first = run(replace(request, parameters=usual))
    if not first.converged.any():
        return first

    best = first
    limits = {"Guard": False, "Maximum Iterations": first.iterations + SPARE_ITERATIONS}
    # The leading pairs may spend all the iterations at the floor. A safe tolerance gives the rest a turn.
    for tolerance in (request.parameters[TOLERANCE], LEAST_SAFE_TOLERANCE):
        keys = request.parameters | limits | {TOLERANCE: tolerance}
        further = run(replace(request, parameters=keys, start=best.eigenvectors))
        best = _better(best, further)
        if further.converged.all():
            break
    return best


def _better(best: Result, further: Result) -> Result:
    passed = best.converged
    if len(further.eigenvalues) != len(passed):
        return best
    # A pair that had not passed may have overtaken one that had.
    is_same = passed.all() or np.allclose(further.eigenvalues[passed], best.eigenvalues[passed], atol=0)
    if not is_same or not further.residual_norms[passed].max() <= best.residual_norms[passed].max():
        return best
    return replace(
        best,
        eigenvalues=further.eigenvalues,
        eigenvectors=further.eigenvectors,
        residual_norms=further.residual_norms,
    )
