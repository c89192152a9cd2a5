"""Gillespie's exact algorithm: wait a random time for the next event, then choose which it is.

Waiting times have no memory. A wait that would cross a switch of a schedule can therefore be dropped,
and drawn afresh from the switch with the new rates, without any loss of exactness.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import accumulate, count
from typing import NoReturn

import numpy as np

from .. import limits
from ..errors import LimitError
from ..model import Array, Model
from ..progress import Report
from ..scenario import Scenario
from .compiled import ARITHMETIC_ERRORS, bad_rate, functions

_DRAWS_AT_ONCE = 256


def one_run(scenario: Scenario, rng: np.random.Generator) -> Iterator[tuple[float, int, list[float]]]:
    """Yield the time, the index of the flow and the state after it, for each event of one run."""
    model, y = scenario.model, list(scenario.initial.values())
    moves = [[(i, change) for i, change in enumerate(row) if change] for row in model.changes.tolist()]
    draws = _draws(rng)
    for t, end, values in scenario.stages():
        chances = functions(model, values).chances
        for wait, pick in draws:
            try:
                rates = chances(t, y)
            except ARITHMETIC_ERRORS:
                refuse_rates(model, values, t, np.array(y))
            thresholds = list(accumulate(rates))
            total = thresholds[-1]
            if min(rates) < 0 or not total < math.inf:
                refuse_rates(model, values, t, np.array(y))
            if total == 0 or (t := t + wait / total) >= end:
                break
            flow = bisect_right(thresholds, pick * total)
            for compartment, change in moves[flow]:
                y[compartment] += change
            yield t, flow, y


def many_runs(scenario: Scenario, runs: int, rng: np.random.Generator, report: Report) -> Array:
    """Advance all the runs together, an event each at a time. Gives events by (flow, run, day)."""
    model, days = scenario.model, scenario.days
    changes = model.changes.T.astype(float)
    sources = (changes < 0).any(axis=1)
    moved = np.zeros((len(model.flows), runs, days), dtype=np.int64)
    tally = moved.ravel()
    state = np.repeat([[start] for start in scenario.initial.values()], runs, axis=1)
    rounds, events = count(), 0
    for start, end, values in scenario.stages():
        rates_at, chances, _ = functions(model, values, arrays=True)
        live, t, y = np.arange(runs), np.full(runs, start), state.copy()
        places, fewest = live * days, 0.0
        while live.size:
            # A round takes at most one person from a source. While none can be empty, none needs checking.
            fewest = fewest - 1 if fewest > 1 else y[sources].min(initial=math.inf)
            rates = (rates_at if fewest else chances)(t, y)
            *thresholds, total = accumulate(rates)
            lowest = reduce(np.minimum, rates)
            # On arrays of this size, argmin and argmax are several times quicker than min and max.
            if not 0 <= lowest.item(lowest.argmin()) <= total.item(total.argmax()) < math.inf:
                refuse_rates(model, values, t, y)
            t += rng.standard_exponential(live.size) / np.abs(total)  # abs, as a rate may be -0.0
            pick, flow = rng.random(live.size) * total, np.zeros(live.size, dtype=np.intp)
            for threshold in thresholds:
                flow += threshold <= pick
            if not t[t.argmax()] < end:
                going = t < end
                state[:, live[~going]] = y[:, ~going]
                live, t, y, flow = live[going], t[going], y.compress(going, axis=1), flow[going]
                places = live * days
            y += changes.take(flow, axis=1)
            np.add.at(tally, flow * (runs * days) + places + t.astype(np.intp), 1)
            events += live.size
            if (done := next(rounds)) % 64 == 0:
                require_few_events(done, events)
                report((t.sum() + end * (runs - live.size)) / (runs * days))
    return moved


def require_few_events(in_one_run: float, in_all: float) -> None:
    """Refuse a job that would take more events than the limits allow."""
    if in_one_run > limits.EVENTS_PER_RUN or in_all > limits.EVENTS:
        raise LimitError(
            f"This job is past the limit of {limits.EVENTS_PER_RUN:,} events in one run, or {limits.EVENTS:,} "
            'in all. Use fewer people, days or runs, or method="tau_leap", which takes many events at once.'
        )


def refuse_rates(model: Model, values: Sequence[float], t: float | Array, y: Array) -> NoReturn:
    """Raise the error for the first flow whose rate is negative or not finite, in any of the runs."""
    times, *rates = np.broadcast_arrays(y[0] * 0 + t, *functions(model, values, arrays=True).chances(t, y))
    table = np.array(rates).reshape(len(rates), -1)
    flow, run = np.unravel_index(np.argmin(np.where(np.isfinite(table), table, -np.inf)), table.shape)
    raise bad_rate(model, int(flow), table[flow, run], times.ravel()[run])


def _draws(rng: np.random.Generator) -> Iterator[tuple[float, float]]:
    """A wait with a mean of 1 and a number from 0 to 1, for each event."""
    for batch in count():
        require_few_events(batch * _DRAWS_AT_ONCE, 0)
        waits, picks = rng.standard_exponential(_DRAWS_AT_ONCE), rng.random(_DRAWS_AT_ONCE)
        yield from zip(waits.tolist(), picks.tolist(), strict=True)
