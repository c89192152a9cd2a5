"""Questions that check themselves."""

from typing import TYPE_CHECKING, Any

from .number import Number
from .question import Choice, Question, Verdict

if TYPE_CHECKING:
    from .display import ask

__all__ = ["Choice", "Number", "Question", "Verdict", "ask"]


def __getattr__(name: str) -> Any:
    # Checking an answer needs no widget library.
    if name != "ask":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .display import ask

    return ask
