"""The lowest natural frequencies of a steel cantilever, assembled by scikit-fem."""

import numpy as np
from epic_trilinos import eigsh  # In the place of: from scipy.sparse.linalg import eigsh
from skfem import Basis, BilinearForm, ElementTetP2, ElementVector, MeshTet, condense
from skfem.helpers import dot
from skfem.models.elasticity import lame_parameters, linear_elasticity

YOUNG, POISSON, DENSITY = 210e9, 0.3, 7850.0

mesh = MeshTet.init_tensor(np.linspace(0, 1, 21), np.linspace(0, 0.1, 4), np.linspace(0, 0.05, 3))
basis = Basis(mesh, ElementVector(ElementTetP2()))
stiffness = linear_elasticity(*lame_parameters(YOUNG, POISSON)).assemble(basis)
mass = BilinearForm(lambda u, v, _: DENSITY * dot(u, v)).assemble(basis)
K, M = condense(stiffness, mass, D=basis.get_dofs(lambda x: x[0] == 0), expand=False)

values, vectors = eigsh(K, k=6, M=M, sigma=0)
for frequency in np.sqrt(values) / (2 * np.pi):
    print(f"{frequency:8.2f} Hz")
