"""The versions of a sheet's notebook: the student's, and the one that is graded."""

from copy import deepcopy
from typing import Any

import nbformat
from nbgrader.preprocessors import ClearHiddenTests, ClearOutput, ClearSolutions, ComputeChecksums, LockCells

Notebook = Any
_NOBODY = "student=None"
_FRESH_CHECKS = """# Load the checks afresh, in case a cell above has changed them.
import sys
for module in [name for name in sys.modules if name.startswith("sir_teach.practice")]:
    del sys.modules[module]
from sir_teach.practice import Sheet, sheet
"""


def read_notebook(content: bytes) -> Notebook:
    """A notebook from its bytes."""
    return nbformat.reads(content.decode("utf-8-sig"), 4)  # type: ignore[no-untyped-call]


def as_bytes(notebook: Notebook) -> bytes:
    """A notebook as Jupyter would save it."""
    return f"{nbformat.writes(notebook)}\n".encode()  # type: ignore[no-untyped-call]


def role(cell: Any) -> dict[str, Any]:
    """A cell's nbgrader metadata, if it has any that can be used."""
    found = cell.get("metadata", {}).get("nbgrader")
    return found if isinstance(found, dict) and isinstance(found.get("grade_id"), str) else {}


def student_version(source: Notebook, student: str | None = None) -> Notebook:
    """The sheet without its solutions, marking notes and hidden tests."""
    notebook = deepcopy(source)
    blanks = ClearSolutions(code_stub={"python": "# Work here."}, text_stub="*Write your answer here.*")
    for step in (LockCells(), blanks, ClearOutput(), ClearHiddenTests(), ComputeChecksums()):
        notebook, _ = step.preprocess(notebook, {})
    for cell in notebook.cells:
        if _NOBODY in cell.source:
            cell.metadata.pop("editable", None)  # it is where a student asks for other numbers
    return notebook if student is None else _for_student(notebook, student)


def version_to_grade(source: Notebook, submitted: Notebook, student: str) -> Notebook:
    """The instructor's notebook with the student's answers, and any code cells that they added.

    Nothing else of the submission is used: not its tests, its outputs, its metadata or the id that it claims.
    """
    answers: dict[str, Any] = {}
    added: dict[str, list[Any]] = {}
    known, previous = {role(cell).get("grade_id") for cell in source.cells} - {None}, ""
    for cell in submitted.cells:
        name = role(cell).get("grade_id", "")
        if name in known and name not in answers:
            answers[previous := name] = cell
        elif cell.cell_type == "code":
            added.setdefault(previous, []).append(nbformat.v4.new_code_cell(cell.source))  # type: ignore[no-untyped-call]
    notebook, cells = student_version(source), added.get("", [])
    for blank, original in zip(notebook.cells, source.cells, strict=True):
        name = role(blank).get("grade_id")
        if not role(blank).get("solution"):
            blank.source = original.source.replace(_NOBODY, f"student={student!r}")
            if role(blank).get("grade") and blank.cell_type == "code":
                blank.source = _FRESH_CHECKS + blank.source
        elif name in answers:
            blank.source = answers[name].source
        cells += [blank, *(added.get(name, []) if name else [])]
    notebook.cells = cells
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return notebook


def is_blank(source: Notebook, submitted: Notebook) -> bool:
    """Whether every answer is as it was handed out."""
    blanks = {
        role(cell)["grade_id"]: cell.source for cell in student_version(source).cells if role(cell).get("solution")
    }
    return all(
        cell.source.strip() in ("", blanks[name].strip())
        for cell in submitted.cells
        if (name := role(cell).get("grade_id")) in blanks
    )


def _for_student(notebook: Notebook, student: str) -> Notebook:
    for cell in notebook.cells:
        cell.source = cell.source.replace(_NOBODY, f"student={student!r}")
    notebook.metadata["sir_teach"] = {"student": student}
    return notebook
