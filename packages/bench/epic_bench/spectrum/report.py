"""The section of the page that the results give."""

from .. import tables
from ..results import Results
from ..targets import Goal, Ratio, geometric_mean, least, over_cases, speedup
from ..text import table
from .cases import CASES, Case

MEAN_SPEED, LEAST_SPEED = Goal(1.5), Goal(1)


def lead(results: Results, case: Case) -> Ratio | None:
    return speedup(*(results.get(case.name, case.pairs, solver) for solver in ("epic", "slepc")))


def goals(results: Results) -> str:
    leads = [lead(results, case) for case in CASES]
    mean, worst = over_cases(leads, geometric_mean), over_cases(leads, least)
    rows = [
        ["Geometric mean", str(MEAN_SPEED), MEAN_SPEED.verdict(mean)],
        ["Least, so that EPIC is behind on none", str(LEAST_SPEED), LEAST_SPEED.verdict(worst)],
    ]
    return table(["Speed over SLEPc's", "Target", "Measured"], rows, text_columns=3)


def origin(results: Results) -> str:
    shares = [run["core_percent"] for runs in results.runs.values() for run in runs if "core_percent" in run]
    least = min(shares, default=0)
    return f"{tables.provenance(results.header)} Every run had its core for at least {least} % of its time."


def section(results: Results) -> str:
    rows = []
    for case in CASES:
        own, peer = (results.get(case.name, case.pairs, solver) for solver in ("epic", "slepc"))
        if own is None:
            continue
        problem = [f"`{case.name}`", case.title, f"{own.runs[0]['rows']:,}"]
        values = str(len(own.runs[0].get("values", [])))
        seconds = [tables.seconds(figure) for figure in (own, peer)]
        memory = [tables.whole(figure, "peak_mebibytes") for figure in (own, peer)]
        rows.append([*problem, values, *seconds, str(lead(results, case) or ""), *memory])
    heads = ["Problem", "Wanted", "Rows", "Values", "EPIC: s", "SLEPc: s", "Ratio", "EPIC: MiB", "SLEPc: MiB"]
    return "\n\n".join([table(heads, rows, text_columns=2), origin(results)])
