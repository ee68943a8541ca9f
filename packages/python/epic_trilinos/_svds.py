"""SciPy's svds: its arguments and its order of results."""

from contextlib import suppress
from typing import Any

import numpy as np
import scipy.sparse.linalg
from numpy.typing import ArrayLike

from ._arguments import (
    LARGEST_INT,
    Operand,
    as_columns,
    as_integer,
    as_main_operand,
    as_real,
    has_entries,
    is_complex,
    is_single,
    thread_keys,
)
from ._eigsh import effort_keys, tolerance_keys
from ._inverses import multiplied_by_blas, tabulated_if_small
from ._result import Array, NoConvergence
from ._run import LoadedProblem, Request

# ARPACK does far better than a loose tolerance asks, and its callers rely on that.
LOOSEST_TOLERANCE = 1e-6
SOLVERS = ("arpack", "lobpcg", "propack")


def svds(
    A: Operand,
    k: int = 6,
    ncv: int | None = None,
    tol: float = 0,
    which: str = "LM",
    v0: ArrayLike | None = None,
    maxiter: int | None = None,
    return_singular_vectors: bool | str = True,
    solver: str = "arpack",
    rng: Any = None,
    options: Any = None,
    *,
    random_state: Any = None,
    threads: int | None = None,
) -> Any:
    """Find the k largest or smallest singular triplets of A, in the place of scipy.sparse.linalg.svds.

    The arguments and results mean what they do there, but every `solver` is EPIC. The values ascend.

    Raises:
        NoConvergence: A kind of ArpackNoConvergence, with the values and right vectors that did converge.
    """
    seed = random_state if rng is None else rng
    try:
        request = _checked(A, k, ncv, tol, which, v0, maxiter, return_singular_vectors, solver, seed)
    except (TypeError, ValueError):
        # Callers' handlers know SciPy's words for the arguments that it refuses too.
        with suppress(scipy.sparse.linalg.ArpackError):
            scipy.sparse.linalg.svds(
                A, k, ncv, tol, which, v0, maxiter, return_singular_vectors, solver, seed
            )
        raise
    a = request.a
    is_wide = a.shape[0] < a.shape[1]
    tall = _with_suitable_storage(_adjoint(a) if is_wide else a, which)
    keys = request.parameters | thread_keys(threads)
    loaded = LoadedProblem(Request(a, None, request.count, keys, start=request.start), is_tall=True)
    try:
        loaded.load_tall(tall)
        result, left = loaded.find_singular_triplets(request.count, tall.shape[0])
    finally:
        loaded.close()

    order = np.argsort(result.eigenvalues, kind="stable")
    if is_complex(a) and left.size:
        left[:, order[::-1]] = _orthonormalized(left[:, order[::-1]])
    left, right = (result.eigenvectors, left) if is_wide else (left, result.eigenvectors)
    if result.stop_reason != "converged":
        passed = order[result.converged[order]]
        message = f"ARPACK error -1: No convergence. {result.message}"
        raise NoConvergence(message, result.eigenvalues[passed], right[:, passed])
    values = result.eigenvalues[order].astype(np.float32 if is_single(a) else np.float64)
    if return_singular_vectors is False:
        return values
    u, v = (_in_precision_of(a, vectors[:, order]) for vectors in (left, right))
    # SciPy leaves out the other side only where that saves it work.
    has_u = return_singular_vectors != "vh" or is_wide
    has_v = return_singular_vectors != "u" or a.shape[0] > a.shape[1]
    return u if has_u else None, values, v.conj().T if has_v else None


def _checked(
    given: Any,
    k: Any,
    ncv: Any,
    tol: Any,
    which: Any,
    v0: Any,
    maxiter: Any,
    sides: Any,
    solver: Any,
    seed: Any,
) -> Request:
    a = as_main_operand(given)
    order, count = min(a.shape), as_integer("k", k, least=1)
    if count > order or (count == order and str(solver).lower() != "propack"):
        raise ValueError(f"k is {count}, but must be less than the {order} of A's shorter side")
    if str(solver).lower() not in SOLVERS:
        raise ValueError(f"solver must be one of {', '.join(SOLVERS)}, not {solver!r}")
    if which not in ("LM", "SM"):
        raise ValueError(f"which must be LM or SM, not {which!r}")
    if sides not in (True, False, "u", "vh"):
        raise ValueError(f"return_singular_vectors must be True, False, 'u' or 'vh', not {sides!r}")
    if as_real("tol", tol) < 0 or (ncv is not None and as_integer("ncv", ncv, least=1) >= order):
        raise ValueError(f"tol must not be negative, and ncv must be less than {order}")
    start = as_columns("v0", v0, order)
    if start is not None and (np.ndim(v0) != 1 or start.dtype.kind not in "fc"):
        raise ValueError("v0 must be a flat vector of floating-point numbers")

    # The tolerance is that of the values, whose squares are solved for.
    keys = tolerance_keys(min(as_real("tol", tol) ** 2, LOOSEST_TOLERANCE), order, a) | effort_keys(
        count, order, ncv, maxiter
    )
    keys["Which"] = "LR" if which == "LM" else "SR"
    random = np.random.default_rng(
        seed.randint(LARGEST_INT) if isinstance(seed, np.random.RandomState) else seed
    )
    if start is None:
        keys["Random Seed"] = int(random.integers(LARGEST_INT))
    return Request(a, None, count, keys, start=start if start is None or is_complex(a) else start.real)


def _orthonormalized(vectors: Array) -> Array:
    """For a zero value, the real form does not make them orthogonal as complex vectors."""
    q, r = np.linalg.qr(vectors)
    return np.asarray(q * np.where(r.diagonal().real < 0, -1, 1))


def _adjoint(a: Operand) -> Operand:
    if not has_entries(a):
        return a.H
    return a.conj().T if is_complex(a) else a.T


def _with_suitable_storage(a: Operand, which: str) -> Operand:
    """The largest values need only products, which BLAS makes for an array. The smallest need the entries."""
    if which == "SM":
        return tabulated_if_small(a)
    return multiplied_by_blas(a)


def _in_precision_of(a: Operand, vectors: Array) -> Array:
    if not is_single(a):
        return vectors
    return vectors.astype(np.complex64 if is_complex(vectors) else np.float32)
