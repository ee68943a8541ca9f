"""The generated sections of docs/performance.md."""

from collections.abc import Callable

from . import targets
from .candidates import PEERS, SOLVERS
from .plan import KERNELS, RANKS, THREADS, TRIAD
from .results import Figure, Key, Record, Results
from .text import counted_pairs, number, table

PAIRS = (1, 10, 50)


def bare_seconds(figure: Figure) -> str:
    if figure.outcome == "time limit":
        return f"> {figure.seconds:g}"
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


def goals(results: Results) -> str:
    heads = ["Ratio", "Target", f"Measured (`{results.header['main']}`)", "Geometric mean, 3D problems"]
    return table(heads, targets.comparisons(results) + targets.scalings(results), text_columns=4)


def main_problem(results: Results) -> str:
    heads = ["Solver", *[head for n in PAIRS for head in (f"{counted_pairs(n)}: s", "T", "MiB")]]
    rows = [
        [solver.title, *[cell for n in PAIRS for cell in costs(results.get(results.header["main"], n, name))]]
        for name, solver in SOLVERS.items()
    ]
    return table(heads, [row for row in rows if any(row[1:])])


def grid(results: Results, cell: Callable[[Figure | None], str]) -> str:
    rows = [
        [f"`{problem}`", str(pairs), *[cell(results.get(problem, pairs, name)) for name in SOLVERS]]
        for problem, pairs in contests(results)
        if problem != results.header["main"]
    ]
    return table(["Problem", "Pairs", *[solver.title for solver in SOLVERS.values()]], rows)


def other_costs(results: Results) -> str:
    return grid(results, lambda figure: " / ".join(filter(None, costs(figure)[1:])))


def losses(results: Results) -> str:
    rows = []
    for problem, pairs in contests(results):
        epic, peer = results.get(problem, pairs, "epic"), results.fastest(problem, pairs, PEERS)
        if epic and peer and peer.finished and (epic.outcome != "ok" or peer.seconds < epic.seconds):
            lead = number(epic.seconds / peer.seconds) if epic.outcome == "ok" else seconds(epic)
            size = f"{peer.runs[0]['rows']:,}"
            rows.append([f"`{problem}`", SOLVERS[peer.key.solver].title, size, str(pairs), lead])
    heads = ["Problem", "Fastest", "Rows", "Pairs", "EPIC's time over its"]
    return table(heads, rows, text_columns=2) if rows else "No peer was faster than EPIC in this run."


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
        rows.append(row)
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


def settings(results: Results) -> str:
    rows = []
    for name in PEERS:
        figures = [results.get(results.header["main"], n, name) for n in PAIRS]
        if ran := next(filter(None, figures), None):
            methods = [figure.runs[0]["method"] if figure else "" for figure in figures]
            rows.append([SOLVERS[name].title, ran.runs[0]["amg"] or "", *methods])
    return table(["Peer", "Cycle", *map(counted_pairs, PAIRS)], rows, text_columns=5)


def headline(results: Results) -> str:
    """For the README."""
    problem = results.header["main"]
    epic, other = results.get(problem, 10, "epic"), results.fastest(problem, 10)
    ratios = targets.speedup(epic, results.get(problem, 10, "lobpcg")), targets.speedup(epic, other)
    if not (epic and other and all(ratios)):
        return "Not measured in this run."
    return (
        f"For 10 pairs of a 3D Laplacian with {epic.runs[0]['rows']:,} rows, EPIC takes "
        f"{number(epic.seconds)} s. That is {ratios[0]} times as fast as Anasazi's LOBPCG with MueLu, and "
        f"{ratios[1]} times as fast as the best other peer ({SOLVERS[other.key.solver].title}), each with "
        f"tuned settings. All ran on one core ({results.header['processor']})."
    )


SECTIONS: dict[str, Callable[[Results], str]] = {
    "machine": machine,
    "headline": headline,
    "targets": goals,
    "main": main_problem,
    "others": lambda results: grid(results, seconds),
    "other-costs": other_costs,
    "losses": losses,
    "second-core": second_core,
    "scaling": scaling,
    "warm-start": warm_start,
    "kernels": kernels,
    "settings": settings,
}
