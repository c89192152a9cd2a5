"""The state of a scenario's triggers in each of some runs, and the record of what its pulses moved."""

import math
from bisect import bisect_left
from typing import Any

import numpy as np

from .. import limits
from ..errors import warn
from ..model import Array
from ..scenario import Scenario, Stage
from ..schedule import Schedule

_SMALLEST_LEVEL = 1e-200


class Switches:
    """States are given as (compartment, run), and `runs` picks the runs that they are of."""

    def __init__(self, scenario: Scenario, runs: int) -> None:
        self.scenario, self.stages = scenario, scenario.stages_before_switching()
        self.names, self.triggers = list(scenario.triggers), list(scenario.triggers.values())
        self._places = [scenario.model.parameters.index(name) for name in self.names]
        weights = [scenario.model.weights(each.compartment) for each in self.triggers]
        self.weights = np.reshape(weights, (len(weights), len(scenario.initial)))
        self._above, self._below = (
            np.array([getattr(each, level) for each in self.triggers])[:, np.newaxis] for level in ("above", "below")
        )
        # A level is judged beside the gap, or beside its own size if that is less, so that 1e-20 people are not none.
        self._scale_above = self._above - self._below
        self._scale_below = np.clip(self._below, _SMALLEST_LEVEL, self._scale_above)
        self.is_on = np.tile(np.array([each.starts_on for each in self.triggers], bool)[:, np.newaxis], runs)
        self.days: list[list[list[float]]] = [[[] for _ in self.triggers] for _ in range(runs if self.names else 0)]
        """By run and trigger, when it switched."""
        self._pulse_days = [stage.start for stage in self.stages if stage.jumps]
        limits.require_output(2 * runs * len(self._pulse_days), len(scenario.initial), "Use fewer runs or pulses.")
        self._around_pulses = np.zeros((len(scenario.initial), runs, len(self._pulse_days), 2))
        """The counts just before and just after, by (compartment, run, pulse day, side)."""

    def follow(self, t: Any, y: Array, runs: Any = slice(None), slack: float = 0) -> bool:
        """Switch whatever these states call for, and say whether there was any. `slack` allows for a solver's error."""
        if not self.names:
            return False
        counts = self.weights @ y[: self.weights.shape[1]]
        below, above = self._below + slack * self._scale_below, self._above - slack * self._scale_above
        flips = np.where(self.is_on[:, runs], counts <= below, counts >= above)
        if not flips.any():
            return False
        self.is_on[:, runs] ^= flips
        numbers, times = np.arange(self.is_on.shape[1])[runs], np.broadcast_to(t, flips.shape[1:])
        for trigger, place in np.argwhere(flips).tolist():
            self.days[numbers[place]][trigger].append(float(times[place]))
        return True

    def values(self, stage: Stage, runs: Any = slice(None)) -> tuple[Any, ...]:
        """A stage's parameters, in which each trigger's is an array with a value for each run."""
        values = list(stage.values)
        for place, trigger, is_on in zip(self._places, self.triggers, self.is_on, strict=True):
            values[place] = np.where(is_on[runs], trigger.on, trigger.off)
        return tuple(values)

    def values_in_run(self, stage: Stage, run: int = 0) -> tuple[float, ...]:
        """The same for one run."""
        return tuple(map(float, self.values(stage, run)))

    def distances(self, run: int = 0) -> tuple[Array, Array]:
        """weights @ state - levels is how far each trigger is past its next level, on the scale of that level."""
        is_on = self.is_on[:, [run]]
        scale = np.where(is_on, -1 / self._scale_below, 1 / self._scale_above)
        return scale * self.weights, (scale * np.where(is_on, self._below, self._above))[:, 0]

    def pulsed(self, stage: Stage, y: Array, rng: np.random.Generator, runs: Any = slice(None)) -> Array:
        """The states after the pulses that start a stage, drawn by chance. The triggers then follow them."""
        after = y.T
        for jump in stage.jumps:
            after = jump.applied(after, jump.drawn(after, rng))
        if stage.jumps:
            self.record_pulses(stage, y, after.T, runs)
        self.follow(stage.start, after.T, runs)
        return after.T

    def record_pulses(self, stage: Stage, before: Array, after: Array, runs: Any = slice(None)) -> None:
        """Keep the states on either side of the pulses that start a stage."""
        sides = np.stack([before, after], axis=-1)[: len(self.scenario.initial)]
        self._around_pulses[:, runs, bisect_left(self._pulse_days, stage.start)] = sides

    def around_pulses(self) -> tuple[Array, Array] | None:
        """Each day with a pulse twice, and the counts just before and just after, by (compartment, run, moment)."""
        if not self._pulse_days:
            return None
        return np.repeat(self._pulse_days, 2), self._around_pulses.reshape(*self._around_pulses.shape[:2], -1)

    def jumps_by_row(self, per_day: int) -> Array | None:
        """What the pulses changed, by (compartment, run, row). A row on a pulse's own day is after it."""
        if not self._pulse_days:
            return None
        rows = np.zeros((*self._around_pulses.shape[:2], self.scenario.days * per_day + 1), dtype=np.int64)
        for place, day in enumerate(self._pulse_days):
            before, after = np.moveaxis(self._around_pulses[:, :, place], -1, 0)
            rows[..., math.ceil(day * per_day - 1e-9)] += (after - before).astype(np.int64)
        return rows

    def scheduled(self, run: int) -> Scenario:
        """The scenario with each trigger replaced by the schedule that it came to in a run."""
        schedules = {}
        for name, trigger, days in zip(self.names, self.triggers, self.days[run] if self.names else (), strict=True):
            values = (trigger.on, trigger.off) if trigger.starts_on else (trigger.off, trigger.on)
            schedules[name] = Schedule({day: values[k % 2] for k, day in enumerate([0.0, *days])})
        return self.scenario.replace(**schedules) if schedules else self.scenario


def warn_of_odd_levels(scenario: Scenario) -> None:
    """Levels in shares among whole people, or a trigger that starts on and at once goes off."""
    for name, trigger in scenario.triggers.items():
        if trigger.above < 1 and scenario.population >= 100:
            warn(f"The trigger of {name} starts at {trigger.above:g} people. Its levels are counts, and not shares.")
        count = scenario.model.weights(trigger.compartment) @ list(scenario.initial.values())
        if trigger.starts_on and count <= trigger.below and not any(each.day == 0 for each in scenario.pulses):
            warn(
                f"The trigger of {name} starts on, but {trigger.compartment} starts at {count:g}, which is not over "
                f"below={trigger.below:g}. So it switches off at once. Lower that level to keep it on."
            )


def warn_of_odd_pulses(scenario: Scenario) -> None:
    """A share given as people, or a pulse that never comes, as when a scenario in years is given one in days."""
    if late := [pulse for pulse in scenario.pulses if pulse.day > scenario.days]:
        unit = scenario.unit
        warn(
            f"{late[0]!r} moves nobody: it comes {scenario.when(late[0].day)}, and the run ends "
            f"{scenario.when(scenario.days)}. Give it an earlier {unit}, or follow the scenario for more {unit}s."
        )
    # Fewer still would be a trace of infection, given on purpose.
    tiny = [pulse for pulse in scenario.pulses if pulse.source and 0.01 <= (pulse.people or 0) < 1]
    if tiny and scenario.population >= 100:
        warn(
            f"{tiny[0]!r} moves less than one person. For a share of {tiny[0].source}, write share={tiny[0].people:g}."
        )
