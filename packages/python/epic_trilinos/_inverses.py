"""Operators and inverses for a pencil whose entries cannot be read."""

import inspect
from typing import Any

import numpy as np
from scipy.sparse import diags, identity
from scipy.sparse.linalg import LinearOperator, aslinearoperator, gmres

from ._arguments import Operand, has_entries, is_complex
from ._operands import product, sorted_rows
from ._result import Array, NoConvergence

# So many products and the dense factor cost less than the inner iterations would.
MOST_ROWS_TO_TABULATE = 1000
# Far enough below the outer tolerance for the inverse to pass as symmetric.
INNER_TOLERANCE = 1e-12
# Short cycles stall on an indefinite matrix.
INNER_RESTART = 200
# Beyond these the inverse is too dear to apply hundreds of times.
INNER_CYCLES = 50


def working_type(*operands: Operand) -> type:
    return np.complex128 if is_complex(*operands) else np.float64


def operator(function: Any, *operands: Operand) -> LinearOperator:
    """With the shape of the first operand, and a type that suits them all."""
    return LinearOperator(operands[0].shape, function, dtype=working_type(*operands))


def weigh(m: Operand | None, vector: Array) -> Array:
    return vector if m is None else product(m, vector)


def multiplied_by_blas(a: Operand) -> Operand:
    """Lanczos needs only products, which BLAS makes for an array faster than sparse rows would."""
    return aslinearoperator(np.asarray(a, working_type(a))) if isinstance(a, np.ndarray) else a


def tabulated_if_small(operand: Operand | None) -> Operand | None:
    if operand is None or has_entries(operand) or operand.shape[1] > MOST_ROWS_TO_TABULATE:
        return operand
    units: Array = np.eye(operand.shape[1], dtype=working_type(operand))
    return np.column_stack([product(operand, unit).copy() for unit in units])


def shifted(a: Operand, m: Operand | None, sigma: float) -> Operand:
    """A − σM."""
    if not has_entries(a) or not has_entries(m):
        return operator(lambda x: product(a, x) - sigma * weigh(m, x), a, m)
    dtype = working_type(a, m)
    mass = identity(a.shape[0]) if m is None else m
    return sorted_rows(a, dtype) - sigma * sorted_rows(mass, dtype)


def inverse_by_gmres(matrix: Operand) -> LinearOperator:
    # SciPy 1.12 renamed the keyword.
    keyword = "rtol" if "rtol" in inspect.signature(gmres).parameters else "tol"

    def iterate(b: Array) -> Array:
        x, failure = gmres(
            matrix, b, atol=0, restart=INNER_RESTART, maxiter=INNER_CYCLES, **{keyword: INNER_TOLERANCE}
        )
        if failure:
            message = "GMRES cannot invert A - sigma M; give OPinv, or matrices with entries"
            raise NoConvergence(message, np.empty(0), np.empty((len(b), 0)))
        return x

    return operator(iterate, matrix)


def inverse_diagonal(m: Operand | None) -> Operand | None:
    """As good as the inverse, for a mass matrix. None if there is no positive diagonal to be had."""
    if m is None or not has_entries(m):
        return None
    diagonal = m.diagonal().real.astype(np.float64)
    return diags(1 / diagonal) if np.all(diagonal > 0) else None
