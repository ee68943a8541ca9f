"""The runs of one case: EPIC and SLEPc in turn."""

from pathlib import Path

from ..launch import Figures
from ..problem import TOLERANCE, read_matrix
from ..results import Key, Record
from . import judge, solvers
from .cases import Case, obtain

PEER_ATTEMPTS = 3
# A repeated attempt aims at this share of the tolerance, so that a third is rare.
SAFETY = 0.5
# Slicing leaves true residuals of up to seven times its own tolerance.
SLICING_TOLERANCE = TOLERANCE / 10


class Contest:
    def __init__(self, case: Case, scale: float, command: Path) -> None:
        self.case, self.command = case, command
        self.problem = obtain(case, scale)
        self.rows = read_matrix(self.problem / "a").shape[0]
        self.peer_tolerance = SLICING_TOLERANCE if case.interval else TOLERANCE

    def run_peer(self) -> Figures:
        """If its own test stops it short, it runs again with a tighter one, which later turns keep."""
        for _ in range(PEER_ATTEMPTS):
            answer = solvers.with_slepc(self.case, self.problem, self.peer_tolerance)
            figures = judge.judged(self.problem, answer, self.case.pairs) | {"tolerance": self.peer_tolerance}
            if figures["outcome"] != "inaccurate":
                break
            self.peer_tolerance *= SAFETY * TOLERANCE / figures["residual"]
        return figures

    def run_epic(self) -> Figures:
        answer = solvers.with_epic(self.command, self.case, self.problem)
        return judge.judged(self.problem, answer, self.case.pairs)

    def take_turns(self) -> list[Record]:
        own, peer = self.run_epic(), self.run_peer()
        # Either may have missed a value. It counts against EPIC, so that no ratio rests on a doubt.
        if own["outcome"] == peer["outcome"] == "ok" and not judge.agree(own["values"], peer["values"]):
            own["outcome"] = "missed"
        return [
            Key(self.case.name, self.case.pairs, solver)._asdict() | {"rows": self.rows} | figures
            for solver, figures in (("epic", own), ("slepc", peer))
        ]
