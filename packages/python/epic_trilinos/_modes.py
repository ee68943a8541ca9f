"""ARPACK's `which`, `sigma` and `mode` as questions that EPIC answers.

With a shift, `which` speaks of ν = 1 / (λ − σ) in the normal mode, λ / (λ − σ) for buckling and
(λ + σ) / (λ − σ) for Cayley.
"""

import warnings
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ._arguments import LIBRARY_WHICH, Operand, has_entries
from ._inverses import (
    inverse,
    inverse_diagonal,
    multiplied_by_blas,
    operator,
    shifted,
    tabulated_if_small,
    weigh,
    working_type,
)
from ._operands import product, sorted_rows
from ._residuals import LEAST_TOLERANCE, ROUNDING, are_eigenpairs
from ._result import Array, EpicWarning, NoConvergence, UnsuitablePencil
from ._run import Request, run

MODES = ("normal", "buckling", "cayley")
# Of the distance to the values around it. A value so near sigma lies on it.
ON_SHIFT = 1e-6
INNER_PRODUCT = "Mass Is Inner Product"
# How the warnings begin that bear on the answer. The others give advice on options that eigsh does not have.
ABOUT_THE_ANSWER = ("Rounding may have changed", "A and M are both zero")


@dataclass(frozen=True)
class Pairs:
    """Those that converged. If some did not, `failure` says why."""

    values: Array
    vectors: Array
    failure: str | None

    def only(self, kept: Array, why: str) -> "Pairs":
        return self if kept.all() else Pairs(self.values[kept], self.vectors[:, kept], self.failure or why)


def unshifted(request: Request, which: str, mass_inverse: Operand | None = None) -> Pairs:
    if which == "BE":
        return _both_ends(request, mass_inverse)
    if which == "SM":
        return _nearest(request, 0)
    if which == "LA" and mass_inverse is None and request.has_entries and _has_massless_rows(request.m):
        # Such rows are eliminated only on the way to the least values.
        pairs = _converged(replace(request, a=-sorted_rows(request.a, working_type(request.a))), {})
        return replace(pairs, values=0 - pairs.values)  # Plain negation would make -0.
    if which != "SA" and request.m is None:
        request = replace(request, a=multiplied_by_blas(request.a))
    if mass_inverse is None and not has_entries(request.a) and INNER_PRODUCT not in request.parameters:
        # EPIC builds no preconditioner for an operator. With this one it searches a Krylov space of M⁻¹A.
        mass_inverse = inverse_diagonal(request.m)
    if which != "SA" or not has_entries(request.a):
        request = replace(request, preconditioner=mass_inverse)
    return _converged(request, {"Which": LIBRARY_WHICH[which]})


def with_shift(request: Request, which: str, sigma: float, mode: str, given_inverse: Operand | None) -> Pairs:
    if which == "LM" and mode == "normal" and given_inverse is None:
        return _nearest(request, sigma)
    if given_inverse is None or which == "SM":
        request = _tabulated(request)
    if which == "SM":
        return _least_transformed(request, sigma, mode)
    if mode != "normal" or not request.has_entries:
        return _transformed(request, which, sigma, mode, given_inverse)
    with suppress(UnsuitablePencil):
        pairs = _transformed(request, which, sigma, mode, given_inverse)
        if pairs.failure is None:
            return pairs
    # With sigma on or beside a value, that value's rounding swamps the others in the inverse.
    if which == "LM":
        return _nearest(request, sigma)
    return _transformed(request, which, _middle_of_gap(request, sigma), mode, None)


def _transformed(request: Request, which: str, sigma: float, mode: str, solver: Operand | None) -> Pairs:
    if solver is None:
        solver = inverse(shifted(request.a, request.m, sigma))
    if mode == "buckling":
        pairs = _buckling(request, which, sigma, solver)
    else:
        pairs = _shift_and_invert(request, which, sigma, mode, solver)
    # As in SciPy, OPinv stands in for an operator A, which may then be one that cannot be applied.
    if not request.has_entries:
        return pairs
    passed = are_eigenpairs(request, sigma, pairs.values, pairs.vectors)
    return pairs.only(passed, "The inverse of A - sigma M is too inexact to give eigenpairs of A and M.")


def _middle_of_gap(request: Request, sigma: float) -> float:
    """The shift farthest from the values that has the same ones above it. One on sigma counts as above."""
    dtype = working_type(request.a, request.m)
    norm_of_m = 1 if request.m is None else abs(sorted_rows(request.m, dtype)).max()
    noise = ROUNDING * abs(sorted_rows(request.a, dtype)).max() / norm_of_m
    count, most = request.count, request.a.shape[0] - 1
    while True:
        count = min(2 * count, most)
        nearest = _nearest(replace(request, count=count), sigma)
        offsets = nearest.values - sigma
        reach = abs(offsets).max(initial=0)
        if reach > noise or count == most or nearest.failure:
            break
    is_below = offsets < -ON_SHIFT * reach
    return sigma + float(offsets[is_below].max(initial=-reach) + offsets[~is_below].min(initial=reach)) / 2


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
        return _shift_and_invert(
            request, "LM", sigma, "normal", inverse(shifted(request.a, request.m, sigma))
        )
    return pairs


def _both_ends(request: Request, mass_inverse: Operand | None) -> Pairs:
    from_below = request.count // 2
    high = unshifted(replace(request, count=request.count - from_below), "LA", mass_inverse)
    if from_below == 0:
        return high
    # The two ends may share a multiple value.
    taken = high.vectors if high.values.size else None
    low = unshifted(replace(request, count=from_below, constraints=taken), "SA", mass_inverse)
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


def _in_inner_product(request: Request, transformed: Operand, m: Operand | None, which: str) -> Pairs:
    """The pairs of an operator that is self-adjoint in the inner product of m."""
    keys = request.parameters | {INNER_PRODUCT: True}
    return unshifted(replace(request, a=transformed, m=m, parameters=keys), which)


def _buckling(request: Request, which: str, sigma: float, solver: Operand) -> Pairs:
    """(A − σM)⁻¹ A x = ν x."""
    a = request.a
    pairs = _in_inner_product(
        request, operator(lambda x: product(solver, product(a, x)), a, solver), a, which
    )
    return replace(pairs, values=sigma * pairs.values / (pairs.values - 1))


def _shift_and_invert(request: Request, which: str, sigma: float, mode: str, solver: Operand) -> Pairs:
    """(offset + scale (A − σM)⁻¹ M) x = ν x."""
    m = request.m
    offset, scale = (1, 2 * sigma) if mode == "cayley" else (0, 1)

    def inverted(x: Array) -> Array:
        return product(solver, weigh(m, x))

    transformed = operator(lambda x: offset * x + scale * inverted(x), request.a, m, solver)
    pairs = _in_inner_product(request, transformed, m, which)
    distances = scale / (pairs.values - offset)
    if m is not None and inverse_diagonal(m) is None:
        # The inner product leaves a vector undetermined where M vanishes.
        for vector, distance in zip(pairs.vectors.T, distances, strict=True):
            vector[:] = distance * inverted(vector.copy())
    has_digits = ROUNDING * abs(distances) < LEAST_TOLERANCE * abs(distances).min(initial=np.inf)
    why = "sigma is an eigenvalue, whose rounding swamps the others. Move it a little."
    return replace(pairs, values=sigma + distances).only(has_digits, why)
