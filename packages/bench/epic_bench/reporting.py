"""One run of a program that reports as the command `epic` does."""

import json
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from .launch import ALARMS, LOADING_ALLOWANCE, Answer, Figures, execute


def figures_of(report: Figures, usage: str) -> Figures:
    """What a program measures for itself, under "figures", overrides the rest."""
    kibibytes, percent = usage.split()
    figures = {
        "seconds": report["setup_seconds"] + report["solve_seconds"],
        "setup_seconds": report["setup_seconds"],
        "peak_mebibytes": int(kibibytes) / 1024,
        "core_percent": int(percent.rstrip("%")),
    }
    if "preconditioner" in report:
        figures["preconditioner"] = report["preconditioner"]
        figures["applications"] = report["preconditioner_applications"]
    if "residuals" in report:
        figures["residual"] = max(report["residuals"], default=0)
    return figures | report.get("figures", {})


def run(words: Callable[[Path], list[str]], limit: float, ranks: int = 1, threads: int = 0) -> Answer:
    """`words` gives a command that leaves report.json, and perhaps vectors.npy, in a directory."""
    with tempfile.TemporaryDirectory(prefix="epic-bench-") as directory:
        output = Path(directory)
        usage, vectors = output / "usage", output / "vectors.npy"
        meter = ["time", "--format=%M %P", f"--output={usage}"]
        process = execute(words(output), ranks, threads, limit + LOADING_ALLOWANCE, meter)
        if process.returncode in ALARMS:
            return Answer({"outcome": "time limit", "seconds": limit})
        if process.returncode != 0:
            cause = process.stderr.strip()[-400:] or f"exit status {process.returncode}"
            return Answer({"outcome": "failed", "cause": cause})
        report = json.loads((output / "report.json").read_text())
        answer = Answer(figures_of(report, usage.read_text()), np.array(report["eigenvalues"]))
        if vectors.exists():
            answer.vectors = np.load(vectors).T
        return answer
