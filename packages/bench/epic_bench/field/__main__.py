"""EPIC on the problems that users bring, in parts:

  cores      on all cores, as threads and as ranks, beside SciPy's eigsh on MKL's threads
  main       on one core, beside SciPy's eigsh and shift-invert on MUMPS
  iterative  beside Anasazi's LOBPCG, PRIMME and SLEPc, at a tenth of the rows
  python     a call from Python beside the command
  extras     multigrid forced, and 1,000 pairs
  large      three problems at four times the rows; run main first, whose leads set the time limits

`./quickstart bench publish` then puts the results on the page.
"""

import argparse
import contextlib
import re
import sys
from pathlib import Path

from .. import arguments, machine, places, publish
from ..results import Key, Results
from . import judge, parts, ratios, report, tuning
from .contest import Contest
from .parts import PARTS
from .problems import RECIPES, Problem

PACKAGES = machine.PACKAGES | {"SciPy": "python3-scipy", "MUMPS": "libmumps-dev"}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "./quickstart bench field",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help="default: all")
    parser.add_argument("--seed", type=int, default=1, help="varies the shapes")
    parser.add_argument("--resume", action="store_true", help="keep the results, and add what they lack")
    parser.add_argument("--patience", type=float, default=1, help="multiplies the peers' time limits")
    parser.add_argument("--tune", action="store_true", help="choose the iterative peers' settings again")
    parser.add_argument("--no-build", action="store_true", help="use the programs as they are")
    parser.add_argument("--no-threads", action="store_true", help="leave out the runs on several threads")
    options = arguments.parse(parser, [*RECIPES, parts.SMALL_CALLS.problem])
    if unknown := [part for part in options.parts if part not in PARTS]:
        parser.error(f"there is no part '{unknown[0]}': choose from {', '.join(PARTS)}")
    if not (options.patience > 0 and options.seed >= 0):
        parser.error("--patience must be positive, and --seed at least 0")
    options.parts = [part for part in PARTS if part in options.parts or not options.parts]
    return options


def rounds(part: str, options: argparse.Namespace) -> list[tuple[Problem, parts.Round]]:
    def is_wanted(key: Key) -> bool:
        if part == "cores" and options.no_threads:
            return False
        # The Python package would not be of the build that --epic names.
        return bool(re.search(options.only, key.problem)) and not (options.epic and part == "python")

    wanted = [list(filter(is_wanted, keys)) for keys in PARTS[part].rounds]
    scale = options.scale * PARTS[part].scale
    return [(Problem(keys[0].problem, scale, options.seed), keys) for keys in wanted if keys]


def open_results(part: str, options: argparse.Namespace) -> Results:
    setting = {"scale": options.scale, "seed": options.seed, "epic": options.epic and options.epic.name}
    header = machine.with_primme(machine.common_header(f"field {part}", PACKAGES)) | setting
    results = Results.start(publish.field_file(places.RESULTS, part), header, options.resume)
    for name in ("commit", "processor", *setting):
        if results.header[name] != header[name]:
            sys.exit(f"error: {results.path} has the {name} {results.header[name]}, not {header[name]}")
    return results


def lead_to_hold(part: str, problem: Problem, options: argparse.Namespace) -> float | None:
    main = Results(publish.field_file(places.RESULTS, "main"))
    if part != "large" or (main.header.get("scale"), main.header.get("seed")) != (
        options.scale,
        options.seed,
    ):
        return None
    lead = ratios.lead(main, (problem.name, ""))
    return lead.value if lead and lead.value > 0 else None


def measure(options: argparse.Namespace, command: Path) -> int:
    found = {part: Results(None) for part in PARTS}
    with contextlib.suppress(KeyboardInterrupt):
        for part in options.parts:
            found[part] = open_results(part, options)
            for problem, keys in rounds(part, options):
                lead = lead_to_hold(part, problem, options)
                Contest(found[part], problem, command, options.patience, lead).run(keys, options.repeats)
    earlier = publish.field_parts(places.RESULTS)["main"]
    if not found["main"].header and all(
        earlier.header.get(x) == getattr(options, x) for x in ("scale", "seed")
    ):
        found["main"] = earlier
    print(
        *(report.SECTIONS[f"field-{name}"](found) for name in options.parts), ratios.goals(found), sep="\n\n"
    )
    own = [runs for part in options.parts for key, runs in found[part].runs.items() if parts.is_own(key)]
    return int(any(run["outcome"] != "ok" for runs in own for run in runs))


def main() -> int:
    options = parse_arguments()
    command = (options.epic or places.command()).resolve()
    if options.needs_build:
        print("no" if options.no_build else "yes")
    elif options.tune:
        for name in RECIPES:
            if re.search(options.only, name):
                problem = Problem(name, options.scale * tuning.SCALE, options.seed)
                tuning.tune(problem, command, options.patience)
    else:
        # All before any clock runs.
        for problem in [problem for part in options.parts for problem, _ in rounds(part, options)]:
            if problem.name in RECIPES:
                judge.reference(problem)
        return 0 if options.prepare else measure(options, command)
    return 0


if __name__ == "__main__":
    sys.exit(main())
