"""Steel solids and shells, with K and M as CalculiX exports them."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
from numpy.random import Generator
from scipy import sparse

from .. import meshes
from ..meshes import Mesh
from ..prepare import rigid_modes
from .model import Model

STEEL = ["*MATERIAL,NAME=STEEL", "*ELASTIC", "210000,0.3", "*DENSITY", "7.85e-9"]
SECTIONS = {
    "C3D10": "*SOLID SECTION,ELSET=ALL,MATERIAL=STEEL",
    "S6": "*SHELL SECTION,ELSET=ALL,MATERIAL=STEEL\n3",
}
EXPORT = ["*STEP", "*FREQUENCY,SOLVER=MATRIXSTORAGE", "1", "*END STEP"]
# gmsh and CalculiX number the last two edges of a tetrahedron the other way round.
TETRAHEDRON_NODES = [*range(8), 9, 8]
# Far below the size of a cell.
ON_FACE = 1e-6

# A mask of the nodes, by the range of directions in which they are held.
Supports = dict[str, np.ndarray]


def deck(mesh: Mesh, element: str, supports: Supports) -> str:
    nodes = ["{},{:.12g},{:.12g},{:.12g}".format(n + 1, *point) for n, point in enumerate(mesh.points)]
    cells = [",".join(str(k + 1) for k in (n, *cell)) for n, cell in enumerate(mesh.cells)]
    held = [f"{n + 1},{directions}" for directions, mask in supports.items() for n in np.flatnonzero(mask)]
    geometry = ["*NODE", *nodes, f"*ELEMENT,TYPE={element},ELSET=ALL", *cells]
    return "\n".join([*geometry, *STEEL, SECTIONS[element], "*BOUNDARY", *held, *EXPORT, ""])


def read_upper_triangle(path: Path) -> sparse.spmatrix:
    rows, columns, values = np.fromfile(path, sep=" ").reshape(-1, 3).T
    upper = sparse.csr_matrix((values, (rows.astype(np.int32) - 1, columns.astype(np.int32) - 1)))
    return upper + sparse.triu(upper, 1).T


def export(mesh: Mesh, element: str, supports: Supports) -> tuple[Model, np.ndarray]:
    """Also 3 · node + direction for each row, from 0."""
    with tempfile.TemporaryDirectory(prefix="epic-bench-") as directory:
        job = Path(directory, "job.inp")
        job.write_text(deck(mesh, element, supports))
        subprocess.run(["ccx", job.stem], cwd=directory, capture_output=True, check=True)
        nodes, directions = np.loadtxt(job.with_suffix(".dof"), int, delimiter=".").T - 1
        k, m = (read_upper_triangle(job.with_suffix(ending)) for ending in (".sti", ".mas"))
    return Model(k, m), 3 * nodes + directions


def bracket(scale: float, random: Generator, on_rollers: bool = False) -> Model:
    """Clamped at the end of its foot. With one side on rollers too, nodes have two or three unknowns."""
    points, cells = meshes.bracket(scale, *random.uniform(9, 13, 2))
    clamped = points[:, 0] > meshes.BRACKET_LENGTH - ON_FACE
    supports = {"1,3": clamped, "2,2": (points[:, 1] < ON_FACE) & on_rollers}
    model, unknowns = export(Mesh(points, cells[:, TETRAHEDRON_NODES]), "C3D10", supports)
    model.near_null_space = rigid_modes(points.T)[:, unknowns]
    if not on_rollers:
        model.coordinates, model.unknowns_per_node = points[~clamped], 3
    return model


def tank(scale: float, random: Generator) -> Model:
    """A thin wall and a flat roof, pinned at the foot."""
    points, cells = meshes.drum(scale, random.uniform(1400, 1600))
    on_floor = points[:, 2] < ON_FACE
    cells = cells[~on_floor[cells].all(axis=1)]
    pinned = on_floor & np.isin(np.arange(len(points)), cells)
    model, unknowns = export(Mesh(points, cells), "S6", {"1,3": pinned})
    # CalculiX makes a solid of the shell, and exports no coordinates for that. So only translations.
    model.near_null_space = np.eye(3)[:, unknowns % 3]
    return model
