"""Finite-element matrices, by name: "a", with the mass "m", the stress stiffness "kg" or the gradient "g"."""

import functools
import itertools
import math

import numpy as np
from scipy import sparse

from .meshes import Mesh

Matrices = dict[str, sparse.spmatrix]
# Cubes along each axis: 55,695 rows, and thick enough that rounding leaves room for the tolerance.
PLATE_CELLS = (80, 48, 4)
# Lamé's constants for a Young's modulus of 1 and a Poisson's ratio of 0.3.
LAME_FIRST, SHEAR_MODULUS = 15 / 26, 5 / 13
# Compression along the plate and tension across it, which makes K_G indefinite.
PLATE_STRESS = (-1e-3, 3e-4, 0)


def assemble(unknowns: np.ndarray, blocks: np.ndarray) -> sparse.csr_matrix:
    size = unknowns.shape[1]
    rows, columns = np.repeat(unknowns, size, axis=1), np.tile(unknowns, size)
    return sparse.csr_matrix((blocks.ravel(), (rows.ravel(), columns.ravel())))


def barycentric_gradients(mesh: Mesh) -> tuple[np.ndarray, np.ndarray]:
    """Those on each cell, and its measure as a 1 x 1 block."""
    edges = mesh.points[mesh.cells[:, 1:]] - mesh.points[mesh.cells[:, :1]]
    gram = edges @ edges.transpose(0, 2, 1)
    slopes = np.linalg.solve(gram, edges)
    measure = np.sqrt(np.linalg.det(gram)) / math.factorial(edges.shape[1])
    return np.concatenate([-slopes.sum(axis=1, keepdims=True), slopes], axis=1), measure[:, None, None]


def simplex_mass(corners: int) -> np.ndarray:
    return (1 + np.eye(corners)) / (corners * (corners + 1))


def laplacian(mesh: Mesh) -> Matrices:
    """Linear elements with a free boundary."""
    slopes, measure = barycentric_gradients(mesh)
    return {
        "a": assemble(mesh.cells, measure * slopes @ slopes.transpose(0, 2, 1)),
        "m": assemble(mesh.cells, measure * simplex_mass(mesh.cells.shape[1])),
    }


def maxwell(mesh: Mesh) -> Matrices:
    """Edge elements inside a conducting wall. The gradient spans the null space of A."""
    nodes, cells = len(mesh.points), np.sort(mesh.cells, axis=1)
    tail, head = np.array(list(itertools.combinations(range(4), 2))).T
    ends = np.stack([cells[:, tail], cells[:, head]], axis=2).reshape(-1, 2)
    edges, numbers = np.unique(ends, axis=0, return_inverse=True)
    slopes, volume = barycentric_gradients(Mesh(mesh.points, cells))
    curls, dots = 2 * np.cross(slopes[:, tail], slopes[:, head]), slopes @ slopes.transpose(0, 2, 1)
    # An edge's function is φ_tail ∇φ_head − φ_head ∇φ_tail.
    terms = [(1, tail, head), (-1, head, tail)]
    mass = sum(
        sign * other_sign * simplex_mass(4)[np.ix_(p, r)] * dots[:, q][:, :, s]
        for (sign, p, q), (other_sign, r, s) in itertools.product(terms, terms)
    )

    all_faces = cells[:, list(itertools.combinations(range(4), 3))].reshape(-1, 3)
    faces, neighbours = np.unique(all_faces, axis=0, return_counts=True)
    wall = faces[neighbours == 1]
    free = ~np.isin(edges @ [nodes, 1], wall[:, [[0, 1], [0, 2], [1, 2]]] @ [nodes, 1])
    signs = np.tile([-1.0, 1.0], len(edges))
    gradient = sparse.csr_matrix((signs, edges.ravel(), 2 * np.arange(len(edges) + 1)))
    unknowns = numbers.reshape(len(cells), -1)
    return {
        "a": assemble(unknowns, volume * curls @ curls.transpose(0, 2, 1))[free][:, free],
        "m": assemble(unknowns, volume * mass)[free][:, free],
        "g": gradient[free][:, np.setdiff1d(np.arange(nodes), wall)],
    }


def line_integrals(cells: int, left_derived: bool, right_derived: bool, clamped: bool) -> sparse.csr_matrix:
    """Of the products of hat functions, or their derivatives, on a line of unit cells."""
    slope, mean = np.array([-1.0, 1.0]), np.array([0.5, 0.5])
    block = np.outer(slope if left_derived else mean, slope if right_derived else mean)
    if not (left_derived or right_derived):
        block = simplex_mass(2)
    line = assemble(np.arange(cells)[:, None] + [0, 1], np.tile(block, (cells, 1, 1)))
    return line[1:-1, 1:-1] if clamped else line


def stressed_plate(scale: float) -> Matrices:
    """Trilinear cubes, clamped on the four narrow sides, under a uniform stress."""
    length, width, thickness = PLATE_CELLS
    axes = [(round(length * scale**0.5), True), (round(width * scale**0.5), True), (thickness, False)]

    def integrals(i: int, j: int) -> sparse.spmatrix:
        """Of ∂φ/∂x_i ∂ψ/∂x_j."""
        lines = [line_integrals(cells, k == i, k == j, clamped) for k, (cells, clamped) in enumerate(axes)]
        return functools.reduce(functools.partial(sparse.kron, format="csr"), lines)

    def coupling(i: int, j: int) -> sparse.spmatrix:
        along, across = np.outer(np.eye(3)[i], np.eye(3)[j]), np.eye(3) * (i == j)
        return sparse.kron(integrals(i, j), LAME_FIRST * along + SHEAR_MODULUS * (along.T + across), "csr")

    stress_stiffness = sum(stress * integrals(k, k) for k, stress in enumerate(PLATE_STRESS))
    return {
        "a": sum(coupling(i, j) for i in range(3) for j in range(3)),
        "kg": sparse.kron(stress_stiffness, sparse.identity(3), "csr"),
    }
