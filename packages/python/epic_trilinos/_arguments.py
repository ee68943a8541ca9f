"""Checks on the caller's arguments. Nothing here changes them, and matrices are not copied."""

import math
import numbers
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from scipy.sparse import issparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from ._result import Array

# A sparse matrix or array, a dense array or a LinearOperator. SciPy gives them no common type.
Operand: TypeAlias = Any

LARGEST_INT = 2**31 - 1  # Of a parameter list.
LIBRARY_WHICH = {"SA": "SR", "LA": "LR", "SM": "SM", "LM": "LM"}


def has_entries(operand: Operand) -> bool:
    return not isinstance(operand, LinearOperator)


def is_complex(*operands: Operand) -> bool:
    return any(operand is not None and np.dtype(operand.dtype).kind == "c" for operand in operands)


def is_single(operand: Operand) -> bool:
    return np.dtype(operand.dtype).char in "fF"


def _require_numbers(name: str, operand: Operand) -> None:
    dtype = np.dtype(operand.dtype)
    if dtype.kind not in "biufc":
        raise TypeError(f"{name} must hold numbers, not {dtype}")
    if not np.can_cast(dtype, np.complex128):
        raise ValueError(f"{name} has the type {dtype}, but EPIC computes in double precision")


def _require_sound_indices(name: str, matrix: Operand) -> None:
    """SciPy's constructors do not look, and its conversions would write outside their arrays."""
    if getattr(matrix, "format", None) in ("csr", "csc") and matrix.ndim == 2 and matrix.indices.size > 0:
        width = matrix.shape[1 if matrix.format == "csr" else 0]
        used = matrix.indices[: matrix.indptr[-1]]
        if used.min(initial=0) < 0 or used.max(initial=0) >= width or np.any(np.diff(matrix.indptr) < 0):
            raise ValueError(f"{name} has indices outside its shape")


def _taking_doubles(operator: LinearOperator) -> LinearOperator:
    """Most single-precision operators take doubles, and lose less so. A factor from splu does not."""
    if not is_single(operator):
        return operator
    try:
        operator.matvec(np.zeros(operator.shape[1], np.result_type(operator.dtype, np.float64)))
    except (TypeError, ValueError):
        dtype = operator.dtype
        return LinearOperator(operator.shape, lambda x: operator.matvec(x.astype(dtype)), dtype=dtype)
    return operator


def as_operand(name: str, given: Any, shape: tuple[int, int] | None = None) -> Operand:
    if given is None:
        return None
    if hasattr(given, "matvec"):
        operand = _taking_doubles(aslinearoperator(given))
    elif hasattr(given, "to_scipy_sparse"):
        operand = given.to_scipy_sparse()
    else:
        operand = given if issparse(given) else np.asarray(given)
    _require_numbers(name, operand)
    _require_sound_indices(name, operand)
    if len(operand.shape) != 2 or shape not in (None, operand.shape):
        raise ValueError(f"{name} must be a matrix of shape {shape or '(n, n)'}, not {operand.shape}")
    return operand


def as_main_operand(given: Any) -> Operand:
    if given is None:
        raise TypeError("A must be a matrix or a LinearOperator, not None")
    return as_operand("A", given)


def require_square(shape: tuple[int, int]) -> None:
    if shape[0] != shape[1]:
        raise ValueError(f"A must be square, but its shape is {shape}")


def as_columns(name: str, given: Any, rows: int | None) -> Any:
    """A dense or sparse matrix, or None if there are no columns."""
    if given is None:
        return None
    columns = given if issparse(given) else np.asarray(given)
    _require_numbers(name, columns)
    _require_sound_indices(name, columns)
    if columns.ndim == 1:
        columns = columns.reshape(-1, 1)
    if columns.ndim != 2 or rows not in (None, columns.shape[0]):
        raise ValueError(f"{name} must have {rows or 'its'} rows in two dimensions, not {np.shape(given)}")
    return columns if columns.shape[1] > 0 else None


def dense(columns: Any) -> Array:
    return columns.toarray() if issparse(columns) else columns


def as_integer(name: str, given: Any, least: int) -> int:
    value = as_real(name, given)
    if value != int(value) or value < least:
        raise ValueError(f"{name} must be an integer of at least {least}, not {given}")
    return int(value)


def thread_keys(threads: int | None) -> dict[str, Any]:
    return {} if threads is None else {"Threads": min(as_integer("threads", threads, least=1), LARGEST_INT)}


def as_real(name: str, given: Any) -> float:
    value = given.item() if isinstance(given, np.ndarray | np.generic) and given.size == 1 else given
    if not isinstance(value, numbers.Complex):
        raise TypeError(f"{name} must be a number, not {type(given).__name__}")
    if value.imag != 0 or not math.isfinite(value.real):
        raise ValueError(f"{name} must be real and finite, not {given}")
    return float(value.real)


def as_parameters(given: Any) -> dict[str, Any]:
    """A copy that holds only what a ParameterList can."""
    if not isinstance(given, Mapping):
        raise TypeError(f"parameters must be a dictionary, not {type(given).__name__}")
    parameters = {}
    for key, entry in given.items():
        value = entry.item() if isinstance(entry, np.generic) else entry
        if not isinstance(key, str) or not isinstance(value, int | float | str | Mapping):
            raise TypeError(
                f"parameters must map strings to numbers, strings or dictionaries, not {key!r} to {value!r}"
            )
        if isinstance(value, int) and abs(value) > LARGEST_INT:
            value = float(value)
        parameters[key] = as_parameters(value) if isinstance(value, Mapping) else value
    return parameters
