"""Problems that NumPy alone can make, as arguments of the command."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import sparse

from ..field import graphs, hamiltonians
from ..field.model import Model

GENERATORS = {"social": graphs.social, "spins": hamiltonians.spins}
VALUE_TOLERANCE = 1e-6


@dataclass
class Problem:
    name: str
    pairs: int
    arguments: list[str]
    model: Model | None = None
    # By a formula or another solver. Without them, the first run sets the standard.
    values: np.ndarray | None = None

    def agrees(self, found: list[float]) -> bool:
        """By position. A null mode is measured against the next value."""
        if self.values is None:
            self.values = np.sort(found)
        sizes = np.maximum(abs(self.values), abs(self.values[:2]).max())
        return len(found) == self.pairs and bool(
            np.all(abs(np.sort(found) - self.values) <= VALUE_TOLERANCE * sizes)
        )


def laplacian_values(dimensions: int, side: int, count: int) -> np.ndarray:
    line = 4 * np.sin(np.arange(1, count + 1) * np.pi / (2 * side + 2)) ** 2
    return np.sort(np.sum(np.meshgrid(*[line] * dimensions), axis=0), axis=None)[:count]


def from_gallery(name: str, pairs: int) -> Problem:
    family, side = name.split(":")
    dimensions = {"laplace2d": 2, "laplace3d": 3}.get(family)
    values = laplacian_values(dimensions, int(side), pairs) if dimensions else None
    return Problem(name, pairs, [f"--gallery={name}"], values=values)


def generated(name: str, scale: float, pairs: int, directory: Path) -> Problem:
    model = GENERATORS[name](scale, np.random.default_rng(1))
    arguments = []
    for flag, matrix, path in (("", model.a, directory / "a.npz"), ("--mass=", model.m, directory / "m.npz")):
        if matrix is not None:
            path.parent.mkdir(exist_ok=True)
            sparse.save_npz(path, sparse.csr_matrix(matrix).sorted_indices(), compressed=False)
            arguments.append(f"{flag}{path}")
    return Problem(name, pairs, arguments, model)
