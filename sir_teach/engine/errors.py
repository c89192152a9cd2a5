"""Errors that say what was given, why it cannot work and what to do."""

import difflib
import functools
import inspect
import math
import numbers
import reprlib
import traceback
import warnings
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

_Class = TypeVar("_Class", bound=type)


class InputError(ValueError):
    """Something the user gave cannot work."""

    def _render_traceback_(self) -> list[str]:
        # IPython shows this in place of the library's frames, which would bury the message.
        own_lines = [
            f"line {line}, in {frame.f_code.co_name}: {summary.line}"
            for (frame, line), summary in zip(
                traceback.walk_tb(self.__traceback__), traceback.extract_tb(self.__traceback__), strict=True
            )
            if frame.f_globals.get("__name__") == "__main__"
        ]
        return [*own_lines, f"{type(self).__name__}: {self}"]


class LimitError(InputError):
    """A job is larger than one of the stated limits."""


class KitWarning(UserWarning):
    """A warning meant for the student, which a widget shows inside itself."""


class SolverWarning(KitWarning):
    """A result was computed as asked, but should not be believed."""


def warn(message: str, category: type[KitWarning] = SolverWarning) -> None:
    """Issue a warning every time, and without the path of a notebook's temporary file."""
    warnings.warn_explicit(message, category, "sir_teach", 0)


def quoted(value: object) -> str:
    """A repr that stays short, however large the value."""
    shortener = reprlib.Repr()
    shortener.maxstring = shortener.maxother = 80
    return shortener.repr(value)


def listing(names: Iterable[str], conjunction: str = "and") -> str:
    """Join names as a sentence would: 'S, I and R'."""
    *most, last = list(names) or ["none"]
    return f"{', '.join(most)} {conjunction} {last}" if most else last


def suggestion(name: object, known: Iterable[str]) -> str:
    """' Did you mean ...?' if a known name is close to this one, and otherwise nothing."""
    by_lower_case = {option.lower(): option for option in known}
    close = difflib.get_close_matches(str(name)[:80].lower(), by_lower_case, n=1)
    return f" Did you mean {by_lower_case[close[0]]!r}?" if close else ""


def unknown(owner: str, kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that its owner does not have."""
    known = list(dict.fromkeys(known))
    plural = " and ".join(word + ("es" if word.endswith("s") else "s") for word in kind.split(" or "))
    return InputError(
        f"{owner} has no {kind} {quoted(name)}.{suggestion(name, known)} Its {plural} are {listing(known)}."
    )


def with_example(example: str) -> Callable[[_Class], _Class]:
    """For a class whose numbers go by name. Arguments that do not fit it are answered with a call that does."""

    def decorate(kind: Any) -> Any:
        initialise, signature = kind.__init__, inspect.signature(kind.__init__)

        @functools.wraps(initialise)
        def checked(*args: Any, **named: Any) -> None:
            try:
                signature.bind(*args, **named)
            except TypeError as error:
                raise InputError(
                    f"These arguments do not fit {kind.__name__}: {error}. Name each number, as in {example}."
                ) from None
            initialise(*args, **named)

        kind.__init__ = checked
        return kind

    return decorate


def amount(value: Any, what: str, *, positive: bool = False, most: float = math.inf) -> float:
    """Return value as a float, if it is a finite number from zero up to `most`."""
    if type(value) is float and 0 < value < most:  # a table brings thousands
        return value
    if getattr(value, "shape", None) == ():
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{what} must be a number, but it is {quoted(value)}.")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if math.isnan(number):
        raise InputError(f"{what} is NaN (not a number). Check the calculation that produced it.")
    if number < 0:
        lowest = "a number above zero" if positive else "zero or more"
        raise InputError(f"{what} is {number:g}, but it cannot be negative. Give {lowest}.")
    if math.isinf(number):
        raise InputError(f"{what} is infinite. Give a finite number.")
    if positive and number == 0:
        raise InputError(f"{what} is 0, but it must be above zero.")
    if number > most:
        raise InputError(f"{what} is {number:g}, but it cannot be more than {most:g}.")
    return number


def whole(value: Any, what: str, *, positive: bool = True) -> int:
    """Return value as an int, if it is a whole number."""
    number = amount(value, what, positive=positive)
    if not number.is_integer():
        raise InputError(f"{what} must be a whole number, but it is {number!r}. Round it first.")
    return int(value)
