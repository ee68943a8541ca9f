"""The field problems. Each is made once for a scale and a seed, and kept in the cache."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import numpy as np
from numpy.random import Generator
from scipy import sparse

from .. import cache, meshes, pencils
from . import graphs, hamiltonians, structures
from .model import Model


@dataclass(frozen=True)
class Recipe:
    title: str
    kind: str
    make: Callable[[float, Generator], Model]
    pairs: int
    null_modes: int = 0

    @property
    def is_mesh(self) -> bool:
        return self.kind in ("structure", "scalar")

    @property
    def peer(self) -> str:
        """What a SciPy user would run."""
        return "cholmod" if self.is_mesh else "lanczos"


def room(scale: float, random: Generator) -> Model:
    matrices = pencils.laplacian(meshes.room(scale, random.uniform(11, 13)))
    return Model(matrices["a"], matrices["m"])


def surface(scale: float, random: Generator) -> Model:
    matrices = pencils.laplacian(meshes.surface(scale, random.uniform(0.6, 0.7)))
    return Model(matrices["a"], matrices["m"])


RECIPES = {
    "bracket": Recipe("solid, quadratic tetrahedra", "structure", structures.bracket, 20),
    "rollers": Recipe(
        "the same, sliding face", "structure", partial(structures.bracket, on_rollers=True), 20
    ),
    "tank": Recipe("thin shell", "structure", structures.tank, 20),
    "room": Recipe("acoustics, tetrahedra", "scalar", room, 20, null_modes=1),
    "surface": Recipe("Laplace-Beltrami", "scalar", surface, 200, null_modes=1),
    "social": Recipe("power-law network", "graph", graphs.social, 10, null_modes=1),
    "neighbours": Recipe("nearest-neighbour graph", "graph", graphs.neighbours, 20, null_modes=1),
    "spins": Recipe("Heisenberg ring", "hamiltonian", hamiltonians.spins, 4),
    "molecule": Recipe("electronic structure", "hamiltonian", hamiltonians.molecule, 120),
}


def save(model: Model, directory: Path) -> None:
    for name, matrix in {"a": model.a, "m": model.m}.items():
        if matrix is not None:
            rows = sparse.csr_matrix((matrix + matrix.T) / 2).sorted_indices()
            sparse.save_npz(directory / name, rows, compressed=False)
    if model.coordinates is not None:
        np.save(directory / "coordinates", model.coordinates)
    if model.near_null_space is not None:
        model.near_null_space.tofile(directory / "rigid_modes")
    facts = {"rows": model.a.shape[0], "unknowns_per_node": model.unknowns_per_node}
    (directory / "facts.json").write_text(json.dumps(facts))


@dataclass(frozen=True)
class Problem:
    name: str
    scale: float
    seed: int

    @property
    def recipe(self) -> Recipe:
        return RECIPES[self.name]

    @cached_property
    def directory(self) -> Path:
        return cache.made(
            f"field/{self.name}-{self.scale:g}-{self.seed}",
            [meshes, pencils, structures, graphs, hamiltonians],
            lambda directory: save(self.recipe.make(self.scale, np.random.default_rng(self.seed)), directory),
        )

    @property
    def facts(self) -> dict[str, int]:
        return json.loads((self.directory / "facts.json").read_text())
