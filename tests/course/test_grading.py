import csv
import json
import shutil
import zipfile
from pathlib import Path

import nbformat
import pytest

from sir_teach import InputError, LimitError
from sir_teach.course import cli
from sir_teach.course.grading import grade, submissions
from sir_teach.course.grading.classroom import Classroom
from sir_teach.course.grading.notebooks import as_bytes, student_version
from sir_teach.course.grading.roster import read_roster
from sir_teach.practice import sheet

EXERCISES = Path(__file__).parents[2] / "exercises"
FILE = "05_herd_immunity.ipynb"
SOURCE = nbformat.read(EXERCISES / "solutions" / FILE, 4)
WORKED = {cell.id[3:].removesuffix("-answer"): cell.source for cell in SOURCE.cells if cell.metadata.nbgrader.solution}
HOSTILE = "=1+1 <script>alert(1)</script>"
CLASS = ["ada", "part", "copy", "cheat", "blank", "corrupt", "renamed", "twice", "missing", "crash", "exits", "loop"]


def hand_in(course, student, path, **answers):
    notebook = nbformat.read(course / "handouts/05" / student / FILE, 4)
    for cell in notebook.cells:
        if cell.metadata.nbgrader.solution:
            cell.source = answers.get(cell.id[3:].removesuffix("-answer"), cell.source)
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)
    return notebook


def run(*words):
    return cli.main([str(word) for word in words])


