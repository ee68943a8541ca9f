"""Quantum Hamiltonians. They are indefinite, and have no mass matrix."""

import functools
import math

import numpy as np
from numpy.random import Generator
from scipy import sparse

from .model import Model

SITES = 22
GRID_POINTS, HALF_WIDTH, ATOMS = 48, 12, 40
# To eighth order, from the centre outwards.
SECOND_DERIVATIVE = np.array([-205 / 72, 8 / 5, -1 / 5, 8 / 315, -1 / 560])


def exchange(states: np.ndarray, i: int, j: int) -> sparse.spmatrix:
    """S_i · S_j, which is half the swap of the two spins, less a quarter."""
    differ = (states >> i ^ states >> j) & 1
    swapped = states.searchsorted(states ^ differ * (1 << i | 1 << j))
    swap = sparse.csr_matrix((np.ones(len(states)), swapped, np.arange(len(states) + 1)))
    return swap / 2 - sparse.identity(len(states)) / 4


def heisenberg_ring(sites: int, frustration: float) -> sparse.spmatrix:
    """On the strings of bits with no net magnetisation."""
    states = np.array([state for state in range(1 << sites) if 2 * state.bit_count() == sites])
    bonds = [(i, reach, coupling) for reach, coupling in ((1, 1), (2, frustration)) for i in range(sites)]
    return sum(coupling * exchange(states, i, (i + reach) % sites) for i, reach, coupling in bonds)


def spins(scale: float, random: Generator) -> Model:
    return Model(heisenberg_ring(2 * round((SITES + math.log2(scale)) / 2), random.uniform(0.2, 0.4)))


def molecule(scale: float, random: Generator) -> Model:
    """Gaussian wells on a grid, as in real-space electronic structure."""
    side = round(GRID_POINTS * scale ** (1 / 3))
    axis = np.linspace(-HALF_WIDTH, HALF_WIDTH, side)
    offsets = np.arange(1 - len(SECOND_DERIVATIVE), len(SECOND_DERIVATIVE))
    line = sparse.diags(SECOND_DERIVATIVE[abs(offsets)], offsets, (side, side)) / (axis[1] - axis[0]) ** 2
    points = np.reshape(np.meshgrid(axis, axis, axis), (3, -1)).T
    wells = sum(
        np.exp(-np.square(points - atom).sum(axis=1) / 4) for atom in random.uniform(-7, 7, (ATOMS, 3))
    )
    return Model(-functools.reduce(sparse.kronsum, [line] * 3) / 2 - 3 * sparse.diags(wells))
