"""The parts of the form, most valuable first. Each is measured, kept and published by itself."""

import os
from dataclasses import dataclass

from ..results import Key
from .problems import RECIPES
from .settings import TITLES
from .solvers import MULTIGRID, XYZ

SMALL_CALLS = Key("string", 6, "python")
WITH_COORDINATES = "bracket"
LARGE = ["social", "room", "bracket"]
MANY_PAIRS = 1000


def key(problem: str, solver: str, ranks: int = 1, threads: int = 0) -> Key:
    return Key(problem, RECIPES[problem].pairs, solver, ranks, threads)


def is_own(key: Key) -> bool:
    return key.solver.startswith(("epic", "python"))


def endings(problem: str) -> list[str]:
    return [XYZ, ""] if problem == WITH_COORDINATES else [""]


CASES = [(problem, ending) for problem in RECIPES for ending in endings(problem)]
FORCED_MULTIGRID = key("bracket", MULTIGRID)
FEW_AND_MANY = key("surface", "epic"), key("surface", "epic")._replace(pairs=MANY_PAIRS)
CORES = len(os.sched_getaffinity(0))
THREADED_PEERS = ["pardiso", "cholmod", "lanczos"]

# Runs of one problem that take turns.
Round = list[Key]


def main_rounds() -> list[Round]:
    def solvers(problem: str) -> list[str]:
        own = ["epic" + ending for ending in endings(problem)]
        return [*own, RECIPES[problem].peer] + ["mumps"] * RECIPES[problem].is_mesh

    return [[key(problem, solver) for solver in solvers(problem)] for problem in RECIPES]


def core_rounds() -> list[Round]:
    def runs(problem: str) -> Round:
        own = [key(problem, "epic"), key(problem, "epic", threads=CORES), key(problem, "epic", ranks=CORES)]
        peers = THREADED_PEERS[:2] if RECIPES[problem].is_mesh else THREADED_PEERS[2:]
        return [*own, *(key(problem, peer, threads=CORES) for peer in peers)]

    return [runs(problem) for problem in RECIPES]


def python_rounds() -> list[Round]:
    cases = [[key(problem, front + ending) for front in ("epic", "python")] for problem, ending in CASES]
    return [*cases, [SMALL_CALLS]]


def iterative_rounds() -> list[Round]:
    return [
        [key(problem, solver) for solver in [*("epic" + ending for ending in endings(problem)), *TITLES]]
        for problem in RECIPES
    ]


@dataclass(frozen=True)
class Part:
    rounds: list[Round]
    # Multiplies --scale.
    scale: float = 1


PARTS = {
    "cores": Part(core_rounds()),
    "main": Part(main_rounds()),
    "iterative": Part(iterative_rounds(), scale=0.1),
    "python": Part(python_rounds()),
    "extras": Part([[FORCED_MULTIGRID], [*FEW_AND_MANY]]),
    "large": Part([[key(name, "epic"), key(name, RECIPES[name].peer)] for name in LARGE], scale=4),
}
