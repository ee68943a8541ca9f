"""The generated sections of docs/performance.md."""

import math
from collections.abc import Callable

from . import targets
from .candidates import PEERS, SOLVERS
from .plan import KERNELS, RANKS, THREADS, TRIAD
from .results import Figure, Key, Record, Results
from .text import NOT_MEASURED, number, table

PAIRS = (1, 10, 50)


def bare_seconds(figure: Figure) -> str:
    if figure.outcome == "time limit":
        return f"≥ {math.floor(100 * figure.seconds) / 100:g}"
    return number(figure.seconds) + "†" * (figure.outcome == "missed") if figure.finished else figure.outcome


def seconds(figure: Figure | None) -> str:
    if figure is None:
        return ""
    return bare_seconds(figure) + f" ({len(figure.runs)})" * figure.finished


def whole(figure: Figure | None, name: str) -> str:
    return f"{figure.median(name):.0f}" if figure and figure.finished else ""


def costs(figure: Figure | None) -> list[str]:
    return [seconds(figure), whole(figure, "applications"), whole(figure, "peak_mebibytes")]


def contests(results: Results) -> list[tuple[str, int]]:
    """Each problem and count of pairs on which a peer ran from a cold start, problem by problem."""
    apart = (results.header["warm"], results.header["second_core"])
    keys = [key for key in results.runs if key.solver in PEERS and key.problem not in apart]
    problems = dict.fromkeys(key.problem for key in keys)
    return [(name, n) for name in problems for n in PAIRS if any(key[:2] == (name, n) for key in keys)]


def provenance(header: Record) -> str:
    versions = ", ".join(f"{name} {version}" for name, version in header["versions"].items())
    return (
        f"Measured by `./quickstart bench {header['form']}` on {header['date']}, at commit "
        f"{header['commit']}: {header['processor']}, {header['cores']} cores; {versions}."
    )


def machine(results: Results) -> str:
    runs = [run for key, runs in results.runs.items() if key[3:] == (1, 0) for run in runs]
    busy = [run["processor_seconds"] / run["seconds"] for run in runs if "processor_seconds" in run]
    return (
        f"{provenance(results.header)} "
        f"{sum(share >= 0.95 for share in busy)} of the {len(busy)} finished one-core runs had their core "
        f"for at least 95 % of their time.{later_runs(results)}"
    )


def later_runs(results: Results) -> str:
    problems: dict[str, set[str]] = {}
    for key, runs in results.runs.items():
        for run in runs:
            if "commit" in run:
                problems.setdefault(f"{run['commit']}: {run['processor']}", set()).add(f"`{key.problem}`")
    return "".join(
        f" Runs of {', '.join(sorted(names))} were added at commit {origin}."
        for origin, names in problems.items()
    )


def lost_contests(results: Results) -> list[tuple[Figure, Figure]]:
    """EPIC's figure and the faster peer's."""
    return [
        (epic, peer)
        for problem, pairs in contests(results)
        for epic, peer in [(results.get(problem, pairs, "epic"), results.fastest(problem, pairs, PEERS))]
        if epic and peer and peer.finished and (epic.outcome != "ok" or peer.seconds < epic.seconds)
    ]


def goals(results: Results) -> str:
    """Only those that the form measured."""
    rows = [
        row for row in targets.comparisons(results) + targets.scalings(results) if row[2] != targets.UNKNOWN
    ]
    if count := len(contests(results)):
        lost = len(lost_contests(results))
        rows.append(
            ["Cases that a peer wins", "none", f"{lost} of {count}, {'**missed**' if lost else 'met'}", ""]
        )
    heads = [
        f"Grids: `{results.header['main']}`, unless stated",
        "Target",
        "Measured",
        "Geometric mean, 3D problems",
    ]
    width = 4 if any(row[3] not in ("", targets.UNKNOWN) for row in rows) else 3
    return table(heads[:width], [row[:width] for row in rows], text_columns=4)


def all_runs(results: Results) -> str:
    rows = []
    for problem, pairs in contests(results):
        for figure in filter(None, (results.get(problem, pairs, name) for name in SOLVERS)):
            settings = "; ".join(filter(None, (figure.runs[0][name] for name in ("amg", "method"))))
            rows.append(
                [f"`{problem}`", SOLVERS[figure.key.solver].title, settings, str(pairs), *costs(figure)]
            )
    return table(["Problem", "Solver", "Settings", "Pairs", "s", "T", "MiB"], rows, text_columns=3)


def losses(results: Results) -> str:
    rows = []
    for epic, peer in lost_contests(results):
        lead = number(epic.seconds / peer.seconds) if epic.outcome == "ok" else seconds(epic)
        size = f"{peer.runs[0]['rows']:,}"
        rows.append(
            [f"`{epic.key.problem}`", SOLVERS[peer.key.solver].title, size, str(epic.key.pairs), lead]
        )
    if contests(results) and not rows:
        return "No peer was faster on a problem of this table."
    return table(["Problem", "Fastest", "Rows", "Pairs", "EPIC's time over its"], rows, text_columns=2)


def second_core(results: Results) -> str:
    def cell(figure: Figure | None) -> str:
        if figure and figure.finished and figure.key.solver == TRIAD:
            return f"{number(figure.median('gigabytes_per_second'))} ({len(figure.runs)})"
        return seconds(figure)

    problem, rows = results.header["second_core"], []
    for solver, title in {
        TRIAD: "STREAM triad, GB/s",
        "epic": "EPIC, s",
        "lobpcg": "Anasazi LOBPCG, s",
    }.items():
        row = [title]
        for layouts in (RANKS, THREADS):
            row += [cell(results.figure(Key(problem, 10, solver, *each))) for each in layouts]
            row.append(str(targets.gain(results, solver, layouts) or ""))
        rows += [row] * any(row[1:])
    return table([f"`{problem}`", "1 rank", "2 ranks", "Gain", "1 thread", "2 threads", "Gain"], rows)


def scaling(results: Results) -> str:
    figures = filter(None, (results.get(problem, 10, "epic") for problem in results.header["scaling"]))
    rows = [[f"`{figure.key.problem}`", f"{figure.runs[0]['rows']:,}", *costs(figure)] for figure in figures]
    return table(["Problem", "Rows", "s", "T", "MiB"], rows)


def warm_start(results: Results) -> str:
    figures = filter(None, (results.get(results.header["warm"], 10, name) for name in ("epic", "lobpcg")))
    rows = [
        [SOLVERS[f.key.solver].title, number(f.median("first_seconds")) if f.finished else "", *costs(f)[:2]]
        for f in figures
    ]
    return table([f"`{results.header['warm']}`", "First solve: s", "Second solve: s", "T"], rows)


def kernels(results: Results) -> str:
    shares = targets.kernel_shares(results)
    rows = [[name, number(rate), f"{100 * share:.0f} %"] for name, (rate, share) in shares.items()]
    repeats = len(results.runs.get(Key(KERNELS, 0, KERNELS), []))
    return table(["Kernel", f"GB/s ({repeats})", "Of the triad's"], rows)


def grids(results: Results) -> str:
    """Only the longer forms measure a second core and ten times the rows."""
    further = [text for text in (second_core(results), scaling(results)) if text != NOT_MEASURED]
    return "\n\n".join([all_runs(results), *further, machine(results)])


SECTIONS: dict[str, Callable[[Results], str]] = {
    "grids": grids,
    "losses": losses,
    "warm-start": warm_start,
    "kernels": kernels,
}
