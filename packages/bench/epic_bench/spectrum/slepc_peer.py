"""A program that solves one case with SLEPc: slepc_peer.py PROBLEM OUTPUT OPTIONS.

It writes report.json and vectors.npy as `epic` does. It imports no SciPy, which would count as its memory.
"""

import json
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np

# Debian keeps these modules off Python's path.
for library in ("petsc", "slepc"):
    sys.path += map(str, Path(f"/usr/lib/{library}dir").glob("*/*-real/lib/python3/dist-packages"))

from petsc4py import PETSc  # noqa: E402
from slepc4py import SLEPc  # noqa: E402


def load(stem: Path) -> Any:
    offsets = np.fromfile(f"{stem}.offsets", np.int32)
    arrays = offsets, np.fromfile(f"{stem}.columns", np.int32), np.fromfile(f"{stem}.values")
    matrix = PETSc.Mat().createAIJ(len(offsets) - 1, csr=arrays)
    matrix.setOption(PETSc.Mat.Option.SYMMETRIC, True)
    return matrix


def save_vectors(solver: Any, count: int, path: Path) -> None:
    """One at a time, so that the peak memory is the solver's."""
    vector = solver.getOperators()[0].createVecRight()
    with path.open("wb") as file:
        header = {"descr": "<f8", "fortran_order": True, "shape": (vector.getSize(), count)}
        np.lib.format.write_array_header_1_0(file, header)
        for j in range(count):
            solver.getEigenvector(j, vector)
            file.write(vector.array_r.tobytes())


def main(problem: Path, output: Path, options: str) -> None:
    PETSc.Options().insertString(options)
    buckling = (problem / "kg.values").exists()
    left, right = (load(problem / name) for name in (("kg", "a") if buckling else ("a", "m")))
    right.setOption(PETSc.Mat.Option.SPD, True)

    start = time.perf_counter()
    solver = SLEPc.EPS().create()
    solver.setOperators(left, right)
    solver.setFromOptions()
    solver.setUp()
    set_up = time.perf_counter()
    solver.solve()
    solved = time.perf_counter()

    count = min(solver.getConverged(), solver.getDimensions()[0])
    values = [solver.getEigenvalue(j).real for j in range(count)]
    report = {
        "eigenvalues": [-1 / value for value in values] if buckling else values,
        "setup_seconds": set_up - start,
        "solve_seconds": solved - set_up,
    }
    (output / "report.json").write_text(json.dumps(report))
    save_vectors(solver, count, output / "vectors.npy")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3])
