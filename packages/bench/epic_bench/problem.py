"""A problem as raw arrays in a directory, and the judging of what a solver returns for it."""

import json
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
from scipy import sparse

TOLERANCE = 1e-8
# A residual at the tolerance moves an eigenvalue by no more than about the tolerance.
VALUE_TOLERANCE = 10 * TOLERANCE


def read_matrix(stem: Path) -> sparse.csr_matrix:
    offsets = np.fromfile(f"{stem}.offsets", np.int32)
    arrays = np.fromfile(f"{stem}.values"), np.fromfile(f"{stem}.columns", np.int32), offsets
    return sparse.csr_matrix(arrays, shape=(len(offsets) - 1,) * 2)


def write_matrix(stem: Path, matrix: sparse.spmatrix) -> None:
    rows = matrix.tocsr().sorted_indices()
    rows.indptr.astype(np.int32).tofile(f"{stem}.offsets")
    rows.indices.astype(np.int32).tofile(f"{stem}.columns")
    rows.data.astype(np.float64).tofile(f"{stem}.values")


@dataclass
class Facts:
    rows: int = 0
    unknowns_per_node: int = 1
    null_modes: int = 0
    eigenvalues: list[float] = field(default_factory=list)
    # The peers need a definite matrix. Where A is singular they get A + shift·I, as "shifted_a".
    shift: float = 0.0
    recipe: str = ""


@dataclass
class Problem:
    name: str
    directory: Path
    facts: Facts

    @staticmethod
    def load(name: str, directory: Path) -> "Problem":
        return Problem(name, directory, Facts(**json.loads((directory / "facts.json").read_text())))

    def save(self) -> None:
        (self.directory / "facts.json").write_text(json.dumps(asdict(self.facts)))

    def has(self, matrix: str) -> bool:
        return (self.directory / f"{matrix}.values").exists()

    @cached_property
    def a(self) -> sparse.csr_matrix:
        """The matrix of the last solve, where there are two."""
        return read_matrix(self.directory / ("nearby_a" if self.has("nearby_a") else "a"))

    @cached_property
    def m(self) -> sparse.csr_matrix | None:
        return read_matrix(self.directory / "m") if self.has("m") else None

    def judge(self, values: np.ndarray, vectors: np.ndarray) -> tuple[str, float]:
        """The outcome and the worst residual, for one eigenvector in each row of `vectors`."""
        order = np.argsort(values)
        reference = np.array(self.facts.eigenvalues)
        # A null mode is measured against the first eigenvalue that is not null.
        scales = np.maximum(abs(reference), reference[self.facts.null_modes])[: len(values)]
        residuals: list[float] = []
        for j, scale in zip(order, scales, strict=True):
            mx = vectors[j] if self.m is None else self.m @ vectors[j]
            size = scale if len(residuals) < self.facts.null_modes else abs(values[j])
            residuals.append(
                np.linalg.norm(self.a @ vectors[j] - values[j] * mx) / (size * np.linalg.norm(mx))
            )
        worst = float(np.max(residuals))
        if not worst <= TOLERANCE:
            return "inaccurate", worst
        in_place = np.all(abs(values[order] - reference[: len(values)]) <= VALUE_TOLERANCE * scales)
        return "ok" if in_place and self.are_independent(vectors) else "missed", worst

    def are_independent(self, vectors: np.ndarray) -> bool:
        """Whether no copy of a multiple eigenvalue is merely the same vector again."""
        gram = vectors @ (vectors.T if self.m is None else self.m @ vectors.T)
        norms = np.sqrt(np.diag(gram))
        return bool(np.linalg.eigvalsh(gram / np.outer(norms, norms))[0] > 0.5)
