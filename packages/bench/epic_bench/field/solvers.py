"""One solve by the command, by the Python package or by SciPy, in a process of its own."""

import json
import sys
from pathlib import Path

from .. import places, reporting
from ..launch import Answer
from ..problem import TOLERANCE
from ..results import Key
from .problems import Problem
from .program import Request

# Far beyond the slowest run, so that only a stalled one meets it.
NO_LIMIT = 3600
# The ending of a solver's name that gives it the coordinates.
XYZ = "+xyz"
MULTIGRID = "epic-multigrid"


def with_command(command: Path, problem: Problem, key: Key) -> Answer:
    directory = problem.directory
    words = [str(command), str(directory / "a.npz"), f"--nev={key.pairs}", "--quiet"]
    words += [f"--mass={directory}/m.npz"] * (directory / "m.npz").exists()
    words += [f"--coordinates={directory}/coordinates.npy"] * key.solver.endswith(XYZ)
    words += ["--preconditioner=Multigrid"] * (key.solver == MULTIGRID)
    return reporting.run(
        lambda output: [*words, f"--json={output}/report.json"], NO_LIMIT, key.ranks, key.threads
    )


def run_program(name: str, request: Request, limit: float = NO_LIMIT, threads: int = 0) -> Answer:
    """With threads, MKL takes the place of the serial BLAS."""
    variables = [f"PYTHONPATH={places.PACKAGE}:{places.MODULE}"]
    if threads:
        variables += [f"LD_PRELOAD={places.mkl()}", f"LD_LIBRARY_PATH={places.mkl().parent}"]
    words = ["env", *variables, sys.executable, "-B", "-m", f"{__package__}.{name}", json.dumps(request)]
    return reporting.run(lambda output: [*words, str(output)], limit, threads=threads)


def describe(problem: Problem, pairs: int) -> Request:
    return {
        "directory": str(problem.directory),
        "pairs": pairs,
        "method": problem.recipe.peer,
        "is_singular": problem.recipe.null_modes > 0,
    }


def with_python(problem: Problem, key: Key) -> Answer:
    request = describe(problem, key.pairs) | {"with_coordinates": key.solver.endswith(XYZ)}
    return run_program("python_call", request)


def with_small_calls() -> Answer:
    return run_program("python_call", {})


def with_threaded_scipy(problem: Problem, key: Key, limit: float) -> Answer:
    request = describe(problem, key.pairs) | {"method": key.solver, "limit": limit, "tolerance": TOLERANCE}
    return run_program("scipy_peer", request, limit, key.threads)


def with_scipy(problem: Problem, pairs: int, limit: float, tolerance: float = TOLERANCE) -> Answer:
    return run_program(
        "scipy_peer", describe(problem, pairs) | {"limit": limit, "tolerance": tolerance}, limit
    )
