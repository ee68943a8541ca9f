"""The jobs' matrices. `scale` multiplies their rows, roughly."""

from functools import reduce

import numpy as np
from scipy import sparse

Pencil = tuple[sparse.csr_matrix, sparse.csr_matrix]


def differences(points: int) -> sparse.spmatrix:
    """From the inner points of a line to its edges."""
    return sparse.eye(points + 1, points) - sparse.eye(points + 1, points, k=-1)


def sides(rows: float, dimensions: int) -> list[int]:
    """Unequal, so that no eigenvalue is multiple."""
    return [max(4, round(rows ** (1 / dimensions) * (0.9 + 0.13 * axis))) for axis in range(dimensions)]


def gradient(shape: list[int]) -> sparse.csr_matrix:
    blocks = [
        reduce(sparse.kron, [differences(n) if j == axis else sparse.eye(n) for j, n in enumerate(shape)])
        for axis in range(len(shape))
    ]
    return sparse.csr_matrix(sparse.vstack(blocks))


def designs(rows: float, dimensions: int, steps: int) -> list[Pencil]:
    """A membrane or a fluid, whose stiffness and density drift by up to 2 % a step."""
    g = gradient(sides(rows, dimensions))
    place = np.linspace(0, 9, g.shape[1])
    pencils = []
    for step in range(steps):
        density = 1 + 0.3 * np.sin(place + 0.06 * step)
        stiffness = g.T @ sparse.diags(abs(g) @ density**2) @ g
        pencils.append((sparse.csr_matrix(stiffness), sparse.diags(density, format="csr")))
    return pencils


def term_counts(scale: float) -> sparse.csr_matrix:
    """Documents of 60 words each. Half of the words are common, and half belong to one of 80 topics."""
    random = np.random.default_rng(1)
    documents, terms, length = round(60_000 * scale), round(25_000 * scale), 60
    ranks = (terms ** random.random((documents, length))).astype(int)
    offsets = random.integers(80, size=(documents, 1)) * (terms // 80) * (np.arange(length) % 2)
    places = np.repeat(np.arange(documents), length), ((ranks + offsets) % terms).ravel()
    return sparse.csr_matrix((np.ones(documents * length), places), (documents, terms)).log1p()


def magnetic_lattice(rows: float) -> sparse.csr_matrix:
    """An electron on a square lattice with a random potential, and a flux quantum through every 25 cells."""
    side = int(np.ceil(rows**0.5))
    step = sparse.eye(side, k=1)
    phases = sparse.diags(np.exp(2j * np.pi * np.arange(side) / 25))
    hops = sparse.kron(step, sparse.eye(side)) + sparse.kron(phases, step)
    return sparse.csr_matrix(
        sparse.diags(4 + np.random.default_rng(1).random(side**2)) - hops - hops.conj().T
    )
