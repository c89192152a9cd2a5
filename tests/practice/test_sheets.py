import hashlib
import io
from contextlib import redirect_stdout
from functools import cache
from pathlib import Path

import nbformat
import numpy as np
import pytest

from sir_teach import SIR, solve
from sir_teach.practice import Choice, Decision, Number, RandomFunction, Sheet, sheet

SOLUTIONS = sorted((Path(__file__).parents[2] / "exercises/solutions").glob("*.ipynb"))
NUMBERS = [path.name[:2] for path in SOLUTIONS]
STUDENTS = [f"student{k}" for k in range(200)]


def usual_mistakes(question):
    if isinstance(question, Choice):
        return [option for option in question.options.values() if option != question._right]
    return list(question._mistakes)


@pytest.mark.parametrize("path", SOLUTIONS, ids=NUMBERS)
def test_the_worked_solutions_are_right_for_200_students(path, monkeypatch):
    # Many students share a scenario, and a run cannot be changed.
    monkeypatch.setattr("sir_teach.solve", cache(solve))
    cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    work = [compile(cell.source, cell.id, "exec") for cell in cells if cell.id.endswith("-answer")]
    names = [cell.id[3:] for cell in cells if cell.metadata.nbgrader.grade]
    for student in STUDENTS:
        scope = {}
        with redirect_stdout(io.StringIO()):
            exec(cells[0].source.replace("student=None", f"student={student!r}"), scope)
        for answer in work:
            exec(answer, scope)
        for name in names:
            question = scope["questions"][name]
            # A random function's check has no numbers of the student's in it, and is slow.
            if student == STUDENTS[0] or not isinstance(question, RandomFunction):
                assert question.check(scope[name]), (student, name)
            if isinstance(question, Number):
                assert not any(map(question.check, usual_mistakes(question))), (student, name)
    assert len(names) == len(scope["questions"]) >= 7


@pytest.mark.parametrize("number", NUMBERS)
def test_every_check_knows_its_mistakes_and_survives_nonsense(number):
    for student in STUDENTS[:3]:
        for question in sheet(number, student):
            verdicts = [question.check(answer) for answer in usual_mistakes(question)]
            assert verdicts, question.text
            assert len({verdict.mistake for verdict in verdicts} - {""}) == len(verdicts), question.text
    for question in sheet(number):
        assert question.check(...).status == "untried"
        for nonsense in [
            "banana",
            -1e300,
            1e300,
            [[], [1]],
            np.nan,
            SIR,
            lambda: 1,
            lambda *a: 1 / 0,
            lambda *a: "x",
            object(),
        ]:
            assert question.check(nonsense).status == "wrong", (question.text, nonsense)
        assert question.hint()


def test_a_right_random_function_passes_however_it_uses_its_dice():
    question = sheet("03")["exits"]
    for seed in range(25):
        rng = np.random.default_rng(seed)
        assert question.check(lambda I, a, b, _, rng=rng: rng.multinomial(I, [1 - a - b, a, b]))


def test_the_numbers_that_students_were_given_never_change():
    sheets = [sheet(number, student) for number in NUMBERS for student in ("ada", "Zoë", "007", None)]
    assert (
        hashlib.sha256("\n".join(repr(each.given) for each in sheets).encode()).hexdigest()[:16] == "689b80b455b9748f"
    )


def test_whose_numbers(monkeypatch):
    def numbers(*args):
        return repr(sheet("01", *args).given)

    practice = numbers()
    assert len({practice, numbers("ada"), numbers("bob"), repr(sheet(1).another().given)}) == 4
    assert numbers(" Ada ") == numbers("ada")
    monkeypatch.setenv("JUPYTERHUB_USER", "ada")
    assert (numbers(), numbers("")) == (numbers("ada"), practice)


def test_an_instructor_s_own_sheet_shows_its_progress():
    def build(given):
        given.pick(x=[2, 3])
        large = Decision("Something large?", lambda choice: "" if choice > 9 else "Larger.")
        return {"double": Number(f"Twice {given.x}?", 2 * given.x), "large": large, "again": Number("One?", 1)}

    quiz = Sheet("quiz", build, "ada")
    quiz["double"].check(2 * quiz.given.x)
    with pytest.raises(AssertionError, match="Larger"):
        quiz.mark("large", 1)
    assert quiz.progress() == "■□□ 1 of 3 right. To mend: large. Not tried: again."
    with pytest.raises(ValueError, match="no sheet '13'"):
        sheet("13")
