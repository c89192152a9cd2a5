"""Find the header, the days and the data in a grid of text that may have a title above and notes below."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

import numpy as np
import pandas as pd

from ...engine.errors import InputError, quoted, suggestion
from ...engine.model import Array
from . import dates, numerals
from .table import Ambiguous, Table, fold

_SAMPLE = 300
_DAY_WORDS = re.compile(r"(^| )(days?|t|time|tage?|jours?|d[ií]as?|giorn[oi]|dag|день|日|일)( (no|number|nr|index))?$")
_DATE_WORDS = re.compile(r"dat[eau]|fecha|дата|日付|日期|날짜")
_DATE_SHAPE = re.compile(r"\d+[-/.]\w+([-/.]\d+)?\S*( \S+)?|\d{8}")


@dataclass(frozen=True)
class Layout:
    """Rows of data under their headers. The days run down `day_column`, or else across `day_headers`."""

    headers: list[str]
    body: Array
    lines: Array
    day_column: int | None
    day_headers: list[int]
    numbered: bool = False


def each(cells: Array, test: Callable[[str], object]) -> Array:
    """Which cells pass a test, which is run once for each different text."""
    codes, texts = pd.factorize(cells)
    return np.array([bool(test(text)) for text in texts], dtype=bool)[codes]


def share(cells: Array, test: Callable[[str], object]) -> float:
    """The share of the filled cells that pass a test, from a sample if there are many."""
    filled = cells[cells != ""]
    sample = [text for text in filled[:: len(filled) // _SAMPLE + 1] if not numerals.is_blank(text)]
    return sum(bool(test(text)) for text in sample) / len(sample) if sample else 0.0


def find_column(name: str, headers: list[str], argument: str, choices: list[str]) -> int:
    """The column with this header, whatever its case and spaces."""
    places = [k for k, header in enumerate(headers) if header == name]
    places = places or [k for k, header in enumerate(headers) if fold(header) == fold(name)]
    if len(places) == 1:
        return places[0]
    cause = "There are several columns" if places else "There is no column"
    raise Ambiguous(
        f"{cause} {quoted(name)}.{'' if places else suggestion(name, headers)}", argument, choices or headers
    )


def find_layout(table: Table, day_name: str | None) -> Layout:
    """Work out the layout. `day_name` is the header of the column of days, if the user gave it."""
    cells = table.cells
    if day_name is None and (wide := _wide(table)):
        return wide
    dated = [k for k, column in enumerate(cells.T) if _holds_dates(column)]
    layout = _long(table, dated[0], dates.readings, False) if dated else _numbered(table)
    headers = layout.headers
    if day_name is not None:
        column = find_column(day_name, headers, "date", [headers[k] for k in dated])
    elif dated:
        days = [[dates.readings(text) for text in layout.body[:_SAMPLE, k]] for k in dated]
        if any(other != days[0] for other in days):
            raise Ambiguous("The file has several columns of dates.", "date", [headers[k] for k in dated])
        return layout
    else:
        column = _day_number_column(layout)
    if column in dated:
        return _long(table, column, dates.readings, False)
    return _long(table, column, numerals.readings, True)


def spreadsheet_dates(header: str, numbers: list[float]) -> list[date] | None:
    """The dates that a spreadsheet saved as its count of days, if these are such."""
    if _DATE_WORDS.search(fold(header)) and min(numbers) >= 20_000 and max(numbers) <= 70_000:
        return [date(1899, 12, 30) + timedelta(int(number)) for number in numbers]
    return None


def _holds_dates(column: Array) -> bool:
    # A few lines of title and notes may outnumber the dates of a short table.
    with_digits = (
        column[each(column, lambda text: re.search(r"\d", text) and len(text) < 40)]
        if len(column) < _SAMPLE
        else column
    )
    found = share(with_digits, dates.readings)
    return found >= 0.5 and (found * len(with_digits) > 1.5 or int(np.count_nonzero(column != "")) <= 2)


def _wide(table: Table) -> Layout | None:
    for place, (row, below) in enumerate(pairwise(table.cells[:50])):
        days = [k for k, text in enumerate(row) if dates.readings(text)]
        if len(days) > 1 and share(below[days], dates.readings) < 0.5 <= share(
            table.cells[place + 1 :][:50, days].ravel(), numerals.readings
        ):
            for k in range(days[0], len(row)):
                if k not in days and _DATE_SHAPE.fullmatch(row[k]):
                    raise InputError(f"The header {quoted(row[k])} on line {table.lines[place]} is not a valid date.")
            body, lines = table.cells[place + 1 :], np.array(table.lines[place + 1 :])
            filled = np.array([any(numerals.readings(text) for text in each_row[days]) for each_row in body])
            return Layout(_headers(row), body[filled], lines[filled], None, days)
    return None


def _numbered(table: Table) -> Layout:
    for row in table.cells[:100]:
        if len(numeric := [k for k, text in enumerate(row) if numerals.readings(text)]) > 1:
            return _long(table, numeric[0], numerals.readings, True)
    raise InputError(
        "No dates or day numbers were found beside a column of counts. "
        "The file needs a column of each, with dates written in full, such as 2020-03-01."
    )


def _day_number_column(layout: Layout) -> int:
    numeric = [k for k, column in enumerate(layout.body.T) if share(column, numerals.readings) > 0.5]
    names = {k: fold(layout.headers[k]) for k in numeric}
    named = [k for k, name in names.items() if _DAY_WORDS.search(name) or _DATE_WORDS.search(name)]
    if len(named) == 1 and not {"month", "year"} & set(names.values()):
        return named[0]
    if not named and len(counting := [k for k in numeric if counts_up(layout.body[:, k])]) == 1:
        return counting[0]
    cause = "The file has no full dates, and it is unclear which column holds the day numbers."
    raise Ambiguous(cause, "date", [layout.headers[k] for k in numeric] or layout.headers)


def counts_up(column: Array) -> bool:
    """Whether a column goes up, or down, by one on every row."""
    if not all(text.isascii() and text.isdigit() and len(text) < 10 for text in column):
        return False
    return set(np.diff(column.astype(int)).tolist()) in ({1}, {-1})


def _long(table: Table, column: int, is_day: Callable[[str], object], numbered: bool) -> Layout:
    cells, has_day = table.cells, each(table.cells[:, column], is_day)

    def has_count(row: int | np.integer) -> bool:
        return any(numerals.readings(text) for k, text in enumerate(cells[row]) if k != column)

    first = next((int(row) for row in np.flatnonzero(has_day) if has_count(row)), None)
    if first is None:
        raise InputError("No row has both a day and a count.")
    header = first - 1
    while header >= 0 and (
        has_day[header] or _DATE_SHAPE.fullmatch(cells[header, column]) or not np.delete(cells[header], column).any()
    ):
        header -= 1
    if header > 0 and not has_day[header - 1] and _named(cells[header - 1]) > _named(cells[header]):
        header -= 1  # what lay below the header was a row of units
    last = int(np.flatnonzero(has_day)[-1])
    for row in header + 1 + np.flatnonzero(~has_day[header + 1 :]):
        # A row of totals or notes has words in place of a day. Anything else with a count would be lost data.
        text = cells[row, column]
        if has_count(row) and (_DATE_SHAPE.fullmatch(text) or (row < last and (not text or re.search(r"\d", text)))):
            fault = (
                f"{quoted(text)} is not a valid {'day number' if numbered else 'date'}"
                if text
                else "a count has no day"
            )
            raise InputError(f"On line {table.lines[row]}, {fault}. Mend that row, or delete it.")
    rows = header + 1 + np.flatnonzero(has_day[header + 1 :])
    headers = _headers(cells[header] if header >= 0 else np.full(cells.shape[1], ""))
    return Layout(headers, cells[rows], np.array(table.lines)[rows], column, [], numbered)


def _named(row: Array) -> int:
    return sum(not numerals.is_blank(text) and text[0] not in "([" for text in row)


def _headers(row: Array) -> list[str]:
    """A name for every column, each different."""
    names = [" ".join(text.split()) or f"column {k}" for k, text in enumerate(row, 1)]
    repeated = pd.Index(names).duplicated(keep=False)
    return [
        f"{name} (column {k})" if twice else name
        for k, (name, twice) in enumerate(zip(names, repeated, strict=True), 1)
    ]
