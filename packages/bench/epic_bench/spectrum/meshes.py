"""Unstructured meshes from gmsh. `scale` multiplies the number of nodes, roughly."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

# gmsh's numbers for the linear triangle and tetrahedron, by dimension.
SIMPLEX_TYPES = {2: 2, 3: 4}
# Each gives over 50,000 rows, where a factor takes seconds.
ROOM_EDGE, SURFACE_EDGE, CAVITY_EDGE = 0.135, 0.0185, 0.065
# Keeps gmsh from crowding the corners with tiny cells.
SHORTEST_EDGE_SHARE = 1 / 3


class Mesh(NamedTuple):
    points: np.ndarray
    cells: np.ndarray


@contextmanager
def modeller() -> Iterator[Any]:
    import gmsh  # Here, so that the tests need none.

    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    try:
        yield gmsh
    finally:
        gmsh.finalize()


def triangulate(gmsh: Any, dimension: int, edge: float, scale: float) -> Mesh:
    longest = edge / scale ** (1 / dimension)
    gmsh.model.occ.synchronize()
    gmsh.option.setNumber("Mesh.MeshSizeMax", longest)
    gmsh.option.setNumber("Mesh.MeshSizeMin", longest * SHORTEST_EDGE_SHARE)
    gmsh.model.mesh.generate(dimension)
    tags, points, _ = gmsh.model.mesh.getNodes()
    cells, nodes = gmsh.model.mesh.getElementsByType(SIMPLEX_TYPES[dimension])
    used, numbers = np.unique(nodes, return_inverse=True)
    position = np.zeros(int(tags.max()) + 1, int)
    position[tags] = np.arange(len(tags))
    return Mesh(points.reshape(-1, 3)[position[used]], numbers.reshape(len(cells), -1))


def room(scale: float) -> Mesh:
    """A hall with two pillars and a stage."""
    with modeller() as gmsh:
        shapes = gmsh.model.occ
        hall = shapes.addBox(0, 0, 0, dx=12.02, dy=8, dz=4)
        pillars = [shapes.addCylinder(x, 3, 0, dx=0, dy=0, dz=4, r=0.5) for x in (3, 8)]
        stage = shapes.addBox(9, 5, 0, dx=5, dy=4, dz=2)
        shapes.cut([(3, hall)], [(3, solid) for solid in [*pillars, stage]])
        return triangulate(gmsh, 3, ROOM_EDGE, scale)


def surface(scale: float) -> Mesh:
    """The skin of a ring fused with a ball."""
    with modeller() as gmsh:
        shapes = gmsh.model.occ
        ring, ball = shapes.addTorus(0, 0, 0, r1=1, r2=0.35), shapes.addSphere(1, 0.1, 0.2, radius=0.651)
        shapes.fuse([(3, ring)], [(3, ball)])
        return triangulate(gmsh, 2, SURFACE_EDGE, scale)


def cavity(scale: float) -> Mesh:
    """A pillbox."""
    with modeller() as gmsh:
        gmsh.model.occ.addCylinder(0, 0, 0, dx=0, dy=0, dz=1.202, r=1)
        return triangulate(gmsh, 3, CAVITY_EDGE, scale)
