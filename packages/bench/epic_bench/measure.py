"""Works through the cases until all are done or time is up. Each result is saved as it comes."""

import json
import math
import re
import time
from dataclasses import replace

from . import candidates, launch, machine, places, prepare
from .candidates import OTHER_PEERS, PEERS
from .plan import CONTENDERS, KERNELS, TRIAD, Case, Form
from .problem import Problem
from .results import Key, Record, Results
from .tuning import Trials

# Loading and judging, beside the solve itself.
OVERHEAD_SECONDS = 2
# A peer may take this many times as long as the fastest so far.
PATIENCE = 1.3


def prepare_problems(cases: list[Case]) -> dict[str, Problem]:
    pairs: dict[str, int] = {}
    for case in cases:
        if case.problem != KERNELS:
            pairs[case.problem] = max(case.pairs, pairs.get(case.problem, 0))
    return {name: prepare.obtain(name, count) for name, count in pairs.items()}


def measure_triad(key: Key) -> Record:
    process = launch.execute([str(places.program("triad"))], key.ranks, key.threads, 60)
    if process.returncode != 0:
        return {"outcome": "failed", "cause": process.stderr[:400]}
    return {"outcome": "ok", "seconds": 1, "gigabytes_per_second": float(process.stdout)}


def measure_kernels(limit: float) -> Record:
    start = time.monotonic()
    process = launch.execute([str(places.program("kernels"))], 1, 0, limit)
    rows = [json.loads(line) for line in process.stdout.splitlines() if line.startswith("{")]
    if process.returncode != 0 or not rows:
        return {"outcome": "failed", "cause": process.stderr[:400]}
    bandwidths = {row["kernel"]: row["gigabytes_per_second"] for row in rows}
    return {"outcome": "ok", "seconds": time.monotonic() - start, "bandwidths": bandwidths}


class Campaign:
    def __init__(self, form: Form, cases: list[Case], results: Results, only: str) -> None:
        self.form = form
        self.cases = [case for case in cases if re.search(only, f"{case.problem}/{case.pairs}")]
        self.results = results
        self.trials = Trials()
        self.problems = prepare_problems(self.cases)
        # A resumed campaign may measure other code, or on another processor, than its header names.
        origin = machine.origin()
        self.origin = {} if origin.items() <= results.header.items() else origin
        self.start = time.monotonic()

    def run(self) -> None:
        for case in self.cases:
            for repeat in range(1, self.form.repeats + 1):
                self.run_round(case, repeat)

    def remaining(self) -> float:
        return 60 * self.form.minutes - (time.monotonic() - self.start) - OVERHEAD_SECONDS

    def contenders(self, case: Case) -> list[str]:
        if leader := self.results.fastest(case.problem, case.pairs):
            return [leader.key.solver]
        known = filter(None, (self.results.get(case.problem, 10, peer) for peer in OTHER_PEERS))
        seconds = {figure.key.solver: figure.seconds for figure in known if figure.finished}
        direct = ["shift-invert"] if seconds.pop("shift-invert", None) else []
        return sorted(seconds, key=lambda s: seconds[s] * self.trials.growth(s, 10, case.pairs))[:1] + direct

    def run_round(self, case: Case, repeat: int) -> None:
        for entry in case.solvers:
            for solver in self.contenders(case) if entry == CONTENDERS else [entry]:
                for layout in case.layouts:
                    key = Key(case.problem, case.pairs, solver, *layout)
                    if self.is_due(key, repeat):
                        self.run_one(key, self.limit_for(key, case.limit))

    def limit_for(self, key: Key, limit: float) -> float:
        """Most targets need LOBPCG's time. Of the other peers they need only the fastest."""
        if key.solver == "lobpcg":
            return 1.5 * limit
        in_chart = key.problem == self.form.main and key.solver != "shift-invert"
        leader = self.results.fastest(key.problem, key.pairs)
        if self.form.exhaustive or in_chart or key.solver not in OTHER_PEERS or leader is None:
            return limit
        return min(limit, math.ceil(max(2, PATIENCE * leader.seconds)))

    def is_due(self, key: Key, repeat: int) -> bool:
        figure = self.results.figure(key)
        if figure is None:
            return repeat == 1 and self.remaining() > 0
        return figure.finished and len(figure.runs) < repeat and 1.1 * figure.seconds < self.remaining()

    def run_one(self, key: Key, limit: float) -> None:
        allowed = min(limit, self.remaining())
        if key.solver == TRIAD:
            figures = measure_triad(key)
        elif key.solver == KERNELS:
            figures = measure_kernels(allowed)
        else:
            figures = self.solve(key, allowed)
        if figures["outcome"] == "time limit" and allowed < limit:
            return
        rounded = {name: float(f"{x:.4g}") if isinstance(x, float) else x for name, x in figures.items()}
        self.results.append(key._asdict() | rounded | self.origin)
        self.announce(key, figures)

    def solve(self, key: Key, limit: float) -> Record:
        # A copy, so that the matrices read for judging are dropped afterwards.
        problem = replace(self.problems[key.problem])
        settings = self.trials.best(key.solver, launch.family_of(key.problem), key.pairs)
        tolerance = launch.first_tolerance(problem, key.solver, key.pairs)
        if key.solver == "lobpcg" and problem.has("nearby_a"):
            # It takes only one block of the earlier vectors.
            settings = replace(settings, method=f"block {key.pairs}")
        if earlier := self.results.figure(key):
            settings = replace(settings, method=earlier.runs[0]["method"])
            tolerance = earlier.runs[0]["tolerance"]
        job = launch.Job(settings, key.pairs, limit, tolerance, key.ranks, key.threads)
        figures = launch.solve_and_judge(problem, job)

        cautious = next(iter(candidates.methods(key.solver, key.pairs)))
        broke_down = figures["outcome"] == "failed" and key.solver in PEERS
        if broke_down and settings.method != cautious and self.remaining() > limit:
            settings = replace(settings, method=cautious)
            figures = launch.solve_and_judge(problem, replace(job, settings=settings))
        return figures | {"rows": problem.facts.rows, "method": settings.method, "amg": settings.amg}

    def announce(self, key: Key, figures: Record) -> None:
        minutes, seconds = divmod(math.floor(time.monotonic() - self.start), 60)
        words = [f"{minutes:3}:{seconds:02}", f"{key.problem}/{key.pairs}".ljust(24), key.solver.ljust(14)]
        words += [f"{key.ranks} ranks"] * (key.ranks > 1) + [f"{key.threads} threads"] * (key.threads > 0)
        if "applications" in figures:
            words.append(
                "{seconds:.2f} s, processor {processor_seconds:.2f} s, set-up {setup_seconds:.2f} s, "
                "{applications} of T, {peak_mebibytes:.0f} MiB,".format(**figures)
            )
        print(*words, figures["outcome"], figures.get("cause", ""), flush=True)
