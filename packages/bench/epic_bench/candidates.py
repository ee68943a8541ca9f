"""The solvers, and the settings that are tried for each. In each list the first is the most cautious."""

from dataclasses import dataclass
from typing import Any

Options = dict[str, Any]


@dataclass(frozen=True)
class Solver:
    title: str
    # Its name in the program that runs it, and the multigrid that it is given.
    engine: str
    amg: str | None

    @property
    def program(self) -> str:
        return "trilinos" if self.engine == "epic" or self.amg == "MueLu" else "petsc"


SOLVERS = {
    "epic": Solver("EPIC", "epic", None),
    "epic-muelu": Solver("EPIC, user's MueLu", "epic", "MueLu"),
    "lobpcg": Solver("Anasazi LOBPCG", "lobpcg", "MueLu"),
    "davidson": Solver("Anasazi Block Davidson", "davidson", "MueLu"),
    "primme-muelu": Solver("PRIMME, MueLu", "primme", "MueLu"),
    "primme-boomer": Solver("PRIMME, BoomerAMG", "primme", "BoomerAMG"),
    "slepc-lobpcg": Solver("SLEPc LOBPCG", "slepc", "BoomerAMG"),
    "slepc-gd": Solver("SLEPc GD", "slepc", "BoomerAMG"),
    "hypre-lobpcg": Solver("hypre LOBPCG", "hypre", "BoomerAMG"),
    "shift-invert": Solver("Shift-invert Lanczos", "slepc", None),
}
PEERS = [name for name, solver in SOLVERS.items() if solver.engine != "epic"]
OTHER_PEERS = [name for name in PEERS if name != "lobpcg"]


@dataclass(frozen=True)
class Settings:
    """A solver with the labels of its method and its multigrid cycle."""

    solver: str
    method: str
    amg: str | None


def muelu_cycles(family: str) -> dict[str, Options]:
    base = {"coarse: max size": 1000, "transpose: use implicit": True, "one column at a time": True}

    def chebyshev(degree: int, ratio: float) -> Options:
        options = {"chebyshev: degree": degree, "chebyshev: ratio eigenvalue": ratio}
        return base | {"smoother: type": "CHEBYSHEV", "smoother: params": options}

    seidel = {
        "smoother: type": "RELAXATION",
        "smoother: params": {"relaxation: type": "Symmetric Gauss-Seidel"},
    }
    cycles = {
        "Chebyshev 2": chebyshev(2, 7.0),
        "Chebyshev 1": chebyshev(1, 4.0),
        "Chebyshev 3": chebyshev(3, 10.0),
        "Chebyshev 2 on blocks": chebyshev(2, 7.0) | {"one column at a time": False},
        "symmetric Gauss-Seidel": base | seidel,
    }
    if family in ("anisotropic2d", "G2_circuit"):
        dropping = {"aggregation: drop tol": 0.02}
        return {f"{label}, drop 0.02": cycle | dropping for label, cycle in cycles.items()} | cycles
    return cycles


# The KLU2 of Debian's Trilinos 13.2, MueLu's coarse solver, is wrong on more than one rank.
COARSEST_ON_ONE_RANK = {
    "repartition: enable": True,
    "repartition: partitioner": "zoltan2",
    "repartition: start level": 2,
    "repartition: min rows per proc": 1000,
    "repartition: params": {"algorithm": "block"},
}


def boomeramg_cycles(family: str) -> dict[str, Options]:
    """hypre's defaults are HMIS coarsening, extended+i interpolation and l1 Gauss-Seidel."""
    cycles: dict[str, Options] = {
        "HMIS": {},
        "HMIS, 1 aggressive level": {"AggNumLevels": 1},
        "HMIS, 1 aggressive level, 2 paths": {"AggNumLevels": 1, "NumPaths": 2},
        "HMIS, 1 aggressive level, symmetric smoother": {"AggNumLevels": 1, "RelaxType": 6},
        "HMIS, threshold 0.5": {"StrongThreshold": 0.5},
    }
    if family == "elasticity3d":
        nodal = {"Nodal": 4, "NodalDiag": 1, "InterpVecVariant": 2, "InterpVecQMax": 4}
        cycles["HMIS, nodal, rotations interpolated"] = nodal | {"StrongThreshold": 0.5}
    return cycles


