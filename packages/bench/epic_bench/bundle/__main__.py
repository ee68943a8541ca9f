"""The timed parts of a bundle's script run, which calls this with PART BUNDLE RESULTS."""

import json
import os
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from . import command
from .command import Record
from .problems import Problem, from_gallery, generated

REPEATS = 3
THREADS = (1, 2, 4, 8, 16)
# Of LOBPCG. Its fastest on a processor is the narrowest, and a GPU may prefer a wide one.
BLOCK_SIZES = (10, 4, 1)
LOBPCG_SECONDS = 20

Run = tuple[Problem, str, Record]


def beside_lobpcg(epic: Path) -> Iterator[Run]:
    problem = from_gallery("laplace3d:200", 10)
    for size in BLOCK_SIZES:
        yield problem, "epic", command.run(epic, problem, [])
        options = ["--solver=lobpcg", f"--set=Block Size={size}"]
        yield problem, f"LOBPCG, block {size}", command.run(epic, problem, options, LOBPCG_SECONDS)


def beside_cupy(epic: Path, problem: Problem) -> Iterator[Run]:
    from .cupy_peer import Peer  # noqa: PLC0415 - Only this part needs a GPU.

    peer = Peer(problem)
    for _ in range(REPEATS):
        yield problem, "epic", command.run(epic, problem, [])
        yield problem, "CuPy", peer.timed()


def make(recipes: list[tuple[str, float, int]], directory: Path) -> list[Problem]:
    with ProcessPoolExecutor() as pool:
        made = [pool.submit(generated, *recipe, directory / recipe[0]) for recipe in recipes]
        return [future.result() for future in made]


def solves(bundle: Path, directory: Path) -> Iterator[Run]:
    yield from beside_lobpcg(bundle / "epic")
    for problem in make([("social", 10, 10), ("spins", 4, 4)], directory):
        yield from beside_cupy(bundle / "epic", problem)


def threads(bundle: Path, directory: Path) -> Iterator[Run]:
    problems = [from_gallery(name, 10) for name in ("laplace3d:80", "laplace2d:600", "elasticity3d:20")]
    problems += make([("social", 1, 10), ("spins", 1, 4)], directory)
    counts = [count for count in THREADS if count <= len(os.sched_getaffinity(0))]
    for problem in problems:
        for count in counts * REPEATS:
            record = command.run(bundle / "epic-host", problem, [f"--threads={count}"])
            yield problem, "epic", record | {"threads": count}


def main() -> int:
    part, bundle, results = sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3])
    is_right = True
    with tempfile.TemporaryDirectory(prefix="epic-bench-") as directory:
        for problem, solver, record in {"solves": solves, "threads": threads}[part](bundle, Path(directory)):
            key = {"problem": problem.name, "pairs": problem.pairs, "solver": solver}
            with results.open("a") as file:
                print(json.dumps({"part": part} | key | record), file=file)
            seconds = f"{record.get('seconds', 0):.2f} s"
            print(problem.name, solver, record.get("threads", ""), record["outcome"], seconds)
            is_right &= solver != "epic" or record["outcome"] == "ok"
    return 0 if is_right else 1


if __name__ == "__main__":
    sys.exit(main())
