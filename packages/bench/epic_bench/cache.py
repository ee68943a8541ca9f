"""Directories that are filled once, and again when the code that fills them changes."""

import hashlib
import inspect
import shutil
import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType

from . import places


def made(name: str, sources: list[ModuleType], fill: Callable[[Path], None]) -> Path:
    directory = places.CACHE / name
    stamp = directory / hashlib.sha256("".join(map(inspect.getsource, sources)).encode()).hexdigest()
    if not stamp.exists():
        print(f"Preparing {name}", file=sys.stderr)
        shutil.rmtree(directory, ignore_errors=True)
        directory.mkdir(parents=True)
        fill(directory)
        stamp.touch()
    return directory
