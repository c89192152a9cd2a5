"""A parameter that follows the state of the epidemic."""

from dataclasses import KW_ONLY, dataclass

from .errors import InputError, amount, quoted, with_example
from .rate import spelt

PIECES = ("off", "on", "above", "below")


@with_example('Trigger("I", above=2000, below=500, on=0.2, off=0.5). With below=0, it stays on while anyone is left')
@dataclass(frozen=True, repr=False)
class Trigger:
    """Trigger("I", above=2000, below=500, on=0.2, off=0.5) is 0.2 from when I rises to 2000 until it falls to 500.

    It acts as a thermostat does, and the gap between its levels is called hysteresis. So it is on from the start if
    the compartment starts at `above` or more. `starts_on` decides for a start between the levels.
    """

    compartment: str
    _: KW_ONLY
    above: float
    below: float
    on: float
    off: float
    starts_on: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.compartment, str):
            raise InputError(f'A trigger watches a compartment, such as "I", and not {quoted(self.compartment)}.')
        if self.starts_on not in (True, False):
            raise InputError(f"starts_on is True or False, but it is {quoted(self.starts_on)}.")
        numbers = {piece: amount(getattr(self, piece), f"A trigger's {piece}") for piece in PIECES}
        vars(self).update(numbers, compartment=spelt(self.compartment), starts_on=bool(self.starts_on))
        if self.below >= self.above:
            raise InputError(
                f"A trigger switches on at above={self.above:g} and off at below={self.below:g}, so it would switch "
                "without end. Make above the higher of the two, with a gap between them."
            )

    def is_on(self, count: float, was_on: bool) -> bool:
        """Whether it is on, with so many in its compartment."""
        return count > self.below if was_on else count >= self.above

    def __repr__(self) -> str:
        numbers = ", ".join(f"{piece}={getattr(self, piece):.15g}" for piece in ("above", "below", "on", "off"))
        return f"Trigger({self.compartment!r}, {numbers}{', starts_on=True' if self.starts_on else ''})"
