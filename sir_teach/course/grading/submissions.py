"""Find each student's notebook in a folder or a zip. A zip is read in memory, and never unpacked."""

import hashlib
import os
import re
import unicodedata
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from pathlib import Path, PurePosixPath

from ...engine import limits
from ...engine.errors import InputError
from .notebooks import Notebook, read_notebook, role

NOTEBOOK_BYTES = 20_000_000
ZIP_BYTES = 1_000_000_000
ZIP_ENTRIES = 50_000


@dataclass
class Submission:
    """A file that was handed in. Its content is empty if it could not be read, or is too large."""

    path: PurePosixPath
    content: bytes
    modified: tuple[int, ...]

    @cached_property
    def notebook(self) -> Notebook | None:
        """None if the file is corrupt."""
        try:
            notebook = read_notebook(self.content)
            sound = all(
                isinstance(cell.source, str) and isinstance(cell.metadata, dict) and cell.cell_type
                for cell in notebook.cells
            )
        except Exception:  # arbitrary JSON can fail anywhere inside nbformat
            return None
        return notebook if sound else None

    @cached_property
    def digest(self) -> str:
        """A short name for this content."""
        return hashlib.sha256(self.content).hexdigest()[:16]

    def answers_to(self, source: Notebook) -> bool:
        """Whether it has any answer cell of this sheet."""
        wanted = {role(cell)["grade_id"] for cell in source.cells if role(cell).get("solution")}
        return self.notebook is not None and any(role(cell).get("grade_id") in wanted for cell in self.notebook.cells)

    def owner(self, students: Mapping[str, str], sheet_stem: str) -> tuple[str | None, bool]:
        """Whose it is, and whether its path says so. Only failing that does the notebook's own claim count."""
        parts = [_plain(part) for part in (*self.path.parts[:-1], self.path.stem)]
        ids = {_plain(student): student for student in students}
        for part in parts:
            if part in ids:
                return ids[part], True
        # Course systems put the id or the name inside a longer one, such as ada_1234_03_gillespie.
        for labels in (ids.items(), [(_plain(name), student) for student, name in students.items() if name]):
            for part in (part.replace(_plain(sheet_stem), "") for part in parts):
                found = [
                    (len(label), who)
                    for label, who in labels
                    if re.search(rf"(?<![^\W_]){re.escape(label)}(?![^\W_])", part)
                ]
                if len(longest := [who for size, who in found if size == max(found)[0]]) == 1:
                    return longest[0], True
        claim = self.notebook.metadata.get("sir_teach") if self.notebook else None
        return ids.get(_plain(str(claim.get("student")))) if isinstance(claim, dict) else None, False


def find_submissions(place: Path) -> list[Submission]:
    """Every notebook in a folder, at any depth, or in a zip."""
    if place.is_dir():
        return list(_in_folder(place))
    if place.suffix.lower() == ".ipynb":
        return [_from_disk(place, PurePosixPath(place.name))]
    try:
        with zipfile.ZipFile(place) as archive:
            return list(_in_zip(archive))
    except zipfile.BadZipFile:
        raise InputError(f"{place} is not a folder, a notebook or a zip that can be read.") from None


def _in_folder(folder: Path) -> Iterator[Submission]:
    for root, _, names in sorted(os.walk(folder)):
        for file in (Path(root, name) for name in sorted(names)):
            if _is_notebook(path := PurePosixPath(file.relative_to(folder).as_posix())):
                yield _from_disk(file, path)


def _from_disk(file: Path, path: PurePosixPath) -> Submission:
    status = file.lstat()
    # A link could point at the solutions, or at a classmate's work.
    usable = file.is_file() and not file.is_symlink() and status.st_size <= NOTEBOOK_BYTES and os.access(file, os.R_OK)
    return Submission(
        path, file.read_bytes() if usable else b"", datetime.fromtimestamp(status.st_mtime).timetuple()[:6]
    )


def _in_zip(archive: zipfile.ZipFile) -> Iterator[Submission]:
    entries = archive.infolist()
    limits.require(len(entries), ZIP_ENTRIES, "entries in a zip", "Zip only the notebooks.")
    limits.require(
        sum(entry.file_size for entry in entries), ZIP_BYTES, "bytes of an unpacked zip", "Zip only the notebooks."
    )
    for entry in entries:
        if _is_notebook(path := PurePosixPath(entry.filename.replace("\\", "/"))):
            try:
                with archive.open(entry) as file:
                    content = file.read(NOTEBOOK_BYTES) if entry.file_size <= NOTEBOOK_BYTES else b""
            except Exception:  # damaged, encrypted, or packed in an unknown way
                content = b""
            yield Submission(path, content, entry.date_time)


def _is_notebook(path: PurePosixPath) -> bool:
    litter = {".ipynb_checkpoints", "__MACOSX"}.intersection(path.parts) or path.name.startswith("._")
    return ".ipynb" in path.name.lower() and not litter


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()
