"""The adaptive solver: SciPy's LSODA, restarted at every switch of a schedule.

A state here is the compartments followed by a running total for each flow. It is one row of numbers
for a single run, or a row for each member of a sweep, all solved as one system.
"""

import math
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from itertools import count
from typing import Any

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from .. import limits
from ..errors import InputError, LimitError
from ..model import Array, Model
from ..progress import Report
from ..scenario import Scenario, Stage
from ..units import DAYS_IN, when
from .compiled import sensitivity, slope_writer
from .soundness import require_sound_rates
from .source import ARITHMETIC_ERRORS

RELATIVE_TOLERANCE = 1e-10
# A tiny count can grow into an epidemic, so it is followed to full relative accuracy down to this size.
NEGLIGIBLE = 1e-290
_EVALUATIONS_PER_CHECK = 12
_CHECKS_PER_NOISE_TEST = 100

Watch = Callable[[float, Array], None]


def starting_state(model: Model, counts: Array | Sequence[float]) -> Array:
    """The counts, followed by a total of zero for each flow."""
    counts = np.asarray(counts, dtype=float)
    return np.concatenate([counts, np.zeros((*counts.shape[:-1], len(model.flows)))], axis=-1)


def integrate(model: Model, stages: Sequence[Stage], state: Array, times: Array, watch: Watch) -> Array:
    """The state at each of the sorted times. Every few steps, `watch` is shown the time and the state."""
    rows = np.empty((len(times), *state.shape))
    for stage in stages:
        state = stage.after_pulses(state)
        inside = slice(times.searchsorted(stage.start), times.searchsorted(stage.end))
        path = advance(model, stage, state, np.concatenate([times[inside], [stage.end]]), watch)
        rows[inside], state = path[:-1], path[-1]
    rows[times >= stages[-1].end] = state
    return rows


def within_budget(scenario: Scenario, report: Report = lambda share: None) -> Watch:
    """A watch that reports progress, and stops a job that is taking too many steps."""
    evaluations = 0

    def watch(t: float, state: Array) -> None:
        nonlocal evaluations
        evaluations += _EVALUATIONS_PER_CHECK
        if evaluations > limits.SLOPE_EVALUATIONS:
            raise LimitError(
                f"The solver reached its limit of {limits.SLOPE_EVALUATIONS:,} steps {when(scenario.unit, t)}. "
                f"Use fewer {scenario.unit}s, or look for a rate that is enormous or swings very fast."
            )
        report(t / scenario.days)

    return watch


def longest_step(model: Model, stage: Stage) -> float:
    """Without a cap, a long quiet step could jump over a pulse in a rate that contains t."""
    return min(0.5, 7 / DAYS_IN[stage.unit]) if model.flows_in_time(stage.values) else np.inf


class _TooNoisy(Exception):
    """A count is held to more digits than its rates have."""


def advance(model: Model, stage: Stage, state: Array, times: Array, watch: Watch) -> Array:
    """The state at each of the times, given the state at the start of their stage.

    LSODA can get stuck on a needlessly short step. So whenever it runs out of steps or gives up, it
    is started afresh from where it got to, with tolerances that suit the state there.
    """
    rows = np.empty((len(times), *state.shape))
    # The clock restarts at each stage, or a brief one would vanish in the rounding of t.
    ahead, done, elapsed, forgiving = times - stage.start, 0, 0.0, False
    noise, checks = np.zeros(state.shape), count(1)

    def watch_noise(t: float, y: Array) -> None:
        watch(t, y)
        if next(checks) % _CHECKS_PER_NOISE_TEST == 0:
            now = y.reshape(state.shape)
            found = _rounding_noise(model, stage, t, now)
            if (swamped := found > np.maximum(noise, RELATIVE_TOLERANCE * np.abs(now) + NEGLIGIBLE)).any():
                noise[swamped] = 1e3 * found[swamped]
                raise _TooNoisy

    with warnings.catch_warnings(action="ignore", category=ODEintWarning), np.errstate(all="ignore"):
        while True:
            state = np.where(np.abs(state) < NEGLIGIBLE, 0.0, state)  # or rounding noise could seed an epidemic
            arrived = int(ahead.searchsorted(elapsed, side="right"))
            rows[done:arrived], done = state, arrived
            if done == len(times):
                return rows
            day, spans = stage.start + elapsed, ahead[done:] - elapsed
            try:
                path, gained = _attempt(model, stage, day, state, spans, watch_noise, forgiving, noise)
            except _TooNoisy:
                continue
            if (forgiving and elapsed + gained == elapsed) or not np.isfinite(path[-1]).all():
                raise _lost(model, when(stage.unit, day))
            rows[done : done + len(path)], done, state = path, done + len(path) - 1, path[-1]
            if gained == spans[-1]:
                return rows
            forgiving = gained < 1e-9 * elapsed or gained == 0
            elapsed += gained


