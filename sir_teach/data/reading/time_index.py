"""The index of a series, named for what it holds."""

import re
from datetime import date, timedelta

import numpy as np
import pandas as pd

from ...engine.errors import InputError, quoted
from ...engine.model import Array
from ..periods import ENDING, STARTING, as_dates, periods_of
from . import dates, numerals
from .headers import unit_of
from .layout import DATE_WORDS, Layout, are_years
from .names import fold

PERIODS = ("day", "week", "month", "year")
_STARTS = re.compile(r"start|begin|commenc|w/c|week of|from|in[ií]cio|\bini|début")
_ENDS = re.compile(r"\bend|w/e|\bfin|\bbis\b")


def time_index(
    layout: Layout, rows: Array, name: str, period: str | None, delimiter: str, order: str | None, decimal: str | None
) -> pd.Index:
    """The time of each count in some rows. `name` is given if the dates were made from weeks or months."""
    if layout.day_column is None:
        header, every_day = "", np.array(layout.headers, dtype=object)[layout.day_headers]
        codes = np.tile(np.arange(len(every_day)), len(rows))
    else:
        header = layout.headers[layout.day_column]
        codes, every_day = pd.factorize(layout.body[:, layout.day_column])
        codes = codes[rows]
    # The whole file is evidence for how its dates and numbers are written, not only the chosen rows.
    if not layout.numbered:
        meanings = dates.read_dates(every_day, order)
        return _dated([meanings[text] for text in every_day], header, name)[codes]
    values = numerals.read_numbers(every_day, [], delimiter, decimal)
    numbers = np.array([values[text] for text in every_day])
    if DATE_WORDS.search(fold(header)) and numbers.min() >= 20_000 and numbers.max() <= 70_000:  # a spreadsheet's
        return _dated([date(1899, 12, 30) + timedelta(int(number)) for number in numbers], header, "")[codes]
    if DATE_WORDS.search(fold(header)) and numbers.min() >= 1e8 and numbers.max() < 4e12:  # seconds or ms since 1970
        days = numbers / (86_400_000 if numbers.min() > 4e9 else 86_400)
        return _dated([date(1970, 1, 1) + timedelta(int(min(day, 50_000))) for day in days], header, "")[codes]
    unit = name or unit_of(header) or ("year" if are_years(numbers) else "day")
    if period and unit != "year":
        unit = period if unit_of(header) != "day" else unit
    _refuse_a_new_year(numbers[codes], unit, header)
    is_whole = not (numbers % 1).any() and np.abs(numbers).max() < 2**53
    return pd.Index(numbers, dtype="int64" if is_whole else float, name=unit)[codes]


def _dated(days: list[date], header: str, name: str) -> pd.Index:
    since_1970 = np.array([day.toordinal() for day in days]) - date(1970, 1, 1).toordinal()
    index = as_dates(since_1970)
    if not name:
        spacing = periods_of(pd.Series(0, index.unique().sort_values())).name
        says_week = "week" in fold(header) and len(days) < 3
        if spacing == "week" or says_week:
            name = ENDING if _ENDS.search(fold(header)) else STARTING if _STARTS.search(fold(header)) else ""
    return index.rename(name or "date")


def _refuse_a_new_year(numbers: Array, unit: str, header: str) -> None:
    """Sorting weeks 51, 52, 1, 2 would put January first, and adding up would join different years."""
    last = {"week": 52, "month": 12}.get(unit)
    if last is None or numbers.max() > last + 1:
        return
    firsts = pd.unique(numbers)
    steps = np.diff(firsts)
    wraps = len(steps) > 1 and (steps <= 1 - last).sum() == 1 and (steps < 0).sum() == 1
    wraps_backwards = len(steps) > 1 and (steps >= last - 1).sum() == 1 and (steps > 0).sum() == 1
    if wraps or wraps_backwards:
        raise InputError(f"The {unit}s in {quoted(header)} start again with a new year. Add a column headed year.")
