"""A question whose answer is a number, in any fair form."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

from ..engine.errors import InputError, amount, quoted
from ..engine.typed import read_number
from .question import Question, Verdict


class Number(Question):
    """`mistakes` maps each usual wrong answer to what the student is told on giving it.

    An answer is right within 1%, or rounded to two figures, unless `within` gives an absolute tolerance.
    The units "fraction" and "%" also make the check notice a mix-up of the two.
    """

    def __init__(
        self,
        text: str,
        answer: float,
        *,
        unit: str = "",
        within: float | None = None,
        mistakes: Mapping[float, str] | None = None,
        hints: Iterable[str] = (),
        explanation: str = "",
    ) -> None:
        super().__init__(text, hints, explanation)
        value = read_number(answer)
        if value is None:
            raise InputError(f"The answer to a Number question is a finite number, not {quoted(answer)}.")
        self.unit = unit
        self._answer, self._mistakes = value, dict(mistakes or {})
        self._within = None if within is None else amount(within, "within")

    def _judge(self, answer: Any) -> Verdict:
        percent_sign = isinstance(answer, str) and "%" in answer
        # A unit after the number does no harm, but a word such as "million" would change its size.
        given = read_number(
            re.sub(rf"\s*(%|{re.escape(self.unit)})\s*$", "", answer) if isinstance(answer, str) else answer
        )
        if given is None:
            return Verdict("wrong", f"{quoted(answer)} is not one number. Give just the number, such as 12.5.")
        if percent_sign and self.unit != "%":
            given /= 100
        if self._matches(given, self._answer):
            return Verdict("right", self.explanation)
        for value, reply in self._mistakes.items():
            if self._matches(given, value):
                return Verdict("wrong", reply, reply)
        if self.unit == "fraction" and given > 1 and self._is_known(given / 100):
            reply = "That looks like a percentage. Give a fraction of the whole, from 0 to 1."
            return Verdict("wrong", reply, reply)
        if self.unit == "%" and given <= 1 and self._is_known(given * 100):
            reply = "That looks like a fraction. Give a percentage, from 0 to 100."
            return Verdict("wrong", reply, reply)
        if self._matches(-given, self._answer):
            return Verdict("wrong", "Check the sign.")
        if abs(given - self._answer) <= 0.05 * abs(self._answer):
            return Verdict("wrong", "That is close. Check your method, and keep more digits in your working.")
        return Verdict("wrong", f"That is too {'high' if given > self._answer else 'low'}. Try a hint.")

    def _is_known(self, given: float) -> bool:
        return any(self._matches(given, value) for value in (self._answer, *self._mistakes))

    def _matches(self, given: float, value: float) -> bool:
        if self._within is not None:
            return abs(given - value) <= self._within + 1e-9 * abs(value)
        return math.isclose(given, value, rel_tol=0.01, abs_tol=1e-12) or math.isclose(given, float(f"{value:.2g}"))
