"""EPIC beside SLEPc with MUMPS, on a target, an interval, buckling and a cavity.

A run of every case at full size, with the default repeats, rewrites its section of docs/performance.md.
"""

import argparse
import re
import sys

from .. import arguments, machine, places, publish
from ..results import REPEATS, Results
from . import report
from .cases import CASES
from .contest import Contest

PACKAGES = {
    "Trilinos": "trilinos-all-dev",
    "SLEPc": "python3-slepc4py-real",
    "MUMPS": "libmumps-dev",
    "OpenBLAS": "libopenblas-serial-dev",
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("./quickstart bench spectrum", description=__doc__, allow_abbrev=False)
    options = arguments.parse(parser, [case.name for case in CASES])
    options.cases = [case for case in CASES if re.search(options.only, case.name)]
    return options


def measure(contests: list[Contest], repeats: int) -> Results:
    results = Results.start(places.RESULTS / "spectrum.jsonl", machine.common_header("spectrum", PACKAGES))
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
    command = (options.epic or places.command()).resolve()
    contests = [Contest(case, options.scale, command) for case in options.cases]
    if options.prepare:
        return 0
    results = measure(contests, options.repeats)
    section = report.section(results)
    print(section, report.goals(results), sep="\n\n")
    if options.cases == CASES and options.scale == 1 and options.repeats >= REPEATS:
        publish.PAGE.write_text(
            publish.fill_sections(publish.PAGE.read_text(), {"spectrum": lambda: section})
        )
        print(f"\nThat is now in {publish.PAGE}.")
    return int(any(run["outcome"] != "ok" for runs in results.runs.values() for run in runs))


if __name__ == "__main__":
    sys.exit(main())
