"""People who are moved all at once, as by a vaccination campaign."""

import math
from dataclasses import KW_ONLY, dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from . import limits
from .errors import InputError, amount, listing, quoted, with_example
from .flow import NEXT_STAGE
from .model import Array, Model
from .rate import spelt


@with_example('Pulse(30, "S", "R", share=0.3), or with people=10, and perhaps every=7')
@dataclass(frozen=True, repr=False)
class Pulse:
    """Pulse(30, "S", "R", share=0.3) moves 30% of S to R on day 30. It may move a number of `people` instead.

    With `every`, it comes again at that interval. As in a flow, None is the world outside.
    """

    day: float
    source: str | None
    target: str | None
    _: KW_ONLY
    share: float | None = None
    people: float | None = None
    every: float | None = None

    def __post_init__(self) -> None:
        for end in (self.source, self.target):
            if not isinstance(end, str | None):
                raise InputError(f'A pulse is a day and two names, as in Pulse(30, "S", "R"), and not {quoted(end)}.')
        if (self.share is None) == (self.people is None):
            raise InputError("A pulse moves a share or a number of people. Give one, as in share=0.3 or people=10.")
        if self.source == self.target:
            raise InputError(f"A pulse from {self.source} to {self.target} moves nobody. Give it two different ends.")
        if self.source is None and self.people is None:
            raise InputError("A pulse from outside has nothing to take a share of. Give it people=... instead.")
        vars(self).update(
            day=amount(self.day, "The day of a pulse"),
            source=self.source and spelt(self.source),
            target=self.target and spelt(self.target),
            share=None if self.share is None else amount(self.share, "A pulse's share", most=1),
            people=None if self.people is None else amount(self.people, "A pulse's people"),
            every=None if self.every is None else amount(self.every, "A pulse's interval", positive=True),
        )

    def days_up_to(self, end: float) -> list[float]:
        """Each day on which it comes. They are rounded, so that the thirtieth of every 0.1 is day 3."""
        if self.every is None:
            return [self.day] if self.day <= end else []
        repeats = (end - self.day) / self.every
        limits.require(repeats, limits.PULSES, "pulses", "Use a longer interval. For a steady trickle, use a flow.")
        days = (float(f"{self.day + k * self.every:.14g}") for k in range(math.floor(repeats) + 2))
        return [day for day in days if day <= end]

    def __repr__(self) -> str:
        options = {name: getattr(self, name) for name in ("share", "people", "every")}
        given = ", ".join(f"{name}={value:.15g}" for name, value in options.items() if value is not None)
        return f"Pulse({self.day:.15g}, {self.source!r}, {self.target!r}, {given})"


class Jump(NamedTuple):
    """A pulse in one model. It has a route for each compartment that its source stands for, by their places."""

    pulse: Pulse
    sources: list[int]
    targets: list[int | None]

    def expected(self, state: Array) -> Array:
        """How many take each route, in the equations. The state's last axis is its compartments."""
        pulse = self.pulse
        if not self.sources:
            return np.full((*state.shape[:-1], 1), pulse.people)
        held = np.maximum(state[..., self.sources], 0)
        if pulse.people is None:
            return np.asarray(held * pulse.share)
        total = held.sum(axis=-1, keepdims=True)
        return np.where(total <= pulse.people, held, pulse.people * (held / np.where(total > 0, total, 1)))

    def drawn(self, state: Array, rng: np.random.Generator) -> Array:
        """How many take each route by chance. A share is each person's chance, and a number is picked at random."""
        if not self.sources or (self.pulse.people is not None and len(self.sources) == 1):
            return self.expected(state).round()
        held = state[..., self.sources].astype(np.int64)
        if self.pulse.share is not None:
            return np.asarray(rng.binomial(held, self.pulse.share), dtype=float)
        limits.require(
            held.sum(axis=-1).max(), limits.PICKED_FROM, "people to pick from", "Use a pulse for each group."
        )
        wanted = int(self.pulse.people or 0)
        picked = [rng.multivariate_hypergeometric(row, min(wanted, row.sum())) for row in np.atleast_2d(held)]
        return np.reshape(picked, held.shape).astype(float)

    def applied(self, state: Array, movers: Array) -> Array:
        """The state once they have moved."""
        after = np.array(state, dtype=float)
        for route, target in enumerate(self.targets):
            if self.sources:
                after[..., self.sources[route]] -= movers[..., route]
            if target is not None:
                after[..., target] += movers[..., route]
        return after


@lru_cache(maxsize=256)
def jump_of(model: Model, pulse: Pulse) -> Jump:
    """People stay in their own group, and enter the first of any stages."""
    sources = () if pulse.source is None else model.parts(pulse.source)
    try:
        parts = () if pulse.target is None else model.parts(pulse.target)
    except InputError as error:
        idle = f"Flow({sources[0] if sources else None!r}, {pulse.target!r}, 0)"
        raise InputError(f"{error} To make one that only a pulse fills, add {idle} to the model's flows.") from None
    if both := [name for name in sources if name in parts]:
        raise InputError(f"{pulse!r} has {listing(both)} at both of its ends. Name ends that are apart.")
    later = {flow.target for flow in model.flows if flow.name == NEXT_STAGE and flow.source in parts}
    entries = [name for name in parts if name not in later]

    def target_of(source: str | None) -> int | None:
        own = next((each for each in model.populations if source in each), ())
        choices = [name for name in entries if name in own] if entries[1:] else entries
        if entries and len(choices) != 1:
            raise InputError(
                f"{pulse!r} does not say which of {listing(entries)} its people enter. Give a pulse for each, "
                f"such as one from {source or 'None'} to {entries[0]}."
            )
        return model.index(choices[0]) if choices else None

    if len(entries) == 1:
        _require_one_group(model, pulse, sources, entries[0])
    return Jump(pulse, [model.index(name) for name in sources], [target_of(each) for each in sources or [None]])


def _require_one_group(model: Model, pulse: Pulse, sources: tuple[str, ...], entry: str) -> None:
    """A pulse from S to R_child would make children of adults."""
    group = next(each for each in model.populations if entry in each)
    inside, outside = [name for name in sources if name in group], [name for name in sources if name not in group]
    has_counterparts = any(entry in parts and not set(parts) <= set(group) for parts in model.totals.values())
    if inside and outside and has_counterparts:
        raise InputError(
            f"{pulse!r} would move the people of {listing(outside)} into another group, that of {entry}. "
            f"Give a pulse for each source that you mean, such as one from {inside[0]} to {pulse.target}."
        )
