"""EPIC beside other eigensolvers.

  field     solids, shells, graphs and Hamiltonians; it comes first, and has its own --help
  grid      the published cases: the 80³ Laplacian, and small problems where a peer comes closest
  short     small problems and every peer, as far as 8 minutes go (the default)
  medium    the 80³ Laplacian and middling problems, as far as 22 minutes go
  full      large problems and every peer; it takes hours
  spectrum  a target, an interval, buckling and a cavity; it comes first, and has its own --help
  tiny      only shows that everything runs
  tune      finds the peers' best settings again, and rewrites trials.json
  publish   turns the results into docs/performance.md, its chart and the README's headline

The minutes do not count installing, building and making the problems, which happen once.
"""

import argparse
import contextlib
import sys
from dataclasses import replace
from pathlib import Path

from . import machine, places, plan, publish, tables, tuning
from .bundle import publish as bundle
from .measure import Campaign, prepare_problems
from .results import Results


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "./quickstart bench",
        description=__doc__,
        formatter_class=argparse.RawTextHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("form", nargs="?", default="short", choices=[*plan.FORMS, "tune", "publish"])
    default = places.RESULTS / publish.GRID_FILE
    parser.add_argument("--results", type=Path, default=default, help="default: build/bench/results.jsonl")
    parser.add_argument(
        "--bundle", type=Path, metavar="FILE", help="publish a bundle's results.jsonl instead"
    )
    parser.add_argument("--minutes", type=float, help="stop after this long instead")
    parser.add_argument("--repeats", type=int, help="of each run, at most (default: 3)")
    parser.add_argument("--only", default="", metavar="PATTERN", help="of PROBLEM/PAIRS, or of a trial's key")
    parser.add_argument("--resume", action="store_true", help="keep the results, and add what they lack")
    parser.add_argument(
        "--prepare", action="store_true", help="build and make the problems, but measure nothing"
    )
    parser.add_argument("--no-build", action="store_true", help="use the programs as they are")
    parser.add_argument("--no-threads", action="store_true", help="leave out the OpenMP build")
    parser.add_argument("--needs-build", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.bundle and options.form != "publish":
        parser.error("--bundle is for publish")
    return options


def open_results(options: argparse.Namespace, form: plan.Form) -> Results:
    path = options.results
    results = Results.start(path, machine.header(options.form, form), options.resume)
    if results.header["form"] != options.form:
        sys.exit(f"error: {path} holds the form {results.header['form']}, not {options.form}")
    return results


def measure(options: argparse.Namespace) -> int:
    form = plan.FORMS[options.form]
    form = form if options.minutes is None else replace(form, minutes=options.minutes)
    form = form if options.repeats is None else replace(form, repeats=options.repeats)
    threads = not options.no_threads and places.program("trilinos", openmp=True).exists()
    cases = plan.cases(form, threads)
    if options.prepare:
        prepare_problems(cases)
        return 0
    results = open_results(options, form)
    with contextlib.suppress(KeyboardInterrupt):
        Campaign(form, cases, results, options.only).run()
    page = publish.write_page(results, publish.field_parts(places.PUBLISHED), options.results.parent)
    print(f"\n{tables.goals(results)}\n\nAll tables are in {page}, with the chart and the results beside it.")
    own_runs = [run for key, runs in results.runs.items() if key.solver.startswith("epic") for run in runs]
    return int(any(run["outcome"] not in ("ok", "time limit") for run in own_runs))


def main() -> int:
    options = parse_arguments()
    if options.needs_build:
        print("no" if options.no_build or options.form == "publish" else "yes")
    elif options.form == "tune":
        tuning.tune(options.only)
    elif options.bundle:
        bundle.publish(options.bundle)
    elif options.form == "publish":
        publish.publish(options.results)
    else:
        return measure(options)
    return 0


if __name__ == "__main__":
    sys.exit(main())
