"""What each form of the benchmark measures, most valuable first."""

import math
from dataclasses import dataclass, replace

from .candidates import OTHER_PEERS, SOLVERS
from .prepare import NEARBY, is_available

# Stands for the other peers that are likely to be fastest, as judged by their runs with 10 pairs.
CONTENDERS = "contenders"
# The likeliest winners go first, since they set the time that the other peers get.
EVERYONE = list(dict.fromkeys(["epic", "epic-muelu", "lobpcg", "primme-boomer", "shift-invert", *SOLVERS]))
OWN_T = [name for name in EVERYONE if name != "epic-muelu"]
SMALL_2D = "laplace2d:100"
COLLECTION = ["G2_circuit", "wathen120", "Dubcova1"]


@dataclass(frozen=True)
class Form:
    minutes: float
    repeats: int
    main: str
    other_3d: list[str]
    planar: list[str]
    scaling: list[str]
    warm: str
    # Used nowhere else, so that its runs on one core take turns with those on two.
    second_core: str
    # The time limits for one run with 1, 10 and 50 pairs: on the main problem, and on the others.
    main_limits: dict[int, float]
    limits: dict[int, float]
    # Every peer runs with 50 pairs too, and none is stopped for being behind.
    exhaustive: bool = False
    # Only the cases that the page shows, with the peers that come closest on them.
    selective: bool = False


def sized_form(side: int, fem: int, solid: int, planar: int, graph: int, small: int) -> dict:
    return {
        "main": f"laplace3d:{side}",
        "other_3d": [f"fem3d:{fem}", f"elasticity3d:{solid}"],
        "planar": [f"anisotropic2d:{planar}", f"graph:{graph}"],
        "scaling": [f"laplace3d:{small}", f"laplace3d:{round(small * 10 ** (1 / 3))}"],
        "warm": f"laplace3d:{small}{NEARBY}",
        "second_core": f"laplace3d:{round(0.8 * side)}",
    }


FORMS = {
    "tiny": Form(
        2,
        1,
        **sized_form(14, 10, 4, 40, 2000, 12),
        main_limits={1: 5, 10: 5, 50: 20},
        limits={1: 5, 10: 5, 50: 20},
    ),
    "short": Form(
        8,
        3,
        **sized_form(48, 28, 11, 200, 40_000, 36),
        main_limits={1: 4, 10: 15, 50: 60},
        limits={1: 3, 10: 8, 50: 30},
    ),
    "medium": Form(
        21.5,
        3,
        **sized_form(80, 40, 15, 350, 100_000, 50),
        main_limits={1: 8, 10: 45, 50: 240},
        limits={1: 4, 10: 15, 50: 70},
    ),
    "full": Form(
        math.inf,
        3,
        **sized_form(80, 64, 28, 1000, 1_000_000, 80),
        main_limits={1: 600, 10: 600, 50: 1800},
        limits={1: 300, 10: 600, 50: 1800},
        exhaustive=True,
    ),
}
FORMS["grid"] = replace(FORMS["medium"], minutes=15, selective=True)


@dataclass(frozen=True)
class Case:
    """Runs that are interleaved. Each layout is a count of ranks and one of threads, with 0 for Serial."""

    problem: str
    pairs: int
    solvers: list[str]
    limit: float
    layouts: tuple[tuple[int, int], ...] = ((1, 0),)


TRIAD = "triad"
KERNELS = "kernels"
RANKS = ((1, 0), (2, 0))
THREADS = ((1, 1), (1, 2))


def cases(form: Form, threads: bool) -> list[Case]:
    def case(problem: str, pairs: int, solvers: list[str]) -> Case:
        limits = form.main_limits if problem in (form.main, *form.scaling) else form.limits
        return Case(problem, pairs, solvers, limits[pairs])

    def second_core(layouts: tuple[tuple[int, int], ...]) -> Case:
        solvers = [TRIAD, "epic", "lobpcg"]
        return Case(form.second_core, 10, solvers, form.main_limits[10], layouts)

    kernels, warm = Case(KERNELS, 0, [KERNELS], 60), case(form.warm, 10, ["epic", "lobpcg"])
    if form.selective:
        factored = [form.planar[1], *filter(is_available, ["wathen120", "Dubcova1"])]
        return [
            case(form.main, 10, ["epic", "epic-muelu", "lobpcg", "primme-boomer", "primme-muelu"]),
            case(SMALL_2D, 1, ["epic", "hypre-lobpcg", "primme-boomer"]),
            *[case(name, 10, ["epic", "shift-invert"]) for name in factored],
            kernels,
            warm,
        ]
    at_50 = ["epic", "lobpcg", *(OTHER_PEERS if form.exhaustive else [CONTENDERS])]
    listed = [
        case(form.main, 10, EVERYONE),
        case(form.main, 1, OWN_T),
        *[case(name, 10, EVERYONE) for name in form.other_3d],
        *[case(name, 1, OWN_T) for name in form.other_3d],
        second_core(RANKS),
        *[case(name, 10, ["epic"]) for name in form.scaling],
        kernels,
        case(SMALL_2D, 10, OWN_T),
        warm,
        *([second_core(THREADS)] if threads else []),
        *[case(name, 10, OWN_T) for name in [*form.planar, *filter(is_available, COLLECTION)]],
        *[case(name, 1, OWN_T) for name in [SMALL_2D, form.planar[0]]],
        *[case(name, 50, at_50) for name in [form.main, *form.other_3d]],
    ]
    if form.exhaustive:
        listed += [case(name, 50, at_50) for name in form.planar]
    return listed