def _rounding_noise(model: Model, stage: Stage, t: float, state: Array) -> Array:
    """The rounding error in each compartment's slope. With S written as N - I - R, it can exceed S itself."""
    per_flow = 1e-15 * sensitivity(model, stage.values, t, state.T)
    return starting_state(model, per_flow.T @ np.abs(model.changes))


def _attempt(
    model: Model, stage: Stage, day: float, state: Array, spans: Array, watch: Watch, forgiving: bool, noise: Array
) -> tuple[Array, float]:
    """The states after as many of the spans as LSODA manages, ending with where it stopped, and when."""
    width, stacked = state.shape[-1], state.ndim == 2
    slopes = _watched_slopes(model, stage, day, state.shape, watch)
    first = np.array(slopes(state.ravel(), 0.0)).reshape(state.shape)
    if not 0 <= first[..., len(model.compartments) :].min() <= first.max() < np.inf:
        require_sound_rates(model, stage, day, state.T)
    if spans[0] < 1e-100:  # too brief for LSODA to choose a first step
        return np.array([state + spans[0] * first]), spans[0]
    band = width - 1 if stacked else None  # members of a sweep do not affect each other
    path, report = odeint(
        slopes,
        state.ravel(),
        np.concatenate([[0.0], spans]),
        Dfun=partial(_jacobian, slopes, len(model.compartments), state.shape),
        rtol=RELATIVE_TOLERANCE,
        atol=(RELATIVE_TOLERANCE * error_floor(len(model.compartments), state, first, forgiving) + noise).ravel(),
        tcrit=spans[-1:],
        hmax=longest_step(model, stage),
        ml=band,
        mu=band,
        full_output=True,
    )
    path = path[1:].reshape(-1, *state.shape)
    if report["message"] == "Integration successful.":
        return path, spans[-1]
    watch(day, state.ravel())  # so that even the shortest failed attempt counts against the budget
    stopped = int(np.argmax(~(report["tcur"] >= spans)))
    gained = float(report["tcur"][stopped])
    return (path[: stopped + 1], gained) if 0 < gained < spans[stopped] else (state[np.newaxis], 0.0)


def _watched_slopes(
    model: Model, stage: Stage, day: float, shape: tuple[int, ...], watch: Watch
) -> Callable[[Array, float], Array]:
    """The slopes of a flattened state, some time after `day`. Each call overwrites what the last one returned."""
    found, evaluations = np.empty(math.prod(shape)), 0
    write = slope_writer(model, stage.values, found.reshape(shape))

    def slopes(y: Array, elapsed: float) -> Array:
        nonlocal evaluations
        evaluations += 1
        t = day + elapsed
        if evaluations % _EVALUATIONS_PER_CHECK == 0:
            watch(t, y)
        try:
            write(t, y)
        except ARITHMETIC_ERRORS:
            require_sound_rates(model, stage, t, y)
            raise _lost(model, when(stage.unit, t)) from None
        return found

    return slopes


def _jacobian(slopes: Callable[..., Any], compartments: int, shape: tuple[int, ...], y: Array, t: float) -> Array:
    """By finite differences, in bands for a sweep. LSODA's own differences overflow on tiny counts."""
    width, stacked = shape[-1], len(shape) == 2
    base = np.array(slopes(y, t))
    jacobian = np.zeros((2 * width - 1 if stacked else width, len(y)))
    for column in range(compartments):
        nudged, nudge = y.copy(), 1e-7 * np.abs(y[column::width]) + 1e-150
        nudged[column::width] += nudge
        top = width - 1 - column if stacked else 0
        jacobian[top : top + width, column::width] = (slopes(nudged, t) - base).reshape(-1, width).T / nudge
    return jacobian


def error_floor(compartments: int, state: Array, slopes: Array, forgiving: bool) -> Array:
    """The size below which an error stops being relative: next to none, unless a count is at or passing zero."""
    counts, turnover = state[..., :compartments], 1e-6 * slopes[..., :compartments]
    scale = np.empty_like(state)
    population = np.abs(counts).sum(axis=-1, keepdims=True)
    population = np.where(population > 0, population, np.abs(turnover).sum(axis=-1, keepdims=True))
    scale[...] = population = np.where(population > 0, population, 1.0)  # nobody is here yet, or on their way
    if forgiving:
        scale[..., :compartments] = np.where(counts > np.abs(turnover), 0.0, 1e-10 * population)
    else:
        sizes = np.concatenate([counts, slopes], axis=-1)
        smallest = np.where(sizes > NEGLIGIBLE, sizes, 1.0).min(axis=-1, keepdims=True)
        # An empty compartment is judged by what will flow into it.
        if_empty = np.where(turnover > 0, turnover, 1e-6 * smallest)
        scale[..., :compartments] = np.where(counts > np.maximum(turnover, 0), 0.0, if_empty)
    return np.asarray(np.maximum(scale, NEGLIGIBLE))


def _lost(model: Model, moment: str) -> InputError:
    return InputError(
        f"The solver could not follow {model.name} any further {moment}. Look for a rate that grows without "
        "limit, divides by zero or takes the log of a negative number, or a flow out of an empty compartment."
    )
