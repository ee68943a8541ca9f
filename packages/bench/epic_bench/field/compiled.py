"""One solve by a compiled peer: shift-invert on MUMPS, Anasazi's LOBPCG, PRIMME or SLEPc."""

import statistics
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from .. import candidates, launch, places
from ..launch import Answer
from ..problem import TOLERANCE, write_matrix
from . import judge, program, settings
from .problems import Problem
from .scipy_peer import INVERTED_SHARE

# PORD is the only nested dissection in Debian's MUMPS. Only a singular M needs the vectors purified.
MUMPS_OPTIONS = "-st_mat_mumps_icntl_7 4 -eps_purify 0"


def shift_of(problem: Problem) -> float:
    """Makes A definite, and leaves the wanted values well apart."""
    values = judge.reference(problem)
    if problem.recipe.null_modes:
        return values[problem.recipe.null_modes] / 4
    return 0 if values[0] > 0 else np.ptp(values) / 4 - values[0]


def pencil_files(problem: Problem, standard: bool = False) -> dict[str, str]:
    """Of the shifted pencil, scaled so that each peer's own test is close to EPIC's."""
    directory = problem.directory / ("standard" if standard else "pencil")
    if not directory.exists():
        a, m = program.load(problem.directory)
        if standard and m is not None:
            a, m = m.power(-0.5) @ a @ m.power(-0.5), None
        identity = sparse.identity(a.shape[0])
        unit = 1 if m is None else m.shape[0] / m.sum()
        partial = directory.with_suffix(".partial")
        partial.mkdir(exist_ok=True)
        write_matrix(partial / "a", unit * (a + shift_of(problem) * (identity if m is None else m)))
        if m is not None:
            write_matrix(partial / "m", unit * m)
        partial.rename(directory)
    return {path.stem: str(path.with_suffix("")) for path in directory.glob("*.values")}


def submit(name: str, problem: Problem, limit: float, request: dict[str, Any]) -> Answer:
    modes: Path = problem.directory / "rigid_modes"
    common = problem.facts | {
        "pairs": problem.recipe.pairs,
        "limit_seconds": limit,
        "limit_processor_time": False,
    }
    answer = launch.submit(
        places.program(name), common | ({"rigid_modes": str(modes)} if modes.exists() else {}) | request
    )
    return replace(answer, values=answer.values - shift_of(problem))


def with_mumps(problem: Problem, limit: float) -> Answer:
    options = candidates.slepc_options("shift-invert", problem.recipe.pairs)["Krylov-Schur, MUMPS"]
    request = {"solver": "slepc", "method": {"options": f"{options} {MUMPS_OPTIONS}"}, "amg": None}
    return submit(
        "petsc", problem, limit, pencil_files(problem) | request | {"tolerance": INVERTED_SHARE * TOLERANCE}
    )


def iterate(
    solver: str,
    problem: Problem,
    choice: settings.Choice,
    tolerance: float,
    limit: float,
    is_trial: bool = False,
) -> Answer:
    method = settings.methods(solver, problem)[choice.method]
    amg = settings.preconditioners(solver, problem)[choice.preconditioner]
    if solver == "slepc" and amg is None:
        kind = "jacobi" if choice.preconditioner == settings.JACOBI else "none"
        method = {
            "options": f"{method['options']} -eps_smallest_real -st_ksp_type preonly -st_pc_type {kind}"
        }
    # A peer's test is relative to the shifted value.
    values = judge.reference(problem)[problem.recipe.null_modes :]
    tolerance *= statistics.geometric_mean(abs(values) / (values + shift_of(problem)))
    request = {"solver": solver, "method": method, "amg": amg, "tolerance": tolerance}
    files = pencil_files(problem, standard=choice.preconditioner == settings.NONE)
    name = "petsc" if solver == "slepc" or choice.preconditioner.startswith("BoomerAMG") else "trilinos"
    return submit(name, problem, limit, files | request | {"limit_processor_time": is_trial})
