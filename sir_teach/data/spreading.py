"""Share each period's count among its days."""

import numpy as np
from scipy.interpolate import Akima1DInterpolator

from ..engine.model import Array

_ROUNDS = 30


def smoothly(counts: Array, lengths: Array) -> Array:
    """Daily counts along a smooth curve that keeps each period's total. Steady growth comes back exactly."""
    period = np.repeat(np.arange(len(counts)), lengths)
    if len(counts) < 2 or not counts.any():
        return np.asarray((counts / lengths)[period])
    middles, days = np.cumsum(lengths) - (lengths + 1) / 2, np.arange(len(period))
    aims = np.maximum(counts, min(0.5, counts[counts > 0].min() / 2))  # a logarithm cannot reach zero
    levels = np.log(aims / lengths)
    for _ in range(_ROUNDS):
        logs = np.interp(days, middles, levels)
        if len(counts) > 2:
            inside = (days >= middles[0]) & (days <= middles[-1])
            logs[inside] = Akima1DInterpolator(middles, levels)(days[inside])
        slopes = np.diff(levels) / np.diff(middles)
        logs += slopes[0] * np.minimum(days - middles[0], 0) + slopes[-1] * np.maximum(days - middles[-1], 0)
        sums = np.bincount(period, np.exp(logs))
        levels += 0.8 * np.log(aims / sums)
    return np.asarray(np.exp(logs) * (counts / sums)[period])
