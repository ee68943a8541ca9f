"""A solver that lasts for a sequence of pencils."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse import issparse

from ._arguments import Operand, has_entries
from ._bar import Bar
from ._result import Result
from ._run import LoadedProblem, Request
from ._solve import Options, checked_count, checked_request, conclude

SUBLIST = "Automatic Preconditioner"
# Who makes a solver has at least a few solves in mind.
DEFAULTS: dict[str, Any] = {"Reuse": True, "Expected Solves": 4}


class Solver:
    """Solves one pencil after another, each from the vectors and with the preconditioner of the last.

    The keywords are those of `solve`. `start` serves the first solve alone. Matrices are copied when they are
    given, so call `update` after changing one in place.
    """

    def __init__(self, A: Operand, M: Operand | None = None, **options: Any) -> None:
        self._options = Options(**options)
        self._bar = Bar()
        self._request = self._checked(A, M, self._options)
        self._loaded = LoadedProblem(self._request)

    def solve(self, k: int = 6) -> Result:
        """As `solve`. Each vector has the sign or phase of the earlier one that `predecessors` names."""
        ranks = self._request.ranks
        order = ranks.sum(self._loaded.rows)
        with ranks.failing_together():
            count = checked_count(k, order, self._options.interval)
        try:
            result = self._loaded.solve(count)
        finally:
            self._bar.close()
        return conclude(result)

    def update(self, A: Operand, M: Operand | None = None) -> None:
        """Takes the next pencil. Without M, the present one stays; for buckling, M is K_G.

        If the arguments are refused, the solver still has the pencil that it had.
        """
        second = self._request.m if M is None else M
        is_buckling = self._options.buckling is not None
        options = replace(self._options, start=None, buckling=second if is_buckling else None)
        request = self._checked(A, None if is_buckling else second, options)
        is_alike = request.copies() == self._loaded.copies and request.a.shape[0] == self._loaded.rows
        if all(request.ranks.gather(is_alike)):
            self._loaded.load(request.a, None if M is None else request.m)
        else:
            self._loaded = LoadedProblem(request)
        self._request = request

    def _checked(self, a: Operand, m: Operand | None, options: Options) -> Request:
        request = checked_request(a, 1, m, options, self._bar)
        with request.ranks.failing_together():
            _require_finite("A", request.a)
            _require_finite("M", request.m)
        sublist = request.parameters.get(SUBLIST, {})
        if not isinstance(sublist, Mapping):
            return request  # The driver says what is wrong with it.
        return replace(request, parameters=request.parameters | {SUBLIST: DEFAULTS | dict(sublist)})


def _require_finite(name: str, operand: Operand | None) -> None:
    if operand is None or not has_entries(operand):
        return
    if not np.isfinite(operand.tocsr().data if issparse(operand) else operand).all():
        raise ValueError(f"{name} has a NaN or an infinity")
