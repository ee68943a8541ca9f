"""Calls of the driver, on arguments that have been checked."""

import weakref
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from . import _turns
from ._arguments import Operand, has_entries, is_complex
from ._core import Problem, Role
from ._operands import Loader
from ._ranks import Ranks
from ._real_form import independent_half
from ._result import Array, Progress, Result, UnsuitablePencil

PER_PAIR = {
    "eigenvalues": float,
    "converged": bool,
    "residuals": float,
    "residual_norms": float,
    "error_estimates": float,
    "predecessors": int,
}
FAULTS_OF_THE_PENCIL = ("not_hermitian", "indefinite_mass", "not_finite")


@dataclass(frozen=True)
class Request:
    a: Operand
    m: Operand
    count: int
    parameters: dict[str, Any]
    preconditioner: Operand = None
    start: Any = None
    constraints: Any = None
    near_null_space: Any = None
    coordinates: Any = None
    on_step: Callable[[Progress], object] | None = None
    ranks: Ranks = field(default_factory=Ranks)

    @property
    def has_entries(self) -> bool:
        return has_entries(self.a) and has_entries(self.m)

    def copies(self) -> int:
        """2 where the problem is solved in its real form."""
        return 2 if any(self.ranks.gather(is_complex(self.a, self.m, self.constraints))) else 1


class LoadedProblem:
    """A request's arrays in the driver, with the solver that has worked on them."""

    def __init__(self, request: Request, is_tall: bool = False) -> None:
        """With `is_tall` the rows are A's shorter side, and A is left to `load_tall`."""
        self.copies = request.copies()
        self.rows = min(request.a.shape) if is_tall else request.a.shape[0]
        self._request = replace(request, a=None, m=None, start=None)
        # Nothing else refers to the problem, so that a traceback cannot keep the matrices.
        self._problems: list[Problem] = []
        resources = ExitStack()
        self.close = weakref.finalize(self, _free, self._problems, resources)
        self.close.atexit = False  # A daemon thread may still be solving then.
        with _turns.lock, ExitStack() as on_failure:
            on_failure.callback(self.close)
            handle = resources.enter_context(request.ranks.private_handle())
            self._problems.append(Problem(self.copies * self.rows, handle))
            self.load(None if is_tall else request.a, request.m)
            self._loader.operator(Role.preconditioner, request.preconditioner)
            self._loader.vectors(Role.start, request.start, twice=is_tall)
            self._loader.vectors(Role.constraints, request.constraints)
            self._loader.vectors(Role.near_null_space, request.near_null_space)
            self._loader.vectors(Role.coordinates, request.coordinates)
            on_failure.pop_all()

    @property
    def _loader(self) -> Loader:
        return Loader(self._problems, self._request.ranks, self.copies == 2)

    def load(self, a: Operand | None, m: Operand | None) -> None:
        with _turns.lock:
            self._loader.operator(Role.A, a)
            self._loader.operator(Role.M, m)

    def load_tall(self, a: Operand) -> None:
        with _turns.lock:
            self._loader.tall_operator(a)

    def solve(self, count: int) -> Result:
        """Returns whether or not the pairs converged."""
        with _turns.lock:
            report, pairs, vectors = self._call("solve", count, {"Real Form": self.copies == 2}, 1)
        return Result(**report | pairs | {"eigenvectors": vectors.T})

    def find_singular_triplets(self, count: int, height: int) -> tuple[Result, Array]:
        """A result with the values and the right vectors, and the left ones."""
        with _turns.lock:
            report, pairs, right = self._call("find_singular_values", count, {}, self.copies)
            left = np.empty((len(right), height), right.dtype)
            self._problems[0].copy_left_vectors(left.view(np.float64))
        if self.copies == 2:
            chosen, coefficients = independent_half(right.conj() @ right.T)
            pairs = {name: values[chosen] for name, values in pairs.items()}
            left, right = coefficients.T @ left, coefficients.T @ right
        return Result(**report | pairs | {"eigenvectors": right.T}), left.T

    def _call(
        self, method: str, count: int, keys: dict[str, Any], copies: int
    ) -> tuple[dict[str, Any], dict[str, Array], Array]:
        """The driver finds each value `copies` times."""
        request = self._request

        def on_step(step: dict[str, Any] | None) -> bool:
            _turns.yield_to_exit()
            answer = request.on_step(_progress(step, copies)) if request.on_step and step else None
            return answer is None or bool(answer)

        report = getattr(self._problems[0], method)(
            copies * count, request.parameters | keys, on_step, request.on_step is not None
        )
        if report["stop_reason"] in FAULTS_OF_THE_PENCIL:
            raise UnsuitablePencil(report["message"])
        report["history"] = tuple(_progress(step, copies) for step in report["history"])
        found = len(report["eigenvalues"])
        report["predecessors"] = report["predecessors"] or [-1] * found
        vectors: Array = np.empty((found, self.rows), np.complex128 if self.copies == 2 else np.float64)
        self._problems[0].copy_vectors(vectors.view(np.float64))
        return report, {name: np.array(report[name], kind) for name, kind in PER_PAIR.items()}, vectors


def run(request: Request) -> Result:
    """A single solve."""
    loaded = LoadedProblem(request)
    try:
        return loaded.solve(request.count)
    finally:
        loaded.close()


def _free(problems: list[Problem], resources: ExitStack) -> None:
    with _turns.lock, resources:
        problems.clear()


def _progress(step: dict[str, Any], copies: int) -> Progress:
    pairs = {name: np.array(step[name][::copies]) for name in ("eigenvalues", "residuals")}
    return Progress(**step | pairs | {"num_converged": step["num_converged"] // copies})
