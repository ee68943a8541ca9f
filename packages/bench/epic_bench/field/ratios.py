"""What the results of the parts say, and the targets that they are held to."""

import math

from ..results import Figure, Key, Results
from ..targets import Goal, Ratio, geometric_mean, least, most, over_cases, quotient, speedup
from ..text import table
from . import parts
from .parts import CASES, key
from .problems import RECIPES

Parts = dict[str, Results]
Case = tuple[str, str]
PEER_TITLES = {"cholmod": "CHOLMOD", "mumps": "MUMPS", "pardiso": "PARDISO", "lanczos": "Lanczos"}
FULL_SIZE_PEERS = ["cholmod", "mumps", "lanczos"]
# Resident memory counts in pages and holds the allocator's slack, so a finer digit would be noise.
COPY_DIGITS = 1


def own(results: Results, case: Case, front: str = "epic") -> Figure | None:
    return results.figure(key(case[0], front + case[1]))


def fastest(results: Results, problem: str, peers: list[str]) -> Figure | None:
    return results.fastest(problem, RECIPES[problem].pairs, peers)


def lead(results: Results, case: Case, peers: list[str] | None = None) -> Ratio | None:
    """Over the fastest of the peers, or else over SciPy's."""
    return speedup(own(results, case), fastest(results, case[0], peers or [RECIPES[case[0]].peer]))


def mean_lead(results: Results, peers: list[str] | None = None) -> Ratio | None:
    """A peer that broke down has no time, so its problem is left out."""

    def has_time(problem: str) -> bool:
        figures = [results.figure(key(problem, peer)) for peer in peers or [RECIPES[problem].peer]]
        return not all(figure and not figure.timed for figure in figures)

    leads = [lead(results, case, peers) for case in CASES if has_time(case[0])]
    return over_cases(leads or [None], geometric_mean)


def on_all_cores(results: Results, problem: str) -> tuple[Figure | None, Figure | None]:
    """EPIC's threads, and the fastest peer's."""
    cores = results.header.get("cores", 0)
    peers = [results.figure(key(problem, peer, threads=cores)) for peer in parts.THREADED_PEERS]
    timed = [figure for figure in peers if figure and figure.timed]
    fastest = min(timed, key=lambda figure: figure.seconds) if timed else None
    return results.figure(key(problem, "epic", threads=cores)), fastest


def figure_of(figure: Figure | None, name: str, unit: float = 1) -> Ratio | None:
    if figure is None:
        return None
    return Ratio(figure.median(name) / unit if figure.outcome == "ok" else math.nan)


def time_over(top: Figure | None, bottom: Figure | None) -> Ratio | None:
    if any(figure and figure.outcome != "ok" for figure in (top, bottom)):
        return Ratio(math.nan)
    return quotient(top, bottom, "seconds")


def first_over_second(results: Results, keys: tuple[Key, Key]) -> Ratio | None:
    return time_over(results.figure(keys[0]), results.figure(keys[1]))


def python_time(results: Results, case: Case) -> Ratio | None:
    return time_over(own(results, case, "python"), own(results, case))


def python_copies(results: Results, case: Case) -> Ratio | None:
    copies = figure_of(own(results, case, "python"), "copies")
    return copies and Ratio(round(copies.value, COPY_DIGITS))


def growth_of_lead(found: Parts, problem: str) -> Ratio | None:
    before, after = (lead(found[part], (problem, "")) for part in ("main", "large"))
    return before and after and Ratio(after.value / before.value, after.at_least)


def goals(found: Parts) -> str:
    main, iterative, python, extras = (found[part] for part in ("main", "iterative", "python", "extras"))
    small_calls = python.figure(parts.SMALL_CALLS)
    rows = [
        ("Speed over SciPy's, geometric mean", Goal(3), mean_lead(main)),
        ("The same, worst problem", Goal(1.2), over_cases([lead(main, case) for case in CASES], least)),
        ("Speed over Anasazi LOBPCG's, geometric mean", Goal(8), mean_lead(iterative, ["lobpcg"])),
        ("Over the better of PRIMME and SLEPc", Goal(2), mean_lead(iterative, ["primme", "slepc"])),
        *[
            (
                f"`{name}`: lead at 4 times the rows, over that at full size",
                Goal(1),
                growth_of_lead(found, name),
            )
            for name in parts.LARGE
        ],
        (
            "`bracket`, multigrid forced, no coordinates: columns through T",
            Goal(499, is_most=True),
            figure_of(extras.figure(parts.FORCED_MULTIGRID), "applications"),
        ),
        (
            "`surface`: time for 1,000 pairs over that for 200",
            Goal(7, is_most=True),
            first_over_second(extras, parts.FEW_AND_MANY[::-1]),
        ),
        (
            "Python: time over the command's, worst problem",
            Goal(1.1, is_most=True),
            over_cases([python_time(python, case) for case in CASES], most),
        ),
        (
            "Python: further copies of the matrices, worst problem",
            Goal(1, is_most=True),
            over_cases([python_copies(python, case) for case in CASES], most),
        ),
        ("Python: ms for 100 rows", Goal(20, is_most=True), figure_of(small_calls, "seconds", 1e-3)),
        (
            "Python: MiB gained in 1,000 calls",
            Goal(1, is_most=True),
            figure_of(small_calls, "growth_mebibytes"),
        ),
    ]
    cells = [[title, str(goal), goal.verdict(ratio)] for title, goal, ratio in rows]
    return table(["Field problems", "Target", "Measured"], cells, text_columns=3)
