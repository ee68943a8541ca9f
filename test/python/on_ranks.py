"""test_manners.py runs this on three ranks."""

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
from epic_trilinos import solve
from mpi4py import MPI
from numpy.testing import assert_allclose
from pencils import assert_pairs, consistent_mass, indefinite, spectrum
from scipy.sparse.linalg import LinearOperator

N = 90
comm = MPI.COMM_WORLD
m = consistent_mass(N)

for bounds, dtype in [((0, 20, 55, N), float), ((0, 40, 40, N), complex)]:
    own = slice(*bounds[comm.rank : comm.rank + 2])
    a = indefinite(N, dtype)
    result = solve(a[own], 4, m[own], certify=True, comm=comm)
    assert result.certificate == "inertia"
    assert_allclose(result.eigenvalues, spectrum(a, m)[:4])
    assert_pairs(a, m, result.eigenvalues, np.vstack(comm.allgather(result.eigenvectors)), 1e-6)

a = indefinite(N)
own = slice(30 * comm.rank, 30 * comm.rank + 30)
operator = LinearOperator((30, 30), lambda x: a[own] @ np.concatenate(comm.allgather(x)), dtype=float)
assert_allclose(solve(operator, 2, comm=comm).eigenvalues, spectrum(a)[:2])

columns = sp.csr_matrix(a[:, ::-10])
free = scipy.linalg.null_space(columns.toarray().T)
result = solve(a[own], 2, constraints=columns[own], comm=comm)
assert_allclose(result.eigenvalues, np.linalg.eigvalsh(free.T @ a @ free)[:2])

# What goes wrong on one rank ends the solve on all.
with pytest.raises(ValueError, match="start"):
    solve(a[own], start=np.ones(29 if comm.rank == 1 else 30), comm=comm)
with pytest.raises(ZeroDivisionError if comm.rank == 1 else RuntimeError):
    solve(operator, progress=lambda _: 1 / (comm.rank - 1), comm=comm)
assert solve(operator, progress=lambda _: comm.rank != 2, comm=comm).stop_reason == "interrupted"

if comm.rank == 0:
    print("passed")
