"""EPIC's lead on each field problem and on the grid, and the README's sentences about it."""

from typing import NamedTuple

from .candidates import SOLVERS
from .field import parts, ratios
from .results import Figure, Results
from .targets import Ratio, speedup
from .text import NOT_MEASURED

PEER_TITLES = {"cholmod": "CHOLMOD", "mumps": "MUMPS", "lanczos": "Lanczos"}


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
            leads.append(Lead("".join(case), PEER_TITLES[peer.key.solver], own, peer, ratio))
    return leads


def on_grid(results: Results) -> list[Lead]:
    problem = results.header.get("main", "")
    own = results.get(problem, 10, "epic")
    return [
        Lead(problem, SOLVERS[peer.key.solver].title, own, peer, ratio)
        for peer in (results.get(problem, 10, "lobpcg"), results.fastest(problem, 10))
        if own and peer and (ratio := speedup(own, peer))
    ]


def field_sentences(results: Results) -> list[str]:
    leads, mean = on_field(results), ratios.mean_lead(results)
    if mean is None:
        return []
    losses = [f"`{x.problem}` ({x.ratio}, against {x.peer_title})" for x in leads if not x.ratio.value >= 1]
    opening = f"On {len(leads)} unstructured solids, shells, graphs and Hamiltonians"
    if not mean.value > 0:
        return [f"{opening}, EPIC fails or is behind on {', '.join(losses)}."]
    return [
        f"{opening}, EPIC has {mean} times the speed of SciPy's `eigsh` in the geometric mean: "
        "shift-invert on CHOLMOD for the meshes, and plain Lanczos for the rest.",
        "With shift-invert on MUMPS as a further peer, the mean over the faster one is "
        f"{ratios.mean_lead(results, ratios.FULL_SIZE_PEERS)}.",
        f"EPIC is behind on {', '.join(losses)}."
        if losses
        else "EPIC is behind these two peers on none of them.",
    ]


def grid_sentences(results: Results) -> list[str]:
    leads = on_grid(results)
    if not leads:
        return []
    speeds = ", and ".join(
        f"{lead.ratio} times that of {lead.peer_title.replace(', ', ' with ')}" for lead in leads
    )
    return [
        f"For 10 pairs of a 3D Laplacian with {leads[0].own.runs[0]['rows']:,} rows, its speed is {speeds}."
    ]


def headline(field: Results, grid: Results) -> str:
    sentences = field_sentences(field) + grid_sentences(grid)
    processors = dict.fromkeys(results.header["processor"] for results in (field, grid) if results.header)
    return (
        "\n".join([*sentences, f"All ran on one core ({'; '.join(processors)})."])
        if sentences
        else NOT_MEASURED
    )
