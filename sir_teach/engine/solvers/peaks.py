"""The true maximum of a compartment, which usually falls between two rows."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval, polyvander
from scipy.optimize import brentq

from ..model import Array, Model
from ..scenario import Scenario, Stage
from .adaptive import RELATIVE_TOLERANCE, Watch, advance, starting_state, within_budget
from .compiled import functions, table
from .crossings import as_scheduled
from .stacked import steps


@lru_cache(maxsize=8)  # a widget asks again for its readout, and as its other controls move
def highest_point(scenario: Scenario, weights: tuple[float, ...]) -> tuple[float, float]:
    """The day and height of the maximum of a weighted sum of the compartments.

    A trigger can cut every wave off at one level, and the first of those is then the peak.
    """
    points = turning_points(scenario, np.array(weights))
    day, height = max(points, key=lambda point: point[1])
    switches = {stage.start for stage, _, _ in trace(scenario)}
    if day not in switches:
        return day, height
    return next(point for point in points if point[0] in switches and math.isclose(point[1], height, rel_tol=1e-7))


def highest_points(model: Model, stages: Sequence[Stage], states: Array, weights: Array, watch: Watch) -> Array | None:
    """The same for every member of a stack, as a row of days and a row of heights. None if it is too stiff."""
    weights = starting_state(model, weights)
    days, heights = best = np.array([np.zeros(len(states)), states @ weights])
    probes = np.linspace(0, 1, 5)
    for stage in stages:
        reached, span, states = 0.0, stage.end - stage.start, stage.after_pulses(states)
        days[states @ weights > heights] = stage.start
        np.maximum(heights, states @ weights, out=heights)
        for step in steps(model, stage, states, watch, rows=int(span)):
            curves = step.polynomial(weights)
            slopes = polyder(curves)
            rising = polyvander(probes, len(slopes) - 1) @ slopes > 0
            for left, turns in zip(probes, rising[:-1] & ~rising[1:], strict=False):
                if (who := np.flatnonzero(turns)).size:
                    share = _turn(slopes[:, who], left, probes[1])
                    crests = polyval(share, curves[:, who], tensor=False)
                    found = [stage.start + step.start + share * (step.end - step.start), crests]
                    best[:, who] = np.where(crests > heights[who], found, best[:, who])
            ends = weights @ step.after
            days[ends > heights] = stage.end if step.end == span else stage.start + step.end
            np.maximum(heights, ends, out=heights)
            reached, states = step.end, step.after.T
        if reached < span:
            return None
    return best


def _turn(slopes: Array, left: float, width: float) -> Array:
    """Where each polynomial falls through zero, by closing in on the right one of 64 parts, five times."""
    starts, parts = np.full(slopes.shape[1], left), np.arange(1, 64)[:, np.newaxis]
    for _ in range(5):
        width /= 64
        starts += width * (polyval(starts + width * parts, slopes, tensor=False) > 0).sum(axis=0)
    return starts


def turning_points(scenario: Scenario, weights: Array) -> list[tuple[float, float]]:
    """(day, height) wherever a weighted sum of the compartments may be highest, in order of time.

    Among them are its crests, the ends of the run, and the switches of the schedules.
    """
    model = scenario.model
    weights = starting_state(model, weights)
    points = [(0.0, float(starting_state(model, list(scenario.initial.values())) @ weights))]
    for stage, times, path in trace(scenario):
        with np.errstate(all="ignore"):
            all_slopes = functions(model, stage.values, arrays=True).slopes(times, path.T)
        slopes = weights @ table(all_slopes, path.T)
        heights = path @ weights
        # On a plateau the solver's own error flips the sign of the slope, and no crest is worth finding.
        turning = (slopes[:-1] - slopes[1:]) * np.diff(times) > RELATIVE_TOLERANCE * heights[:-1]
        for k in np.flatnonzero((slopes[:-1] > 0) & ((slopes[1:] <= 0) | (heights[1:] < heights[:-1])) & turning):
            points.append(_crest(scenario, replace(stage, start=times[k], end=times[k + 1]), path[k], weights))
        # A crest too flat to pass that test is as good as the highest sample.
        points.append((float(times[heights.argmax()]), float(heights.max())))
        points.append((stage.end, float(heights[-1])))
    return sorted(points)


@lru_cache(maxsize=4)  # a widget asks for its curve, and then for its peak
def trace(scenario: Scenario) -> list[tuple[Stage, Array, Array]]:
    """For each stage, times that follow the solver's steps, and the state at each."""
    model, watch, traced = scenario.model, within_budget(scenario), []
    state = starting_state(model, list(scenario.initial.values()))
    for stage in as_scheduled(scenario).stages():
        state = stage.after_pulses(state)
        times = _looks(model, stage, state, watch)
        path = advance(model, stage, state, times, lambda t, y: None)
        traced.append((stage, times, path))
        state = path[-1]
    return traced


def _looks(model: Model, stage: Stage, state: Array, watch: Watch) -> Array:
    """Times a few of the solver's steps apart, which are dense wherever a curve can turn quickly."""
    times = [stage.start, stage.end]

    def note(t: float, y: Array) -> None:
        watch(t, y)
        times.append(t)

    advance(model, stage, state, np.array([stage.end]), note)
    return np.unique(np.clip(times, stage.start, stage.end))


def _crest(scenario: Scenario, span: Stage, state: Array, weights: Array) -> tuple[float, float]:
    model = scenario.model
    slopes = functions(model, span.values).slopes

    def state_on(day: float) -> Array:
        return np.asarray(advance(model, span, state, np.array([day]), within_budget(scenario))[0])

    def slope_on(day: float) -> float:
        reached = state_on(day)
        # A curve that has already crashed to nothing has a slope of zero, but it is past its crest.
        crashed = day > span.start and reached @ weights < state @ weights
        return -1.0 if crashed else float(weights @ slopes(day, reached.tolist()))

    turns = slope_on(span.start) > 0 > slope_on(span.end)
    day = brentq(slope_on, span.start, span.end, xtol=1e-9 * (span.end - span.start)) if turns else span.end
    return float(day), float(state_on(day) @ weights)
