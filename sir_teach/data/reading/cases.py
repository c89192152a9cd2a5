"""Read one series of counts from a file. Nothing is guessed silently, and no rows are added up unasked."""

from collections.abc import Mapping
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from ...engine.errors import InputError, quoted, suggestion, unknown
from ...engine.model import Array
from ..series import name_days
from . import dates, numerals
from .layout import counts_up, each, find_column, find_layout, share, spreadsheet_dates
from .table import Ambiguous, Source, Table, fold, read_table, some

COMBINE = ("sum", "first", "last")


def read_cases(
    path: Source,
    column: str | None = None,
    where: Mapping[str, Any] | None = None,
    *,
    date: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    combine: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.Series:
    """Counts by date or day number from a CSV, TSV or xlsx file, oldest first, with their values as written.

    `column` names the counts, and `where` picks rows, as in {"country": "Italy"}. The other arguments are
    needed only when an error asks for them. A day whose cell is empty is left out.
    """
    if where is not None and not isinstance(where, Mapping):
        raise InputError(f'where takes a column and a value, as in {{"country": "Italy"}}, not {quoted(where)}.')
    where = where or {}
    names = [str(name) for name in (column, date, *where, *where.values()) if name is not None]
    table = read_table(path, encoding=encoding, sheet=sheet, expected=names)
    try:
        return CaseFile(table, date).series(column, where, date_order=date_order, decimal=decimal, combine=combine)
    except InputError as error:
        if table.guessed_encoding:
            error.args = (
                f"{error} (The text was read as {table.guessed_encoding}. If it looks wrong, give encoding=.)",
            )
        raise


class CaseFile:
    """A table whose layout is known, from which any of its series can be taken."""

    def __init__(self, table: Table, date: str | None = None) -> None:
        self._layout, self._delimiter = find_layout(table, date), table.delimiter
        self.headers = self._layout.headers

    @cached_property
    def count_columns(self) -> list[str]:
        """The headers of the columns of numbers. There are none to choose if the days run across."""
        layout = self._layout
        return [
            header
            for k, (header, cells) in enumerate(zip(self.headers, layout.body.T, strict=True))
            if layout.day_column not in (None, k)
            and share(cells, numerals.readings) >= 0.5
            and not (header == "column 1" and counts_up(cells))  # a saved index
        ]

    @cached_property
    def place_columns(self) -> list[str]:
        """The headers of the other columns that differ from row to row, those with words first."""
        layout = self._layout
        days = {layout.day_column, *layout.day_headers}
        varied = [k for k, cells in enumerate(layout.body.T) if k not in days and (cells != cells[0]).any()]
        worded = [k for k in varied if share(layout.body[:, k], numerals.readings) < 0.5]
        return [self.headers[k] for k in worded or varied]

    def places(self, header: str, where: Mapping[str, Any]) -> list[str]:
        """The different values in a column, among the rows that `where` picks."""
        return sorted(set(self._layout.body[self._rows(where), self.headers.index(header)]), key=fold)

    def series(
        self,
        column: str | None,
        where: Mapping[str, Any],
        *,
        date_order: str | None = None,
        decimal: str | None = None,
        combine: str | None = None,
    ) -> pd.Series:
        """One series, with the arguments of read_cases."""
        if combine is not None and combine not in COMBINE:
            raise unknown("read_cases", "combine option", combine, COMBINE)
        layout, rows = self._layout, self._rows(where)
        if layout.day_column is None:
            if column is not None:
                raise InputError("The dates of this file run across the columns, so drop column= and use where=.")
            name, columns = None, layout.day_headers
            every_day = np.array(self.headers, dtype=object)[columns]
            days = np.tile(every_day, len(rows))
        else:
            columns = [self._count_column(column, where)]
            name, every_day = self.headers[columns[0]], layout.body[:, layout.day_column]
            days = every_day[rows]
        # The whole file is evidence for how its dates and numbers are written, not only the chosen rows.
        index = self._index(days, pd.unique(every_day), date_order, decimal)
        counts = pd.Series(self._numbers(rows, columns, decimal), index, name=name)
        if combine is None and index.has_duplicates:
            raise self._several_rows(rows, index, where)
        counts = counts.dropna().groupby(level=0).agg(combine or "first")
        if counts.empty:
            raise InputError("The chosen rows have no counts: every cell is empty.")
        return counts.astype("int64") if (counts % 1 == 0).all() and counts.abs().max() < 2**53 else counts

    def _count_column(self, column: str | None, where: Mapping[str, Any]) -> int:
        choices = [header for header in self.count_columns if fold(header) not in map(fold, where)]
        if column is None and len(choices) > 1:
            raise Ambiguous("The file has several columns of counts.", "column", choices)
        if column is None and not choices:
            raise InputError(f"No column holds counts. The columns are {some(self.headers)}.")
        return find_column(choices[0] if column is None else column, self.headers, "column", choices)

    def _rows(self, where: Mapping[str, Any]) -> Array:
        rows = np.arange(len(self._layout.body))
        for header, value in where.items():
            try:
                cells = self._layout.body[rows, find_column(header, self.headers, "where", self.place_columns)]
            except Ambiguous as error:
                raise InputError(f"{error.cause} The columns for where= are {some(error.choices)}.") from None
            wanted = "" if value is None else str(value)
            chosen = cells == wanted
            if not chosen.any():
                chosen = each(cells, partial(_same_name, wanted))
            if not chosen.any():
                known = sorted(set(cells))
                raise InputError(
                    f"No row has {quoted(value)} in {quoted(header)}.{suggestion(wanted, known[:5000])} "
                    f"The choices for where= are {some(known)}."
                )
            rows = rows[chosen]
        return rows

    def _index(self, days: Array, every_day: Array, date_order: str | None, decimal: str | None) -> pd.Index:
        layout = self._layout
        codes, texts = pd.factorize(days)
        if not layout.numbered:
            meanings = dates.read_dates(every_day, date_order)
            return _date_index([meanings[text] for text in texts])[codes]
        values = numerals.read_numbers(every_day, [], self._delimiter, decimal)
        numbers = [values[text] for text in texts]
        if saved := spreadsheet_dates(self.headers[layout.day_column or 0], numbers):
            return _date_index(saved)[codes]
        whole = all(number % 1 == 0 and abs(number) < 2**53 for number in numbers)
        return pd.Index(numbers, dtype="int64" if whole else float, name="day")[codes]

    def _numbers(self, rows: Array, columns: list[int], decimal: str | None) -> Array:
        body = self._layout.body
        codes, texts = pd.factorize(body[np.ix_(rows, np.array(columns))].ravel())
        for code, text in enumerate(texts):
            if not numerals.is_blank(text) and not numerals.readings(text):
                line = self._layout.lines[rows[np.argmax(codes == code) // len(columns)]]
                raise InputError(
                    f"On line {line}, the count {quoted(text)} is not a number. Mend it, or empty the cell."
                )
        filled = [text for text in texts if not numerals.is_blank(text)]
        sample = body[:: len(body) // 300 + 1]
        nearby = [text for text in sample[:, columns].ravel()[:5000] if text.isdigit()]
        values = numerals.read_numbers({*filled, *nearby}, sample.ravel()[:50_000], self._delimiter, decimal)
        return np.array([values.get(text, np.nan) for text in texts])[codes]

    def _several_rows(self, rows: Array, index: pd.Index, where: Mapping[str, Any]) -> "SeveralRows":
        day = index[index.duplicated()][:1]
        clashing = rows if self._layout.day_column is None else rows[index == day[0]]
        values = {h: self._layout.body[clashing, self.headers.index(h)] for h in self.place_columns}
        splitting = [h for h, cells in values.items() if len(set(cells)) > 1 and h not in self.count_columns]
        # Names say more than codes do, and a column that is mostly empty is a subdivision.
        splitting.sort(key=lambda h: (-np.mean(values[h] != ""), -len(set(values[h])), -sum(map(len, values[h]))))
        advice = 'To add them up, give combine="sum"; "first" or "last" keeps one.'
        if splitting:
            places = self.places(splitting[0], where)
            example = {**where, splitting[0]: places[0]}
            advice = (
                f"They differ in {some(splitting)}. Pick one, as in where={example!r}, from {some(places)}. {advice}"
            )
        return SeveralRows(f"There are several rows for {name_days(day)}. {advice}", splitting)


class SeveralRows(InputError):
    """Several rows fall on one day. `columns` are those that tell them apart."""

    def __init__(self, message: str, columns: list[str]) -> None:
        super().__init__(message)
        self.columns = columns


def _same_name(one: str, other: str) -> bool:
    return fold(one) == fold(other)


def _date_index(days: list[Any]) -> pd.Index:
    return pd.DatetimeIndex(np.array(days, dtype="datetime64[D]").astype("datetime64[us]"), name="date")
