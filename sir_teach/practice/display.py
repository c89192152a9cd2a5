"""A question as a widget."""

import re
from copy import copy
from html import escape
from typing import Any

import ipywidgets as ipw

from ..engine.errors import InputError, quoted
from ..widgets.card import Card, note, row
from ..widgets.picture import draw_picture
from .inline import inline_question
from .number import Number
from .question import Choice, Question

_STILL = "Run the cell to answer."


def ask(question: Question | str) -> "QuestionCard":
    """Show a Choice or a Number question, or one of the lessons' own by its name, such as "01.r0"."""
    if isinstance(question, str):
        question = inline_question(question)
    if not isinstance(question, Choice | Number):
        raise InputError(f"ask shows a Choice or a Number question, but was given {quoted(question)}.")
    return QuestionCard(question)


class QuestionCard(Card):
    """Its one control is "answer", and its result is the latest verdict."""

    def __init__(self, question: Choice | Number) -> None:
        super().__init__("Question")
        self.question = question = copy(question)  # each copy on the page keeps its own place in the hints
        self.result = question.check(None)
        self._verdict, self._hints = ipw.HTML(), ipw.HTML()
        if isinstance(question, Choice):
            answer = ipw.RadioButtons(options=list(question.options.values()), value=None)
        else:
            answer = ipw.Text(description=f"Your answer{f' ({question.unit})' if question.unit else ''}")
            answer.continuous_update = False
        self.controls["answer"] = answer
        # Arrow keys pick each option in passing, so a choice is judged only on request.
        answer.observe(lambda change: self._check() if isinstance(question, Number) else self._clear(), "value")
        self._add_button("Check", "Check", self._check, main=True)
        if question.hints:
            self._add_button("Hint", "Hint", self._hint)
        text = ipw.HTML(f'<div class="sir-question">{escape(question.text)}</div>')
        self._arrange(text, answer, row(self.buttons.values(), "sir-buttons"), self._hints, self._verdict)

    def picture(self) -> bytes:
        return draw_picture(self.title, [], {}, self.describe(), _STILL)

    def describe(self) -> str:
        return repr(self.question)

    def _check(self) -> None:
        self.result = self.question.check(self.controls["answer"].value)
        tone = {"right": "right", "wrong": "warning", "untried": "plain"}[self.result.status]
        self._verdict.value = note(repr(self.result), tone)

    def _clear(self) -> None:
        self.result, self._verdict.value = self.question.check(None), ""

    def _hint(self) -> None:
        hint = note(self.question.hint(), "plain")
        if hint not in self._hints.value:
            self._hints.value += hint

    def _repr_mimebundle_(self, **options: Any) -> Any:
        data, metadata = super()._repr_mimebundle_(**options)
        # Where it is offered, text reads better than a picture of text.
        lines = [re.sub(r"([\\`*_\[\]<>$&#|~])", r"\\\1", line) for line in self.describe().splitlines()]
        data["text/markdown"] = "> **Question.** " + "\n>\n> ".join([*lines, f"*{_STILL}*"])
        return data, metadata
