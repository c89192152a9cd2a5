"""How finely to look at a result whose rows are too far apart to draw, as when its rates are per year."""

import math

import numpy as np

from ..model import Array, Model
from ..scenario import Scenario
from .adaptive import integrate, starting_state, within_budget
from .crossings import as_scheduled
from .peaks import trace

# A gap of this share of a curve's height is about a pixel.
_VISIBLE = 0.005
_MOST_ROWS, _MOST_NUMBERS = 20_000, 20_000_000
_ROWS_PER_STEP = 6
_ROWS_FOR_CORNERS = 2000


def true_curve(scenario: Scenario, t: Array, counts: Array) -> tuple[Array, Array] | None:
    """Times that are dense wherever the solution turns, and the states then. None if the rows already show it."""
    _, all_times, paths = zip(*trace(scenario), strict=True)
    step_times, seen = np.concatenate(all_times), np.concatenate(paths).T
    if all(
        np.abs(np.interp(step_times, t, row) - true).max() <= _VISIBLE * np.abs(true).max()
        for row, true in zip(counts, seen, strict=False)
    ):
        return None
    places = np.arange(_ROWS_PER_STEP * (len(step_times) - 1) + 1) / _ROWS_PER_STEP
    times = np.union1d(np.interp(places, np.arange(len(step_times)), step_times), t)
    stages = as_scheduled(scenario).stages()
    times = np.union1d(times, [(1 - 1e-9) * stage.start for stage in stages if stage.jumps])  # just before each pulse
    start = starting_state(scenario.model, list(scenario.initial.values()))
    return times, integrate(scenario.model, stages, start, times, within_budget(scenario)).T


def rows_per_day(model: Model, counts: Array, moved: Array, has_corners: bool = False) -> int:
    """Enough rows that no compartment's people are all replaced between two of them, nor a curve's corner cut."""
    leaving = (model.changes.T < 0) @ moved.reshape(len(moved), -1).max(axis=1)
    turnover = float(np.max(leaving / np.maximum(counts.reshape(len(counts), -1).max(axis=1), 1e-300)))
    room = min(_MOST_ROWS // counts.shape[-1], _MOST_NUMBERS // (counts.size + moved.size))
    wanted = max(1 if turnover <= 1 else 4 * turnover, _ROWS_FOR_CORNERS / moved.shape[-1] if has_corners else 1)
    return max(1, math.ceil(min(wanted, room)))
