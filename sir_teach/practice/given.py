"""A student's own numbers. They come from SHA-256 alone, so no library's update can change them."""

import hashlib
import json
from collections.abc import Sequence
from typing import Any

from ..engine.errors import InputError, listing


def steps(first: float, last: float, step: float) -> list[float]:
    """The round numbers from first to last, both included."""
    return [round(first + k * step, 10) for k in range(round((last - first) / step) + 1)]


class Given:
    """The numbers of one sheet, as attributes. Each depends only on the sheet, the student and its own name."""

    def __init__(self, *key: object) -> None:
        self._key = list(key)

    def pick(self, **options: Sequence[Any]) -> None:
        """Set each name to one of its options, as in given.pick(R0=[2, 3, 4])."""
        for name, choices in options.items():
            setattr(self, name, self.secret(name, choices))

    def secret(self, name: str, choices: Sequence[Any]) -> Any:
        """One of the options, which the student is not shown, such as what a plot is to be read for."""
        if len(choices) == 0:
            raise InputError(f"There are no options to pick {name} from.")
        digest = hashlib.sha256(json.dumps([*self._key, name]).encode()).digest()
        return choices[int.from_bytes(digest) % len(choices)]

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"given has no {name}. It has {listing(key for key in vars(self) if key != '_key')}.")

    def __setattr__(self, name: str, value: Any) -> None:
        vars(self)[name] = value  # the default, but it tells a type checker that a sheet may add any name

    def __repr__(self) -> str:
        return ", ".join(f"{name} = {value}" for name, value in vars(self).items() if name != "_key")
