"""Hold the README and the tutorial to what works: run their commands, and find their code in files that the
tests build.

A page's blocks marked sh run in one shell, from the top of a scratch copy of the checkout. Blocks marked cpp
or cmake, and the resulting side of those marked diff, must be lines of one example or consumer project, in
order.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
PAGES = ("README.md", "docs/tutorial.md")
BUILT = {"cpp": "*.[ch]pp", "diff": "*.[ch]pp", "cmake": "CMakeLists.txt"}
# CI has run the plain tests and the linters by now; the others take more time than it has.
RUN_ELSEWHERE = re.compile(r"git clone|\./quickstart (test|lint|bench|fuzz)")
MPI_IN_A_CONTAINER = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
}


def code_lines(text: str, language: str) -> list[str]:
    """The lines that do something, without their comments and spacing."""
    comment = "#" if language == "cmake" else "//"
    lines = ("".join(line.partition(comment)[0].split()) for line in text.splitlines())
    return [line for line in lines if line not in ("", "...")]


def is_built(block: str, language: str) -> bool:
    if language == "diff":
        block = "\n".join(line[1:] for line in block.splitlines() if not line.startswith(("-", "@@")))
    wanted = code_lines(block, language)
    for directory in ("example", "test/package"):
        for file in (CHECKOUT / directory).rglob(BUILT[language]):
            remaining = iter(code_lines(file.read_text(), language))
            if all(line in remaining for line in wanted):
                return True
    return False


def runs(block: str, directory: Path) -> bool:
    script = "\n".join(line for line in block.splitlines() if not RUN_ELSEWHERE.match(line))
    command = ["timeout", "600", "bash", "-euxo", "pipefail", "-c", script]
    return subprocess.run(command, cwd=directory, env=os.environ | MPI_IN_A_CONTAINER).returncode == 0


def is_sound(page: str) -> bool:
    blocks = re.findall(r"^```(\w*)\n(.*?)^```", (CHECKOUT / page).read_text(), re.M | re.S)
    faults = [
        f"No file under example/ or test/package/ has this code:\n{block}"
        for language, block in blocks
        if language in BUILT and not is_built(block, language)
    ]
    with tempfile.TemporaryDirectory() as scratch:
        for entry in CHECKOUT.iterdir():
            Path(scratch, entry.name).symlink_to(entry)
        if not runs(
            "".join(block for language, block in blocks if language in ("sh", "bash")), Path(scratch)
        ):
            faults.append("The last command above failed.")
    print(*faults, f"{page}: {len(blocks)} blocks, {len(faults)} at fault", sep="\n")
    return not faults


if __name__ == "__main__":
    sys.exit(0 if all([is_sound(page) for page in PAGES]) else 1)
