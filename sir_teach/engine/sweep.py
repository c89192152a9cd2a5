"""Solve a scenario for every combination of some values."""

import math
from collections.abc import Iterable, Mapping, Sized
from itertools import islice
from typing import Any

import numpy as np

from . import limits
from .adaptive import integrate, starting_state, within_budget
from .errors import InputError, amount, quoted
from .model import Array
from .progress import part, progress
from .results import Sweep
from .scenario import Scenario, Stage, require_scenario
from .schedule import Parameter, Schedule, steady_spans, value_on
from .solve import split_adaptive

# Enough members to keep NumPy busy, and few enough to stay in the processor's cache.
_BATCH = 1000


def sweep(scenario: Scenario, /, **axes: Iterable[Parameter]) -> Sweep:
    """Solve over a grid: sweep(town, beta=betas, gamma=gammas)["I"] has the shape (betas, gammas, days).

    An axis lists values or schedules for a parameter, or initial counts for a compartment.
    """
    require_scenario(scenario, "sweep")
    model, t = scenario.model, np.arange(scenario.days + 1.0)
    width = len(model.compartments) + len(model.flows)
    grid = _checked_axes(scenario, axes, len(t) * width)
    shape = tuple(len(values) for values in grid.values())
    members = math.prod(shape)
    places = dict(zip(grid, np.unravel_index(np.arange(members), shape), strict=True))
    fixed = {**scenario.params, **scenario.initial}
    columns = np.empty((width, members, len(t)))
    with progress("Sweeping") as report:
        for first in range(0, members, _BATCH):
            batch = slice(first, min(first + _BATCH, members))
            size = batch.stop - first
            chosen = {name: [value] * size for name, value in fixed.items()}
            chosen |= {name: [values[k] for k in places[name][batch]] for name, values in grid.items()}
            counts = np.array([chosen[name] for name in model.compartments]).T
            watch = within_budget(scenario.days, part(report, first / members, size / members))
            stages = _stages([chosen[name] for name in model.parameters], scenario.days)
            columns[:, batch] = integrate(model, stages, starting_state(model, counts), t, watch).T
    return Sweep(scenario, "adaptive", t, *split_adaptive(model, t, columns.reshape(width, *shape, -1)), grid)


def _stages(parameters: list[list[Parameter]], days: int) -> list[Stage]:
    def on(day: float, values: list[Parameter]) -> Array:
        return np.array([value_on(day, value) for value in values])

    spans = steady_spans({value for values in parameters for value in values}, days)
    return [Stage(start, end, tuple(on(start, values) for values in parameters)) for start, end in spans]


def _checked_axes(scenario: Scenario, axes: Mapping[str, Any], numbers_each: int) -> dict[str, list[Parameter]]:
    if not axes:
        raise InputError("sweep needs something to vary, as in sweep(town, beta=[0.2, 0.3, 0.4]).")
    if "days" in axes:
        raise InputError("The runs of a sweep share their days. Sweep the longest, and read off earlier days.")
    listed = {}
    for name, values in axes.items():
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
    # The corners of the grid show up a misspelt name, and a population that is empty or too large.
    for pick in (min, max, lambda values: min(filter(None, values), default=0)):
        scenario.replace(**{name: pick(v) if name in scenario.initial else v[0] for name, v in grid.items()})
    return grid
