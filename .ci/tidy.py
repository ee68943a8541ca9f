"""Run clang-tidy on a build's files, in parallel, and skip those that have passed as they stand.

A pass is remembered under a hash of all that decides it: clang-tidy's version and settings, the compile
command, and the contents of the file and of every header that it includes.
"""

import argparse
import functools
import hashlib
import json
import re
import shlex
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
SETTINGS = CHECKOUT / ".clang-tidy"
# The compiler's own warnings are the build's business. Parsing only the templates that a file instantiates
# spares the checks most of Trilinos.
COMPILER_FLAGS = ["-w", "-fdelayed-template-parsing"]
TIDY = ["clang-tidy", "--quiet", f"--config-file={SETTINGS}", *(f"--extra-arg={f}" for f in COMPILER_FLAGS)]

Entry = dict[str, str]


def portable(text: str) -> str:
    """The same text in every checkout."""
    return text.replace(str(CHECKOUT), ".")


@functools.cache
def digest(file: Path) -> str:
    return hashlib.sha256(portable(file.read_text(encoding="latin-1")).encode()).hexdigest()


@functools.cache
def tool_identity() -> str:
    version = subprocess.run([TIDY[0], "--version"], capture_output=True, text=True, check=True).stdout
    return version + digest(SETTINGS) + portable(shlex.join(TIDY))


def files_read(entry: Entry) -> list[Path]:
    command = shlex.split(entry["command"])
    output = command.index("-o")
    del command[output : output + 2]
    rule = subprocess.run(
        [*command, "-M"], cwd=entry["directory"], stdout=subprocess.PIPE, text=True, check=True
    ).stdout
    names = re.findall(r"(?:\\ |[^\s\\])+", rule.partition(": ")[2])
    return [Path(entry["directory"], name.replace("\\ ", " ")) for name in names]


def fingerprint(entry: Entry) -> str:
    parts = [tool_identity(), portable(entry["command"])]
    parts += [portable(str(file)) + digest(file) for file in files_read(entry)]
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()


def check(entry: Entry, build: Path, stamps: Path) -> bool:
    stamp = stamps / fingerprint(entry)
    if stamp.exists():
        return True
    start = time.monotonic()
    result = subprocess.run([*TIDY, "-p", build, entry["file"]], capture_output=True, text=True, check=False)
    print(f"{time.monotonic() - start:4.0f} s  {portable(entry['file'])}", flush=True)
    if result.returncode != 0:
        print(result.stdout, result.stderr, flush=True)
        return False
    stamp.touch()
    return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the directory of compile_commands.json")
    parser.add_argument("--only", default="", help="a pattern that the files' paths must contain")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--stamps", type=Path, default=Path.home() / ".cache/epic/clang-tidy")
    options = parser.parse_args()

    options.stamps.mkdir(parents=True, exist_ok=True)
    entries = json.loads((options.build / "compile_commands.json").read_text())
    by_file = {e["file"]: e for e in entries if re.search(options.only, portable(e["file"]))}
    with ThreadPoolExecutor(options.jobs) as pool:
        passes = list(pool.map(lambda entry: check(entry, options.build, options.stamps), by_file.values()))
    print(f"clang-tidy: {sum(passes)} of {len(passes)} files are clean")
    return 0 if passes and all(passes) else 1


if __name__ == "__main__":
    sys.exit(main())
