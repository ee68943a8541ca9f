"""EPIC beside SLEPc with MUMPS, on a target, an interval, buckling and a cavity.

A run of every case at full size, with the default repeats, rewrites its section of docs/performance.md.
"""

import argparse
import os
import re
import sys
from pathlib import Path

from .. import machine, places, publish
from ..results import Results
from . import report
from .cases import CASES
from .contest import Contest

RESULTS = places.CHECKOUT / "build/bench/spectrum.jsonl"
OWN_COMMAND = places.CHECKOUT / "build/bin/epic"
# The fewest whose median leaves out one slow spell.
REPEATS = 3
PACKAGES = {
    "Trilinos": "trilinos-all-dev",
    "SLEPc": "python3-slepc4py-real",
    "MUMPS": "libmumps-dev",
    "OpenBLAS": "libopenblas-serial-dev",
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("./quickstart bench spectrum", description=__doc__, allow_abbrev=False)
    parser.add_argument(
        "--epic", type=Path, help="the command to time (default: build/bin/epic, built first)"
    )
    parser.add_argument("--only", default="", metavar="PATTERN", help="of the problems' names")
    parser.add_argument("--scale", type=float, default=1, help="multiplies the rows, roughly")
    parser.add_argument("--repeats", type=int, default=REPEATS, help="of each run (default: %(default)s)")
    parser.add_argument("--prepare", action="store_true", help="make the problems, but measure nothing")
    parser.add_argument("--needs-build", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    options.cases = [case for case in CASES if re.search(options.only, case.name)]
    if not options.cases:
        parser.error(f"--only={options.only} matches none of {', '.join(case.name for case in CASES)}")
    if not (options.scale > 0 and options.repeats > 0):
        parser.error("--scale and --repeats must be positive")
    if options.epic and not (options.epic.is_file() and os.access(options.epic, os.X_OK)):
        parser.error(f"--epic={options.epic} is not a program")
    return options


def measure(contests: list[Contest], repeats: int) -> Results:
    RESULTS.parent.mkdir(parents=True, exist_ok=True)
    RESULTS.unlink(missing_ok=True)
    results = Results(RESULTS)
    results.append(machine.common_header("spectrum", PACKAGES))
    for contest in contests * repeats:
        for run in contest.take_turns():
            results.append(run)
            detail = run.get("cause") or f"{run['seconds']:.2f} s, residual {run['residual']:.1e}"
            print(f"{run['problem']}, {run['solver']}: {run['outcome']}, {detail}", file=sys.stderr)
    return results


def main() -> int:
    options = parse_arguments()
    if options.needs_build:
        print("no" if options.epic or options.prepare else "yes")
        return 0
    command = (options.epic or OWN_COMMAND).resolve()
    contests = [Contest(case, options.scale, command) for case in options.cases]
    if options.prepare:
        return 0
    results = measure(contests, options.repeats)
    section = report.section(results)
    print(section)
    if options.cases == CASES and options.scale == 1 and options.repeats >= REPEATS:
        publish.PAGE.write_text(
            publish.fill_sections(publish.PAGE.read_text(), {"spectrum": lambda: section})
        )
        print(f"\nThat is now in {publish.PAGE}.")
    return int(any(run["outcome"] != "ok" for runs in results.runs.values() for run in runs))


if __name__ == "__main__":
    sys.exit(main())
