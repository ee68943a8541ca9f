"""The sparse Cholesky factorisation of MKL, which uses all the threads that it is given."""

import ctypes

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator

from .. import places

DEFINITE, ANALYSE_AND_FACTOR, SOLVE = 2, 12, 33
# By their places in iparm: no defaults, threaded nested dissection, and indices from 0.
OPTIONS = {0: 1, 1: 3, 34: 1}


class Pardiso:
    def __init__(self, matrix: sparse.spmatrix) -> None:
        self._library = ctypes.CDLL(str(places.mkl()))
        upper = sparse.triu(matrix, format="csr").sorted_indices()
        self._rows = [upper.data, upper.indptr.astype(np.int32), upper.indices.astype(np.int32)]
        self._handle, self._options = np.zeros(64, np.int64), np.zeros(64, np.int32)
        self._options[list(OPTIONS)] = list(OPTIONS.values())
        self._order = matrix.shape[0]

    def inverse(self) -> LinearOperator:
        self._call(ANALYSE_AND_FACTOR, np.zeros(self._order))
        return LinearOperator(
            (self._order,) * 2, lambda b: self._call(SOLVE, np.ascontiguousarray(b)), dtype=float
        )

    def _call(self, phase: int, b: np.ndarray) -> np.ndarray:
        x = np.empty_like(b)
        one, zero, kind, step, order, error = (
            np.array([n], np.int32) for n in (1, 0, DEFINITE, phase, self._order, 0)
        )
        arrays = [
            self._handle,
            one,
            one,
            kind,
            step,
            order,
            *self._rows,
            zero,
            one,
            self._options,
            zero,
            b,
            x,
            error,
        ]
        self._library.pardiso(*(ctypes.c_void_p(array.ctypes.data) for array in arrays))
        if error[0]:
            raise RuntimeError(f"PARDISO stopped with error {error[0]}")
        return x
