"""Counts by day, and what can be worked out from neighbouring days."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

from ..engine import limits
from ..engine.errors import InputError, KitWarning, listing, quoted, whole
from .periods import LENGTHS, STARTING, period_length, periods_of

_PERIOD_NAMES = {"W": STARTING, "M": "month"}


class DataWarning(KitWarning):
    """Something in the data had to be handled by a rule, or cannot support a conclusion."""


def as_series(counts: Any, what: str) -> pd.Series:
    """Floats in order of their dates or day numbers. A plain list is numbered from day 0."""
    try:
        with warnings.catch_warnings(action="error"):
            series = pd.Series(counts, dtype=float)
    except (TypeError, ValueError, Warning):
        series = pd.Series(dtype=float)
    if series.dropna().empty or np.isscalar(counts):
        raise InputError(f"{what} must be one column of numbers, such as a pandas Series, but it is {quoted(counts)}.")
    series.attrs = dict(getattr(counts, "attrs", {}))
    if isinstance(series.index, pd.PeriodIndex):
        series.index = series.index.to_timestamp().rename(_PERIOD_NAMES.get(series.index.freqstr[0], "date"))
    if series.index.inferred_type in ("date", "datetime"):
        series.index = pd.DatetimeIndex(series.index)
    if not isinstance(series.index, pd.DatetimeIndex) and not pd.api.types.is_numeric_dtype(series.index):
        raise InputError(f"{what} must be indexed by dates or day numbers, not by {quoted(series.index[0])}.")
    if series.index.hasnans or np.isinf(series).any():
        raise InputError(f"{what} has an infinite count, or a count with no day. Remove it.")
    if series.index.has_duplicates:
        raise InputError(f"{what} has several counts for {name_days(series.index[series.index.duplicated()])}.")
    return series.sort_index()


def every_day(counts: Any, what: str) -> pd.Series:
    """The counts from their first day to their last, with NaN for a day that is missing."""
    series = as_series(counts, what).dropna()
    dated = isinstance(series.index, pd.DatetimeIndex)
    elapsed = (series.index - series.index[0]) / (pd.Timedelta(days=1) if dated else 1)
    if (np.asarray(elapsed) % 1).any():
        raise InputError(f"The entries of {what} must be whole days apart.")
    limits.require(elapsed[-1], limits.DAYS, "days", "Check the first and last dates.")
    steps = np.arange(int(elapsed[-1]) + 1)
    days = series.index[0] + (pd.to_timedelta(steps, unit="D") if dated else steps)
    return series.reindex(pd.Index(days, name=series.index.name))


def unbroken(counts: Any, what: str) -> pd.Series:
    """The counts, if there is one for every day and none is negative."""
    series = as_series(counts, what).dropna()
    if (period := periods_of(series).name) != "day":
        refuse_if_coarse(period, what)
        advice = "passing cumulative=False unless they are running totals"
        raise InputError(f"{what} are by {period}, not by day. Spread them with sir_teach.data.daily_counts, {advice}.")
    series = every_day(series, what)
    for fault, days in {"has no count for": series.isna(), "is negative on": series < 0}.items():
        if days.any():
            raise InputError(
                f"{what} {fault} {name_days(series.index[days])}. Mend it with sir_teach.data.daily_counts, "
                "passing cumulative=False if these are already daily counts."
            )
    return series


def refuse_if_coarse(period: str, what: str) -> None:
    """Nothing about single days can be known from counts by month or by year."""
    if period != "day" and period_length(period) > LENGTHS["fortnight"]:
        raise InputError(
            f"{what} are by {period}, which is too coarse for daily counts or for Rt: several generations of cases "
            "can pass in one count. Find daily or weekly counts, or give these to fit, which takes them as they are."
        )


def growth_rate(counts: Any, window: int = 1) -> pd.Series:
    """The change in a count as a share of the day before, by the later day. NaN where that was 0.

    A window of several days gives the steady daily growth that has the same effect over them.
    """
    series, window = unbroken(counts, "counts"), whole(window, "window")
    before = series.shift(window)
    return (series / before.where(before > 0)) ** (1 / window) - 1


def removal_ratio(infections: Any, removals: Any, window: int = 1) -> pd.Series:
    """R_t as new infections over new recoveries and deaths, from daily counts. NaN where nobody was removed.

    A window of several days adds up both counts over them first, and is labelled by its last day.
    """
    new, gone = unbroken(infections, "infections").align(unbroken(removals, "removals"), join="inner")
    if new.empty:
        raise InputError("The infections and the removals have no day in common.")
    new, gone = (window_sums(series, whole(window, "window")) for series in (new, gone))
    return new / gone.where(gone > 0)


def window_sums(series: pd.Series, window: int) -> pd.Series:
    """Sums by the window's last day. Each is added afresh, as a running sum would swamp a tiny tail."""
    sums = np.full(len(series), np.nan)
    if window <= len(series):
        sums[window - 1 :] = np.convolve(series, np.ones(window), "valid")
    return pd.Series(sums, series.index)


def name_days(days: pd.Index) -> str:
    """The first few days, in words."""
    unit = days.name if days.name in ("week", "month", "year") else "day"
    names = [f"{day:%Y-%m-%d}" if isinstance(day, pd.Timestamp) else f"{unit} {day:g}" for day in days[:3]]
    return listing([*names, f"{len(days) - 3:,} more"] if len(days) > 3 else names)
