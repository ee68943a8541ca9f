"""Whether the pairs are accurate, and the two solvers found the same values."""

from pathlib import Path

import numpy as np

from ..launch import Answer, Figures
from ..problem import TOLERANCE, VALUE_TOLERANCE, read_matrix


def worst_residual(problem: Path, answer: Answer) -> float:
    a = read_matrix(problem / "a")
    m = -read_matrix(problem / "kg") if (problem / "kg.values").exists() else read_matrix(problem / "m")
    residuals = []
    for value, vector in zip(answer.values, answer.vectors, strict=True):
        inertia = value * (m @ vector)
        residuals.append(np.linalg.norm(a @ vector - inertia) / np.linalg.norm(inertia))
    return float(np.max(residuals))


def judged(problem: Path, answer: Answer, pairs: int) -> Figures:
    """The answer's figures with its outcome and its sorted values. `pairs` is 0 where any number will do."""
    if "outcome" in answer.figures:
        return answer.figures
    if len(answer.values) < max(pairs, 1):
        return {"outcome": "failed", "cause": f"it returned {len(answer.values)} pairs"}
    residual = worst_residual(problem, answer)
    outcome = "ok" if residual <= TOLERANCE else "inaccurate"
    return answer.figures | {"outcome": outcome, "residual": residual, "values": sorted(answer.values)}


def agree(own: list[float], peer: list[float]) -> bool:
    return len(own) == len(peer) and np.allclose(own, peer, rtol=VALUE_TOLERANCE, atol=0)
