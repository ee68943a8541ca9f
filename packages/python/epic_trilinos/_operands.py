"""Hands matrices, operators and vectors to the extension, in the one form that it takes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix, issparse

from ._arguments import Operand, dense, has_entries, is_complex
from ._core import Problem, Role
from ._ranks import Ranks
from ._real_form import real_matrix, real_vectors
from ._result import Array


def product(operand: Operand, vector: Array) -> Array:
    """One flat vector at a time, which is all that a function written for ARPACK has had to take."""
    if is_complex(vector) and not is_complex(operand):
        return product(operand, vector.real.copy()) + 1j * product(operand, vector.imag.copy())
    return operand @ vector if has_entries(operand) else np.asarray(operand.matvec(vector)).ravel()


def sorted_rows(matrix: Operand, dtype: type) -> Any:
    """CSR without repeated entries. It shares the caller's arrays if they are like that already.

    Many of SciPy's operations tidy a matrix in place, so the caller's must come through here first.
    """
    if issparse(matrix) and matrix.dtype != dtype:
        matrix = matrix.copy()
    rows = csr_matrix(matrix.astype(dtype, copy=False))
    if not rows.has_canonical_format:
        rows = rows.copy()
        rows.sum_duplicates()
    return rows


class Loader:
    def __init__(self, problems: list[Problem], ranks: Ranks, in_real_form: bool) -> None:
        self._problems = problems
        self._ranks = ranks
        self._in_real_form = in_real_form
        self._dtype = np.complex128 if in_real_form else np.float64

    @property
    def _problem(self) -> Problem:
        return self._problems[0]

    def operator(self, role: Role, operand: Operand) -> None:
        if operand is None:
            return
        if not has_entries(operand):
            self._problem.set_function(role, _block_function(operand, self._dtype))
        elif (
            issparse(operand) and operand.format == "csc" and self._ranks.is_alone and not self._in_real_form
        ):
            # The columns of a symmetric matrix are its rows, which saves a conversion.
            self._matrix(role, operand.T)
        else:
            self._matrix(role, operand)

    def tall_operator(self, operand: Operand) -> None:
        if has_entries(operand):
            self._matrix(Role.A, operand)
            return
        rows = operand.shape[0] * (2 if self._in_real_form else 1)
        functions = (_block_function(side, self._dtype) for side in (operand, operand.H))
        self._problem.set_tall_function(rows, *functions)

    def vectors(self, role: Role, columns: Any, twice: bool = False) -> None:
        """With `twice`, a complex column z comes as z and iz."""
        if columns is None:
            return
        if role == Role.constraints and issparse(columns):
            self._matrix(role, columns)
        elif self._in_real_form and role != Role.coordinates:
            rows = np.ascontiguousarray(dense(columns).T, np.complex128)
            self._problem.set_columns(role, real_vectors(rows) if twice else rows.view(np.float64))
        else:
            self._problem.set_columns(role, np.ascontiguousarray(dense(columns).T, np.float64))

    def _matrix(self, role: Role, matrix: Operand) -> None:
        with self._ranks.failing_together():
            rows = sorted_rows(matrix, self._dtype)
            if self._in_real_form:
                rows = real_matrix(rows)
        starts = np.ascontiguousarray(rows.indptr, np.int64)
        columns, values = np.ascontiguousarray(rows.indices), np.ascontiguousarray(rows.data)
        self._problem.set_matrix(role, starts, columns, values, rows.shape[1])


def _block_function(operand: Operand, dtype: type) -> Callable[[bytearray, int], Array]:
    def apply(block: bytearray, count: int) -> Array:
        products: Array = np.empty((count, operand.shape[0]), dtype)
        for vector, target in zip(
            np.frombuffer(block, dtype).reshape(count, operand.shape[1]), products, strict=True
        ):
            np.copyto(target, product(operand, vector.copy()))
        return products.view(np.float64)

    return apply
