"""An axis of dates or day numbers."""

import numpy as np
import pandas as pd

from ..engine.model import Array
from .layers import Axis


def positions(index: pd.Index) -> Array:
    """Where each day falls on the axis."""
    days = index.to_numpy().astype("datetime64[D]") if isinstance(index, pd.DatetimeIndex) else index
    return np.asarray(days).astype(float)


def time_axis(index: pd.Index) -> Axis:
    """An axis that spans the days, with at most five round dates marked."""
    first, last = positions(index[[0, -1]])
    if not isinstance(index, pd.DatetimeIndex):
        return Axis(
            str(index.name if index.name in ("week", "month", "year") else "day").capitalize(), first - 0.5, last + 0.5
        )
    for every in ("D", "2D", "W-MON", "SMS", "MS", "2MS", "QS", "6MS", "YS", "5YS", "50YS", "500YS"):
        if len(ticks := pd.date_range(index[0], index[-1], freq=every)) <= 5:
            break
    names = [f"{day:%b %Y}" if last - first > 300 else f"{day.day} {day:%b}" for day in ticks]
    return Axis("Date", first - 0.5, last + 0.5, ticks=dict(zip(positions(ticks).tolist(), names, strict=True)))
