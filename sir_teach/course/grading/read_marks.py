"""A student's marks, question by question, from nbgrader's database and the marked copy of their notebook."""

import re
from collections.abc import Container, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from .classroom import Classroom
from .gradebook import grades_of
from .marked_copy import as_typed, kind_of
from .notebooks import is_test, read_notebook, role


@dataclass
class Mark:
    """One student's mark for one question."""

    question: str
    text: str
    score: float
    out_of: float
    answer: str
    message: str
    usual_mistake: bool
    to_mark: bool


def marks_of(room: Classroom, book: Any, sheet: str, student: str, in_detail: bool) -> list[Mark]:
    """In the sheet's order. Without the detail there are only scores, and no notebook is read."""
    if (submitted := grades_of(book, sheet, room.sheet(sheet)["notebook"], student)) is None:
        return []
    grades, cells, comments = {grade.name: grade for grade in submitted.grades}, [], {}
    if in_detail:
        comments = {comment.name: comment.manual_comment for comment in submitted.comments}
        with suppress(OSError):  # if the notebook is gone, the marks are still in the gradebook
            cells = read_notebook(room.stage("autograded", sheet, student).read_bytes()).cells
    questions = _questions([cell for cell in cells if kind_of(cell) != "notes"], grades)
    names = [*questions, *sorted(set(grades) - set(questions))]
    return [_mark(name.removeprefix(f"{sheet}-"), grades[name], questions.get(name, []), comments) for name in names]


def _mark(question: str, grade: Any, cells: list[Any], comments: Mapping[str, str | None]) -> Mark:
    to_mark = grade.auto_score is None and grade.manual_score is None
    tests = list(filter(is_test, cells))
    errors = [output for test in tests for output in test.outputs if output.output_type == "error"]
    if errors:
        message = errors[0].evalue[:500] or "Not yet."
    elif to_mark:
        message = "Waiting to be marked."
    elif tests and grade.auto_score == grade.max_score:
        message = "Right."
    elif tests:
        message = "Partly right." if grade.auto_score else "Not yet."
    else:
        message = ""
    for cell in cells:
        if comment := comments.get(role(cell).get("grade_id", "")):
            message += f"\nMarker: {comment}"
    answer = as_typed("\n\n".join(cell.source for cell in cells if _is_students(cell)))
    usual = bool(errors) and errors[0].ename == "UsualMistake"
    return Mark(question, _text_of(cells), grade.score, grade.max_score, answer, message, usual, to_mark)


def _is_students(cell: Any) -> bool:
    return bool(role(cell).get("solution")) or kind_of(cell) == "added"


def _questions(cells: list[Any], grades: Container[str]) -> dict[str, list[Any]]:
    """The cells of each question: those up to its marked cell, and what the student added after that."""
    questions: dict[str, list[Any]] = {}
    latest: list[Any] = []
    pending: list[Any] = []
    for cell in cells:
        if kind_of(cell) == "added" and latest and not pending:
            latest.append(cell)
        elif (name := role(cell).get("grade_id", "")) in grades:
            questions[name] = latest = [*pending, cell]
            pending = []
        else:
            pending.append(cell)
    latest += [cell for cell in pending if kind_of(cell) == "added"]
    return questions


def _text_of(cells: list[Any]) -> str:
    """The question as it was put: the last text of the sheet's own among its cells."""
    texts = []
    for cell in (cell for cell in cells if not _is_students(cell) and not is_test(cell)):
        if cell.cell_type == "code":
            texts.append("".join(output.get("data", {}).get("text/markdown", "") for output in cell.outputs))
        else:
            texts.append(re.sub(r"(?s)[^\n]*BEGIN MARK SCHEME.*END MARK SCHEME[^\n]*", "", cell.source).lstrip("# "))
    return as_typed(next(filter(None, reversed(texts)), ""))
