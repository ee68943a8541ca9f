"""What a generator returns."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse


@dataclass
class Model:
    a: sparse.spmatrix
    m: sparse.spmatrix | None = None
    # A row for each node, where every node has three unknowns.
    coordinates: np.ndarray | None = None
    # For the peers' multigrid: a vector in each row.
    near_null_space: np.ndarray | None = None
    unknowns_per_node: int = 1
