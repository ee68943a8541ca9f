"""A few eigenpairs of a large sparse Hermitian pencil, A x = λ M x. docs/python.md is the manual."""

from ._eigsh import eigsh
from ._result import EpicWarning, NoConvergence, Progress, Result
from ._solve import solve
from ._solver import Solver
from ._svds import svds

__all__ = ["EpicWarning", "NoConvergence", "Progress", "Result", "Solver", "eigsh", "solve", "svds"]
