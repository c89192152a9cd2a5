"""Tell a rate that has gone wrong from one that is only rounded."""

import math
from typing import Any

import numpy as np

from ..errors import InputError, quoted
from ..model import Array, Model
from ..scenario import Stage
from ..units import when
from .compiled import functions, sensitivity, table

# A solver's state is good to this share of itself, so terms that cancel to within it may have either sign.
_STATE_ERROR = 1e-6


def require_sound_rates(model: Model, stage: Stage, t: float, y: Any) -> None:
    """Name the first flow whose rate is negative or not a number, if there is one."""
    state = np.asarray(y, dtype=float)
    with np.errstate(all="ignore"):
        rates = table(functions(model, stage.values, arrays=True).rates(np.float64(t), state), state)
    if state[: len(model.compartments)].min() < 0:  # the fault is then the count's, and is reported as that
        rates = np.abs(rates)
    without_rounding(model, stage, t, state, rates)


def sound_chances(model: Model, stage: Stage, t: Any, y: Any) -> Array:
    """The rates for whole people, as (flow, run), or the error for the first that is negative or not finite."""
    state = np.asarray(y, dtype=float)
    with np.errstate(all="ignore"):
        chances = table(functions(model, stage.values, arrays=True).chances(np.asarray(t, dtype=float), state), state)
    return without_rounding(model, stage, t, state, chances)


def without_rounding(model: Model, stage: Stage, t: Any, y: Array, rates: Array) -> Array:
    """The rates, with 0 for any that is negative only by rounding. Any other fault is raised."""
    if 0 <= rates.min() <= rates.max() < math.inf:
        return rates
    faulty = ~np.isfinite(rates) | (rates < -rounding(model, stage, t, y))
    if faulty.any():
        flow, *run = np.argwhere(faulty)[0]
        time = np.broadcast_to(t, rates.shape[1:])[tuple(run)]
        raise bad_rate(model, flow, rates[(flow, *run)], when(stage.unit, float(time)))
    return np.maximum(rates, 0)


def rounding(model: Model, stage: Stage, t: Any, y: Array) -> Array:
    """How far from zero each rate can be, and still be zero."""
    return _STATE_ERROR * sensitivity(model, stage.values, t, y)


def bad_rate(model: Model, index: int, rate: float, moment: str) -> InputError:
    """The error for a flow whose rate came out negative, or else not finite."""
    flow = model.flows[index]
    start = f"{moment.capitalize()} the rate of {flow.name}, {quoted(flow.rate)},"
    if -math.inf < rate < 0:
        return InputError(
            f"{start} is negative ({rate:.3g}), and a flow cannot run backwards. The arrow already gives the "
            "direction, so drop any minus sign in front. Write a gain minus a loss as two flows, one each way. "
            "If the flow should just stop, write max(0, ...)."
        )
    return InputError(
        f"{start} is not a finite number. "
        "Look for a division by zero, the log of zero, or something that grows without limit."
    )
