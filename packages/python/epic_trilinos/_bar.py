"""The progress bar."""

import sys
import time

from ._result import Progress

WIDTH = 30
SECONDS_BETWEEN_DRAWINGS = 0.1  # As fast as the eye reads, and slow enough for a notebook.


class Bar:
    """One line on standard error, redrawn in place."""

    def __init__(self) -> None:
        self._latest: Progress | None = None
        self._next_drawing = 0.0

    def __call__(self, progress: Progress) -> None:
        self._latest = progress
        if time.monotonic() >= self._next_drawing:
            self._next_drawing = time.monotonic() + SECONDS_BETWEEN_DRAWINGS
            self._draw(progress, end="")

    def close(self) -> None:
        if self._latest is not None:
            self._draw(self._latest, end="\n")
        self._latest = None

    @staticmethod
    def _draw(progress: Progress, end: str) -> None:
        done, wanted = progress.num_converged, max(len(progress.eigenvalues), 1)
        filled = "#" * (WIDTH * done // wanted)
        line = f"\r[{filled:{WIDTH}}] {done} of {wanted} pairs, step {progress.step}"
        print(line, end=end, file=sys.stderr, flush=True)
