"""A program that measures what a call of epic_trilinos costs."""

import statistics
import time
from pathlib import Path
from typing import Any
from unittest import mock

import epic_trilinos
import numpy as np
from epic_trilinos import _core
from scipy import sparse

from . import program
from .program import Request

SMALL_ROWS, CALLS = 100, 1000
STRING = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (SMALL_ROWS, SMALL_ROWS), "csr")
# In Tpetra: a double and an int for an entry, and an offset for a row.
ENTRY_BYTES, ROW_BYTES = 12, 8


def small_call() -> tuple[Any, float]:
    start = time.perf_counter()
    values = epic_trilinos.eigsh(STRING, sigma=0)[0]
    return values, time.perf_counter() - start


def many_small_calls() -> tuple[Any, float, dict[str, Any]]:
    before = program.reset_peak()
    seconds = statistics.median(small_call()[1] for _ in range(CALLS))
    return small_call()[0], seconds, {"growth_mebibytes": program.reset_peak() - before}


def one_call(request: Request) -> tuple[Any, float, dict[str, Any]]:
    directory, pairs = Path(request["directory"]), request["pairs"]
    a, m = program.load(directory)
    coordinates = np.load(directory / "coordinates.npy") if request["with_coordinates"] else None
    wanted: dict[str, Any] = {"which": "SA"}
    if request["method"] == "cholmod":
        wanted = {"sigma": program.sigma(a, m, request["is_singular"])}
    figures: dict[str, Any] = {}

    class Watched(_core.Problem):
        """Its solve is the one that the command runs, so what that adds to the memory is the solver's own."""

        def solve(self, *arguments: Any) -> Any:
            figures["held_mebibytes"] = program.mebibytes("VmRSS")
            report = super().solve(*arguments)
            figures["solver_mebibytes"] = program.peak() - figures["held_mebibytes"]
            figures["solver_seconds"] = report["setup_seconds"] + report["solve_seconds"]
            figures["preconditioner"] = report["preconditioner"]
            figures["applications"] = report["preconditioner_applications"]
            return report

    with mock.patch("epic_trilinos._run.Problem", Watched):
        before = program.reset_peak()
        start = time.perf_counter()
        if coordinates is None:
            values = epic_trilinos.eigsh(a, pairs, m, **wanted)[0]
        else:
            values = epic_trilinos.solve(a, pairs, m, coordinates=coordinates).eigenvalues
        seconds = time.perf_counter() - start
    figures["peak_mebibytes"] = program.peak()
    further = figures["peak_mebibytes"] - before - figures["solver_mebibytes"]
    size = sum(ENTRY_BYTES * x.nnz + ROW_BYTES * x.shape[0] for x in (a, m) if x is not None) / 2**20
    return values, seconds, figures | {"copies": further / size}


def measure(request: Request) -> tuple[Any, float, dict[str, Any]]:
    small_call()  # The first call starts MPI and Kokkos, as the command does before its clock runs.
    return one_call(request) if request else many_small_calls()


if __name__ == "__main__":
    program.serve(measure)
