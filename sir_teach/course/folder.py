"""Give a student their own copy of the course."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from ..engine.errors import InputError

PARTS = ("lessons", "exercises")
FIRST_LESSON = "lessons/00_start_here.ipynb"


@dataclass
class Copied:
    """What a copy did: the notebooks that it added, and those that differ and were left alone."""

    added: list[Path] = field(default_factory=list)
    kept: list[Path] = field(default_factory=list)


def material() -> Path:
    """Where the course's notebooks are: inside the installed package, or at the top of a checkout."""
    packaged = Path(__file__).parent / "material"
    return packaged if packaged.is_dir() else Path(__file__).parents[2]


def copy_course(folder: Path) -> Copied:
    """Add the notebooks that the folder lacks. A file that is already there is never touched."""
    if not (material() / FIRST_LESSON).is_file():
        raise InputError("This installation of sir_teach has no lessons in it. Install it again.")
    copied = Copied()
    for part in PARTS:
        (folder / part).mkdir(parents=True, exist_ok=True)
        for source in sorted((material() / part).glob("*.ipynb")):
            target, content = folder / part / source.name, source.read_bytes()
            if write_new(target, content):
                copied.added.append(target)
            elif not target.is_file() or target.read_bytes() != content:
                copied.kept.append(target)
    return copied


def write_new(target: Path, content: bytes) -> bool:
    """Write a file only if nothing has that name, and say whether it was written."""
    try:
        file = target.open("xb")
    except OSError:
        if not os.path.lexists(target):  # which error a folder in the way gives depends on the system
            raise
        return False
    try:
        with file:
            file.write(content)
    except BaseException:
        target.unlink()  # half a notebook would be kept for ever, as if it were the student's work
        raise
    return True
