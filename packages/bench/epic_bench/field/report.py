"""The sections of docs/performance.md that the field problems give."""

from collections.abc import Callable

from ..results import Figure, Results
from ..tables import provenance, seconds, whole
from ..targets import speedup
from ..text import table
from . import parts, ratios, settings
from .parts import CASES, key
from .problems import RECIPES
from .ratios import FULL_SIZE_PEERS, Case, Parts, lead, own


def name(case: Case) -> str:
    return f"`{''.join(case)}`"


def cell(value: object) -> str:
    return str(value or "")


def rows_of(figure: Figure) -> str:
    return f"{figure.runs[0]['rows']:,}"


def memory(*figures: Figure | None) -> str:
    return " / ".join(filter(None, (whole(figure, "peak_mebibytes") for figure in figures)))


def preconditioner(figure: Figure) -> str:
    return f"{figure.runs[0]['preconditioner']}, {whole(figure, 'applications')}" if figure.finished else ""


def measured(results: Results, front: str = "epic") -> list[tuple[Case, Figure]]:
    return [(case, figure) for case in CASES if (figure := own(results, case, front))]


def signed(results: Results, text: str) -> str:
    return f"{text}\n\n{provenance(results.header)}" if results.header else text


def main(found: Parts) -> str:
    results, rows = found["main"], []
    for case, epic in measured(results):
        recipe = RECIPES[case[0]]
        peers = [results.figure(key(case[0], peer)) for peer in (recipe.peer, "mumps")]
        problem = [name(case), recipe.title, preconditioner(epic), rows_of(epic), str(recipe.pairs)]
        leads = [cell(lead(results, case, rivals)) for rivals in (None, FULL_SIZE_PEERS)]
        rows.append([*problem, *map(seconds, [epic, *peers]), *leads, memory(epic, *peers)])
    heads = ["Problem", "Kind", "T, columns", "Rows", "Pairs", "EPIC: s", "SciPy: s", "MUMPS: s"]
    heads += ["Lead over SciPy", "Over the faster", "MiB: EPIC / SciPy / MUMPS"]
    return signed(results, table(heads, rows, text_columns=3))


def iterative(found: Parts) -> str:
    results, rows = found["iterative"], []
    for case, epic in measured(results):
        peers = [results.figure(key(case[0], peer)) for peer in settings.TITLES]
        leads = [cell(lead(results, case, rivals)) for rivals in (["lobpcg"], ["primme", "slepc"])]
        rows.append([name(case), rows_of(epic), *map(seconds, [epic, *peers]), *leads])
    heads = ["Problem", "Rows", *(f"{title}: s" for title in ["EPIC", *settings.TITLES.values()])]
    return signed(results, table([*heads, "Lead over LOBPCG", "Over the better other"], rows))


def large(found: Parts) -> str:
    results, rows = found["large"], []
    for case, epic in measured(results):
        peer = results.figure(key(case[0], RECIPES[case[0]].peer))
        leads = [cell(lead(each, case)) for each in (results, found["main"])]
        problem = [name(case), preconditioner(epic), rows_of(epic)]
        rows.append([*problem, seconds(epic), seconds(peer), *leads, memory(epic, peer)])
    heads = [
        "Problem",
        "T, columns",
        "Rows",
        "EPIC: s",
        "SciPy: s",
        "Lead",
        "At full size",
        "MiB: EPIC / SciPy",
    ]
    return signed(results, table(heads, rows, text_columns=2))


def cores(found: Parts) -> str:
    results, rows = found["cores"], []
    for problem in RECIPES:
        threads, peer = ratios.on_all_cores(results, problem)
        if not (threads and peer):
            continue
        one, ranks = (results.figure(key(problem, "epic", count)) for count in (1, results.header["cores"]))
        gains = [cell(ratios.time_over(one, many)) for many in (threads, ranks)]
        times = [seconds(threads), seconds(peer), cell(speedup(threads, peer))]
        rows.append([f"`{problem}`", ratios.PEER_TITLES[peer.key.solver], *times, *gains])
    heads = ["Problem", "Fastest peer", "EPIC: s", "Peer: s", "Lead", "Gain of threads", "Gain of ranks"]
    return signed(results, table(heads, rows, text_columns=2))


def extras(found: Parts) -> str:
    results, keys = found["extras"], parts.FEW_AND_MANY
    ratio = ratios.first_over_second(results, keys[::-1])
    rows = [["`surface`", *(seconds(results.figure(each)) for each in keys), cell(ratio)]] if ratio else []
    return signed(results, table(["Problem", "200 pairs: s", "1,000 pairs: s", "Times as long"], rows))


def python(found: Parts) -> str:
    results = found["python"]
    rows = [
        [name(case), preconditioner(call), seconds(call)]
        + [cell(ratio(results, case)) for ratio in (ratios.python_time, ratios.python_copies)]
        for case, call in measured(results, "python")
    ]
    heads = ["Problem", "T, columns", "The call: s", "Over the command's", "Further copies"]
    return signed(results, table(heads, rows, text_columns=2))


SECTIONS: dict[str, Callable[[Parts], str]] = {
    "field-cores": cores,
    "field-main": main,
    "field-iterative": iterative,
    "field-large": large,
    "field-extras": extras,
    "field-python": python,
}
