"""grades.csv, a feedback page for each student and the class summary, all read from nbgrader's marks."""

import csv
import hashlib
import io
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from html import escape
from itertools import count
from typing import Any

from nbgrader.api import MissingEntry

from ...engine.spreadsheet import inert
from ..folder import write_new
from .classroom import Classroom, replace_file
from .notebooks import read_notebook, role

COLUMNS = ("id", "name", "sheet", "score", "out_of", "status", "to_mark", "note")
_MISSING = {"status": "missing", "note": "Nothing was handed in."}
_STYLE = (
    "body{font:15px/1.5 sans-serif;max-width:64em;margin:2em auto;padding:0 1em}table{border-collapse:collapse}"
    "th,td{border:1px solid #bbb;padding:.4em .7em;text-align:left;vertical-align:top;white-space:pre-wrap}"
    ".work td:nth-child(3){font:13px/1.4 monospace}"
)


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


def write_reports(room: Classroom, name: str) -> str:
    """Write every sheet's rows, and this sheet's pages. Returns a line for the instructor."""
    rows, waiting = [], 0
    with room.gradebook() as book:
        for sheet, entry in sorted(room.record["sheets"].items()):
            if sheet != name and not entry["results"]:
                continue
            out_of = book.find_assignment(sheet).max_score
            marks = {student: _marks(room, book, sheet, student) for student in entry["students"]}
            for student, person in entry["students"].items():
                result, score = entry["results"].get(student, _MISSING), sum(mark.score for mark in marks[student])
                to_mark = sum(mark.to_mark for mark in marks[student])
                rows.append(
                    [
                        student,
                        person,
                        sheet,
                        f"{score:g}",
                        f"{out_of:g}",
                        result["status"],
                        str(to_mark),
                        result["note"],
                    ]
                )
                if sheet == name:
                    waiting += to_mark
                    page = _feedback(
                        f"Sheet {sheet}: {person or student}",
                        f"Score: {score:g} of {out_of:g}. {result['note']}",
                        marks[student],
                    )
                    replace_file(room.folder / "feedback" / sheet / f"{student}.html", page)
            for path in entry["unmatched"].values():
                rows.append(
                    [
                        "",
                        "",
                        sheet,
                        "",
                        "",
                        "unmatched",
                        "",
                        f"Nobody on the roster matches {path}. Put it in a folder named by the id.",
                    ]
                )
            if sheet == name:
                replace_file(room.folder / "summaries" / f"{sheet}.html", _summary(sheet, entry, marks))
    kept = _write_grades(room, rows)
    unmatched = len(room.sheet(name)["unmatched"])
    return (
        f"Wrote grades.csv, feedback/{name} and summaries/{name}.html in {room.folder}.{kept}"
        + (f" {unmatched} files match nobody on the roster." if unmatched else "")
        + (f" Written answers still to mark: {waiting}. Run sir-teach mark." if waiting else "")
    )


def _marks(room: Classroom, book: Any, sheet: str, student: str) -> list[Mark]:
    file = room.sheet(sheet)["notebook"]
    try:
        submitted = book.find_submission_notebook(file.removesuffix(".ipynb"), sheet, student)
    except MissingEntry:
        return []
    grades, cells = {grade.name: grade for grade in submitted.grades}, []
    comments = {comment.name: comment.manual_comment or "" for comment in submitted.comments}
    # If a run was cut short the marks are still in the gradebook, though the notebook is gone.
    for path in (room.grading / stage / student / sheet / file for stage in ("submitted", "autograded")):
        with suppress(OSError):
            cells = read_notebook(path.read_bytes()).cells
    marks, text, answer, comment = [], "", "", ""
    for cell in cells:
        name = role(cell).get("grade_id", "")
        if name and not role(cell).get("solution") and name not in grades:
            shown = [out.get("data", {}).get("text/markdown", "") for out in cell.get("outputs", [])]
            text = "".join(shown) if cell.cell_type == "code" else cell.source.lstrip("# ")
        if role(cell).get("solution"):
            answer, comment = cell.source, comments.get(name, "")
        if name in grades:
            grade = grades[name]
            errors = [out for out in cell.get("outputs", []) if out.output_type == "error"]
            to_mark = grade.auto_score is None and grade.manual_score is None
            said = errors[0].evalue[:500] if errors else "Waiting to be marked." if to_mark else ""
            said = said or ("" if role(cell).get("solution") else "Right.")
            usual = bool(errors) and errors[0].ename == "UsualMistake"
            marks.append(
                Mark(name.removeprefix(f"{sheet}-"), text, grade.score, grade.max_score, answer, said, usual, to_mark)
            )
            marks[-1].message += f"\nMarker: {comment}" if comment else ""
    return marks


def _feedback(title: str, opening: str, marks: list[Mark]) -> bytes:
    rows = [[m.text or m.question, f"{m.score:g}/{m.out_of:g}", m.answer[:5000], m.message.strip()] for m in marks]
    return _page(title, opening, _table(["Question", "Score", "Your answer", "Feedback"], rows, "work"))


def _summary(sheet: str, entry: dict[str, Any], marks: dict[str, list[Mark]]) -> bytes:
    by_question: dict[str, list[Mark]] = {}
    for mark in (mark for each in marks.values() for mark in each):
        by_question.setdefault(mark.question, []).append(mark)
    rows = []
    for question, given in sorted(by_question.items(), key=lambda item: sum(m.score >= m.out_of for m in item[1])):
        mistakes = Counter(m.message.splitlines()[0].removeprefix("Not yet. ") for m in given if m.usual_mistake)
        untried = sum(m.message.startswith("Not tried") for m in given)
        full = f"{sum(m.score >= m.out_of for m in given)} of {len(given)}"
        common = "\n".join(f"{times} × {text}" for text, times in mistakes.most_common())
        rows.append([question, full, str(untried), str(sum(m.to_mark for m in given)), common])
    statuses = Counter(entry["results"].get(student, _MISSING)["status"] for student in marks)
    opening = (
        "; ".join(f"{times} {status}" for status, times in statuses.most_common()) + ". The hardest question is first."
    )
    return _page(
        f"Sheet {sheet}: the class",
        opening,
        _table(["Question", "Full marks", "Not tried", "To mark", "Usual mistakes"], rows),
    )


def _table(headers: Sequence[str], rows: Iterable[Sequence[str]], style: str = "") -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>\n"

    return f'<table class="{style}">{line("th", headers)}{"".join(line("td", row) for row in rows)}</table>'


def _page(title: str, opening: str, table: str) -> bytes:
    head = f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{escape(title)}</title><style>{_STYLE}</style>'
    return f"{head}<h1>{escape(title)}</h1><p>{escape(opening)}</p>{table}</html>".encode(errors="replace")


def _write_grades(room: Classroom, rows: list[list[str]]) -> str:
    text, path, kept = io.StringIO(), room.folder / "grades.csv", ""
    csv.writer(text).writerows([COLUMNS, *(map(inert, row) for row in rows)])
    content = text.getvalue().encode("utf-8-sig", errors="replace")
    if (
        path.exists()
        and (old := path.read_bytes()) != content
        and hashlib.sha256(old).hexdigest() != room.record.get("grades")
    ):
        copy = next(copy for k in count(1) if write_new(copy := path.with_name(f"grades.edited-{k}.csv"), old))
        kept = f" Your edits to grades.csv are kept in {copy.name}."
    replace_file(path, content)
    room.record["grades"] = hashlib.sha256(content).hexdigest()
    room.save()
    return kept
