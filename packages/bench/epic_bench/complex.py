"""EPIC beside Anasazi's LOBPCG on complex Hermitian lattices, with the Trilinos of `./quickstart test site`.

A run of every lattice at full size, with the default repeats, rewrites its section of docs/performance.md.
"""

import argparse
import re
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import io, sparse

from . import arguments, cache, machine, places, publish, reporting, tables
from .launch import Figures
from .problem import TOLERANCE
from .results import REPEATS, Key, Results
from .spectrum.judge import agree
from .targets import speedup
from .text import table

ROWS = 100_000
PAIRS = 10
# Several times the slowest run, so that only a stalled one meets it.
LIMIT_SECONDS = 300
PACKAGES = {"Trilinos": "trilinos-all-dev", "MPICH": "mpich", "OpenBLAS": "libopenblas-serial-dev"}


@dataclass(frozen=True)
class Lattice:
    """An electron that hops between neighbouring sites, in a magnetic field along the last axis."""

    name: str
    dimensions: int
    # Flux quanta through the whole sample.
    flux: float
    # The potential of each site is drawn from 0 to this, where a hop is 1.
    disorder: float
    # LOBPCG's T. MueLu's own cycle is not optimised in that Trilinos, so multigrid is EPIC's block cycle.
    preconditioner: str

    def matrix(self, scale: float) -> sparse.csr_matrix:
        side = int(np.ceil((ROWS * scale) ** (1 / self.dimensions)))
        sites = np.arange(side**self.dimensions).reshape((side,) * self.dimensions)
        potential = self.disorder * np.random.default_rng(1).random(sites.size)
        matrix = sparse.diags(2 * self.dimensions + potential).astype(complex)
        for axis in range(self.dimensions):
            start, end = (np.delete(sites, edge, axis).ravel() for edge in (-1, 0))
            # In Landau's gauge only the hops along the second axis turn the phase.
            turns = self.flux / side**2 * np.unravel_index(start, sites.shape)[0] * (axis == 1)
            hops = sparse.coo_matrix((-np.exp(2j * np.pi * turns), (start, end)), matrix.shape)
            matrix = matrix + hops + hops.conj().T
        return sparse.csr_matrix(matrix)


LATTICES = [
    Lattice("sheet", 2, flux=8, disorder=0, preconditioner="Cholesky"),
    Lattice("disordered", 2, flux=2000, disorder=1, preconditioner="Cholesky"),
    Lattice("cube", 3, flux=4, disorder=0, preconditioner="Multigrid"),
]


class Contest:
    def __init__(self, lattice: Lattice, scale: float, command: Path) -> None:
        self.lattice, self.command, self.matrix = lattice, command, lattice.matrix(scale)
        self.file = (
            cache.made(f"complex/{lattice.name}-{scale:g}", [sys.modules[__name__]], self.save) / "a.mtx"
        )

    def save(self, directory: Path) -> None:
        io.mmwrite(str(directory / "a.mtx"), self.matrix, precision=17, symmetry="hermitian")

    def run(self, *options: str) -> Figures:
        def words(output: Path) -> list[str]:
            files = [f"--json={output}/report.json", f"--vectors={output}/vectors.npy"]
            return [str(self.command), str(self.file), f"--nev={PAIRS}", "--quiet", *files, *options]

        answer = reporting.run(words, LIMIT_SECONDS)
        if "outcome" in answer.figures:
            return answer.figures
        scaled = answer.vectors.T * answer.values
        residual = max(
            np.linalg.norm(self.matrix @ answer.vectors.T - scaled, axis=0) / np.linalg.norm(scaled, axis=0)
        )
        outcome = "ok" if residual <= TOLERANCE and len(answer.values) == PAIRS else "inaccurate"
        return answer.figures | {"outcome": outcome, "residual": residual, "values": sorted(answer.values)}

    def take_turns(self, results: Results) -> None:
        own = self.run()
        values = own.get("values")
        # As far below the least value as the wanted ones are wide, which LOBPCG could not know.
        below = max(2 * values[0] - values[-1], 0) if values else 0
        peer = self.run(
            "--solver=lobpcg",
            f"--preconditioner={self.lattice.preconditioner}",
            f"--set=Automatic Preconditioner/Shift={below}",
            "--set=Automatic Preconditioner/Block Cycle=true",
        )
        if peer["outcome"] == "ok":
            if self.lattice.preconditioner == "Multigrid":  # MueLu's set-up is not optimised there.
                peer["seconds"] -= peer["setup_seconds"]
            # Either may have missed a value. It counts against EPIC, so that no ratio rests on a doubt.
            if own["outcome"] == "ok" and not agree(own["values"], peer["values"]):
                own["outcome"] = "missed"
        for solver, figures in (("epic", own), ("lobpcg", peer)):
            results.append(Key(self.lattice.name, PAIRS, solver)._asdict() | figures)
            detail = figures.get("cause") or f"{figures['seconds']:.2f} s"
            print(f"{self.lattice.name}, {solver}: {figures['outcome']}, {detail}", file=sys.stderr)

    def row(self, results: Results) -> list[str]:
        lattice = self.lattice
        own, peer = (results.get(lattice.name, PAIRS, solver) for solver in ("epic", "lobpcg"))
        return [
            f"`{lattice.name}`",
            own.runs[0].get("preconditioner", "") if own else "",
            lattice.preconditioner,
            f"{self.matrix.shape[0]:,}",
            tables.seconds(own),
            tables.seconds(peer),
            str(speedup(own, peer) or ""),
        ]


def main() -> int:
    parser = argparse.ArgumentParser("./quickstart bench complex", description=__doc__, allow_abbrev=False)
    options = arguments.parse(parser, [lattice.name for lattice in LATTICES])
    if options.needs_build:
        print("no" if options.epic or options.prepare else "yes")
        return 0
    command = (options.epic or places.CHECKOUT / "build-site/bin/epic").resolve()
    contests = [Contest(one, options.scale, command) for one in LATTICES if re.search(options.only, one.name)]
    if options.prepare:
        return 0
    results = Results.start(places.RESULTS / "complex.jsonl", machine.common_header("complex", PACKAGES))
    for contest in contests * options.repeats:
        contest.take_turns(results)
    heads = ["Lattice", "EPIC's T", "LOBPCG's T", "Rows", "EPIC: s", "LOBPCG: s", "Ratio"]
    rows = [contest.row(results) for contest in contests]
    section = f"{table(heads, rows, text_columns=3)}\n\n{tables.provenance(results.header)}"
    print(section)
    if len(contests) == len(LATTICES) and options.scale == 1 and options.repeats >= REPEATS:
        publish.PAGE.write_text(publish.fill_sections(publish.PAGE.read_text(), {"complex": lambda: section}))
        print(f"\nThat is now in {publish.PAGE}.")
    own = [runs for key, runs in results.runs.items() if key.solver == "epic"]
    return int(any(run["outcome"] != "ok" for runs in own for run in runs))


if __name__ == "__main__":
    sys.exit(main())
