"""The questions inside the lessons. They live here so that a lesson's cell does not show the answer."""

from importlib import import_module
from pkgutil import iter_modules

from ...engine.errors import unknown
from ..question import Question


def inline_questions(lesson: str) -> dict[str, Question]:
    """The questions of a lesson, such as "01", by name."""
    lessons = [module.name.removeprefix("lesson_") for module in iter_modules(__path__)]
    if lesson not in lessons:
        raise unknown("The course", "lesson", lesson, lessons)
    questions = import_module(f"{__name__}.lesson_{lesson}").QUESTIONS
    return {f"{lesson}.{name}": question for name, question in questions.items()}


def inline_question(name: str) -> Question:
    """One question by its name, such as "01.r0"."""
    lesson = name.partition(".")[0]
    questions = inline_questions(lesson)
    if name not in questions:
        raise unknown(f"Lesson {lesson}", "question", name, questions)
    return questions[name]