def cycles(solver: str, family: str) -> dict[str, Options]:
    kind = SOLVERS[solver].amg
    return {} if kind is None else muelu_cycles(family) if kind == "MueLu" else boomeramg_cycles(family)


def lobpcg_methods(pairs: int) -> dict[str, Options]:
    def method(block: int, full: bool) -> Options:
        locking = {"Use Locking": block < pairs, "Max Locked": pairs}
        return locking | {"Block Size": block, "Full Ortho": full, "Maximum Iterations": 100_000}

    blocks = [1] if pairs == 1 else [pairs, pairs + pairs // 5, *(max(1, pairs // n) for n in (2, 5, 10))]
    methods = {f"block {pairs}, full ortho": method(pairs, True)}
    return methods | {f"block {b}{', locking' if b < pairs else ''}": method(b, False) for b in blocks}


def davidson_methods(pairs: int) -> dict[str, Options]:
    shapes = [(1, 20, 8), (1, 12, 5), (1, 8, 3)] + ([] if pairs == 1 else [(2, 10, 4), (1, 32, 16)])
    fixed = {"Use Locking": pairs > 1, "Max Locked": pairs, "Maximum Restarts": 100_000}
    return {
        f"block {block}, basis {block * blocks}, keeps {block * kept}": fixed
        | {"Block Size": block, "Num Blocks": blocks, "Num Restart Blocks": kept}
        for block, blocks, kept in shapes
    }


def primme_methods(pairs: int) -> dict[str, Options]:
    presets = ("GD_Olsen_plusK", "GD_plusK", "JDQMR", "JDQMR_ETol", "DYNAMIC")
    methods: dict[str, Options] = {preset: {"method": preset} for preset in presets}
    shapes = [(1, 8, 3)] + [(1, 24, 12), (2, 24, 10)] * (pairs > 1) + [(4, 32, 16)] * (pairs > 10)
    for block, basis, kept in shapes:
        shape = {"maxBlockSize": block, "maxBasisSize": basis, "minRestartSize": kept}
        methods[f"GD_plusK, block {block}, basis {basis}, keeps {kept}"] = {"method": "GD_plusK"} | shape
    return methods


def slepc_options(solver: str, pairs: int) -> dict[str, str]:
    if solver == "shift-invert":
        common = "-eps_type krylovschur -eps_target 0 -st_type sinvert -st_pc_type cholesky"
        return {
            f"Krylov-Schur, {package.upper()}": f"{common} -st_pc_factor_mat_solver_type {package}"
            for package in ("cholmod", "mumps")
        }
    if solver == "slepc-lobpcg":
        # With fewer than 4 columns it ends far above its tolerance.
        blocks = [1] if pairs == 1 else [min(pairs, 16), pairs // 2, max(4, pairs // 5), 4]
        return {f"block {block}": f"-eps_type lobpcg -eps_lobpcg_blocksize {block}" for block in blocks}
    options = {"defaults": "-eps_type gd"}
    for block, basis, kept in [(1, 8, 3), (1, 16, 6)] + ([] if pairs == 1 else [(1, 24, 12), (2, 24, 10)]):
        options[f"block {block}, basis {basis}, keeps {kept} + 1"] = (
            f"-eps_type gd -eps_gd_blocksize {block} -eps_ncv {pairs + basis} -eps_mpd {basis} "
            f"-eps_gd_minv {kept} -eps_gd_plusk 1 -eps_gd_initial_size {block}"
        )
    return options


def methods(solver: str, pairs: int) -> dict[str, Options]:
    match SOLVERS[solver].engine:
        case "epic":
            return {"defaults": {"Convergence Measure": "Scale Free", "Maximum Iterations": 0}}
        case "lobpcg":
            return lobpcg_methods(pairs)
        case "davidson":
            return davidson_methods(pairs)
        case "primme":
            return primme_methods(pairs)
        case "slepc":
            return {label: {"options": options} for label, options in slepc_options(solver, pairs).items()}
    return {f"restarted every {steps} steps": {"restart": steps} for steps in (8, 16, 1000)}
