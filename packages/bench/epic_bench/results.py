"""The results file, one JSON record a line, and the figures that its repeats give."""

import json
import statistics
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from .candidates import OTHER_PEERS

Record = dict[str, Any]
# Best first. "missed" is a set of true pairs that are not the smallest.
OUTCOMES = ["ok", "missed", "time limit", "inaccurate", "failed"]
# The fewest whose median leaves out one slow spell.
REPEATS = 3


class Key(NamedTuple):
    problem: str
    pairs: int
    solver: str
    ranks: int = 1
    threads: int = 0


@dataclass
class Figure:
    """The repeats of one run."""

    key: Key
    runs: list[Record]

    @property
    def outcome(self) -> str:
        return max((run["outcome"] for run in self.runs), key=OUTCOMES.index)

    @property
    def finished(self) -> bool:
        return self.outcome in ("ok", "missed")

    @property
    def timed(self) -> bool:
        """Whether its seconds mean anything. At the time limit they are a lower bound."""
        return self.finished or self.outcome == "time limit"

    def median(self, name: str) -> float:
        return statistics.median(run[name] for run in self.runs if name in run)

    @property
    def seconds(self) -> float:
        return self.median("seconds")


class Results:
    """With no path, they are only in memory."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self.header: Record = {}
        self.runs: dict[Key, list[Record]] = defaultdict(list)
        if path and path.exists():
            # What follows the last newline is a record that was cut off.
            for line in path.read_text().split("\n")[:-1]:
                self.take(json.loads(line))

    @staticmethod
    def start(path: Path, header: Record, resume: bool = False) -> "Results":
        """Unless they are resumed, earlier results move to a file whose name ends in .old."""
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and not resume:
            path.replace(f"{path}.old")
        results = Results(path)
        if not results.header:
            results.append(header)
        return results

    def take(self, record: Record) -> None:
        if "form" in record:
            self.header = record
        else:
            self.runs[Key(*(record[field] for field in Key._fields))].append(record)

    def append(self, record: Record) -> None:
        if self.path:
            with self.path.open("a") as file:
                file.write(json.dumps(record) + "\n")
        self.take(record)

    def figure(self, key: Key) -> Figure | None:
        return Figure(key, self.runs[key]) if key in self.runs else None

    def get(self, problem: str, pairs: int, solver: str) -> Figure | None:
        return self.figure(Key(problem, pairs, solver))

    def fastest(self, problem: str, pairs: int, solvers: list[str] = OTHER_PEERS) -> Figure | None:
        """A peer that missed an eigenvalue still counts, so that no ratio gains from its fault."""
        figures = filter(None, (self.get(problem, pairs, solver) for solver in solvers))
        ranked = sorted((figure for figure in figures if figure.timed), key=lambda figure: figure.seconds)
        return ranked[0] if ranked else None