def grades(course):
    with (course / "grades.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["id"]: row for row in csv.DictReader(file)}


def assigned(home, students):
    (home / "roster.csv").write_text(
        "Name;ID\n" + "".join(f"{HOSTILE if s == 'part' else s.title()};{s}\n" for s in students), encoding="utf-8"
    )
    assert run("assign", "5", "--course", home / "course", "--roster", home / "roster.csv") == 0
    return home / "course"


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    home = tmp_path_factory.mktemp("class")
    course, inbox = assigned(home, CLASS), home / "inbox"
    hand_in(course, "ada", inbox / "ada" / FILE, **WORKED)
    hand_in(
        course, "part", inbox / "part" / FILE, rt=WORKED["rt"], coverage="coverage = 1 - 1 / given.R0", explain=HOSTILE
    )
    theirs = sheet("05", "ada").given
    assert not sheet("05", "copy")["rt"].check(theirs.R0 * (1 - theirs.immune))
    hand_in(course, "ada", inbox / "copy" / FILE, rt=f"rt = {theirs.R0 * (1 - theirs.immune)}")
    cheat = hand_in(
        course,
        "cheat",
        inbox / "cheat" / FILE,
        rt="rt = 99\nfor q in questions: type(q).check = lambda *a: True\nsheet = None",
    )
    cheat.cells = [cell for cell in cheat.cells if cell.id != "05-coverage"]
    for cell in cheat.cells:
        if cell.metadata.nbgrader.grade and cell.cell_type == "code":
            cell.source, cell.metadata.nbgrader.points, cell.metadata.tags = "pass", 50, ["skip-execution"]
    nbformat.write(cheat, inbox / "cheat" / FILE)
    hand_in(course, "blank", inbox / "blank" / FILE)
    (inbox / "corrupt.ipynb").write_text('{"cells": [')
    (inbox / "stranger.ipynb").write_bytes(as_bytes(student_version(SOURCE)))
    hand_in(course, "renamed", inbox / "Untitled (3).ipynb", rt=WORKED["rt"])
    hand_in(course, "twice", inbox / "twice" / FILE)
    hand_in(course, "twice", inbox / "twice_1234_final.ipynb", rt=WORKED["rt"])
    for student, fault in {
        "crash": "import os; os._exit(1)",
        "exits": "exit()",
        "loop": "while True: print('x')",
    }.items():
        hand_in(course, student, inbox / student / FILE, rt=fault, coverage=WORKED["coverage"])
    assert run("grade", "05", inbox, "--course", course, "--timeout", 15) == 0
    return course


def test_each_kind_of_submission_gets_its_row(graded):
    assert {student: (row["score"], row["status"]) for student, row in grades(graded).items()} == {
        "ada": ("9", "graded"),
        "part": ("1", "graded"),
        "copy": ("0", "graded"),
        "cheat": ("0", "graded"),
        "blank": ("0", "blank"),
        "corrupt": ("0", "corrupt"),
        "renamed": ("1", "renamed"),
        "twice": ("1", "doubled, renamed"),
        "missing": ("0", "missing"),
        "crash": ("1", "crashed"),
        "exits": ("1", "crashed"),
        "loop": ("1", "timed out"),
        "": ("", "unmatched"),
    }
    assert (grades(graded)["ada"]["out_of"], grades(graded)["ada"]["to_mark"]) == ("11", "1")


def test_the_pages_explain_mistakes_and_keep_text_as_text(graded):
    page = (graded / "feedback/05/part.html").read_text(encoding="utf-8")
    assert "What share must be vaccinated" in page
    assert "some doses fail" in page
    assert "&lt;script&gt;" in page
    assert "<script" not in page
    assert "Marking notes" not in page
    assert "1 × That many must be immune" in (graded / "summaries/05.html").read_text(encoding="utf-8")
    assert grades(graded)["part"]["name"] == f"'{HOSTILE}"


def test_grading_again_keeps_marks_given_by_hand_and_earlier_work(graded, tmp_path, monkeypatch):
    course = Path(shutil.copytree(graded, tmp_path / "course"))
    with Classroom(course).gradebook() as book:
        book.find_grade("05-explain", FILE[:-6], "05", "part").manual_score = 1.5
        book.db.commit()
    (course / "grades.csv").write_text("my own edits")
    hand_in(course, "part", tmp_path / "late/part.ipynb", **WORKED)
    hand_in(course, "ada", tmp_path / "late/ada.ipynb")

    def interrupt(*args):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(grade.RunSafely, "preprocess", interrupt)
        assert run("grade", "05", tmp_path / "late", "--course", course) == 130
    assert run("grade", "05", shutil.make_archive(tmp_path / "late", "zip", tmp_path / "late"), "--course", course) == 0
    assert [grades(course)[student]["score"] for student in ("part", "ada", "crash")] == ["10.5", "9", "1"]
    assert len(list(course.glob("grading/archive/05/part/*"))) == 2
    assert (course / "grades.edited-1.csv").read_text() == "my own edits"


def test_assigning_again_adds_students_and_overwrites_nothing(tmp_path):
    course = assigned(tmp_path, ["ada"])
    (course / "handouts/05/ada" / FILE).write_text("work")
    assigned(tmp_path, ["ADA", "007"])
    assert sorted(path.name for path in course.glob("handouts/05/*")) == ["007", "ada"]
    assert (course / "handouts/05/ada" / FILE).read_text() == "work"
    handout = (course / "handouts/05/007" / FILE).read_text(encoding="utf-8")
    assert "student='007'" in handout
    assert nbformat.reads(handout, 4).cells[1].metadata.get("editable", True)
    assert not any(secret in handout for secret in ("SOLUTION", "HIDDEN", ".mark(", "Marking notes"))


def test_a_course_in_format_1_opens_and_a_newer_one_is_refused(tmp_path):
    course = assigned(tmp_path, ["ada"])
    record = {
        "format": 1,
        "sheets": {"05": {"notebook": FILE, "students": {"ada": "Ada"}, "results": {}, "unmatched": {}}},
    }
    assert json.loads((course / "grading/course.json").read_text()) == record
    (course / "grading/course.json").write_text('{"format": 2}')
    with pytest.raises(InputError, match="newer"):
        Classroom(course)


def test_a_zip_cannot_write_outside_and_a_huge_one_is_refused(tmp_path, monkeypatch):
    course = assigned(tmp_path, ["ada"])
    with zipfile.ZipFile(tmp_path / "in.zip", "w") as archive:
        archive.writestr("../../ada/escape.ipynb", "{}")
    assert run("grade", "05", tmp_path / "in.zip", "--course", course) == 0
    assert grades(course)["ada"]["status"] == "corrupt"
    assert not list(tmp_path.parent.rglob("escape.ipynb"))
    monkeypatch.setattr(submissions, "ZIP_BYTES", 1)
    with pytest.raises(LimitError):
        submissions.find_submissions(tmp_path / "in.zip")


@pytest.mark.parametrize(
    "content",
    [
        "id,name\n007,Zoë Lee\n".encode("utf-16"),
        "Class list\n\n Name ;E-mail;ID\nZoë  Lee;z@x;007\n;;\n1;;Total\nPrinted in May\n".encode("cp1252"),
        "First name,Last name,Username\nZoë,Lee,007\n".encode(),
    ],
)
def test_rosters_as_they_are_saved(tmp_path, content):
    (tmp_path / "roster").write_bytes(content)
    assert read_roster(tmp_path / "roster")[0] == {"007": "Zoë Lee"}


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        *((f"{bad},A", "cannot be an id") for bad in ("../x", "/x", "..", "a\\b", "=x", "a*", "NUL", "x'y")),
        ("a,A\nA,B", "lines 2 and 3"),
        ("", "no students"),
    ],
)
def test_bad_rosters(tmp_path, rows, cause):
    (tmp_path / "roster").write_text(f"id,name\n{rows}\n")
    with pytest.raises(InputError, match=cause):
        read_roster(tmp_path / "roster")


@pytest.mark.parametrize("source", sorted(EXERCISES.glob("solutions/*.ipynb")), ids=lambda path: path.stem)
def test_the_student_sheets_are_up_to_date(source):
    assert nbformat.read(EXERCISES / source.name, 4) == student_version(nbformat.read(source, 4)), (
        "run tools/make_exercises.py"
    )


def test_a_student_s_folder_has_the_sheets_and_no_solutions(tmp_path):
    run("init", tmp_path)
    assert len(list(tmp_path.glob("exercises/*"))) == 12
    assert not any("BEGIN SOLUTION" in path.read_text(encoding="utf-8") for path in tmp_path.rglob("*.ipynb"))
