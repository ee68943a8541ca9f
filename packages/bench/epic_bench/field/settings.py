"""The preconditioners and methods that are tried for the iterative peers. The likeliest comes first."""

from typing import NamedTuple

from .. import candidates
from ..candidates import Options
from .problems import Problem

TITLES = {"lobpcg": "Anasazi LOBPCG", "primme": "PRIMME", "slepc": "SLEPc"}
NONE, JACOBI, KRYLOV_SCHUR = "no preconditioner", "Jacobi", "Krylov-Schur"
ONLY_JACOBI = {
    "max levels": 1,
    "coarse: type": "RELAXATION",
    "coarse: params": {"relaxation: type": "Jacobi"},
}


class Choice(NamedTuple):
    preconditioner: str
    method: str

    def __str__(self) -> str:
        return "; ".join(self)


def muelu_cycles(problem: Problem) -> dict[str, Options]:
    known = candidates.muelu_cycles(problem.name)
    cycles = {label: known[label] for label in ("Chebyshev 2", "symmetric Gauss-Seidel")}
    if problem.recipe.is_mesh:
        cycles["Chebyshev 2 on blocks"] = known["Chebyshev 2 on blocks"]
    else:
        # Smoothing the aggregates of an expander fills the coarse levels.
        cycles["unsmoothed, Chebyshev 1"] = known["Chebyshev 1"] | {"multigrid algorithm": "unsmoothed"}
    if problem.recipe.kind == "structure":
        cycles["Chebyshev 3 on blocks"] = known["Chebyshev 3"] | {"one column at a time": False}
    return {f"MueLu, {label}": cycle for label, cycle in cycles.items()}


def boomeramg_cycles(problem: Problem) -> dict[str, Options]:
    known = candidates.boomeramg_cycles("elasticity3d")
    labels = ["HMIS, 1 aggressive level", "HMIS, threshold 0.5"]
    labels += ["HMIS, nodal, rotations interpolated"] * (problem.name == "bracket")
    return {f"BoomerAMG, {label}": known[label] for label in labels}


def preconditioners(solver: str, problem: Problem) -> dict[str, Options | None]:
    found: dict[str, Options | None] = {}
    if not problem.recipe.is_mesh:
        found[NONE] = None
    # A graph without a preconditioner is scaled by its degrees, which is Jacobi already.
    if problem.recipe.kind == "hamiltonian":
        found[JACOBI] = None if solver == "slepc" else ONLY_JACOBI
    if solver != "slepc":
        found |= muelu_cycles(problem)
    if solver != "lobpcg":
        found |= boomeramg_cycles(problem)
    return found


def methods(solver: str, problem: Problem) -> dict[str, Options]:
    pairs = problem.recipe.pairs
    if solver == "lobpcg":
        known = candidates.lobpcg_methods(pairs)
        # The weak cycle of a structure wants spare columns.
        wide = problem.recipe.kind == "structure"
        first = f"block {pairs + pairs // 5}" if wide else f"block {max(1, pairs // 5)}, locking"
        return {label: known[label] for label in [first, *reversed(known)]}
    if solver == "primme":
        known = candidates.primme_methods(pairs)
        labels = ["GD_plusK", "JDQMR_ETol", "DYNAMIC", "GD_plusK, block 2, basis 24, keeps 10"]
        return {label: known[label] for label in labels}
    davidson, block = candidates.slepc_options("slepc-gd", pairs), max(4, min(16, pairs // 2))
    labels = ["block 1, basis 16, keeps 6 + 1", "block 2, basis 24, keeps 10 + 1"]
    options = {f"GD, {label}": davidson[label] for label in labels}
    options[f"LOBPCG, block {block}"] = f"-eps_type lobpcg -eps_lobpcg_blocksize {block}"
    options[KRYLOV_SCHUR] = f"-eps_type krylovschur -eps_ncv {max(2 * pairs, pairs + 20)}"
    return {label: {"options": words} for label, words in options.items()}


def choices(solver: str, problem: Problem) -> list[Choice]:
    return [
        Choice(preconditioner, method)
        for preconditioner in preconditioners(solver, problem)
        for method in methods(solver, problem)
        if method != KRYLOV_SCHUR or preconditioner == NONE
    ]
