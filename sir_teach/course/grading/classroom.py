"""An instructor's course folder. nbgrader keeps the marks; course.json keeps who was assigned what."""

import json
import logging
import os
import shutil
import sysconfig
from pathlib import Path
from typing import Any

from nbgrader.api import Gradebook
from nbgrader.coursedir import CourseDirectory

from ...engine.errors import InputError, unknown

FORMAT = 1


class QuietLog(logging.Logger):
    """Keeps nbgrader's log from burying the report, but remembers the cause of a failure."""

    def __init__(self) -> None:
        super().__init__("nbgrader", logging.ERROR)
        self.cause = ""

    def handle(self, record: logging.LogRecord) -> None:
        if (text := record.getMessage().strip()).startswith("Traceback"):
            self.cause = text.splitlines()[-1]


class Classroom:
    """The folder, and its record: for each sheet, the notebook's name, the students and their results."""

    def __init__(self, folder: Path) -> None:
        # nbgrader runs alembic by name, which is not on PATH unless the virtual environment was activated.
        if shutil.which("alembic") is None:
            os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
        self.folder = folder.resolve()
        self.grading = self.folder / "grading"
        self._file = self.grading / "course.json"
        self.record: dict[str, Any] = {"format": FORMAT, "sheets": {}}
        if self._file.exists():
            try:
                self.record = json.loads(self._file.read_bytes())
                newer = self.record["format"] > FORMAT
            except (ValueError, KeyError, TypeError):
                raise InputError(f"{self._file} is damaged. Restore it from a backup.") from None
            if newer:
                raise InputError(f"{self.folder} was made by a newer sir_teach. Upgrade the kit.")

    def sheet(self, name: str) -> dict[str, Any]:
        """The record of a sheet that has been assigned."""
        if not self.record["sheets"]:
            raise InputError(f"Nothing has been assigned in {self.folder}. Check --course, or run sir-teach assign.")
        if name not in self.record["sheets"]:
            raise unknown("This course", "assigned sheet", name, self.record["sheets"])
        return dict(self.record["sheets"][name])

    def source(self, name: str) -> Path:
        """The notebook with solutions, as it was when the sheet was first assigned."""
        return self.grading / "source" / name / str(self.sheet(name)["notebook"])

    def directory(self, name: str, student: str = "*") -> Any:
        """nbgrader's view of one sheet."""
        return CourseDirectory(root=str(self.grading), assignment_id=name, student_id=student)

    def gradebook(self) -> Any:
        """nbgrader's database, to use in a with statement."""
        return Gradebook(self.directory("*").db_url)

    def save(self) -> None:
        """Store the record."""
        replace_file(self._file, json.dumps(self.record, indent=1).encode())


def replace_file(path: Path, content: bytes) -> None:
    """Write a file that the kit owns, so that an interruption leaves either the old one or the new."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        draft.unlink(missing_ok=True)
        # Windows cannot replace a file that a spreadsheet has open, and the draft's name would only puzzle.
        raise OSError(error.errno, error.strerror, str(path)) from None
