"""Irregular graphs, as the pencil of a normalised cut: (D − W) x = λ D x."""

import numpy as np
from numpy.random import Generator
from scipy import sparse, spatial

from .model import Model

PEOPLE, COMMUNITIES, LINKS_EACH, MOST_POPULAR = 200_000, 40, 6, 1000
POINTS, CLUSTERS, DIMENSIONS, NEIGHBOURS = 100_000, 15, 8, 12


def normalised_cut(links: sparse.csr_matrix) -> Model:
    """Of the largest component, without loops or directions."""
    weights = links.maximum(links.T)
    weights -= sparse.diags(weights.diagonal())
    component = sparse.csgraph.connected_components(weights)[1]
    kept = np.flatnonzero(component == np.bincount(component).argmax())
    weights = weights[kept][:, kept]
    degrees = sparse.diags(weights @ np.ones(len(kept)))
    return Model(degrees - weights, degrees)


def social(scale: float, random: Generator) -> Model:
    """Degrees that follow a power law, in communities of uneven size."""
    size = int(PEOPLE * scale)
    count = LINKS_EACH * size
    borders = np.r_[0, np.sort(random.choice(size, COMMUNITIES - 1, replace=False)), size]
    # Each vertex owns a stretch of a line as long as it is popular, and the ends of links fall on that line.
    line = np.r_[0, np.minimum(1 + random.pareto(1.5, size), MOST_POPULAR).cumsum()]
    tails = line.searchsorted(random.uniform(0, line[-1], count)) - 1
    home = borders.searchsorted(tails, "right") - 1
    stays = random.random(count) < random.uniform(0.7, 0.95, COMMUNITIES)[home]
    reach = np.where(stays, line[borders[[home, home + 1]]], [[0], [line[-1]]])
    heads = line.searchsorted(random.uniform(*reach)) - 1
    names = random.permutation(size)
    links = sparse.csr_matrix((np.ones(count), (names[tails], names[heads])), (size, size))
    return normalised_cut(links.sign())


def neighbours(scale: float, random: Generator) -> Model:
    """The nearest neighbours among overlapping clusters, as in spectral clustering."""
    size = int(POINTS * scale)
    centres = random.normal(0, 1.6, (CLUSTERS, DIMENSIONS))
    points = centres[random.integers(CLUSTERS, size=size)] + random.normal(size=(size, DIMENSIONS))
    distances, nearest = spatial.cKDTree(points).query(points, NEIGHBOURS + 1, eps=0.5)
    weights = np.exp(-np.square(distances / distances[:, -1:]))
    rows = np.repeat(np.arange(size), NEIGHBOURS + 1)
    return normalised_cut(sparse.csr_matrix((weights.ravel(), (rows, nearest.ravel())), (size, size)))
