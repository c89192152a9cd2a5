"""Turn weeks, months and dates that are split over columns into full dates, before the layout is looked for."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

import numpy as np
import pandas as pd

from ...engine.errors import InputError, listing, quoted
from ...engine.model import Array
from ..periods import STARTING
from . import dates
from .asking import Ambiguous
from .headers import is_about_time, unit_of
from .layout import holds_dates, share
from .table import Table, fold

_MARK = r"(?:w|wk|week|kw|ew|se?|semana|semaine|woche|epi ?week)"
_YEAR = r"(?P<year>1[5-9]\d\d|2[01]\d\d)"
_YEAR_AND_NUMBER = [
    re.compile(pattern)
    for pattern in (
        rf"{_YEAR}[-/ ,]*(?:(?P<week>{_MARK})|(?P<month>m))[-. ]*(?P<number>\d\d?)",
        rf"(?P<week>{_MARK})[-. ]*(?P<number>\d\d?)(?:[-/ ,]| of )+{_YEAR}",
        rf"{_YEAR} ?年 ?第?(?P<number>\d\d?) ?(?:(?P<week>[周週])|(?P<month>月))",
        rf"{_YEAR}(?:(?P<dash>-)|[/ ])(?P<number>\d\d?)",
        rf"(?P<number>\d\d?)[-/]{_YEAR}",
        rf"{_YEAR}(?P<bare>)(?P<number>[0-5]\d)",
        rf"(?P<name>[^\W\d]+)\.?[-/ ,]*{_YEAR}",
        rf"{_YEAR}[-/ ,]*(?P<name>[^\W\d]+)",
    )
]
_CDC = re.compile(r"mmwr|cdc|epi")
_INDEX_NAMES = {"day": "date", "week": STARTING, "month": "month"}


@dataclass(frozen=True)
class Calendar:
    """A table with full dates where it had other spellings of time."""

    table: Table
    column: int | None = None
    """The column that was rewritten, if the times run down one."""
    index_name: str = ""
    parts: list[int] = field(default_factory=list)
    """Other columns that are parts of the dates, and so are neither counts nor places."""


def with_full_dates(table: Table, day_name: str | None, picked_by: Collection[str], period: str | None) -> Calendar:
    """`day_name` is the column that the user gave. One that rows are `picked_by` is not a part of the dates."""
    cells = table.cells
    if day_name is None and any(sum(bool(dates.readings(text)) for text in row[-20:]) > 15 for row in cells[:5]):
        return Calendar(table)  # they run across
    top = next((k for k, row in enumerate(cells[:50]) if _is_header(row)), None)
    headers = np.full(cells.shape[1], "", object) if top is None else cells[top]
    body = slice(0 if top is None else top + 1, None)
    if day_name is None:
        if any(map(_is_calendar, cells.T)):
            return Calendar(table)
        if across := _across(table, period):
            return across
    free = [k for k, header in enumerate(headers) if fold(header) not in map(fold, picked_by)]
    allowed = [k for k in free if day_name is None or top is None or fold(headers[k]) == fold(day_name)]
    units = {unit_of(headers[k]): k for k in reversed(free) if not holds_dates(cells[body, k])}

    for k in allowed:
        is_bare = not is_about_time(headers[k]) and share(cells[body, k], str.isdigit) > 0.5
        has_days = "day" in units and day_name is None
        if not is_bare and not has_days and share(cells[body, k], _year_and_number) >= 0.6:
            unit, spelt = _spelt_out(pd.unique(cells[body, k]), headers[k], period)
            column = [spelt.get(text, text) for text in cells[body, k]]
            return Calendar(_rewritten(table, body, k, column), k, _INDEX_NAMES[unit], _others(units, k))

    for names in (("year", "month", "day"), ("year", "week"), ("year", "month")):
        if all(name in units for name in names) and units[names[-1]] in allowed:
            if names[-1] != "day" and "day" in units and day_name is None:
                break
            if (joined := _joined(table, body, [units[name] for name in names], names[-1], headers)) is not None:
                k = units[names[-1]]
                return Calendar(_rewritten(table, body, k, joined), k, _INDEX_NAMES[names[-1]], _others(units, k))
    if {"month", "day"} <= set(units) and "year" not in units and units["day"] in allowed:
        days = pd.unique(cells[body, units["day"]])
        if max(map(_part, days)) <= 31:
            parts = listing(quoted(headers[units[name]]) for name in ("month", "day"))
            raise InputError(f"The dates are split over {parts}, and have no year. Add a column headed year.")
    return Calendar(table)


def _is_calendar(column: Array) -> bool:
    """A column of one date, such as that of the download, is not."""
    sample = column[:: len(column) // 300 + 1]
    return holds_dates(column) and len(set(filter(dates.readings, sample))) > 1


def _is_header(row: Array) -> bool:
    is_full = int(np.count_nonzero(row != "")) >= min(2, len(row))
    return is_full and any(len(text) < 40 and is_about_time(text) for text in row)


def _others(units: dict[str, int], column: int) -> list[int]:
    return [k for unit, k in units.items() if unit and k != column]


def _rewritten(table: Table, rows: slice, column: int, texts: list[str] | Array) -> Table:
    cells = table.cells.copy()
    cells[rows, column] = texts
    return replace(table, cells=cells)


def _across(table: Table, period: str | None) -> Calendar | None:
    for place, row in enumerate(table.cells[: min(50, len(table.cells) - 1)]):
        found = [k for k, text in enumerate(row) if not text.isdigit() and _year_and_number(text)]
        if len(found) > 2 and not any(map(_year_and_number, table.cells[place + 1, found[:3]])):
            unit, spelt = _spelt_out(row[found], "", period)
            cells = table.cells.copy()
            cells[place, found] = [spelt[text] for text in row[found]]
            return Calendar(replace(table, cells=cells), None, _INDEX_NAMES[unit])
    return None


def _year_and_number(text: str) -> dict[str, str] | None:
    if 5 <= len(text) <= 30:
        for pattern in _YEAR_AND_NUMBER:
            if found := pattern.fullmatch(text.casefold()):
                parts = {key: value for key, value in found.groupdict().items() if value is not None}
                if "name" not in parts:
                    return parts
                if month := dates.month_of(parts["name"]):
                    return parts | {"number": str(month), "month": "named"}
    return None


def _spelt_out(texts: Array, header: str, period: str | None) -> tuple[str, dict[str, str]]:
    """Whether some cells are weeks or months, and the first date of each."""
    found = {text: parts for text in texts if (parts := _year_and_number(text))}
    numbers = {text: (int(parts["year"]), int(parts["number"])) for text, parts in found.items()}
    example = next(iter(found))
    if all(number == (year + 1) % 100 for year, number in numbers.values()) and len(numbers) > 1:
        raise InputError(f"The times, such as {quoted(example)}, are seasons. Give each its first year instead.")
    said = [unit for unit in ("week", "month") if unit in found[example]]
    said += [unit for unit in ("week", "month") if unit in (period, unit_of(header)) or unit in fold(header)]
    said += ["week"] * any(number > 12 for _, number in numbers.values())
    said += ["month"] * ("dash" in found[example] or len({year for year, _ in numbers.values()}) > 1)
    if not said:
        raise Ambiguous(f"The times, such as {quoted(example)}, could be weeks or months.", "period", ["week", "month"])
    firsts = _first_days(set(numbers.values()), said[0], header)
    for text, pair in numbers.items():
        if pair not in firsts:
            raise InputError(f"{quoted(text)} is not a {said[0]} of that year. Mend it, or delete its row.")
    return said[0], {text: firsts[pair].isoformat() for text, pair in numbers.items()}


def _joined(table: Table, body: slice, columns: list[int], unit: str, headers: Array) -> Array | None:
    """The dates that some columns spell together. None if the last one counts on from year to year."""
    codes, rows = pd.MultiIndex.from_arrays(list(table.cells[body, columns].T)).factorize()
    numbers = {row: tuple(map(_part, row)) for row in rows}
    whole = {parts for parts in numbers.values() if min(parts) >= 0 and 1000 <= parts[0] <= 9000}
    if sum(parts[-1] > {"day": 31, "week": 53, "month": 12}[unit] for parts in whole) > 1:
        return None
    firsts = _first_days(whole, unit, headers[columns[-1]])
    for code, row in enumerate(rows):
        if numbers[row][-1] >= 0 and numbers[row] not in firsts:
            line = table.lines[body.start + int(np.argmax(codes == code))]
            shown = listing(f"{headers[k]} {quoted(text)}" for k, text in zip(columns, row, strict=True))
            raise InputError(
                f"On line {line}, {shown} make no date. Give every row its year in full, or delete that row."
            )
    spelt = [firsts[numbers[row]].isoformat() if numbers[row] in firsts else row[-1] for row in rows]
    return np.array(spelt, dtype=object)[codes] if firsts else None


def _part(text: str) -> int:
    """A year, month, week or day as a number, or else -1."""
    found = re.fullmatch(rf"{_MARK}?[-. ]*([0-9]{{1,4}})(\.0+|[年月日周週])?", text.casefold())
    return int(found[1]) if found else dates.month_of(text) or -1


def _first_days(times: Collection[tuple[int, ...]], unit: str, header: str) -> dict[tuple[int, ...], date]:
    """The date on which each starts, for those that exist."""
    if unit != "week":
        found = {}
        for time in times:
            with suppress(ValueError):
                found[time] = date(time[0], time[1], time[2] if unit == "day" else 1)
        return found
    # ISO's weeks start on Monday and CDC's on Sunday, and they give a 53rd week to different years.
    options = [_weeks(times, first_weekday) for first_weekday in ((6, 0) if _CDC.search(fold(header)) else (0, 6))]
    return max(options, key=lambda weeks: (len(weeks), weeks and min(weeks.values()) - max(weeks.values())))


def _weeks(times: Collection[tuple[int, ...]], first_weekday: int) -> dict[tuple[int, ...], date]:
    def week_one(year: int) -> date:  # in both systems, the week that holds 4 January
        return date(year, 1, 4) - timedelta((date(year, 1, 4).weekday() - first_weekday) % 7)

    starts = {time: week_one(time[0]) + timedelta(weeks=time[1] - 1) for time in times if time[1] > 0}
    return {time: start for time, start in starts.items() if start < week_one(time[0] + 1)}
