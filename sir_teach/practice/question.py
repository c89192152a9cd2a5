"""What every question has: a text, a check and hints. How it is shown is in display.py."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from string import ascii_lowercase
from typing import Any, Literal, Self

from ..engine.errors import InputError, listing, quoted


@dataclass(frozen=True)
class Verdict:
    """The outcome of a check. It is true only if the answer was right."""

    status: Literal["untried", "wrong", "right"]
    message: str
    mistake: str = ""
    """The explanation of the usual mistake that was recognised, if one was."""

    def __bool__(self) -> bool:
        return self.status == "right"

    def __repr__(self) -> str:
        opening = {"untried": "Not tried yet.", "wrong": "Not yet.", "right": "Right."}[self.status]
        return f"{opening} {self.message}".strip()


class Words(str):
    """Text that a notebook shows without quotes."""

    def __repr__(self) -> str:
        return str(self)


class Question:
    """A question that can judge an answer without giving its own away."""

    def __init__(self, text: str, hints: Iterable[str] = (), explanation: str = "") -> None:
        self.text = text
        self.hints = (hints,) if isinstance(hints, str) else tuple(hints)
        self.explanation = explanation
        self.status = "untried"
        self._hints_given = 0
        self._plot: tuple[tuple[Any, ...], dict[str, Any]] | None = None

    def with_plot(self, *numbers: Any, **options: Any) -> Self:
        """Show a plot under the text. The arguments are those of `plot`."""
        self._plot = numbers, options
        return self

    @property
    def plotted(self) -> dict[str, Any]:
        """The numbers behind the plot, by name, for anyone who cannot read it. "x" is the horizontal axis."""
        numbers, options = self._plot or ((), {})
        return {"x": numbers[0], **dict(*numbers[1:]), **options.get("dots", {})} if numbers else {}

    def check(self, answer: Any) -> Verdict:
        """Judge an answer. None, ... and empty text count as not tried."""
        blank = answer is None or answer is ... or (isinstance(answer, str) and not answer.strip())
        verdict = Verdict("untried", "Give an answer, then check again.") if blank else self._judge(answer)
        self.status = verdict.status
        return verdict

    def hint(self) -> str:
        """The next hint. After the last, it is that one again."""
        if not self.hints:
            return Words("This question has no hints. Try an answer, and the check will say more.")
        self._hints_given = min(self._hints_given + 1, len(self.hints))
        return Words(f"Hint {self._hints_given} of {len(self.hints)}: {self.hints[self._hints_given - 1]}")

    def _judge(self, answer: Any) -> Verdict:
        raise NotImplementedError

    def _ipython_display_(self) -> None:
        from IPython.display import Markdown, display

        display(Markdown(repr(self).replace("\n(", "\n\n(")))
        if self._plot:
            from ..widgets.plot import plot

            display(plot(*self._plot[0], **self._plot[1]))

    def __repr__(self) -> str:
        return self.text


class Choice(Question):
    """Pick one option. `options` maps each to what the student is told on picking it."""

    def __init__(self, text: str, options: Mapping[str, str], *, right: str, hints: Iterable[str] = ()) -> None:
        if not isinstance(options, Mapping) or not 2 <= len(options) <= len(ascii_lowercase):
            raise InputError('A choice needs 2 to 26 options, each with its reply: {"Yes": "Because ...", ...}.')
        if right not in options:
            raise InputError(f"The right answer, {quoted(right)}, is not one of the options.")
        super().__init__(text, hints, options[right])
        self.options = dict(zip(ascii_lowercase, options, strict=False))
        self._replies, self._right = dict(options), right

    def _judge(self, answer: Any) -> Verdict:
        by_text = {str(option).casefold(): option for option in self._replies}
        given = str(answer).strip().casefold()
        option = by_text.get(given, self.options.get(given.strip("().")))
        if option is None:
            return Verdict("wrong", f"Answer with one of the letters {listing(self.options, 'or')}.")
        reply = self._replies[option]
        return Verdict("right", reply) if option == self._right else Verdict("wrong", reply, reply)

    def __repr__(self) -> str:
        return "\n".join([self.text, *(f"({letter}) {option}" for letter, option in self.options.items())])
