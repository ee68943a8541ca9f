"""The header of a results file: what was measured, and on what."""

import datetime
import os
import re
import subprocess
from pathlib import Path

from . import places
from .plan import Form
from .results import Record

PACKAGES = {
    "Trilinos": "trilinos-all-dev",
    "SLEPc": "slepc-dev",
    "hypre": "libhypre-dev",
    "OpenBLAS": "libopenblas-serial-dev",
    "GCC": "g++",
}


def output_of(*command: str) -> str:
    return subprocess.run(command, cwd=places.CHECKOUT, capture_output=True, text=True).stdout.strip()


def first_match(pattern: str, text: str) -> str:
    match = re.search(pattern, text)
    return match[1] if match else "unknown"


def processor() -> str:
    """A virtual machine gives one name to several generations."""
    text = Path("/proc/cpuinfo").read_text()
    name, family, model = (first_match(rf"{key}\s*: (.*)", text) for key in ("model name", "family", "model"))
    return f"{name}, family {family}, model {model}"


def origin() -> Record:
    # Publishing one part must not make the next look like other code.
    changes = output_of("git", "status", "--porcelain", "--", "src", "packages", f":!{places.PUBLISHED}")
    return {
        "commit": (output_of("git", "describe", "--always") or "unknown") + "-dirty" * bool(changes),
        "processor": processor(),
    }


def common_header(name: str, packages: dict[str, str]) -> Record:
    versions = {
        title: first_match(r"(\d+\.[\d.]+)", output_of("dpkg-query", "-W", "-f=${Version}", package))
        for title, package in packages.items()
    }
    return {
        "form": name,
        "date": datetime.date.today().isoformat(),
        **origin(),
        "cores": len(os.sched_getaffinity(0)),
        "versions": versions,
    }


def with_primme(common: Record) -> Record:
    requirement = (places.PACKAGE / "primme-requirement.txt").read_text()
    return common | {"versions": common["versions"] | {"PRIMME": first_match(r"==(\S+)", requirement)}}


def header(name: str, form: Form) -> Record:
    return with_primme(common_header(name, PACKAGES)) | {
        "main": form.main,
        "other_3d": form.other_3d,
        "scaling": form.scaling,
        "warm": form.warm,
        "second_core": form.second_core,
    }
