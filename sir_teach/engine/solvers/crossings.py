"""Find the moments at which the differential equations set off their triggers, as events.

Between two such moments the rates are steady, so each trigger comes to a Schedule, which any solver can then follow.
"""

import math
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import numpy as np

from .. import limits
from ..errors import LimitError
from ..model import Array, Model
from ..scenario import Scenario, Stage
from ..units import when
from .adaptive import Watch, advance, starting_state, within_budget
from .compiled import functions, table
from .switches import Switches

_CLOSE = 1e-11  # as a share of the scale of a trigger's level
_PARTS = 16


class _Passed(Exception):
    """The solver has tried a state beyond a level."""


@lru_cache(maxsize=16)  # a run asks again for its peaks, and for its finer rows
def as_scheduled(scenario: Scenario) -> Scenario:
    """The scenario with each trigger replaced by the schedule that it comes to."""
    if not scenario.triggers:
        return scenario
    model, switches, watch = scenario.model, Switches(scenario, 1), within_budget(scenario)
    state = starting_state(model, list(scenario.initial.values()))
    for stage in switches.stages:
        state, now = stage.after_pulses(state), stage.start
        switches.follow(now, state[:, np.newaxis])
        while now < stage.end:
            rest = replace(stage, start=now, values=switches.values_in_run(stage))
            now, state, has_crossed = _until_a_crossing(_Stretch(model, rest, switches, watch), state)
            switches.follow(now, state[:, np.newaxis], slack=10 * _CLOSE if has_crossed else 0)
            _require_few(switches, now)
    return switches.scheduled(0)


def _require_few(switches: Switches, now: float) -> None:
    for name, days in zip(switches.names, switches.days[0], strict=True):
        if len(days) > limits.SWITCHES:
            raise LimitError(
                f"The trigger of {name} has switched {limits.SWITCHES} times {when(switches.scenario.unit, now)}, "
                "which is the limit. Widen the gap between its levels, or follow it for less time."
            )


class _Stretch:
    """A stage with steady rates, and each trigger's distance past the level that it waits for."""

    def __init__(self, model: Model, stage: Stage, switches: Switches, watch: Watch) -> None:
        self.model, self.stage, self.watch = model, stage, watch
        weights, self._levels = switches.distances()
        self._weights = starting_state(model, weights).T

    def past(self, states: Array) -> Array:
        return np.asarray(states @ self._weights - self._levels)

    def speeds(self, times: Array, states: Array) -> Array:
        with np.errstate(all="ignore"):
            slopes = functions(self.model, self.stage.values, arrays=True).slopes(times, states.T)
        return np.asarray(table(slopes, states.T).T @ self._weights)

    def path(self, start: float, state: Array, times: Array, watch: Watch | None = None) -> Array:
        return advance(self.model, replace(self.stage, start=start), state, times, watch or self.watch)


def _until_a_crossing(stretch: _Stretch, state: Array) -> tuple[float, Array, bool]:
    """The time and the state at the first crossing, or else at the last moment that was looked at."""
    start, end = stretch.stage.start, stretch.stage.end
    looks = [start]

    def look(t: float, tried: Array) -> None:
        stretch.watch(t, tried)
        looks.append(t)
        if t > start and stretch.past(tried).max() > 0:
            raise _Passed

    with suppress(_Passed):
        stretch.path(start, state, np.array([end]), look)
        looks.append(end)
    times = np.unique(np.clip(looks, start, looks[-1]).clip(max=end))
    path = stretch.path(start, state, times)
    for k in _doubtful(stretch, times, path):
        if found := _first_inside(stretch, times[k], times[k + 1], path[k]):
            return *found, True
    return float(times[-1]), path[-1], False


def _doubtful(stretch: _Stretch, times: Array, path: Array) -> list[int]:
    """The intervals that end past a level, or in which a curve turns and might touch one."""
    past, speeds, lengths = stretch.past(path), stretch.speeds(times, path), np.diff(times)[:, np.newaxis]
    turns = (speeds[:-1] > 0) & (speeds[1:] < 0)
    reach = np.maximum(past[:-1], past[1:]) + 2 * lengths * np.maximum(speeds[:-1], -speeds[1:])
    return list(np.flatnonzero(((past[1:] >= 0) | (turns & (reach >= 0))).any(axis=1)))


def _first_inside(stretch: _Stretch, start: float, end: float, state: Array) -> tuple[float, Array] | None:
    """Look at sixteen parts of an interval, and then inside the first doubtful one, until it is all but straight."""
    times = np.linspace(start, end, _PARTS + 1)
    path = stretch.path(start, state, times)
    past = stretch.past(path)
    for k in _doubtful(stretch, times, path):
        if past[k + 1].max() < 0:
            is_flat = np.ptp(past, axis=0).max() < _CLOSE or end - start < 1e-12 * end
            if not is_flat and (found := _first_inside(stretch, times[k], times[k + 1], path[k])):
                return found
        else:
            return _crossing(stretch, times[k], times[k + 1], path[k], past[k + 1])
    return None


def _crossing(stretch: _Stretch, start: float, end: float, state: Array, at_end: Array) -> tuple[float, Array]:
    """Newton's method, which falls back on bisection if it leaves the interval."""
    low, high, at_start = start, end, stretch.past(state)
    if at_start.max() >= 0:  # a count so small that the solver has rounded it to a level of zero
        return start, state
    crossed = at_end >= 0
    now = start + (end - start) * float(np.min(at_start[crossed] / (at_start[crossed] - at_end[crossed])))
    for _ in range(60):
        reached = stretch.path(start, state, np.array([now]))
        which = int(stretch.past(reached)[0].argmax())
        past = stretch.past(reached)[0, which]
        if abs(past) < _CLOSE or high - low <= 4 * math.ulp(high):
            break
        low, high = (now, high) if past < 0 else (low, now)
        speed = stretch.speeds(np.array([now]), reached)[0, which]
        guess = now - past / speed if speed > 0 else low
        now = guess if low < guess < high else (low + high) / 2
    return (now, reached[0]) if past > -_CLOSE else (high, stretch.path(start, state, np.array([high]))[0])
