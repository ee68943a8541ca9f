"""One timed run of a bundle's command."""

import json
import subprocess
from pathlib import Path
from typing import Any

from .problems import Problem

Record = dict[str, Any]
KEPT = ("rows", "preconditioner", "preconditioner_applications", "setup_seconds", "solve_seconds")
# The command has converged, or has not but wrote its report.
REPORTED = (0, 1)


def run(command: Path, problem: Problem, options: list[str], limit: float = 120) -> Record:
    """The limit is of the whole process, loading included."""
    words = [str(command), *problem.arguments, f"--nev={problem.pairs}", "--json=-", *options]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as process:
        try:
            output = process.communicate(timeout=limit)[0]
        except subprocess.TimeoutExpired:
            # It stops after the step, and reports how long it had been at work.
            process.terminate()
            output = process.communicate()[0]
    if process.returncode not in REPORTED:
        return {"outcome": "failed"}
    report = json.loads(output)
    if report["converged"]:
        outcome = "ok" if problem.agrees(report["eigenvalues"]) else "missed"
    else:
        outcome = "time limit" if report["stop_reason"] == "interrupted" else "failed"
    seconds = report["setup_seconds"] + report["solve_seconds"]
    return {"outcome": outcome, "seconds": seconds} | {key: report[key] for key in KEPT}
