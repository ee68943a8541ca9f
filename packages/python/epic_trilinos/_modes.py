"""ARPACK's `which`, `sigma` and `mode` as questions that EPIC answers.

With a shift, `which` speaks of ν = 1 / (λ − σ) in the normal mode, λ / (λ − σ) for buckling and
(λ + σ) / (λ − σ) for Cayley.
"""

import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import identity

from ._arguments import LIBRARY_WHICH, Operand, has_entries
from ._inverses import (
    inverse_by_gmres,
    inverse_diagonal,
    multiplied_by_blas,
    shifted,
    tabulated_if_small,
    working_type,
)
from ._operands import sorted_rows
from ._result import Array, EpicWarning, NoConvergence
from ._run import Request, run

MODES = {"normal": "Shift-Invert", "buckling": "Buckling", "cayley": "Cayley"}
# How the warnings begin that bear on the answer. The others give advice on options that eigsh does not have.
ABOUT_THE_ANSWER = ("Rounding may have changed", "A and M are both zero")


@dataclass(frozen=True)
class Pairs:
    """Those that converged. If some did not, `failure` says why."""

    values: Array
    vectors: Array
    failure: str | None


def unshifted(request: Request, which: str, mass_inverse: Operand | None = None) -> Pairs:
    if which == "BE":
        return _both_ends(request, lambda part, end: unshifted(part, end, mass_inverse))
    if which == "SM":
        return _nearest(request, 0)
    if which == "LA" and mass_inverse is None and request.has_entries and _has_massless_rows(request.m):
        # Such rows are eliminated only on the way to the least values.
        pairs = _converged(replace(request, a=-sorted_rows(request.a, working_type(request.a))), {})
        return replace(pairs, values=0 - pairs.values)  # Plain negation would make -0.
    if which != "SA" and request.m is None:
        request = replace(request, a=multiplied_by_blas(request.a))
    if mass_inverse is None and not has_entries(request.a):
        # EPIC builds no preconditioner for an operator. With this one it searches a Krylov space of M⁻¹A.
        mass_inverse = inverse_diagonal(request.m)
    if which != "SA" or not has_entries(request.a):
        request = replace(request, preconditioner=mass_inverse)
    return _converged(request, {"Which": LIBRARY_WHICH[which]})


def with_shift(request: Request, which: str, sigma: float, mode: str, given_inverse: Operand | None) -> Pairs:
    if which == "SM":
        return _least_transformed(_tabulated(request), sigma, mode)
    if given_inverse is not None:
        return _transformed(replace(request, preconditioner=given_inverse), which, sigma, mode)
    if which == "LM" and mode == "normal":
        return _nearest(request, sigma)
    return _transformed(_tabulated(request), which, sigma, mode)


def _transformed(request: Request, which: str, sigma: float, mode: str) -> Pairs:
    if request.preconditioner is None and not request.has_entries:
        request = replace(request, preconditioner=inverse_by_gmres(shifted(request.a, request.m, sigma)))
    if mode == "buckling" and request.m is None:
        request = replace(request, m=identity(request.a.shape[0], format="csr"))
    if which == "BE":
        return _both_ends(request, lambda part, end: _transformed(part, end, sigma, mode))
    return _converged(
        request, {"Spectral Transformation": MODES[mode], "Target": sigma, "Which": LIBRARY_WHICH[which]}
    )


def _has_massless_rows(m: Operand | None) -> bool:
    return m is not None and not np.all(m.diagonal())


def _converged(request: Request, keys: dict[str, object]) -> Pairs:
    result = run(replace(request, parameters=request.parameters | keys))
    for sentence in result.warnings:
        if sentence.startswith(ABOUT_THE_ANSWER):
            warnings.warn(sentence, EpicWarning, stacklevel=2)
    values, passed = result.eigenvalues, result.converged
    if result.stop_reason == "converged":
        return Pairs(values, result.eigenvectors, None)
    return Pairs(values[passed], result.eigenvectors[:, passed], result.message)


def _tabulated(request: Request) -> Request:
    return replace(request, a=tabulated_if_small(request.a), m=tabulated_if_small(request.m))


def _nearest(request: Request, sigma: float) -> Pairs:
    request = _tabulated(request)
    pairs = _converged(request, {"Target": sigma})
    if pairs.failure is None or request.has_entries:
        return pairs
    # Without entries there is no preconditioner, and values inside the spectrum may be out of reach.
    with suppress(NoConvergence):
        return _transformed(request, "LM", sigma, "normal")
    return pairs


def _both_ends(request: Request, solve_end: Callable[[Request, str], Pairs]) -> Pairs:
    from_below = request.count // 2
    high = solve_end(replace(request, count=request.count - from_below), "LA")
    if from_below == 0:
        return high
    # The two ends may share a multiple value.
    taken = high.vectors if high.values.size else None
    low = solve_end(replace(request, count=from_below, constraints=taken), "SA")
    values, vectors = np.hstack([low.values, high.values]), np.hstack([low.vectors, high.vectors])
    return Pairs(values, vectors, low.failure or high.failure)


def _least_transformed(request: Request, sigma: float, mode: str) -> Pairs:
    """The least ν are the largest 1 / ν, which is an end of another spectrum."""
    if mode == "cayley":
        return with_shift(request, "LM", -sigma, mode, None)
    difference = shifted(request.a, request.m, sigma)
    if mode == "normal":
        pairs = unshifted(replace(request, a=difference), "LM")
        return replace(pairs, values=pairs.values + sigma)
    pairs = unshifted(replace(request, a=difference, m=request.a), "LM")
    return replace(pairs, values=sigma / (1 - pairs.values))
