"""What a solve returns, raises and warns of."""

from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.linalg import ArpackError, ArpackNoConvergence

Array: TypeAlias = NDArray[Any]


@dataclass(frozen=True, eq=False)
class Progress:
    """The state after one step. A residual is NaN until it is first measured."""

    step: int
    iterations: int
    preconditioner_applications: int
    num_converged: int
    eigenvalues: Array
    residuals: Array


@dataclass(frozen=True, eq=False)
class Result:
    """The pairs and the report. Each array has an entry, or a column, for each pair."""

    eigenvalues: Array
    eigenvectors: Array = field(repr=False)
    converged: Array
    residuals: Array
    residual_norms: Array
    error_estimates: Array
    stop_reason: str
    message: str
    certificate: str
    guard: str
    warnings: tuple[str, ...]
    iterations: int
    steps: int
    preconditioner_applications: int
    operator_applications: int
    mass_applications: int
    preconditioner: str
    preconditioner_reason: str
    shift: float
    setup_seconds: float
    solve_seconds: float
    preconditioner_seconds: float
    preconditioner_rebuild_seconds: float
    operator_seconds: float
    history: tuple[Progress, ...] = field(repr=False)
    threads: int = 1
    predecessors: Array = field(default_factory=lambda: np.empty(0, int))


class EpicWarning(UserWarning):
    """One of the report's warnings."""


class NoConvergence(ArpackNoConvergence):
    """`eigenvalues` and `eigenvectors` hold the pairs that converged. From `solve`, `result` holds all."""

    def __init__(
        self, message: str, eigenvalues: Array, eigenvectors: Array, result: Result | None = None
    ) -> None:
        super().__init__(message, eigenvalues, eigenvectors)
        self.args = (message,)
        self.result = result

    def __reduce__(self) -> tuple[Any, ...]:
        # A pool of processes sends exceptions by pickle.
        return type(self), (*self.args, self.eigenvalues, self.eigenvectors, self.result)


class UnsuitablePencil(ValueError, ArpackError):
    """A bad argument that only the iteration shows. SciPy's handlers expect an ArpackError for those."""

    def __init__(self, message: str) -> None:
        RuntimeError.__init__(self, message)
