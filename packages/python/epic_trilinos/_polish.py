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
    """The driver's tolerance decides which pairs converged. A second solve takes them as far as it can."""
    if request.parameters.get(TOLERANCE, LEAST_SAFE_TOLERANCE) >= LEAST_SAFE_TOLERANCE:
        return run(request)
    usual = {key: value for key, value in request.parameters.items() if key != TOLERANCE}
    first = run(replace(request, parameters=usual))
    passed = first.converged
    if not passed.any():
        return first

    limits = {"Guard": False, "Maximum Iterations": first.iterations + SPARE_ITERATIONS}
    second = run(replace(request, parameters=request.parameters | limits, start=first.eigenvectors))
    if len(second.eigenvalues) != len(passed):
        return first
    # A pair that had not passed may have overtaken one that had.
    is_same = passed.all() or np.allclose(second.eigenvalues[passed], first.eigenvalues[passed], atol=0)
    if is_same and second.residual_norms[passed].max() <= first.residual_norms[passed].max():
        return replace(first, eigenvalues=second.eigenvalues, eigenvectors=second.eigenvectors)
    return first
