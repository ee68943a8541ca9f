"""Unstructured meshes from gmsh. `scale` multiplies the number of nodes, roughly."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

# gmsh's numbers for the triangle and the tetrahedron, by dimension and order.
SIMPLEX_TYPES = {(2, 1): 2, (3, 1): 4, (2, 2): 9, (3, 2): 11}
# Each gives over 50,000 rows, where a factor takes seconds.
ROOM_EDGE, SURFACE_EDGE, CAVITY_EDGE, BRACKET_EDGE, TANK_EDGE = 0.135, 0.0185, 0.065, 3.2, 48
BRACKET_LENGTH = 120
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


def triangulate(gmsh: Any, dimension: int, edge: float, scale: float, order: int = 1) -> Mesh:
    longest = edge / scale ** (1 / dimension)
    gmsh.model.occ.synchronize()
    gmsh.option.setNumber("Mesh.MeshSizeMax", longest)
    gmsh.option.setNumber("Mesh.MeshSizeMin", longest * SHORTEST_EDGE_SHARE)
    # Straight edges, since curved ones can turn a coarse cell inside out.
    gmsh.option.setNumber("Mesh.SecondOrderLinear", 1)
    gmsh.model.mesh.generate(dimension)
    gmsh.model.mesh.setOrder(order)
    tags, points, _ = gmsh.model.mesh.getNodes()
    cells, nodes = gmsh.model.mesh.getElementsByType(SIMPLEX_TYPES[dimension, order])
    used, numbers = np.unique(nodes, return_inverse=True)
    position = np.zeros(int(tags.max()) + 1, int)
    position[tags] = np.arange(len(tags))
    return Mesh(points.reshape(-1, 3)[position[used]], numbers.reshape(len(cells), -1))


def room(scale: float, length: float = 12.02) -> Mesh:
    """A hall with two pillars and a stage."""
    with modeller() as gmsh:
        shapes = gmsh.model.occ
        hall = shapes.addBox(0, 0, 0, dx=length, dy=8, dz=4)
        pillars = [shapes.addCylinder(x, 3, 0, dx=0, dy=0, dz=4, r=0.5) for x in (3, 8)]
        stage = shapes.addBox(9, 5, 0, dx=5, dy=4, dz=2)
        shapes.cut([(3, hall)], [(3, solid) for solid in [*pillars, stage]])
        return triangulate(gmsh, 3, ROOM_EDGE, scale)


def surface(scale: float, radius: float = 0.651) -> Mesh:
    """The skin of a ring fused with a ball."""
    with modeller() as gmsh:
        shapes = gmsh.model.occ
        ring, ball = shapes.addTorus(0, 0, 0, r1=1, r2=0.35), shapes.addSphere(1, 0.1, 0.2, radius=radius)
        shapes.fuse([(3, ring)], [(3, ball)])
        return triangulate(gmsh, 2, SURFACE_EDGE, scale)


def cavity(scale: float) -> Mesh:
    """A pillbox."""
    with modeller() as gmsh:
        gmsh.model.occ.addCylinder(0, 0, 0, dx=0, dy=0, dz=1.202, r=1)
        return triangulate(gmsh, 3, CAVITY_EDGE, scale)


def bracket(scale: float, wall: float, rib: float) -> Mesh:
    """An angle with a rib and three bolt holes, in quadratic tetrahedra."""
    with modeller() as gmsh:
        shapes = gmsh.model.occ
        foot = shapes.addBox(0, 0, 0, dx=BRACKET_LENGTH, dy=80, dz=wall)
        back = shapes.addBox(0, 0, 0, dx=wall, dy=80, dz=100)
        wedge = [(3, shapes.addWedge(0, 0, 0, dx=90, dy=75, dz=rib))]
        shapes.rotate(wedge, 0, 0, 0, ax=1, ay=0, az=0, angle=np.pi / 2)
        shapes.translate(wedge, dx=0, dy=45, dz=0)
        body = shapes.fuse([(3, foot)], [(3, back), *wedge])[0]
        holes = [shapes.addCylinder(100, y, -1, dx=0, dy=0, dz=30, r=7) for y in (15, 65)]
        holes.append(shapes.addCylinder(-1, 40, 86, dx=30, dy=0, dz=0, r=8))
        shapes.cut(body, [(3, hole) for hole in holes])
        return triangulate(gmsh, 3, BRACKET_EDGE, scale, order=2)


def drum(scale: float, height: float) -> Mesh:
    """The skin of an upright cylinder, in quadratic triangles."""
    with modeller() as gmsh:
        gmsh.model.occ.addCylinder(0, 0, 0, dx=0, dy=0, dz=height, r=500)
        return triangulate(gmsh, 2, TANK_EDGE, scale, order=2)
