"""All that EPIC offers, by its own names."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse.linalg import LinearOperator

from ._arguments import (
    LARGEST_INT,
    LIBRARY_WHICH,
    Operand,
    as_columns,
    as_integer,
    as_main_operand,
    as_operand,
    as_parameters,
    as_real,
    has_entries,
    is_complex,
    require_square,
    thread_keys,
)
from ._bar import Bar
from ._ranks import Ranks
from ._result import EpicWarning, NoConvergence, Progress, Result
from ._run import Request, run


@dataclass(frozen=True)
class Options:
    """The keywords of `solve`, unchecked."""

    which: str | None = None
    target: float | None = None
    interval: tuple[float, float] | None = None
    buckling: Operand | None = None
    constraints: Operand | None = None
    coordinates: ArrayLike | None = None
    near_null_space: ArrayLike | None = None
    preconditioner: Operand | None = None
    start: ArrayLike | None = None
    tol: float | None = None
    maxiter: int | None = None
    certify: bool = False
    parameters: Mapping[str, Any] | None = None
    progress: Callable[[Progress], object] | bool = False
    comm: Any = None
    threads: int | None = None


def solve(
    A: Operand,
    k: int = 6,
    M: Operand | None = None,
    *,
    which: str | None = None,
    target: float | None = None,
    interval: tuple[float, float] | None = None,
    buckling: Operand | None = None,
    constraints: Operand | None = None,
    coordinates: ArrayLike | None = None,
    near_null_space: ArrayLike | None = None,
    preconditioner: Operand | None = None,
    start: ArrayLike | None = None,
    tol: float | None = None,
    maxiter: int | None = None,
    certify: bool = False,
    parameters: Mapping[str, Any] | None = None,
    progress: Callable[[Progress], object] | bool = False,
    comm: Any = None,
    threads: int | None = None,
) -> Result:
    """Find the k smallest eigenpairs of A x = λ M x, or those that the keywords ask for.

    Args:
        A, M: Hermitian, and M positive semidefinite: sparse, dense or a LinearOperator.
        which: "SA" or "LA" for the smallest or largest values; "SM" or "LM" by magnitude.
        target: The k values nearest this one.
        interval: Every value from the first bound to the second, whatever k is.
        buckling: K_G, in the place of M: the smallest positive λ of (A + λ K_G) x = 0.
        constraints: Columns, dense or sparse, to which the vectors are kept M-orthogonal.
        coordinates: A row for each node, for the automatic preconditioner.
        near_null_space: Columns that A nearly annihilates, for the automatic preconditioner.
        preconditioner: An approximate inverse of A: a matrix, a LinearOperator or a function of one vector.
        start: Columns to start from, such as an earlier result's eigenvectors.
        tol: The bound on each residual, relative to the value.
        maxiter: The most iterations, each of k columns through the preconditioner.
        certify: Confirm by an inertia count that no value is missing.
        parameters: Any keys of docs/parameters.md, with a dictionary for a sublist. Keywords override them.
        progress: True for a bar, or a function that is called after each step and may return False to stop.
        comm: An mpi4py communicator. Each rank then gives its own consecutive rows, and gets those back.
        threads: Of each rank. By default, OMP_NUM_THREADS or else the cores that the process may use.

    Raises:
        NoConvergence: Not all pairs converged, unless `progress` stopped the solve.
    """
    options = Options(
        which=which,
        target=target,
        interval=interval,
        buckling=buckling,
        constraints=constraints,
        coordinates=coordinates,
        near_null_space=near_null_space,
        preconditioner=preconditioner,
        start=start,
        tol=tol,
        maxiter=maxiter,
        certify=certify,
        parameters=parameters,
        progress=progress,
        comm=comm,
        threads=threads,
    )
    bar = Bar()
    request = checked_request(A, k, M, options, bar)
    try:
        result = run(request)
    finally:
        bar.close()
    return conclude(result)


def checked_request(given: Operand, k: int, m: Operand | None, options: Options, bar: Bar) -> Request:
    ranks, progress = Ranks(options.comm), options.progress
    with ranks.failing_together():
        a = as_main_operand(given)
    rows = a.shape[0]
    order = ranks.sum(rows)
    with ranks.failing_together():
        if has_entries(a) or ranks.is_alone:
            require_square((order, a.shape[1]))
        if m is not None and options.buckling is not None:
            raise ValueError("buckling takes the place of M, so give only one of them")
        if not isinstance(progress, bool) and not callable(progress):
            raise TypeError(f"progress must be True, False or a function, not {type(progress).__name__}")
        keys = _wanted_keys(options.which, options.target, options.interval, options.buckling)
        keys |= _stopping_keys(options.tol, options.maxiter, options.certify) | thread_keys(options.threads)
        return Request(
            a=_local_operand("A", a, rows, order),
            m=_local_operand("M", m if options.buckling is None else options.buckling, rows, order),
            count=checked_count(k, order, options.interval),
            parameters=as_parameters({} if options.parameters is None else options.parameters) | keys,
            preconditioner=_local_operand(
                "preconditioner", _as_operator(options.preconditioner, a), rows, order
            ),
            start=as_columns("start", options.start, rows),
            constraints=as_columns("constraints", options.constraints, rows),
            near_null_space=as_columns("near_null_space", options.near_null_space, rows),
            coordinates=as_columns("coordinates", options.coordinates, None),
            on_step=progress if callable(progress) else bar if progress and ranks.is_first else None,
            ranks=ranks,
        )


def conclude(result: Result) -> Result:
    """Issues the warnings at the user's call, and raises unless the solve converged or was stopped."""
    for sentence in result.warnings:
        warnings.warn(sentence, EpicWarning, stacklevel=3)
    if result.stop_reason not in ("converged", "interrupted"):
        passed = result.converged
        raise NoConvergence(
            result.message, result.eigenvalues[passed], result.eigenvectors[:, passed], result
        )
    return result


