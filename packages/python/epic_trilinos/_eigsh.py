"""SciPy's eigsh: its arguments, its order of results and its exceptions."""

import math
import warnings
from typing import Any, Literal, overload

import numpy as np
import scipy.linalg
from numpy.typing import ArrayLike

from ._arguments import (
    LARGEST_INT,
    LIBRARY_WHICH,
    Operand,
    as_columns,
    as_integer,
    as_main_operand,
    as_operand,
    as_real,
    dense,
    has_entries,
    is_complex,
    is_single,
    require_square,
    thread_keys,
)
from ._inverses import working_type
from ._modes import MODES, unshifted, with_shift
from ._operands import sorted_rows
from ._result import Array, NoConvergence
from ._run import Request

# Up to here, going on to the rounding floor takes a moment. Above, tol=0 is the driver's tolerance, at which
# the values, whose error is the square of the residual's, have long stopped changing.
MOST_ROWS_TO_POLISH = 10_000
DOUBLE_EPSILON = float(np.finfo(np.float64).eps)
# What a few dozen roundings in single precision leave in an entry or a product.
SINGLE_NOISE = 50 * float(np.finfo(np.float32).eps)
LEAST_DEFAULT_NCV = 20  # SciPy's.
WHICH = (*LIBRARY_WHICH, "BE")


@overload
def eigsh(
    A: Operand,
    k: int = ...,
    M: Operand | None = ...,
    sigma: float | None = ...,
    which: str = ...,
    v0: ArrayLike | None = ...,
    ncv: int | None = ...,
    maxiter: int | None = ...,
    tol: float = ...,
    return_eigenvectors: Literal[True] = ...,
    Minv: Operand | None = ...,
    OPinv: Operand | None = ...,
    mode: str = ...,
    rng: Any = ...,
    *,
    threads: int | None = ...,
) -> tuple[Array, Array]: ...


@overload
def eigsh(A: Operand, *arguments: Any, return_eigenvectors: Literal[False], **keywords: Any) -> Array: ...


@overload
def eigsh(A: Operand, *arguments: Any, **keywords: Any) -> tuple[Array, Array] | Array: ...


def eigsh(  # type: ignore[misc]
    A: Operand,
    k: int = 6,
    M: Operand | None = None,
    sigma: float | None = None,
    which: str = "LM",
    v0: ArrayLike | None = None,
    ncv: int | None = None,
    maxiter: int | None = None,
    tol: float = 0,
    return_eigenvectors: bool = True,
    Minv: Operand | None = None,
    OPinv: Operand | None = None,
    mode: str = "normal",
    rng: Any = None,
    *,
    threads: int | None = None,
) -> tuple[Array, Array] | Array:
    """Find k eigenpairs of the Hermitian pencil A x = λ M x, in the place of scipy.sparse.linalg.eigsh.

    The arguments and results mean what they do there, and `threads` what it does for `solve`.
    docs/python.md lists every difference.

    Raises:
        NoConvergence: A kind of ArpackNoConvergence, which holds the pairs that did converge.
    """
    a = as_main_operand(A)
    require_square(a.shape)
    m = as_operand("M", M, a.shape)
    count = as_integer("k", k, least=1)
    if count >= a.shape[0]:
        return _whole_spectrum(a, m, return_eigenvectors)
    shift = None if sigma is None else as_real("sigma", sigma)
    mass_inverse, shifted_inverse = as_operand("Minv", Minv, a.shape), as_operand("OPinv", OPinv, a.shape)
    _check_question(which, shift, mode, is_complex(a))
    _check_inverses(m, shift, mass_inverse, shifted_inverse)

    keys = tolerance_keys(tol, a.shape[0], a, m, shifted_inverse) | effort_keys(
        count, a.shape[0], ncv, maxiter
    )
    keys |= thread_keys(threads)
    if rng is not None:
        keys["Random Seed"] = int(np.random.default_rng(rng).integers(LARGEST_INT))
    start = as_columns("v0", None if v0 is None else np.ravel(dense(v0)), a.shape[0])
    if start is not None and not is_complex(a, m):
        start = start.real
    request = Request(_without_rounded_skew(a), _without_rounded_skew(m), count, keys, start=start)
    if shift is None:
        pairs = unshifted(request, which, mass_inverse)
    else:
        pairs = with_shift(request, which, shift, mode, shifted_inverse)

    order = _order(pairs.values, which, shift, is_complex(a), return_eigenvectors)
    values = pairs.values[order].astype(np.float32 if is_single(a) else np.float64)
    if pairs.failure is None and not return_eigenvectors:
        return values
    vectors = pairs.vectors[:, order]
    if is_single(a):
        vectors = vectors.astype(np.complex64 if is_complex(vectors) else np.float32)
    if pairs.failure is not None:
        # Some handlers look for these first words.
        raise NoConvergence(f"ARPACK error -1: No convergence. {pairs.failure}", values, vectors)
    return values, vectors


