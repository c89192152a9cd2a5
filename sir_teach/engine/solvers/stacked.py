"""Many solutions of one model at once, by the Dormand–Prince method of order 8.

SciPy supplies the coefficients. Its own stepper averages the error over the whole system, where one
difficult member would be lost among easy ones. Here the worst member sets the step.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from scipy.integrate import DOP853

from ..model import Array, Model
from ..scenario import Stage
from .adaptive import NEGLIGIBLE, Watch, advance, error_floor, longest_step
from .compiled import rate_writer
from .soundness import require_sound_rates

_TOLERANCE = 5e-8
# Errors add up, so the tolerance halves over this many steps and goes on tightening.
_STEPS_TO_HALVE = 100
# Needing more steps than this, and a few for each row, marks a stiff system. LSODA is the quicker for those.
_SPARE_STEPS, _STEPS_PER_ROW = 150, 3

# Twelve slopes make a step. The thirteenth is at its end, and three more give the curve in between.
_WHEN = np.concatenate([DOP853.C, [1.0], DOP853.C_EXTRA])
_MIX = np.vstack([np.pad(np.vstack([DOP853.A, DOP853.B]), ((0, 0), (0, 4))), DOP853.A_EXTRA])
# Two estimates of a step's error.
_ERRORS = np.array([DOP853.E5, DOP853.E3])


def _curve_weights() -> Array:
    """The weights of the slopes in each power of the share of a step, for the curve between its ends."""
    x, first, last, whole = Polynomial([0, 1]), np.eye(16)[0], np.eye(16)[12], _MIX[12]
    terms = np.vstack([whole, first - whole, 2 * whole - first - last, DOP853.D])
    shapes = [np.pad((x ** (k // 2 + 1) * (1 - x) ** ((k + 1) // 2)).coef, (0, 6 - k)) for k in range(7)]
    return np.asarray(np.transpose(shapes) @ terms)


_CURVE = _curve_weights()


class Step(NamedTuple):
    """One step of every member. Its rates are overwritten by the next."""

    start: float
    """Days since the start of the stage."""
    end: float
    before: Array
    """The state, as (column, member)."""
    after: Array
    rates: Array
    """As (measurement, flow, member)."""
    effects: Array
    """What one person taking each flow does to the state, as (column, flow)."""

    def at(self, times: Array) -> Array:
        """The states inside the step, as (time, column, member)."""
        length = self.end - self.start
        powers = ((times - self.start) / length)[:, np.newaxis] ** np.arange(len(_CURVE))
        states: Array = self.effects @ _mixed(length * powers @ _CURVE, self.rates)
        states += self.before
        return states

    def polynomial(self, weights: Array) -> Array:
        """A weighted sum of the state in powers of the share of the step, as (power, member)."""
        terms: Array = weights @ self.effects @ _mixed((self.end - self.start) * _CURVE, self.rates)
        terms[0] = weights @ self.before
        return terms


def integrate_many(
    model: Model, stages: Sequence[Stage], states: Array, times: Array, watch: Watch, out: Array | None = None
) -> Array:
    """Like `integrate`, from a row of `states` for each member. Gives (time, member, column), in `out` if given."""
    rows = np.empty((len(times), *states.shape)) if out is None else out
    for stage in stages:
        states = stage.after_pulses(states)
        done, last = times.searchsorted([stage.start, stage.end])
        ahead, reached = times - stage.start, 0.0
        for step in steps(model, stage, states, watch, last - done):
            arrived = min(last, ahead.searchsorted(step.end))
            if arrived > done:
                rows[done:arrived] = step.at(ahead[done:arrived]).transpose(0, 2, 1)
            done, reached, states = max(done, arrived), step.end, step.after.T
        if reached < stage.end - stage.start:
            rest = replace(stage, start=stage.start + reached)
            path = advance(model, rest, np.ascontiguousarray(states), np.append(times[done:last], stage.end), watch)
            rows[done:last], states = path[:-1], path[-1]
    rows[times >= stages[-1].end] = states
    return rows


def steps(model: Model, stage: Stage, states: Array, watch: Watch, rows: int) -> Iterator[Step]:
    """Steps through a stage, which stop short of its end if the system is stiff or its rates go wrong."""
    if model.has_corners or stage.start == stage.end:  # a method of high order would round the corners off
        return
    compartments, span = len(model.compartments), stage.end - stage.start
    y = np.where(np.abs(states) < NEGLIGIBLE, 0.0, states).T.copy()
    require_sound_rates(model, stage, stage.start, y)
    values = [np.asarray(value, dtype=float)[()] for value in stage.values]
    # Every slope is a sum of rates, so it is enough to keep and mix the rates.
    rates = np.empty((len(_WHEN), len(model.flows), len(states)))
    effects = np.vstack([model.changes.T, np.eye(len(model.flows))])
    moved = np.zeros_like(rates[0])
    flat_moved, flat_rates = moved.reshape(-1), rates.reshape(len(_WHEN), -1)

    def measure(which: range, elapsed: float, length: float) -> None:
        """Leaves in `moved` the people who have taken each flow between the step's start and the last measurement."""
        days, mix = stage.start + elapsed + length * _WHEN, length * _MIX
        for k in which:
            np.dot(mix[k, :k], flat_rates[:k], out=flat_moved)
            write_rates(days[k], moved, rates[k])

    with np.errstate(all="ignore"):
        write_rates = rate_writer(model, values, y)
        measure(range(1), 0, 0)
        floor = error_floor(compartments, y.T, (effects @ rates[0]).T, forgiving=False).T.copy()
    floor[compartments:] /= 100  # or the error in an idle flow could pass for a flow that runs backwards
    wobble = 1e-9 * np.abs(y[:compartments]).sum(axis=0).min()
    elapsed, length, longest = 0.0, 0.5, longest_step(model, stage)
    for tried in count():
        if tried > _SPARE_STEPS + _STEPS_PER_ROW * rows * elapsed / span:
            return
        watch(stage.start + elapsed, y.T)
        end = min(elapsed + min(length, longest), span)
        length = end - elapsed
        with np.errstate(all="ignore"):
            write_rates = rate_writer(model, values, y)
            measure(range(1, 13), elapsed, length)
            after = y + effects @ moved
            errors = effects @ _mixed(length * _ERRORS, rates)
            errors /= np.maximum(np.abs(y), np.abs(after)) + floor
            fifth, third = np.square(errors, out=errors).max(axis=1)
            worst = (fifth / np.sqrt(fifth + 0.01 * third + 1e-300)).max()
            error = worst * (1 + tried / _STEPS_TO_HALVE) / _TOLERANCE
            if error <= 1:
                measure(range(13, 16), elapsed, length)
                # At rest, long explicit steps wobble, and can turn a flow such as r * N * (1 - N / K) backwards.
                if not np.isfinite(rates[13:].sum()) or length * rates[12:].min() < -wobble:
                    return
        if error <= 1:
            yield Step(elapsed, end, y, after, rates, effects)
            if end == span:
                return
            elapsed, y, rates[0] = end, after, rates[12]
        length *= min(5.0, max(0.2, 0.9 * (error + 1e-30) ** -0.125))  # an error of NaN gives 0.2


def _mixed(weights: Array, rates: Array) -> Array:
    """For each row of weights, a weighted sum of the first few measurements."""
    used = weights.shape[-1]
    mixed: Array = weights @ rates[:used].reshape(used, rates[0].size)
    return mixed.reshape(*weights.shape[:-1], *rates.shape[1:])