def _local_operand(name: str, given: Any, rows: int, order: int) -> Operand:
    """A matrix has all the columns. An operator maps the rank's own rows to the same."""
    return as_operand(name, given, (rows, rows if hasattr(given, "matvec") else order))


def _as_operator(given: Any, a: Operand) -> Any:
    if not callable(given) or hasattr(given, "matvec"):
        return given
    rows = a.shape[0]
    return LinearOperator((rows, rows), given, dtype=np.complex128 if is_complex(a) else np.float64)


def checked_count(k: int, order: int, interval: object) -> int:
    count = as_integer("k", k, least=1)
    if order == 0 or (count > order and interval is None):
        raise ValueError(f"k is {count}, but A has only {order} rows")
    return min(count, order)


def _wanted_keys(which: str | None, target: float | None, interval: Any, buckling: object) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    if which is not None:
        if which not in LIBRARY_WHICH:
            raise ValueError(f"which must be one of {', '.join(LIBRARY_WHICH)}, not {which!r}")
        keys["Which"] = LIBRARY_WHICH[which]
    if target is not None:
        keys["Target"] = as_real("target", target)
    if interval is not None:
        if np.shape(interval) != (2,):
            raise ValueError(f"interval must be a pair of bounds, not {interval!r}")
        keys["Interval Lower Bound"] = as_real("a bound of the interval", interval[0])
        keys["Interval Upper Bound"] = as_real("a bound of the interval", interval[1])
    if buckling is not None:
        keys["Buckling"] = True
    return keys


def _stopping_keys(tol: float | None, maxiter: int | None, certify: bool) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    if tol is not None:
        keys["Convergence Tolerance"] = as_real("tol", tol)
    if maxiter is not None:
        keys["Maximum Iterations"] = min(as_integer("maxiter", maxiter, least=1), LARGEST_INT)
    if certify:
        keys["Certify"] = True
    return keys
