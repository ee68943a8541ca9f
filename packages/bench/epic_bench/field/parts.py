"""The parts of the form, most valuable first. Each is measured, kept and published by itself."""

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
RANKS = key("bracket", "epic"), key("bracket", "epic", ranks=2)
THREADS = key("bracket", "epic", threads=1), key("bracket", "epic", threads=2)

# Runs of one problem that take turns.
Round = list[Key]


def main_rounds() -> list[Round]:
    def solvers(problem: str) -> list[str]:
        own = ["epic" + ending for ending in endings(problem)]
        return [*own, RECIPES[problem].peer] + ["mumps"] * RECIPES[problem].is_mesh

    return [[key(problem, solver) for solver in solvers(problem)] for problem in RECIPES]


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
    "main": Part(main_rounds()),
    "iterative": Part(iterative_rounds(), scale=0.1),
    "python": Part(python_rounds()),
    "extras": Part([[FORCED_MULTIGRID], [*RANKS, *THREADS], [*FEW_AND_MANY]]),
    "large": Part([[key(name, "epic"), key(name, RECIPES[name].peer)] for name in LARGE], scale=4),
}
