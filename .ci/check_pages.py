"""Hold the manual to what works: run its commands, follow its links, and find its code in files that the
tests build. test/python/test_manual.py runs its Python.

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
PAGES = ["README.md", *sorted(str(page.relative_to(CHECKOUT)) for page in CHECKOUT.glob("docs/**/*.md"))]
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
    path = {"PATH": f"{CHECKOUT}/build/bin:{os.environ['PATH']}"}
    return subprocess.run(command, cwd=directory, env=os.environ | MPI_IN_A_CONTAINER | path).returncode == 0


def leads_somewhere(link: str, page: Path) -> bool:
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    if not target.exists() or not anchor:
        return target.exists()
    headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
    return anchor in (re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings)


def is_sound(page: str) -> bool:
    text = (CHECKOUT / page).read_text()
    blocks = re.findall(r"^```(\w*)\n(.*?)^```", text, re.M | re.S)
    faults = [
        f"No file under example/ or test/package/ has this code:\n{block}"
        for language, block in blocks
        if language in BUILT and not is_built(block, language)
    ]
    faults += [
        f"The link {link} leads nowhere."
        for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", text)
        if not leads_somewhere(link, CHECKOUT / page)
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
