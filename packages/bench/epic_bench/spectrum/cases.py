"""What is asked of which problem. Each problem is made once, and kept in the cache."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from scipy import io, sparse

from .. import cache, meshes, pencils
from ..problem import write_matrix

# The option of `epic` that takes each matrix besides A.
MATRIX_OPTIONS = {"m": "--mass", "kg": "--buckling", "g": "--constraints"}
# Enough for the text to hold the very doubles that the peer reads.
DIGITS = 17


@dataclass(frozen=True)
class Case:
    name: str
    title: str
    make: Callable[[float], pencils.Matrices]
    # 0 with an interval.
    pairs: int = 0
    target: float | None = None
    interval: tuple[float, float] | None = None
    # For the peer alone, in the place of the gradient.
    peer_target: float | None = None


CASES = [
    # By Weyl's law, some 700 values lie below the target.
    Case("room", "20 nearest 20", lambda scale: pencils.laplacian(meshes.room(scale)), pairs=20, target=20),
    # About 300 values, with 165 below them.
    Case(
        "surface",
        "all from 140 to 400",
        lambda scale: pencils.laplacian(meshes.surface(scale)),
        interval=(140, 400),
    ),
    Case("plate", "10 buckling loads", pencils.stressed_plate, pairs=10),
    # The ten lie between 5.7 and 21.6, so from their middle all are nearer than the null space.
    Case(
        "cavity",
        "10 lowest resonances",
        lambda scale: pencils.maxwell(meshes.cavity(scale)),
        pairs=10,
        peer_target=13.5,
    ),
]


def save(matrices: pencils.Matrices, directory: Path) -> None:
    """As Matrix Market for EPIC, and as raw arrays for the peer and the judge."""
    for name, matrix in matrices.items():
        symmetry = "general" if name == "g" else "symmetric"
        if symmetry == "symmetric":
            matrix = (matrix + matrix.T) / 2
            write_matrix(directory / name, matrix)
        io.mmwrite(str(directory / f"{name}.mtx"), sparse.coo_matrix(matrix), "", "real", DIGITS, symmetry)


def obtain(case: Case, scale: float) -> Path:
    name = f"spectrum/{case.name}-{scale:g}"
    return cache.made(name, [meshes, pencils], lambda directory: save(case.make(scale), directory))
