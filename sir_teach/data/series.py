"""Counts by day, and what can be worked out from neighbouring days."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

from ..engine import limits
from ..engine.errors import InputError, KitWarning, listing, quoted, warn, whole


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
    series = every_day(counts, what)
    for fault, days in {"has no count for": series.isna(), "is negative on": series < 0}.items():
        if days.any():
            raise InputError(
                f"{what} {fault} {name_days(series.index[days])}. Mend it with sir_teach.data.daily_counts, "
                "passing cumulative=False if these are already daily counts."
            )
    return series


def daily_counts(counts: Any, *, cumulative: bool = True) -> pd.Series:
    """New cases on each day, none negative and none missing. Each repair is reported in a DataWarning.

    A rise in a running total is shared evenly over any missing days; in daily counts, a missing day is 0.
    A total that falls is taken as a correction, and earlier totals are lowered to match it.
    The first day of a running total has nothing to compare with, so it is left out.
    """
    series = every_day(counts, "counts")
    if (missing := series.isna()).any():
        rule = "The rise is shared evenly over each gap" if cumulative else "Each counts as 0"
        warn(f"There is no count for {name_days(series.index[missing])}. {rule}.", DataWarning)
    totals = series if cumulative else series.fillna(0).cumsum()
    known = totals.dropna()
    if (falls := known.diff() < 0).any() or known.iloc[0] < 0:
        days = known.index[falls | (known < 0)]
        fault = "The total falls" if cumulative else "The count is negative"
        warn(f"{fault} on {name_days(days)}. Earlier days are lowered to match, as for a correction.", DataWarning)
    totals = known[::-1].cummin()[::-1].clip(lower=0).reindex(series.index).interpolate()
    if cumulative and len(totals) < 2:
        raise InputError("Daily counts need a running total on at least two days.")
    return totals.diff().iloc[1:] if cumulative else totals.diff().fillna(totals.iloc[0])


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
    names = [f"{day:%Y-%m-%d}" if isinstance(day, pd.Timestamp) else f"day {day:g}" for day in days[:3]]
    return listing([*names, f"{len(days) - 3:,} more"] if len(days) > 3 else names)
