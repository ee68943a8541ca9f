"""EPIC's lead on each field problem and on the grid, and the README's sentences about it."""

from typing import NamedTuple

from .candidates import SOLVERS
from .field import parts, ratios
from .field.problems import RECIPES
from .results import Figure, Results
from .targets import Ratio, geometric_mean, speedup
from .text import NOT_MEASURED


class Lead(NamedTuple):
    problem: str
    peer_title: str
    own: Figure
    peer: Figure
    ratio: Ratio


def on_field(results: Results) -> list[Lead]:
    leads = []
    for case in parts.CASES:
        own, peer = ratios.own(results, case), ratios.fastest(results, case[0], ratios.FULL_SIZE_PEERS)
        if own and peer and (ratio := speedup(own, peer)):
            leads.append(Lead("".join(case), ratios.PEER_TITLES[peer.key.solver], own, peer, ratio))
    return leads


def on_cores(results: Results) -> list[Lead]:
    leads = []
    for problem in RECIPES:
        own, peer = ratios.on_all_cores(results, problem)
        if own and peer and (ratio := speedup(own, peer)):
            leads.append(Lead(problem, ratios.PEER_TITLES[peer.key.solver], own, peer, ratio))
    return leads


def on_grid(results: Results) -> list[Lead]:
    problem = results.header.get("main", "")
    own = results.get(problem, 10, "epic")
    return [
        Lead(problem, SOLVERS[peer.key.solver].title, own, peer, ratio)
        for peer in (results.get(problem, 10, "lobpcg"), results.fastest(problem, 10))
        if own and peer and (ratio := speedup(own, peer))
    ]


def verdict(leads: list[Lead], setting: str, peers: str) -> list[str]:
    if not leads:
        return []
    losses = [f"`{x.problem}` ({x.ratio}, against {x.peer_title})" for x in leads if not x.ratio.value >= 1]
    if not all(lead.ratio.value > 0 for lead in leads):
        return [f"{setting}, EPIC fails or is behind on {', '.join(losses)}."]
    mean = geometric_mean([lead.ratio for lead in leads])
    least = min((lead.ratio for lead in leads), key=lambda ratio: ratio.value)
    ending = f"It is behind on {', '.join(losses)}." if losses else f"Its least lead is {least}."
    return [f"{setting}, EPIC has {mean} times the speed of {peers}, in the geometric mean.", ending]


def field_sentences(cores: Results, one_core: Results) -> list[str]:
    threaded = on_cores(cores)
    problems = f"{len(threaded)} unstructured solids, shells, graphs and Hamiltonians"
    scipy = "SciPy's `eigsh` on MKL's threads (shift-invert on PARDISO or CHOLMOD, or plain Lanczos)"
    return [
        *verdict(threaded, f"On {problems}, with {cores.header.get('cores')} cores", scipy),
        *verdict(on_field(one_core), "On one core", "the faster of `eigsh` and shift-invert on MUMPS"),
    ]


def grid_sentences(results: Results) -> list[str]:
    leads = on_grid(results)
    if not leads:
        return []
    speeds = ", and ".join(
        f"{lead.ratio} times that of {lead.peer_title.replace(', ', ' with ')}" for lead in leads
    )
    rows = leads[0].own.runs[0]["rows"]
    return [f"For 10 pairs of a 3D Laplacian with {rows:,} rows on one core, its speed is {speeds}."]


def headline(field: ratios.Parts, grid: Results) -> str:
    return "\n".join(field_sentences(field["cores"], field["main"]) + grid_sentences(grid)) or NOT_MEASURED
