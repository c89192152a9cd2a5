"""Solve a scenario for every combination of some values."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sized
from functools import partial
from itertools import islice, product
from typing import Any

import numpy as np

from .. import limits
from ..errors import InputError, amount, quoted
from ..model import Array
from ..progress import Report, part, progress
from ..results import Sweep
from ..scenario import Scenario, Stage, require_scenario, settable
from ..schedule import Parameter, Schedule, steady_spans, value_on
from .adaptive import Watch, starting_state, within_budget
from .detail import rows_per_day
from .peaks import highest_point, highest_points
from .solve import split_adaptive
from .stacked import integrate_many

# Enough members to keep NumPy busy, and few enough to stay in the processor's cache.
_BATCH = 2500

Grid = dict[str, list[Parameter]]


def sweep(scenario: Scenario, /, **axes: Iterable[Parameter]) -> Sweep:
    """Solve over a grid: sweep(town, beta=betas, gamma=gammas)["I"] has the shape (betas, gammas, days).

    An axis lists values or schedules for a parameter, or initial counts for a compartment.
    """
    require_scenario(scenario, "sweep")
    width = len(scenario.model.compartments) + len(scenario.model.flows)
    return _swept(scenario, _checked_axes(scenario, axes, (scenario.days + 1) * width))


def _swept(scenario: Scenario, grid: Grid, per_day: int = 1) -> Sweep:
    model, t = scenario.model, np.arange(scenario.days * per_day + 1.0) / per_day
    width = len(model.compartments) + len(model.flows)
    shape = [len(values) for values in grid.values()]
    rows = np.empty((len(t), width, math.prod(shape)))
    with progress("Sweeping") as report:
        for batch, stages, states, watch in _batches(scenario, grid, report):
            integrate_many(model, stages, states, t, watch, out=rows[..., batch].transpose(0, 2, 1))
    columns = np.moveaxis(rows.reshape(len(t), width, *shape), 0, -1)
    finer = partial(_finer, grid) if per_day == 1 else None
    return Sweep(scenario, t, *split_adaptive(scenario, t, columns), grid, partial(_peaks, scenario, grid), finer)


def _finer(grid: Grid, scenario: Scenario, counts: Array, moved: Array) -> Sweep | None:
    per_day = rows_per_day(scenario.model, counts, moved)
    return _swept(scenario, grid, per_day) if per_day > 1 else None


def _peaks(scenario: Scenario, grid: Grid, weights: Array) -> Array:
    """The day and height of each member's maximum, as two rows."""
    members = list(product(*grid.values()))
    peaks = np.empty((2, len(members)))
    with progress("Finding peaks") as report:
        for batch, stages, states, watch in _batches(scenario, grid, report):
            found = highest_points(scenario.model, stages, states, weights, watch)
            if found is not None:
                peaks[:, batch] = found
                continue
            for k in range(batch.start, batch.stop):
                member = scenario.replace(**dict(zip(grid, members[k], strict=True)))
                peaks[:, k] = highest_point(member, tuple(weights))
                report(k / len(members))
    return peaks


def _batches(scenario: Scenario, grid: Grid, report: Report) -> Iterator[tuple[slice, list[Stage], Array, Watch]]:
    """For each batch of members: which they are, their stages, their starting states, and a watch."""
    model, shape = scenario.model, [len(values) for values in grid.values()]
    members = math.prod(shape)
    places = dict(zip(grid, np.unravel_index(np.arange(members), shape), strict=True))
    for first in range(0, members, _BATCH):
        batch = slice(first, min(first + _BATCH, members))
        size = batch.stop - first
        chosen = {name: [value] * size for name, value in {**scenario.params, **scenario.initial}.items()}
        chosen |= {name: [values[k] for k in places[name][batch].tolist()] for name, values in grid.items()}
        stages = _stages([chosen[name] for name in model.parameters], scenario)
        states = starting_state(model, np.array([chosen[name] for name in model.compartments]).T)
        yield batch, stages, states, within_budget(scenario, part(report, first / members, size / members))


def _stages(parameters: list[list[Parameter]], scenario: Scenario) -> list[Stage]:
    def on(day: float, values: list[Parameter]) -> Array:
        return np.array([value_on(day, value) for value in values])

    spans = steady_spans({value for values in parameters for value in values}, scenario.days)
    return [Stage(start, end, tuple(on(start, values) for values in parameters), scenario.unit) for start, end in spans]


def _checked_axes(scenario: Scenario, axes: Mapping[str, Any], numbers_each: int) -> Grid:
    if not axes:
        raise InputError("sweep needs something to vary, as in sweep(town, beta=[0.2, 0.3, 0.4]).")
    if "days" in axes:
        raise InputError("The runs of a sweep share their days. Sweep the longest, and read off earlier days.")
    listed = {}
    for name, values in axes.items():
        name = settable(scenario.model, name, "parameter or compartment", [*scenario.params, *scenario.initial])
        if isinstance(values, str | Mapping) or not np.iterable(values):
            raise InputError(f"sweep needs a list of values for {name}, but was given {quoted(values)}.")
        # One past what the limit allows is enough to refuse an endless generator.
        enough = limits.OUTPUT_NUMBERS // numbers_each + 1
        listed[name] = values if isinstance(values, Sized) else list(islice(values, enough))
        if len(listed[name]) == 0:
            raise InputError(f"The list of values for {name} is empty. Give sweep at least one.")
    members = math.prod(len(values) for values in listed.values())
    limits.require_output(members, numbers_each, "Use fewer values or fewer days.")
    grid: dict[str, list[Any]] = {
        name: [v if isinstance(v, Schedule) and name in scenario.params else amount(v, name) for v in values]
        for name, values in listed.items()
    }
    # The corners of the grid show up a population that is empty or too large.
    for pick in (min, max, lambda values: min(filter(None, values), default=0)):
        scenario.replace(**{name: pick(v) if name in scenario.initial else v[0] for name, v in grid.items()})
    return grid
