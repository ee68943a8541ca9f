"""One call of the driver, on arguments that have been checked."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _turns
from ._arguments import Operand, has_entries, is_complex
from ._core import Problem, Role
from ._operands import Loader
from ._ranks import Ranks
from ._real_form import independent_half
from ._result import Array, Progress, Result, UnsuitablePencil

PER_PAIR = ("eigenvalues", "converged", "residuals", "residual_norms", "error_estimates")
FAULTS_OF_THE_PENCIL = ("not_hermitian", "indefinite_mass", "not_finite")


@dataclass(frozen=True)
class Request:
    a: Operand
    m: Operand
    count: int
    parameters: dict[str, Any]
    negates_a: bool = False  # Of a matrix, as it is copied.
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


def run(request: Request) -> Result:
    """Returns whether or not the pairs converged."""
    is_complex_here = is_complex(request.a, request.m, request.constraints)
    in_real_form = any(request.ranks.gather(is_complex_here))
    copies = 2 if in_real_form else 1

    def on_step(step: dict[str, Any] | None) -> bool:
        _turns.yield_to_exit()
        answer = request.on_step(_progress(step, copies)) if request.on_step and step else None
        return answer is None or bool(answer)

    with _turns.lock, request.ranks.private_handle() as handle:
        problem = Problem(copies * request.a.shape[0], handle)
        try:
            _load(Loader(problem, request.ranks, in_real_form), request)
            report = problem.solve(
                copies * request.count, request.parameters, on_step, request.on_step is not None
            )
            if report["stop_reason"] in FAULTS_OF_THE_PENCIL:
                raise UnsuitablePencil(report["message"])
            pairs = {
                name: np.array(report[name], bool if name == "converged" else float) for name in PER_PAIR
            }
            vectors = np.empty((len(pairs["eigenvalues"]), copies * request.a.shape[0]))
            problem.copy_vectors(vectors, None)
            if in_real_form:
                chosen, vectors = _complex_vectors(problem, request, pairs["eigenvalues"], vectors)
                pairs = {name: values[chosen] for name, values in pairs.items()}
        finally:
            del problem  # A traceback would keep the matrices.
    history = tuple(_progress(step, copies) for step in report["history"])
    return Result(**report | pairs | {"eigenvectors": vectors.T, "history": history})


def _load(loader: Loader, request: Request) -> None:
    loader.operator(Role.A, request.a, request.negates_a)
    loader.operator(Role.M, request.m)
    loader.operator(Role.preconditioner, request.preconditioner)
    loader.vectors(Role.start, request.start)
    loader.vectors(Role.constraints, request.constraints)
    loader.vectors(Role.near_null_space, request.near_null_space)
    loader.vectors(Role.coordinates, request.coordinates)


def _progress(step: dict[str, Any], copies: int) -> Progress:
    pairs = {name: np.array(step[name][::copies]) for name in ("eigenvalues", "residuals")}
    return Progress(**step | pairs | {"num_converged": step["num_converged"] // copies})


def _complex_vectors(problem: Problem, request: Request, values: Array, real: Array) -> tuple[Array, Array]:
    weighted = np.empty_like(real)
    problem.copy_vectors(weighted, Role.A if request.parameters.get("Buckling") else Role.M)
    vectors = real.view(np.complex128)
    gram = request.ranks.sum(vectors.conj() @ weighted.view(np.complex128).T)
    # Only for a target does the report not list the most wanted value first.
    target = request.parameters.get("Target")
    preference = np.arange(len(values)) if target is None else np.argsort(abs(values - target))
    chosen, coefficients = independent_half(gram, preference)
    return chosen, coefficients.T @ vectors
