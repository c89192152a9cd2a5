"""Questions whose answer is judged by what it does: a function, a model or a decision."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import deepcopy
from typing import Any

import numpy as np

from ..engine.errors import listing, quoted
from ..engine.model import Array, Model
from ..engine.solvers.compiled import functions
from ..engine.typed import read_number
from .question import Question, Verdict

_DRAWS = 2000
_STANDARD_ERRORS = 6  # a right answer strays this far about once in 500 million


class Unusable(Exception):
    """An answer that cannot be compared at all."""

    def __init__(self, message: str, status: Any = "wrong") -> None:
        self.verdict = Verdict(status, message)


class Behaviour(Question):
    """Right if it behaves like `right`. `mistakes` maps each usual wrong answer to what the student is told."""

    def __init__(
        self, text: str, right: Any, *, mistakes: Mapping[Any, str] | None = None, hints: Iterable[str] = ()
    ) -> None:
        super().__init__(text, hints)
        self._right, self._mistakes = right, dict(mistakes or {})

    def _judge(self, answer: Any) -> Verdict:
        try:
            seen = self._observe(answer)
        except Unusable as unusable:
            return unusable.verdict
        if not (fault := self._difference(seen, self._observe(self._right))):
            return Verdict("right", "")
        for mistake, reply in self._mistakes.items():
            if not self._difference(seen, self._observe(mistake)):
                return Verdict("wrong", reply, reply)
        return Verdict("wrong", fault)

    def _observe(self, answer: Any) -> Any:
        raise NotImplementedError

    def _difference(self, seen: Any, wanted: Any) -> str:
        raise NotImplementedError


class Function(Behaviour):
    """Write a function. It is called with each of the `cases`, and must match `right` to `tolerance`."""

    def __init__(
        self,
        text: str,
        right: Callable[..., Any],
        cases: Sequence[tuple[Any, ...]],
        *,
        tolerance: float = 1e-6,
        **rest: Any,
    ) -> None:
        super().__init__(text, right, **rest)
        self._cases, self._tolerance = cases, tolerance

    def _observe(self, answer: Any) -> list[Array]:
        return [_call(answer, deepcopy(case)) for case in self._cases]

    def _difference(self, seen: list[Array], wanted: list[Array]) -> str:
        for case, got, expected in zip(self._cases, seen, wanted, strict=True):
            if got.size != expected.size:
                return f"Called with {_shown(case)}, it returns {got.size} numbers, but should return {expected.size}."
            if not np.allclose(got, expected, rtol=self._tolerance, atol=1e-12, equal_nan=True):
                return (
                    f"Called with {_shown(case)}, it returns {quoted(got.round(6).squeeze().tolist())}, which is "
                    "wrong. Follow that case through your code."
                )
        return ""


class RandomFunction(Function):
    """Write a function whose last argument is a NumPy generator. Its means and mean squares are tested."""

    def _observe(self, answer: Any) -> list[Array]:
        rng, samples = np.random.default_rng(1), []
        for case in self._cases:
            draws = [_call(answer, (*case, rng)) for _ in range(_DRAWS)]
            if len({draw.size for draw in draws}) > 1:
                raise Unusable("It does not always return the same number of values.")
            samples.append(np.hstack([draws, np.square(draws)]))
        return samples

    def _difference(self, seen: list[Array], wanted: list[Array]) -> str:
        for case, got, expected in zip(self._cases, seen, wanted, strict=True):
            if got.shape != expected.shape:
                return f"It should return {expected.shape[1] // 2} numbers, and not {got.shape[1] // 2}."
            # The spread is the right answer's, so that a wild answer cannot widen its own allowance.
            allowed = _STANDARD_ERRORS * np.sqrt(2 * expected.var(axis=0) / _DRAWS) + 1e-9
            if not (np.abs(got.mean(axis=0) - expected.mean(axis=0)) <= allowed).all():
                return f"Over {_DRAWS:,} calls with {_shown(case)}, its results have the wrong mean or spread."
        return ""


class BuildModel(Behaviour):
    """Build a model. Any flows that give the same equations as `right` will do."""

    def _observe(self, answer: Any) -> dict[str, Array]:
        if not isinstance(answer, Model):
            raise Unusable(f"Give a Model, and not {quoted(answer)}.")
        for kind in ("compartments", "parameters"):
            if extra := set(getattr(answer, kind)) - set(getattr(self._right, kind)):
                raise Unusable(
                    f"Your model has {listing(sorted(extra))}, but its {kind} should be "
                    f"{listing(getattr(self._right, kind))}."
                )
        rng = np.random.default_rng(1)
        values = {name: rng.uniform(0.1, 0.9, 8) for name in self._right.parameters}
        counts = {name: rng.uniform(10, 500, 8) for name in self._right.compartments}
        with np.errstate(all="ignore"):
            bound = functions(answer, [values[name] for name in answer.parameters], arrays=True)
            slopes = bound.slopes(rng.uniform(0, 365, 8), [counts[name] for name in answer.compartments])
        return dict.fromkeys(counts, np.zeros(8)) | dict(zip(answer.compartments, slopes, strict=False))

    def _difference(self, seen: dict[str, Array], wanted: dict[str, Array]) -> str:
        wrong = [name for name in wanted if not np.allclose(seen[name], wanted[name])]
        return (
            f"The flows into or out of {listing(wrong)} do not match the story. Look at your diagram." if wrong else ""
        )


class Decision(Question):
    """Choose a number that meets a goal. `fault` says what is wrong with a choice, or "" if nothing is."""

    def __init__(
        self, text: str, fault: Callable[[float], str], *, tries: Iterable[float] = (), hints: Iterable[str] = ()
    ) -> None:
        """`tries` are tempting wrong choices, for testing the question."""
        super().__init__(text, hints)
        self._fault, self._mistakes = fault, list(tries)

    def _judge(self, answer: Any) -> Verdict:
        choice = read_number(answer)
        if choice is None or choice < 0:
            return Verdict("wrong", f"Give one number, zero or more, and not {quoted(answer)}.")
        fault = self._fault(choice)
        return Verdict("wrong", fault, fault) if fault else Verdict("right", "")


def _call(function: Any, arguments: tuple[Any, ...]) -> Array:
    if not callable(function):
        raise Unusable("Give the function itself, with no brackets after its name.")
    try:
        result = function(*arguments)
    except Exception as error:
        raise Unusable(f"Called with {_shown(arguments)}, it stops with {type(error).__name__}: {error}") from None
    if result is None or result is ...:
        raise Unusable("Your function returns nothing so far. It needs a return line.", "untried")
    try:
        return np.array(result, dtype=float).ravel()
    except (TypeError, ValueError, OverflowError):
        raise Unusable(f"It should return numbers, but it returns {quoted(result)}.") from None


def _shown(arguments: tuple[Any, ...]) -> str:
    def one(value: Any) -> str:
        if isinstance(value, np.random.Generator):
            return "rng"
        return (value.__doc__ if callable(value) else "") or quoted(
            value.tolist() if isinstance(value, np.ndarray) else value
        )

    return f"({', '.join(map(one, arguments))})"
