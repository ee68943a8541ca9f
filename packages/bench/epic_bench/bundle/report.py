"""The sections of the page that a bundle's results give."""

import json
from collections.abc import Callable
from pathlib import Path

from .. import tables
from ..results import Figure, Key, Record, Results
from ..targets import Goal, Ratio, least, quotient, speedup
from ..text import number, table

GRID = "laplace3d:200"


class Measurements:
    """A header, then checks, kernels, prices and timed runs."""

    def __init__(self, path: Path) -> None:
        # What follows the last newline is a record that was cut off.
        lines = path.read_text().split("\n")[:-1]
        self.records: list[Record] = [json.loads(line) for line in lines]
        if not self.records or self.records[0].get("form") != "bundle":
            raise ValueError("it is not the results.jsonl of a bundle's script run")
        self.header = self.records[0]

    def having(self, field: str) -> list[Record]:
        return [record for record in self.records if field in record]

    def timed(self, part: str) -> Results:
        results = Results(None)
        for record in self.having("part"):
            if record["part"] == part:
                results.take({"ranks": 1, "threads": 0} | record)
        return results

    def origin(self, gpu: str = "") -> str:
        header = self.header
        return (
            f"Measured by the `run` of `./quickstart bundle {header['node']}` on {header['date']}, at commit "
            f"{header['commit']}: {gpu}{header['processor']}, {header['cores']} cores."
        )


def figures(results: Results) -> list[Figure]:
    return [Figure(key, runs) for key, runs in results.runs.items()]


def own_figures(results: Results) -> dict[str, Figure]:
    """The first of each problem."""
    own: dict[str, Figure] = {}
    for figure in figures(results):
        if figure.key.solver == "epic":
            own.setdefault(figure.key.problem, figure)
    return own


def median(figure: Figure, name: str) -> str:
    return number(figure.median(name)) if figure.finished and name in figure.runs[0] else ""


def solves(results: Results) -> str:
    rows = []
    for problem, own in own_figures(results).items():
        size = [f"{own.runs[0].get('rows', 0):,}", str(own.key.pairs)]
        for figure in figures(results):
            if figure.key.problem == problem:
                solver = "EPIC" if figure.key == own.key else figure.key.solver
                phases = [median(figure, name) for name in ("setup_seconds", "solve_seconds")]
                t = figure.runs[0].get("preconditioner", "")
                rows.append([f"`{problem}`", solver, t, *size, *phases, tables.seconds(figure)])
    return table(["Problem", "Solver", "T", "Rows", "Pairs", "Set-up: s", "Solve: s", "Both: s"], rows, 3)


def shares_of_copy(measured: Measurements) -> list[tuple[str, float, float]]:
    rates = [(record["kernel"], record["gigabytes_per_second"]) for record in measured.having("kernel")]
    return [(name, rate, rate / rates[0][1]) for name, rate in rates]


def goals(measured: Measurements) -> str:
    results = measured.timed("solves")
    own = own_figures(results)

    def lead(problem: str) -> Ratio | None:
        if problem not in own:
            return None
        peers = sorted({key.solver for key in results.runs} - {"epic"})
        return speedup(own[problem], results.fastest(problem, own[problem].key.pairs, peers))

    solve = Ratio(own[GRID].median("solve_seconds")) if GRID in own and own[GRID].outcome == "ok" else None
    shares = [Ratio(share) for _, _, share in shares_of_copy(measured)]
    rows = [
        (f"`{GRID}`: seconds of the solve", Goal(1.5, is_most=True), solve),
        (f"`{GRID}`: speed with set-up over that of the fastest LOBPCG", Goal(4), lead(GRID)),
        ("`social`: speed with set-up over CuPy's", Goal(1.5), lead("social")),
        ("`spins`: speed with set-up over CuPy's", Goal(1.5), lead("spins")),
        ("Bandwidth of the slowest kernel over a copy's", Goal(0.6), least(shares) if shares else None),
    ]
    cells = [[title, str(goal), goal.verdict(ratio)] for title, goal, ratio in rows]
    return table(["On the GPU", "Target", "Measured"], cells, text_columns=3)


def gpu(measured: Measurements) -> str | None:
    results = measured.timed("solves")
    if not results.runs:
        return None
    kernels = [[name, number(rate), f"{100 * share:.0f} %"] for name, rate, share in shares_of_copy(measured)]
    prices = [[record["price"], number(record["nanoseconds"])] for record in measured.having("price")]
    checks = [
        [record["check"], record["outcome"], str(record["passed"])] for record in measured.having("check")
    ]
    return "\n\n".join(
        [
            solves(results),
            table(["Kernel", "GB/s", "Of the copy's"], kernels),
            table(["Price", "ns"], prices),
            table(["Tests on the GPU", "Outcome", "Passed"], checks, text_columns=2),
            measured.origin(f"{measured.header['gpu']}; "),
        ]
    )


def threads(measured: Measurements) -> str | None:
    results = measured.timed("threads")
    counts = sorted({key.threads for key in results.runs})
    if not counts:
        return None
    rows = []
    for problem, one in own_figures(results).items():
        others = [results.figure(Key(problem, one.key.pairs, "epic", 1, count)) for count in counts]
        gains = [str(speedup(other, one) or "") for other in others[1:]]
        phases = [str(quotient(one, others[-1], name) or "") for name in ("setup_seconds", "solve_seconds")]
        kinds = dict.fromkeys(
            run.get("preconditioner", "") for other in others if other for run in other.runs
        )
        size = f"{one.runs[0].get('rows', 0):,}"
        rows.append([f"`{problem}`", ", ".join(kinds), size, tables.seconds(one), *gains, *phases])
    heads = ["Problem", "T", "Rows", "1 thread: s", *(f"Gain on {count}" for count in counts[1:])]
    heads += [f"{phase} alone on {counts[-1]}" for phase in ("Set-up", "Solve")]
    return f"{table(heads, rows, text_columns=2)}\n\n{measured.origin()}"


# Each gives None if its part was not run.
SECTIONS: dict[str, Callable[[Measurements], str | None]] = {"gpu": gpu, "threads": threads}
