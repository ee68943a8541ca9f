"""The options that the forms `field`, `spectrum` and `jobs` share."""

import argparse
import os
import re
from pathlib import Path

from .results import REPEATS


def parse(parser: argparse.ArgumentParser, problems: list[str]) -> argparse.Namespace:
    parser.add_argument(
        "--epic", type=Path, metavar="COMMAND", help="the one to time (default: build/bin/epic)"
    )
    parser.add_argument("--only", default="", metavar="PATTERN", help="of the problems' names")
    parser.add_argument("--scale", type=float, default=1, help="multiplies the rows, roughly")
    parser.add_argument("--repeats", type=int, default=REPEATS, help="of each run (default: %(default)s)")
    parser.add_argument("--prepare", action="store_true", help="make the problems, but measure nothing")
    parser.add_argument("--needs-build", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    try:
        if not any(re.search(options.only, name) for name in problems):
            parser.error(f"--only={options.only} matches none of {', '.join(problems)}")
    except re.error as error:
        parser.error(f"--only={options.only} is no regular expression: {error}")
    if not (options.scale > 0 and options.repeats > 0):
        parser.error("--scale and --repeats must be positive")
    if options.epic and not (options.epic.is_file() and os.access(options.epic, os.X_OK)):
        parser.error(f"--epic={options.epic} is not a program")
    return options
