"""Questions that check themselves."""

from typing import TYPE_CHECKING, Any

from .behaviour import BuildModel, Decision, Function, RandomFunction
from .number import Number
from .question import Choice, Question, Verdict
from .sheet import Sheet, sheet

if TYPE_CHECKING:
    from .display import ask

__all__ = [
    "BuildModel",
    "Choice",
    "Decision",
    "Function",
    "Number",
    "Question",
    "RandomFunction",
    "Sheet",
    "Verdict",
    "ask",
    "sheet",
]


def __getattr__(name: str) -> Any:
    # Checking an answer needs no widget library.
    if name != "ask":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .display import ask

    return ask
