"""Raises the fundamental frequency of a bar with a tip mass, by moving material between its elements."""

import numpy as np
import scipy.sparse as sp
from epic_trilinos import Solver

ELEMENTS, TIP_MASS, STEP = 2000, 0.25, 0.1
H = 1 / ELEMENTS

# Length, modulus, density and volume are 1. Element e joins the nodes e − 1 and e, and node −1 is the wall.
stretch = sp.eye(ELEMENTS) - sp.eye(ELEMENTS, k=-1)


def assemble(areas: np.ndarray) -> tuple[sp.spmatrix, sp.spmatrix]:
    masses = abs(stretch).T @ areas * H / 2
    masses[-1] += TIP_MASS
    return stretch.T @ sp.diags(areas / H) @ stretch, sp.diags(masses)


areas = np.ones(ELEMENTS)
solver = Solver(*assemble(areas))
for step in range(31):
    result = solver.solve(1)
    value, x = result.eigenvalues[0], result.eigenvectors[:, 0]
    if step % 10 == 0:
        print(f"omega {np.sqrt(value):.5f}")
    # dλ/da = xᵀ(dK − λ dM)x for each element's area a, as xᵀMx = 1.
    slopes = (stretch @ x) ** 2 / H - value * (abs(stretch) @ x**2) * H / 2
    areas *= np.exp(STEP * slopes / (H * value))
    areas /= areas.mean()
    solver.update(*assemble(areas))
