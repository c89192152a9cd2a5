"""Read a class list."""

import re
import unicodedata
from pathlib import Path

from ...data.reading.table import fold, read_table, some
from ...engine import limits
from ...engine.errors import InputError, quoted

STUDENTS = 10_000
_ID_HEADERS = ("id", "student id", "id number", "username", "user id", "sis user id")
_NAME_HEADERS = ("name", "full name", "student name", "student")
# An id names a folder on any system, and cannot start a spreadsheet formula.
_ID = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)(\.|$))[^\W_][\w.@+-]{0,63}(?<!\.)", re.IGNORECASE)


def read_roster(path: Path, encoding: str | None = None) -> tuple[dict[str, str], str]:
    """Names by id, and the code page if it had to be guessed. Ids stay text, so 007 keeps its zeros."""
    table = read_table(path, encoding=encoding)
    top, id_column, name_columns = _columns([[fold(cell) for cell in row] for row in table.cells[:50]])
    limits.require(len(table.lines) - top - 1, STUDENTS, "students", "Split the class.")
    students: dict[str, str] = {}
    seen: dict[str, int] = {}
    for row, line in zip(table.cells[top + 1 :], table.lines[top + 1 :], strict=True):
        student = unicodedata.normalize("NFC", row[id_column])
        name = " ".join(" ".join(row[name_columns]).split())
        is_note = sum(map(bool, row)) == 1 and (" " in student or not student)
        if is_note or (fold(student) == "total" and not any(map(str.isalpha, name))):
            continue
        if not _ID.fullmatch(student):
            raise InputError(
                f"On line {line} of the roster, {quoted(student)} cannot be an id. An id starts with a letter or "
                "a digit, and has up to 64 letters, digits and . _ - + @ signs."
            )
        if (earlier := seen.setdefault(student.casefold(), line)) != line:
            raise InputError(f"The id {student!r} is on lines {earlier} and {line} of the roster. Remove one.")
        students[student] = name
    if not students:
        raise InputError("The roster has no students under its header.")
    return students, table.guessed_encoding


def _columns(rows: list[list[str]]) -> tuple[int, int, list[int]]:
    for place, row in enumerate(rows):
        ids = [row.index(header) for header in _ID_HEADERS if header in row]
        names = [[row.index(header)] for header in _NAME_HEADERS if header in row]
        names += [
            [row.index("first name"), row.index(last)]
            for last in ("last name", "surname")
            if {"first name", last} <= {*row}
        ]
        if ids and names:
            if row.count(row[ids[0]]) > 1 or (len(ids) > 1 and "id" not in row):
                raise InputError(
                    f"The roster's ids could be in {some([row[k] for k in ids])}. Head just one column id."
                )
            return place, ids[0], names[0]
    raise InputError(f"The roster needs columns headed id and name, but it starts with {some(rows[0])}.")
