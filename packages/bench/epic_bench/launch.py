"""One solve in a process of its own."""

import json
import os
import signal
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from . import candidates, places
from .problem import TOLERANCE, Problem

Figures = dict[str, Any]
LOADING_ALLOWANCE = 300
ALARMS = (-signal.SIGALRM, -signal.SIGPROF, 128 + signal.SIGALRM)


@dataclass(frozen=True)
class Job:
    settings: candidates.Settings
    pairs: int
    limit: float
    tolerance: float = TOLERANCE
    ranks: int = 1
    # 0 is the build with the Serial execution space.
    threads: int = 0
    limit_processor_time: bool = False


@dataclass
class Answer:
    figures: Figures
    values: np.ndarray = field(default_factory=lambda: np.zeros(0))
    vectors: np.ndarray = field(default_factory=lambda: np.zeros(0))


def family_of(problem: str) -> str:
    return problem.partition(":")[0]


def execute(
    command: list[str], ranks: int, threads: int, timeout: float, meter: Sequence[str] = ()
) -> subprocess.CompletedProcess[str]:
    """Runs on exactly ranks · threads cores. `meter` is a command to wrap it all in."""
    count = str(max(threads, 1))
    environment = os.environ | {
        "OMP_NUM_THREADS": count,
        "OMP_THREAD_LIMIT": count,
        "OMP_PROC_BIND": "spread" if threads > 1 else "false",
        "OPENBLAS_NUM_THREADS": "1",
        "OMPI_MCA_pml": "ob1",
        "OMPI_MCA_btl": "self,vader",
        "OMPI_MCA_ess_singleton_isolated": "1",
    }
    launcher = ["mpirun", "--allow-run-as-root", "--bind-to", "core", "-n", str(ranks)] if ranks > 1 else []
    guard = [*meter, "timeout", "--foreground", str(timeout)]
    return subprocess.run(guard + launcher + command, env=environment, capture_output=True, text=True)


def shift_of(problem: Problem, job: Job) -> float:
    return 0 if job.settings.solver == "epic" else problem.facts.shift


def describe(problem: Problem, job: Job) -> dict[str, Any]:
    name = job.settings.solver
    method = candidates.methods(name, job.pairs)[job.settings.method]
    if name == "epic" and problem.has("nearby_a"):
        method = method | {"Automatic Preconditioner": {"Reuse": True}}
    amg = candidates.cycles(name, family_of(problem.name))[job.settings.amg] if job.settings.amg else None
    if amg and job.ranks > 1:
        amg = amg | candidates.COARSEST_ON_ONE_RANK
    files = {matrix: matrix for matrix in ("a", "m", "nearby_a") if problem.has(matrix)}
    files |= {file: file for file in ("coordinates", "rigid_modes") if (problem.directory / file).exists()}
    if shift_of(problem, job):
        files["a"] = "shifted_a"
    return {key: str(problem.directory / file) for key, file in files.items()} | {
        "solver": candidates.SOLVERS[name].engine,
        "method": method,
        "amg": amg,
        "pairs": job.pairs,
        "tolerance": job.tolerance,
        "rows": problem.facts.rows,
        "unknowns_per_node": problem.facts.unknowns_per_node,
        "limit_seconds": job.limit,
        "limit_processor_time": job.limit_processor_time,
    }


def submit(program: Path, request: dict[str, Any], ranks: int = 1, threads: int = 0) -> Answer:
    """Hands one of the compiled programs the request that programs/EPIC_Harness.hpp reads."""
    limit, pairs = request["limit_seconds"], request["pairs"]
    with tempfile.TemporaryDirectory(prefix="epic-bench-") as output:
        command = [str(program), json.dumps(request | {"output": output})]
        process = execute(command, ranks, threads, 2 * limit + LOADING_ALLOWANCE)
        if process.returncode in ALARMS:
            return Answer({"outcome": "time limit", "seconds": limit})
        if process.returncode != 0:
            lines = [line for line in process.stderr.splitlines() if line.strip()]
            return Answer({"outcome": "failed", "cause": " ".join(lines[:5])[:400]})
        figures = json.loads(Path(output, "figures.json").read_text())
        values = np.array(figures.pop("eigenvalues"), dtype=float)
        if len(values) < pairs:
            return Answer({"outcome": "failed", "cause": f"it returned {len(values)} pairs"})
        parts = [np.fromfile(f"{output}/vectors.{rank}").reshape(pairs, -1) for rank in range(ranks)]
        return Answer(figures, values, parts[0] if ranks == 1 else np.hstack(parts))


def solve(problem: Problem, job: Job) -> Answer:
    program = places.program(candidates.SOLVERS[job.settings.solver].program, openmp=job.threads > 0)
    answer = submit(program, describe(problem, job), job.ranks, job.threads)
    return replace(answer, values=answer.values - shift_of(problem, job))


def first_tolerance(problem: Problem, solver: str, pairs: int) -> float:
    """What a solver must be asked for, so that its own test implies ours."""
    if solver == "shift-invert":
        return TOLERANCE / 1000  # It tests the residual of the inverted operator.
    if solver == "slepc-lobpcg" and pairs > 1:
        return TOLERANCE / 10  # Pairs that have passed its test are mixed with others afterwards.
    if candidates.SOLVERS[solver].engine != "epic" and (problem.has("m") or problem.facts.shift):
        return 0.8 * TOLERANCE
    return TOLERANCE


def solve_and_judge(problem: Problem, job: Job) -> Figures:
    """A peer whose own test stopped it short runs again with a tighter one, and only that run counts."""
    for _ in range(3):
        answer = solve(problem, job)
        figures = answer.figures | {"tolerance": job.tolerance}
        if "outcome" in figures:
            break
        figures["outcome"], residual = problem.judge(answer.values, answer.vectors)
        if not residual < 1e4 * TOLERANCE:
            return figures | {"outcome": "failed", "cause": f"it left a residual of {residual:.1e}"}
        figures["residual"] = residual
        if figures["outcome"] != "inaccurate" or job.settings.solver not in candidates.PEERS:
            break
        job = replace(job, tolerance=job.tolerance * 0.7 * TOLERANCE / residual)
    return figures
