"""Rows of text from files whose cells have types: JSON and xlsx."""

import datetime
import io
import json
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from ...engine import limits
from ...engine.errors import InputError, quoted
from .asking import Ambiguous
from .names import fold

CELLS = 100_000_000
COLUMNS = 20_000

Rows = Iterator[tuple[int, Sequence[str]]]


def json_rows(text: str) -> Rows:
    """A list of records, alone, under one key or one on each line."""
    try:
        try:
            found = json.loads(text)
        except json.JSONDecodeError:
            found = [json.loads(line) for line in text.splitlines() if line.strip()]
        lists = [each for each in (found.values() if isinstance(found, dict) else [found]) if isinstance(each, list)]
        lists = [each for each in lists if each and all(isinstance(record, dict) for record in each)]
        records = [_flat(record) for record in max(lists, key=len)] if lists else []
    except (ValueError, RecursionError):
        raise InputError("This file starts like JSON, but is not valid JSON. Get it again, or as CSV.") from None
    if not records or sum(len(each) == len(records) for each in lists) > 1:
        raise InputError("This JSON is not one list of records, each with a date and a count. Get the data as CSV.")
    keys = list(dict.fromkeys(key for record in records for key in record))
    limits.require(len(keys) * len(records), CELLS, "cells", "Keep only the rows that you need.")
    yield 1, keys
    for line, record in enumerate(records, 2):
        yield line, [_as_text(record.get(key)) for key in keys]


def _flat(record: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in record.items():
        flat |= _flat(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
    return flat


def workbook_rows(content: bytes, sheet: str | None, as_shown: bool) -> Rows:
    """The rows of the one sheet that has a table, or of the one that is named."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if b"purl.oclc.org/ooxml" in archive.read("xl/workbook.xml"):
                raise InputError("This workbook is in the Strict Open XML format. Save it as a plain .xlsx, or as CSV.")
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        for page in book.worksheets:
            page.reset_dimensions()  # a sheet can claim any size
        page = _pick_sheet(book.worksheets, sheet)
        for line, row in enumerate(page.iter_rows(values_only=not as_shown), start=1):
            limits.require(line, 2**20, "rows of a sheet", "Save it again from a spreadsheet program.")
            yield line, [_as_shown(cell) if as_shown else _as_text(cell) for cell in row]
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can raise anything from the zip and XML readers
        raise InputError(f"This is not an xlsx workbook that can be read ({type(error).__name__}).") from None


def _pick_sheet(pages: list[Any], sheet: str | None) -> Any:
    def is_table(page: Any) -> bool:
        rows = islice(page.iter_rows(values_only=True), 200)
        return page.sheet_state == "visible" and sum(sum(v is not None for v in row) > 1 for row in rows) > 1

    chosen = [page for page in pages if (is_table(page) if sheet is None else fold(page.title) == fold(sheet))]
    if len(chosen) == 1 or (sheet is None and not chosen):
        return (chosen or pages)[0]
    titles = [page.title for page in chosen or pages]
    cause = "has several sheets with a table" if chosen else f"has no sheet {quoted(sheet)}"
    raise Ambiguous(f"The workbook {cause}.", "sheet", titles)


def _as_shown(cell: Any) -> str:
    text, pattern = _as_text(cell.value), str(cell.number_format)
    return text.zfill(len(pattern)) if text.isdigit() and set(pattern) == {"0"} and cell.data_type == "n" else text


def _as_text(value: Any) -> str:
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, float):
        # With an exponent, 1.234 cannot be mistaken for a thousand and more.
        return str(int(value)) if value.is_integer() else np.format_float_scientific(value)
    return "" if value is None else str(value)
