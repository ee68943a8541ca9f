"""Makes each problem once, with eigenvalues that owe nothing to EPIC, and keeps it in the cache."""

import functools
import hashlib
import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
from scipy import io, linalg, sparse

from . import candidates, launch, places
from .problem import Facts, Problem, read_matrix, write_matrix

NEARBY = "+field"
MOST_PAIRS = 50


def is_available(name: str) -> bool:
    return ":" in name or (places.COLLECTION / f"{name}.mtx").exists()


@functools.cache
def recipe() -> str:
    sources = [Path(__file__), *sorted((places.CHECKOUT / "packages/gallery").glob("*.cpp"))]
    return hashlib.sha256(b"".join(file.read_bytes() for file in sources)).hexdigest()


def obtain(name: str, pairs: int) -> Problem:
    """The problem, with at least `pairs` reference eigenvalues."""
    directory = places.CACHE / name.replace(":", "-")
    if (directory / "facts.json").exists():
        problem = Problem.load(name, directory)
        if problem.facts.recipe == recipe() and len(problem.facts.eigenvalues) >= pairs:
            return problem
    print(f"Preparing {name}", file=sys.stderr)
    shutil.rmtree(directory, ignore_errors=True)
    directory.mkdir(parents=True)
    facts = from_gallery(name, directory) if ":" in name else from_collection(name, directory)
    facts.rows = (directory / "a.offsets").stat().st_size // 4 - 1
    facts.recipe = recipe()
    problem = Problem(name, directory, facts)
    if len(facts.eigenvalues) < pairs:
        facts.eigenvalues = solve_directly(problem, pairs)
    if facts.null_modes:
        # T must still resolve the first eigenvalue that is not null.
        shift_for_peers(problem, facts.eigenvalues[facts.null_modes] / 4)
    problem.save()
    return problem


def from_collection(name: str, directory: Path) -> Facts:
    write_matrix(directory / "a", io.mmread(str(places.COLLECTION / f"{name}.mtx")))
    reference = json.loads((places.COLLECTION / "reference.json").read_text())[name]
    return Facts(eigenvalues=reference["eigenvalues"])


def from_gallery(name: str, directory: Path) -> Facts:
    command = [str(places.program("export")), name.removesuffix(NEARBY), str(MOST_PAIRS), str(directory)]
    facts = Facts(**json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout))
    if (directory / "m.values").exists():
        scale_to_unit_mass(directory)
    if facts.unknowns_per_node == 3:
        rigid_modes(np.fromfile(directory / "coordinates").reshape(3, -1)).tofile(directory / "rigid_modes")
    if name.endswith(NEARBY):
        facts.eigenvalues = add_field(directory, facts.eigenvalues[0])
    return facts


def scale_to_unit_mass(directory: Path) -> None:
    """Scales A and M alike so that ‖Mx‖² ≈ ‖x‖² ≈ xᵀMx. Each peer's own test is then close to ours."""
    m = read_matrix(directory / "m")
    for matrix in "am":
        path = directory / f"{matrix}.values"
        (np.fromfile(path) * (m.shape[0] / m.sum())).tofile(path)


def rigid_modes(coordinates: np.ndarray) -> np.ndarray:
    """Three translations, then three rotations, one in each row."""
    points = (coordinates.T - coordinates.mean(axis=1)) / np.ptp(coordinates)
    translations = [np.tile(axis, len(points)) for axis in np.eye(3)]
    return np.array(translations + [np.cross(axis, points).ravel() for axis in np.eye(3)])


def add_field(directory: Path, smallest: float) -> list[float]:
    """Adds a potential to the 3D Laplacian that rises by 1 % of its smallest eigenvalue along each axis.

    The sum is still separable, so its eigenvalues are sums of those of one tridiagonal matrix.
    """
    a = read_matrix(directory / "a")
    side = round(a.shape[0] ** (1 / 3))

    def on_grid(line: np.ndarray) -> np.ndarray:
        return np.add.outer(np.add.outer(line, line), line).ravel()

    ramp = np.linspace(0, smallest / 100, side)
    write_matrix(directory / "nearby_a", a + sparse.diags(on_grid(ramp)))
    return np.sort(on_grid(linalg.eigvalsh_tridiagonal(2 + ramp, -np.ones(side - 1))))[:MOST_PAIRS].tolist()


def shift_for_peers(problem: Problem, shift: float) -> None:
    problem.facts.shift = shift
    write_matrix(problem.directory / "shifted_a", problem.a + shift * sparse.identity(problem.facts.rows))


def solve_directly(problem: Problem, pairs: int) -> list[float]:
    """Shift-invert Lanczos, asked for spare pairs so that late copies of a multiple value turn up."""
    if problem.facts.null_modes:
        shift_for_peers(problem, 1e-7 * problem.a.diagonal().mean())
    settings = candidates.Settings(
        "shift-invert", next(iter(candidates.methods("shift-invert", pairs))), None
    )
    answer = launch.solve(problem, launch.Job(settings, pairs + 10, limit=3600, tolerance=1e-13))
    if len(answer.values) < pairs:
        raise RuntimeError(f"shift-invert found no reference for {problem.name}: {answer.figures}")
    return sorted(answer.values.tolist())[:pairs]
