"""Solve a scenario for many members at once, each with values of its own."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from ..model import Array
from ..progress import Report, part, progress
from ..results import Sweep
from ..scenario import Scenario, Stage
from ..schedule import Parameter, Schedule, value_on
from ..trigger import Trigger
from .adaptive import Watch, integrate, starting_state, within_budget
from .crossings import as_scheduled
from .detail import rows_per_day
from .peaks import highest_point, highest_points
from .solve import split_adaptive
from .stacked import integrate_many

# Enough members to keep NumPy busy, and few enough to stay in the processor's cache.
_BATCH = 2500


@dataclass
class Members:
    """Copies of a scenario. `changes` has a value for each, of some of its parameters and initial counts."""

    scenario: Scenario
    changes: Mapping[str, Sequence[Parameter]]
    axes: Mapping[str, Sequence[Any]]

    def __post_init__(self) -> None:
        self.shape = [len(values) for values in self.axes.values()]
        self.size = math.prod(self.shape)
        kept = (value for name, value in self.scenario.params.items() if name not in self.changes)
        self.have_triggers = any(Trigger in set(map(type, values)) for values in [kept, *self.changes.values()])
        self._scheduled: dict[int, Scenario] = {}

    def switch_between_rows(self) -> bool:
        """Whether a trigger or a schedule may change a rate at a time that has no row."""
        values = chain(self.scenario.params.values(), *self.changes.values())
        return self.have_triggers or any(day % 1 for each in values if isinstance(each, Schedule) for day in each.days)

    def as_scheduled(self, member: int) -> Scenario:
        """One member, with each trigger replaced by what it comes to."""
        if member not in self._scheduled:
            own = self.scenario.replace(**{name: values[member] for name, values in self.changes.items()})
            self._scheduled[member] = as_scheduled(own)
        return self._scheduled[member]


def solve_members(members: Members, per_day: int = 1) -> Sweep:
    """Together, unless they have triggers. Each then switches on days of its own, and is solved by itself."""
    scenario = members.scenario
    model, t = scenario.model, np.arange(scenario.days * per_day + 1.0) / per_day
    width = len(model.compartments) + len(model.flows)
    rows = np.empty((len(t), width, members.size))
    with progress("Sweeping") as report:
        if members.have_triggers:
            for k in range(members.size):
                own = members.as_scheduled(k)
                start = starting_state(model, list(own.initial.values()))
                rows[..., k] = integrate(model, own.stages(), start, t, within_budget(own))
                report((k + 1) / members.size)
        else:
            for batch, stages, states, watch in _batches(members, report):
                integrate_many(model, stages, states, t, watch, out=rows[..., batch].transpose(0, 2, 1))
    columns = np.moveaxis(rows.reshape(len(t), width, *members.shape), 0, -1)
    finer = partial(_finer, members) if per_day == 1 else None
    result = Sweep(scenario, t, *split_adaptive(scenario, t, columns), members.axes, partial(_peaks, members), finer)
    result.as_scheduled = members.as_scheduled
    return result


def _finer(members: Members, scenario: Scenario, counts: Array, moved: Array) -> Sweep | None:
    per_day = rows_per_day(scenario.model, counts, moved, members.switch_between_rows() or bool(scenario.pulses))
    return solve_members(members, per_day) if per_day > 1 else None


def _peaks(members: Members, weights: Array) -> Array:
    """The day and height of each member's maximum, as two rows."""
    peaks, alone = np.empty((2, members.size)), list(range(members.size)) if members.have_triggers else []
    with progress("Finding peaks") as report:
        for batch, stages, states, watch in () if alone else _batches(members, report):
            found = highest_points(members.scenario.model, stages, states, weights, watch)
            if found is None:
                alone += range(batch.start, batch.stop)
            else:
                peaks[:, batch] = found
        for k in alone:
            peaks[:, k] = highest_point(members.as_scheduled(k), tuple(weights))
            report(k / members.size)
    return peaks


def _batches(members: Members, report: Report) -> Iterator[tuple[slice, list[Stage], Array, Watch]]:
    """For each batch of members: which they are, their stages, their starting states, and a watch."""
    scenario, model = members.scenario, members.scenario.model
    for first in range(0, members.size, _BATCH):
        batch = slice(first, min(first + _BATCH, members.size))
        size = batch.stop - first
        chosen: dict[str, Any] = {
            name: [value] * size for name, value in {**scenario.params, **scenario.initial}.items()
        }
        chosen |= {name: values[batch] for name, values in members.changes.items()}
        stages = _stages([chosen[name] for name in model.parameters], scenario)
        states = starting_state(model, np.array([chosen[name] for name in model.compartments]).T)
        yield batch, stages, states, within_budget(scenario, part(report, first / members.size, size / members.size))


def _stages(parameters: list[list[Parameter]], scenario: Scenario) -> list[Stage]:
    def values_on(day: float) -> tuple[Array, ...]:
        return tuple(np.array([value_on(day, value) for value in values]) for values in parameters)

    return scenario.cut({value for values in parameters for value in values}, values_on)
