#!/usr/bin/env python3
"""Time the reading of Matrix Market files on one core, beside SciPy's mmread."""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

# Each program runs in a fresh process, since a user reads a file once.
SCIPY_READ = """
import sys, time, scipy.io, scipy.sparse, scipy.io._fast_matrix_market as reader
from scipy.io._fast_matrix_market import _fmm_core
reader.PARALLELISM = 1
start = time.process_time()
matrix = scipy.io.mmread(sys.argv[1])
print(time.process_time() - start)
matrix.tocsr()
print(time.process_time() - start)
"""

SCIPY_WRITE = """
import sys, numpy, scipy.io, scipy.sparse as sparse
path, side, symmetry, values = sys.argv[1:]
line = sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(int(side),) * 2)
matrix = sparse.kronsum(sparse.kronsum(line, line), line)
if values == "long":
    matrix.data *= numpy.random.default_rng(1).random(matrix.nnz)
    matrix += matrix.T
scipy.io.mmwrite(path, matrix, symmetry=symmetry)
"""

# The 7-point stencil: points on a side, storage, and values of one digit or of about 16.
GENERATED = [
    ("46", "symmetric", "long"),
    ("100", "symmetric", "long"),
    ("100", "general", "long"),
    ("100", "symmetric", "short"),
    ("100", "general", "short"),
]


def numbers_from(*command: str | Path) -> list[float]:
    environment = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    output = subprocess.check_output(command, env=environment, text=True)
    return [float(word) for word in output.split()]


def compare(timer: Path, file: Path, runs: int) -> None:
    samples = [
        numbers_from(timer, file) + numbers_from(sys.executable, "-c", SCIPY_READ, file) for _ in range(runs)
    ]
    ours, mmread, to_csr = (statistics.median(column) for column in zip(*samples, strict=True))
    megabytes = file.stat().st_size / 1e6
    print(f"| {file.name} | {megabytes:.0f} | {ours:.3f} | {mmread:.3f} | {to_csr:.3f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("timer", type=Path, help="the program of the target io_read_time")
    parser.add_argument("files", type=Path, nargs="*", help="without any, some are generated")
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_intermixed_args()

    print("| File | MB | EPIC, s | mmread, s | mmread and tocsr, s |\n|---|---|---|---|---|")
    for file in arguments.files:
        compare(arguments.timer, file, arguments.runs)
    for recipe in [] if arguments.files else GENERATED:
        with tempfile.TemporaryDirectory() as directory:
            file = Path(directory) / ("-".join(recipe) + ".mtx")
            numbers_from(sys.executable, "-c", SCIPY_WRITE, file, *recipe)
            compare(arguments.timer, file, arguments.runs)


if __name__ == "__main__":
    main()
