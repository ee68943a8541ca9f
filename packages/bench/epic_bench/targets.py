"""Holds the results to the project's targets."""

import math
import statistics
from collections.abc import Callable
from dataclasses import dataclass

from .candidates import OTHER_PEERS, PEERS
from .plan import KERNELS, RANKS, THREADS, TRIAD
from .results import Figure, Key, Results
from .text import number

UNKNOWN = "not measured"
GAIN_SHARE = 0.85
BANDWIDTH_SHARE = 0.8


@dataclass(frozen=True)
class Ratio:
    """NaN where EPIC gave no right answer. `at_least` where the peer was stopped at the time limit."""

    value: float
    at_least: bool = False

    def __str__(self) -> str:
        return (
            "EPIC failed" if math.isnan(self.value) else ("≥ " if self.at_least else "") + number(self.value)
        )


@dataclass(frozen=True)
class Goal:
    bound: float
    is_most: bool = False

    def __str__(self) -> str:
        return f"{'≤' if self.is_most else '≥'} {self.bound:g}"

    def verdict(self, ratio: Ratio | None) -> str:
        if ratio is None:
            return UNKNOWN
        if ratio.value <= self.bound if self.is_most else ratio.value >= self.bound:
            return f"{ratio}, met"
        return f"{ratio}, undecided" if ratio.at_least else f"{ratio}, **missed**"


def speedup(epic: Figure | None, peer: Figure | None) -> Ratio | None:
    if epic is not None and epic.outcome != "ok":
        return Ratio(math.nan)
    if epic is None or peer is None or not peer.timed:
        return None
    return Ratio(peer.seconds / epic.seconds, not peer.finished)


def quotient(top: Figure | None, bottom: Figure | None, name: str) -> Ratio | None:
    if top is None or bottom is None or not (top.finished and bottom.finished):
        return None
    return Ratio(top.median(name) / bottom.median(name))


def geometric_mean(ratios: list[Ratio]) -> Ratio:
    mean = math.exp(statistics.fmean(math.log(ratio.value) for ratio in ratios))
    return Ratio(mean, any(ratio.at_least for ratio in ratios))


def over_cases(ratios: list[Ratio | None], combine: Callable[[list[Ratio]], Ratio]) -> Ratio | None:
    """No figure unless every case has one. A failure of EPIC's stands for all."""
    known = list(filter(None, ratios))
    failure = next((ratio for ratio in known if math.isnan(ratio.value)), None)
    return failure or (combine(known) if len(known) == len(ratios) else None)


def least(ratios: list[Ratio]) -> Ratio:
    return min(ratios, key=lambda ratio: ratio.value)


def most(ratios: list[Ratio]) -> Ratio:
    return max(ratios, key=lambda ratio: ratio.value)


def gain(results: Results, solver: str, layouts: tuple[tuple[int, int], ...]) -> Ratio | None:
    """How many times as fast the second layout is as the first."""
    one, two = (results.figure(Key(results.header["second_core"], 10, solver, *each)) for each in layouts)
    return quotient(two, one, "gigabytes_per_second") if solver == TRIAD else quotient(one, two, "seconds")


def kernel_shares(results: Results) -> dict[str, tuple[float, float]]:
    """Each kernel's GB/s and its share of the first one's, which is the triad."""
    figure = results.get(KERNELS, 0, KERNELS)
    if figure is None or not figure.finished:
        return {}
    names = figure.runs[0]["bandwidths"]
    rates = {name: statistics.median(run["bandwidths"][name] for run in figure.runs) for name in names}
    return {name: (rate, rate / next(iter(rates.values()))) for name, rate in rates.items()}


def over_problems(
    results: Results, title: str, goal: Goal, ratio: Callable[[str], Ratio | None]
) -> list[str]:
    problems = [results.header["main"], *results.header["other_3d"]]
    known = list(filter(None, map(ratio, problems)))
    mean = goal.verdict(geometric_mean(known) if len(known) > 1 else None)
    if 1 < len(known) < len(problems):
        mean += f" ({len(known)} of {len(problems)} problems)"
    return [title, str(goal), goal.verdict(ratio(problems[0])), mean]


def comparisons(results: Results) -> list[list[str]]:
    def speed(title: str, pairs: int, rivals: list[str], bound: float, own: str = "epic") -> list[str]:
        def ratio(problem: str) -> Ratio | None:
            return speedup(results.get(problem, pairs, own), results.fastest(problem, pairs, rivals))

        return over_problems(results, title, Goal(bound), ratio)

    def memory(pairs: int) -> list[str]:
        def ratio(problem: str) -> Ratio | None:
            epic, lobpcg = (results.get(problem, pairs, solver) for solver in ("epic", "lobpcg"))
            return quotient(epic, lobpcg, "peak_mebibytes")

        return over_problems(
            results, f"Peak memory over LOBPCG's, {pairs} pairs", Goal(1.1, is_most=True), ratio
        )

    return [
        speed("Speed over Anasazi LOBPCG's, 10 pairs", 10, ["lobpcg"], 10),
        speed("Speed over Anasazi LOBPCG's, 50 pairs", 50, ["lobpcg"], 5),
        *[speed(f"Speed over the fastest other peer's, {n} pairs", n, OTHER_PEERS, 3) for n in (10, 50)],
        speed("Speed over LOBPCG's with the user's MueLu as T, 10 pairs", 10, ["lobpcg"], 3.5, "epic-muelu"),
        speed("Speed over the fastest peer's, 1 pair", 1, PEERS, 1),
        *[memory(n) for n in (10, 50)],
    ]


def scalings(results: Results) -> list[list[str]]:
    small, large = (results.get(problem, 10, "epic") for problem in results.header["scaling"])
    rows = [
        ("Time for 10 times the rows", Goal(13, is_most=True), quotient(large, small, "seconds")),
        ("Memory for 10 times the rows", Goal(11, is_most=True), quotient(large, small, "peak_mebibytes")),
    ]
    for unit, layouts in (("rank", RANKS), ("thread", THREADS)):
        own, triad = gain(results, "epic", layouts), gain(results, TRIAD, layouts)
        share = own and triad and Ratio(own.value / triad.value)
        rows.append((f"Gain from a second {unit} over the triad's", Goal(GAIN_SHARE), share))
    shares = [share for _, share in kernel_shares(results).values()][1:]
    slowest = Ratio(min(shares)) if shares else None
    rows.append(("Bandwidth of the slowest kernel over the triad's", Goal(BANDWIDTH_SHARE), slowest))
    return [[title, str(goal), goal.verdict(ratio), ""] for title, goal, ratio in rows]