def _whole_spectrum(a: Operand, m: Operand | None, with_vectors: bool) -> Any:
    warnings.warn("k >= N: all the pairs are left to scipy.linalg.eigh", RuntimeWarning, stacklevel=3)
    if not isinstance(a, np.ndarray) or not has_entries(m):
        raise TypeError("k >= N needs dense arrays: lower k, or call scipy.linalg.eigh")
    return scipy.linalg.eigh(a, dense(m), eigvals_only=not with_vectors)


def _check_question(which: str, sigma: float | None, mode: str, a_is_complex: bool) -> None:
    if which not in WHICH:
        raise ValueError(f"which must be one of {', '.join(WHICH)}, not {which!r}")
    if a_is_complex and (which == "BE" or mode != "normal"):
        raise ValueError(f"which={which!r} with mode={mode!r} needs a real A")
    if sigma is not None and mode not in MODES:
        raise ValueError(f"mode must be one of {', '.join(MODES)}, not {mode!r}")
    if sigma == 0 and mode != "normal":
        raise ValueError(f"mode={mode!r} needs a sigma other than 0, which maps every value to 1")


def _check_inverses(m: object, sigma: float | None, mass_inverse: object, shifted_inverse: object) -> None:
    if mass_inverse is not None and (m is None or sigma is not None):
        raise ValueError("Minv is for a problem with M and without sigma")
    if shifted_inverse is not None and sigma is None:
        raise ValueError("OPinv needs sigma")


def tolerance_keys(tol: float, order: int, a: Operand, *others: Operand | None) -> dict[str, Any]:
    tolerance = as_real("tol", tol)
    if tolerance <= 0:
        if any(not has_entries(operand) and is_single(operand) for operand in (a, *others)):
            tolerance = SINGLE_NOISE
        elif is_single(a) or order > MOST_ROWS_TO_POLISH:
            return {}
    return {"Convergence Tolerance": max(tolerance, DOUBLE_EPSILON), "Accept Rounding Floor": True}


def effort_keys(count: int, order: int, ncv: int | None, maxiter: int | None) -> dict[str, Any]:
    """As many columns as ARPACK would take: ncv at first, and ncv − k at each restart."""
    basis = max(2 * count + 1, LEAST_DEFAULT_NCV) if ncv is None else as_integer("ncv", ncv, least=count + 1)
    if maxiter is None:
        return {}
    restarts = as_integer("maxiter", maxiter, least=1) - 1
    columns = basis + restarts * (min(basis, order) - count)
    return {"Maximum Iterations": min(math.ceil(columns / count), LARGEST_INT)}


def _without_rounded_skew(matrix: Operand | None) -> Operand | None:
    """A matrix that is Hermitian only to single precision would stall an iteration in double."""
    if matrix is None or not has_entries(matrix) or not is_single(matrix):
        return matrix
    rows = sorted_rows(matrix, working_type(matrix))
    skew = (rows - rows.conj().T) / 2
    return rows - skew if abs(skew).max() <= SINGLE_NOISE * abs(rows).max() else rows


def _order(values: Array, which: str, sigma: float | None, a_is_complex: bool, with_vectors: bool) -> Array:
    """SciPy's: ascending for a real A, with an exception, and by how much a value is wanted for a complex."""
    if not a_is_complex and (with_vectors or sigma is not None or which == "BE"):
        return np.argsort(values, kind="stable")
    with np.errstate(divide="ignore"):
        transformed = values if sigma is None else 1 / (values - sigma)
    size = abs(transformed) if which in ("LM", "SM") else transformed
    most_wanted_first = np.argsort(-size if which in ("LM", "LA") else size, kind="stable")
    return most_wanted_first if with_vectors else most_wanted_first[::-1]
