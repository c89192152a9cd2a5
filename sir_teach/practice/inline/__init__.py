"""The questions and tasks inside the lessons. They live here so that a lesson's cell does not show the answer."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pkgutil import iter_modules
from textwrap import dedent
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import widgets
from ...engine.errors import unknown
from ..question import Question


@dataclass(frozen=True)
class Task:
    """Something for the student to write."""

    question: Question
    worked: str
    """The code of a worked version."""
    compare: Callable[[Any], Any]
    """From an answer to a plot of its result beside the library's."""

    @property
    def listing(self) -> str:
        """The worked version, as Markdown."""
        return f"```python\n{dedent(self.worked).strip()}\n```"


def beside(x: ArrayLike, own: ArrayLike, library: ArrayLike, xlabel: str, ylabel: str) -> Any:
    """The student's curve, with the right one as dots."""
    x, library = np.asarray(x), np.asarray(library)
    every, reach = max(1, len(x) // 30), 3 * np.abs(library).max()
    # A curve that has blown up would flatten the other.
    yours = {"Yours": np.clip(np.array(own, dtype=float), -reach, reach)}
    return widgets.plot(
        x, yours, dots={"The right answer": (x[::every], library[::every])}, xlabel=xlabel, ylabel=ylabel
    )


def stepped(step: Callable[..., Any], start: Any, count: int) -> Any:
    """The states that come of taking a step again and again, a row each."""
    states = [np.array(start, dtype=float)]
    for _ in range(count):
        states.append(np.array(step(states[-1].copy()), dtype=float))
    return np.array(states)


def inline_questions(lesson: str) -> dict[str, Question]:
    """The questions of a lesson, such as "01", by name."""
    return _of_lesson(lesson, "QUESTIONS")


def inline_tasks(lesson: str) -> dict[str, Task]:
    """The tasks of a lesson, by name."""
    return _of_lesson(lesson, "TASKS")


def inline_question(name: str) -> Question:
    """One question by its name, such as "01.r0". Copies of earlier lessons ask for some by a former name."""
    lesson = name.partition(".")[0]
    question: Question = _named(name, "question", _of_lesson(lesson, "QUESTIONS") | _of_lesson(lesson, "FORMER"))
    return question


def inline_task(name: str) -> Task:
    """One task by its name, such as "01.next_day"."""
    task: Task = _named(name, "task", inline_tasks(str(name).partition(".")[0]))
    return task


def _of_lesson(lesson: str, table: str) -> dict[str, Any]:
    lessons = [module.name.removeprefix("lesson_") for module in iter_modules(__path__)]
    if lesson not in lessons:
        raise unknown("The course", "lesson", lesson, lessons)
    found = getattr(import_module(f"{__name__}.lesson_{lesson}"), table, {})
    return {f"{lesson}.{name}": each for name, each in found.items()}


def _named(name: str, kind: str, known: dict[str, Any]) -> Any:
    if name not in known:
        raise unknown(f"Lesson {name.partition('.')[0]}", kind, name, known)
    return known[name]
