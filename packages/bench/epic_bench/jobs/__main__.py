"""Whole jobs from Python, beside SciPy, on one thread.

A run of every job at full size, with the default repeats, rewrites its section of docs/performance.md.
"""

import argparse
import importlib
import re
import sys
import time
from typing import Any

import numpy as np

from .. import arguments, machine, places, publish, tables
from ..results import REPEATS, Key, Results
from ..targets import speedup
from ..text import table
from .cases import JOBS, Job

PACKAGES = {"Trilinos": "trilinos-all-dev", "SciPy": "python3-scipy", "OpenBLAS": "libopenblas-serial-dev"}


def take_turns(name: str, job: Job, results: Results) -> None:
    values: dict[str, Any] = {}
    for solver, work in (("scipy", job.peer), ("epic", job.own)):
        start = time.perf_counter()
        values[solver] = np.sort(work())
        seconds = time.perf_counter() - start
        outcome = "ok" if np.allclose(values[solver], values["scipy"], rtol=1e-7, atol=0) else "missed"
        results.append(Key(name, 0, solver)._asdict() | {"outcome": outcome, "seconds": seconds})
        print(f"{name}, {solver}: {outcome}, {seconds:.2f} s", file=sys.stderr)


def main() -> int:
    parser = argparse.ArgumentParser("./quickstart bench jobs", description=__doc__, allow_abbrev=False)
    options = arguments.parse(parser, list(JOBS))
    if options.epic:
        parser.error("these jobs call the Python package, and no command")
    if options.needs_build or options.prepare:
        print("yes")
        return 0
    sys.path.insert(0, str(places.CHECKOUT / "build/bench/python"))
    epic = importlib.import_module("epic_trilinos")
    results = Results.start(places.RESULTS / "jobs.jsonl", machine.common_header("jobs", PACKAGES))
    rows = []
    for name in filter(re.compile(options.only).search, JOBS):
        job = JOBS[name](epic, options.scale)
        for _ in range(options.repeats):
            take_turns(name, job, results)
        own, peer = (results.get(name, 0, solver) for solver in ("epic", "scipy"))
        times = [tables.seconds(own), tables.seconds(peer), str(speedup(own, peer) or "")]
        rows.append([f"`{name}`", job.wanted, f"{job.rows:,}", *times])
    heads = ["Job", "Wanted", "Rows", "EPIC: s", "SciPy: s", "Lead over SciPy"]
    section = f"{table(heads, rows, text_columns=2)}\n\n{tables.provenance(results.header)}"
    print(section)
    if len(rows) == len(JOBS) and options.scale == 1 and options.repeats >= REPEATS:
        publish.PAGE.write_text(publish.fill_sections(publish.PAGE.read_text(), {"jobs": lambda: section}))
        print(f"\nThat is now in {publish.PAGE}.")
    return int(any(run["outcome"] != "ok" for runs in results.runs.values() for run in runs))


if __name__ == "__main__":
    sys.exit(main())
