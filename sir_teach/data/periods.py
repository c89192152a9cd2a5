"""The stretch of time that each count covers. A Series carries it in its index: the name, and the spacing."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..engine.errors import InputError, amount, quoted
from ..engine.model import Array
from ..engine.units import DAYS_IN

LENGTHS = {"day": 1, "week": 7, "fortnight": 14, "four weeks": 28, "month": 365 / 12, "quarter": 365 / 4, "year": 365}
_MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
STARTING, ENDING = "week starting", "week ending"


@dataclass(frozen=True)
class Periods:
    """Count k covers the time after starts[k], up to ends[k], in days."""

    name: str
    starts: Array
    ends: Array
    counted_in: str
    """What the index holds: "date", "day", "week", "month" or "year"."""

    @property
    def length(self) -> float:
        """The usual number of days in one."""
        return float(np.median(self.ends - self.starts))


def periods_of(series: pd.Series) -> Periods:
    """The periods of a sorted series. `attrs["period"]`, a name or a number of days, overrules the spacing."""
    index = series.index
    dated = isinstance(index, pd.DatetimeIndex)
    counted_in = "date" if dated else index.name if index.name in ("week", "month", "year") else "day"
    marks = day_numbers(index) if dated else index.to_numpy(float) * DAYS_IN[counted_in]
    if (stated := series.attrs.get("period")) is not None:
        name, length = _stated(stated)
    else:
        name = _from_spacing(np.diff(marks), counted_in, index)
        length = LENGTHS[name]
    if dated and name in _MONTHS_IN:
        months = index.to_numpy().astype("datetime64[M]").astype(np.int64)
        first = months - months % _MONTHS_IN[name]
        starts, ends = (day_numbers(each.astype("datetime64[M]")) - 1 for each in (first, first + _MONTHS_IN[name]))
        return Periods(name, starts, ends, counted_in)
    if counted_in == "year" and name != "year":
        # Decimal years are rounded, so each is put back on a whole number of periods.
        marks = marks[0] + length * np.round(np.append(0, np.diff(marks)) / length).cumsum()
    ends = marks + length - 1 if index.name == STARTING else marks
    # A report that comes a day early or late still follows on from the one before.
    gaps = np.append(length, np.diff(ends))
    return Periods(name, ends - np.where(np.abs(gaps - length) <= length / 3, gaps, length), ends, counted_in)


def period_length(name: str) -> float:
    """The days in a period of this name."""
    return LENGTHS.get(name) or float(name.split()[0])


def day_numbers(dates: pd.Index | Array) -> Array:
    """Days since 1970."""
    plain = dates.tz_localize(None) if isinstance(dates, pd.DatetimeIndex) else dates
    return np.asarray(plain).astype("datetime64[D]").astype(float)


def as_dates(days: Array) -> pd.DatetimeIndex:
    """The dates of some whole days since 1970."""
    return pd.DatetimeIndex(days.astype("datetime64[D]").astype("datetime64[us]"), name="date")


def _stated(period: object) -> tuple[str, float]:
    if isinstance(period, str):
        if period not in LENGTHS:
            raise InputError(f"A period is a number of days, or one of {', '.join(LENGTHS)}, and not {quoted(period)}.")
        return period, LENGTHS[period]
    days = amount(period, "A period", positive=True)
    return next((name for name, length in LENGTHS.items() if length == days), f"{days:g} days"), days


def _from_spacing(gaps: Array, counted_in: str, index: pd.Index) -> str:
    named = {STARTING: "week", ENDING: "week", "date": "day"}.get(index.name, index.name)
    least = named if named in LENGTHS else "day"
    decimal_years = counted_in == "year" and bool((index.to_numpy(float) % 1).any())
    if len(gaps) < (1 if decimal_years else 2):  # two dates a week apart may be chance
        return str(least)
    usual = np.mean(gaps[gaps < 1.6 * gaps.min()]) if decimal_years else np.quantile(gaps, 0.5, method="lower")
    name = min(LENGTHS, key=lambda each: abs(np.log(max(usual, 1e-9) / LENGTHS[each])))
    if name == "four weeks" and not decimal_years and (gaps % 28).any():
        name = "month"
    steps = gaps / LENGTHS[name]
    regular = abs(usual / LENGTHS[name] - 1) < 0.1 and steps.min() > 0.55
    return name if regular or decimal_years else str(least)
