"""Write each student's notebook, and register the sheet with nbgrader."""

import re
from pathlib import Path

from nbgrader.converters import GenerateAssignment
from nbgrader.converters.base import NbGraderException

from ...engine.errors import InputError, unknown
from ..folder import material, write_new
from .classroom import Classroom, QuietLog
from .notebooks import as_bytes, read_notebook, role, student_version
from .roster import read_roster


def sheet_name(text: str) -> str:
    """The short name of a sheet: 03 for 3, 03 or a path to 03_anything.ipynb."""
    name = Path(text).stem.partition("_")[0]
    return name.zfill(2) if name.isdigit() else name


def assign(sheet: str, folder: Path, roster: Path, encoding: str | None = None) -> list[str]:
    """Hand out a built-in sheet, or an instructor's own notebook. Returns what there is to report."""
    name, source = sheet_name(sheet), _find_source(sheet)
    students, guessed = read_roster(roster, encoding)
    room = Classroom(folder)
    if name not in room.record["sheets"]:
        _register(room, name, source)
    elif sheet.endswith(".ipynb") and source.read_bytes() != room.source(name).read_bytes():
        raise InputError(f"A different sheet {name} has already been assigned here. Give this one another name.")
    entry = room.sheet(name)
    spellings = {student.casefold(): student for student in entry["students"]}
    students = {spellings.get(student.casefold(), student): person for student, person in students.items()}
    entry["students"].update(students)
    room.save()

    notebook, written = read_notebook(room.source(name).read_bytes()), 0
    for student in students:
        (place := room.folder / "handouts" / name / student).mkdir(parents=True, exist_ok=True)
        written += write_new(place / entry["notebook"], as_bytes(student_version(notebook, student)))
    report = [
        f"Wrote {written} notebooks in {room.folder / 'handouts' / name}; {len(students) - written} were already there."
    ]
    if guessed:
        report.append(f"The roster was read as {guessed}. If names look wrong, assign again with --encoding.")
    return report


def _find_source(sheet: str) -> Path:
    if sheet.endswith(".ipynb"):
        if not re.fullmatch(r"[A-Za-z0-9][\w-]*", Path(sheet).stem):
            raise InputError("Name the notebook with letters, digits, - and _ only, such as quiz1_waves.ipynb.")
        return Path(sheet)
    built_in = {path.name[:2]: path for path in sorted((material() / "exercises/solutions").glob("*.ipynb"))}
    if sheet_name(sheet) not in built_in:
        raise unknown("The course", "sheet", sheet, built_in)
    return built_in[sheet_name(sheet)]


def _register(room: Classroom, name: str, source: Path) -> None:
    content = source.read_bytes()
    try:
        usable = any(role(cell).get("grade") for cell in student_version(read_notebook(content)).cells)
    except Exception as error:  # nbformat and nbgrader each have many kinds
        raise InputError(f"{source} cannot be used as a sheet: {error}") from None
    if not usable:
        raise InputError(f"{source} has no graded cells. Start from a copy of a built-in sheet's solutions.")
    (kept := room.grading / "source" / name).mkdir(parents=True, exist_ok=True)
    if not write_new(kept / source.name, content) and (kept / source.name).read_bytes() != content:
        raise InputError(f"{kept / source.name} is in the way. Move it, and assign again.")
    log = QuietLog()
    try:
        GenerateAssignment(coursedir=room.directory(name), force=True, log=log).start()
    except NbGraderException as error:
        raise InputError(f"nbgrader cannot use {source}: {log.cause or error}") from None
    room.record["sheets"][name] = {"notebook": source.name, "students": {}, "results": {}, "unmatched": {}}
