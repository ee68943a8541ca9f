"""Files as real tools write them: each is solved to LAPACK's values or refused for a true reason."""

import itertools
import os
import sys
import unittest
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io

from support import CommandTest, tridiagonal

DATA = Path(os.environ["EPIC_DATA_DIR"])
FORMATS = DATA / "formats"
SKIPPED = 77

# The values in the messages are those in the files.
REFUSED = {
    "arc130.rua": "not symmetric: entry (2, 1) is -6.310289677458059e-07, but (1, 2) is -0.0001426527305739",
    "fs_183_6.rua": "not symmetric: entry (2, 1) is -3.719276202958e-07, but (1, 2) is -4.250627856579e-16",
    "graphblas_matrix_double.mtx": ":3: the size is 3 by 1, so the matrix is not square",
    "nist_ex1_more_freeformat.mtx": "not symmetric: entry (4, 1) is 0, but (1, 4) is 6",
    "windows_lineendings_nist_ex1_more_freeformat.mtx": "not symmetric: entry (4, 1) is 0, but (1, 4) is 6",
}
COMPLEX = ["cholmod_c.mtx", "matrix_coordinate_complex_hermitian.mtx"]


def by_scipy(path: Path) -> Any:
    matrix = scipy.io.mmread(str(path))
    return matrix if isinstance(matrix, np.ndarray) else matrix.toarray()


def solvable() -> dict[str, Any]:
    """Each file's matrix, from another reader, a twin in another format, or its definition."""
    market = ["array_symmetric.mtx", "can___24.mtx", "matrix_coordinate_real_general.mtx.gz", "pts5ldd03.mtx"]
    stiffness = by_scipy(DATA / "matrices" / "bcsstk01.mtx")
    line = tridiagonal(5, 1, 1).toarray()
    magic = np.array([[16, 2, 3, 13], [5, 11, 10, 8], [9, 7, 6, 12], [4, 14, 15, 1]])
    return {
        **{name: by_scipy(FORMATS / name) for name in market},
        "bcsstk01.rb": stiffness,
        "bcsstk01.rsa": stiffness,
        "can_24.psa": by_scipy(FORMATS / "can___24.mtx"),
        "lap_25.pse": np.kron(line, line),
        "lap_25.rb": np.kron(line, line),
        "s4.rb": magic + magic.T,
        "windows_newlines.mtx": np.eye(3),
    }


class FormatSamples(CommandTest):
    def assert_solved(self, name: str, matrix: Any, ranks: int = 1) -> None:
        count = min(len(matrix), 6)
        report = self.solve(str(FORMATS / name), f"--nev={count}", ranks=ranks)
        self.assert_values(report, np.linalg.eigvalsh(matrix)[:count])

    def test_no_sample_is_left_out(self) -> None:
        names = {path.name for path in FORMATS.iterdir()} - {"SOURCES.tsv"}
        self.assertEqual(names, {*solvable(), *REFUSED, *COMPLEX})

    def test_symmetric_samples_give_the_values_of_lapack(self) -> None:
        for (name, matrix), ranks in zip(solvable().items(), itertools.cycle([1, 1, 2])):
            with self.subTest(name):
                self.assert_solved(name, matrix, ranks)

    def test_the_others_are_refused_with_the_cause(self) -> None:
        for (name, cause), ranks in zip(REFUSED.items(), itertools.cycle([2, 1, 1])):
            with self.subTest(name):
                self.assert_refused([str(FORMATS / name)], name, cause, ranks=ranks)

    def test_complex_samples_are_solved_if_they_are_hermitian(self) -> None:
        hermitian, imaginary_diagonal = COMPLEX
        self.assert_solved(hermitian, by_scipy(FORMATS / hermitian))
        self.assert_refused([str(FORMATS / imaginary_diagonal)], "not Hermitian: entry (3, 3) is 30+3i")


if __name__ == "__main__":
    if not FORMATS.is_dir():
        sys.exit(SKIPPED)
    unittest.main()
