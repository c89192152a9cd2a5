"""Read a text, JSON or xlsx file into a grid of text, however it was saved."""

import codecs
import csv
import datetime
import io
import json
import re
import sys
import unicodedata
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from ...engine import limits
from ...engine.errors import InputError, quoted
from ...engine.model import Array
from . import bulk, dates
from .asking import Ambiguous
from .containers import Source, content_of

CELLS = 100_000_000
COLUMNS = 20_000

Rows = Iterator[tuple[int, Sequence[str]]]

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [
    "cp1252",
    "cp1250",
    "cp1251",
    "cp932",
    "cp949",
    "gb18030",
    "big5",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "mac_roman",
    "cp850",
]
_JSON = re.compile(r"\s*(\[\s*[\[{\]]|\{\s*[\"}])")
_DATUM = re.compile(r"[-+]?\d[\d\s.,/:'TZ+-]*")
_GAPS = " \t\r\n\xa0\u3000\x1a"
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))


@dataclass(frozen=True)
class Table:
    """The rows that hold anything, padded to one width, with the line that each came from."""

    cells: Array
    lines: Array
    delimiter: str = ""
    guessed_encoding: str = ""
    evidence: Array | None = None
    """Cells of the whole file, if this is a part of it. They show how its numbers are written."""


def fold(name: object) -> str:
    """A name with its case, stray spaces and underscores ignored."""
    return " ".join(unicodedata.normalize("NFKC", str(name)).casefold().replace("_", " ").split())


def read_table(
    source: Source,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    expected: Iterable[str] = (),
    as_shown: bool = False,
) -> Table:
    """Read a path, or a file's bytes. Names that are `expected` in it help to settle a legacy code page.

    With `as_shown`, a workbook's number keeps the leading zeros of its format.
    """
    content = content_of(source, sheet)
    if content.startswith(b"PK\x03\x04"):
        return Table(*_grid(_workbook_rows(content, sheet, as_shown)))
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is an old .xls or a password-protected workbook. Save it as plain .xlsx or CSV.")
    text, guessed = _decode(content, encoding, list(expected))
    if "\0" in text:
        raise InputError("This file is not text. Save the table as CSV or xlsx.")
    if _JSON.match(text):
        return Table(*_grid(_json_rows(text)))
    delimiter = _delimiter(text)
    try:
        if len(text) > bulk.LARGE and delimiter != " " and (found := _in_bulk(text, delimiter)):
            return Table(*found, delimiter, guessed)
        return Table(*_grid(_text_rows(text, delimiter)), delimiter, guessed)
    except csv.Error as error:
        raise InputError(f"This file cannot be split into cells ({error}). Look for an unclosed quote.") from None


def is_plain_utf8(content: bytes) -> bool:
    """Whether some bytes are a table in UTF-8, with no need to decode them all at once."""
    if b"\0" in content or _JSON.match(content[:100].decode("utf-8-sig", errors="ignore")):
        return False
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(content), 2**18):
            decoder.decode(content[start : start + 2**18])
    except UnicodeError:
        return False
    return True


def _in_bulk(text: str, delimiter: str) -> tuple[Array, Array] | None:
    width = max(len(row) for _, row in islice(_text_rows(text, delimiter), 200))
    if width > COLUMNS or width * text.count("\n") > CELLS:
        return None
    cells = bulk.parsed(text.encode(errors="replace"), delimiter, width)
    return found if cells is not None and len((found := tidied(cells))[0]) else None


def tidied(cells: Array) -> tuple[Array, Array]:
    """Cells that pandas has parsed, less stray spaces and empty rows, with the line of each row."""
    filled = np.zeros(len(cells), bool)
    for column in cells.T:
        joined = "\0".join(["", *column.tolist(), ""])
        if not joined.isascii() or any(f"\0{gap}" in joined or f"{gap}\0" in joined for gap in _GAPS if gap in joined):
            codes, texts = pd.factorize(column)
            column[:] = np.array(list(map(_tidy, texts)), object)[codes]
        filled[~filled] = column[~filled] != ""
    return cells if filled.all() else cells[filled], np.flatnonzero(filled) + 1


def _tidy(cell: str) -> str:
    return (cell if cell.isascii() else cell.translate(_INVISIBLE)).strip(_GAPS)


def _decode(content: bytes, encoding: str | None, expected: list[str]) -> tuple[str, str]:
    """The text, and the name of its code page if that had to be guessed."""
    start = content[:2000]
    encoding = encoding or next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    if encoding is None and start.count(0) > len(start) / 5:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8").lstrip("\ufeff"), ""
    except (UnicodeError, LookupError):
        if encoding:
            raise InputError(f"This file cannot be read as {quoted(encoding)}. Save it as CSV UTF-8.") from None
    lenient = content.decode("utf-8", errors="replace")
    if 0 < 2 * lenient.count("\ufffd") < len(lenient) - len(lenient.encode("ascii", errors="ignore")):
        return lenient.lstrip("\ufeff"), "utf-8"  # with a few stray bytes
    readable = []
    sample = b"\n".join(islice((line for line in content.splitlines() if not line.isascii()), 2000))
    for page in _CODE_PAGES:
        with suppress(UnicodeError):
            text = fold(content.decode(page) if any(not name.isascii() for name in expected) else sample.decode(page))
            readable.append(page)
            if (wanted := [fold(name) for name in expected if not name.isascii()]) and all(w in text for w in wanted):
                return content.decode(page), ""
    # Western text has its accents one or two at a time. Other scripts come in runs, which a detector can judge.
    page = readable[0]
    if re.search(rb"[\x80-\xff]{3}", sample) or page != "cp1252":
        from charset_normalizer import from_bytes

        best = from_bytes(sample, cp_isolation=readable).best()
        page = best.encoding if best else page
    return content.decode(page, errors="replace"), page


def _delimiter(text: str) -> str:
    if declared := re.match(r'"?sep=(.)"?\s', text):
        return declared[1]

    def merit(delimiter: str) -> tuple[bool, int, int]:
        rows: list[Sequence[str]] = []
        with suppress(csv.Error):
            rows.extend(row for _, row in islice(_text_rows(text[:300_000], delimiter), 200) if any(row))
        width, agreeing = (
            Counter(len(row) for row in rows if len(row) > 1).most_common(1)[0]
            if any(len(row) > 1 for row in rows)
            else (1, 0)
        )
        cells = [cell.strip() for row in rows for cell in row[:200]]
        tidy = sum(bool(_DATUM.fullmatch(cell)) - 2 * (";" in cell or "\t" in cell) for cell in cells)
        return width > 1 and agreeing >= min(2, len(rows)), tidy, agreeing

    best = max("\t;,|", key=merit)
    return best if merit(best)[0] or not _is_spaced(text) else " "


def _is_spaced(text: str) -> bool:
    """Whether spaces part the cells. A line list of dates such as 3 March 2020 has spaces, but only one column."""

    def is_one_date(row: list[str]) -> bool:
        return bool(dates.readings(" ".join(row))) and not dates.readings(row[0])

    rows = [line.split() for line in text[:100_000].splitlines()[:200] if line.strip() and line.lstrip()[0] != "#"]
    numeric = [row for row in rows if len(row) > 1 and _DATUM.fullmatch(row[-1]) and not is_one_date(row)]
    if len(numeric) < max(2, len(rows) / 2):
        return False
    header = rows[max(0, rows.index(numeric[0]) - 1)]
    if len({len(row) for row in (*numeric, header)}) > 1:
        raise InputError(
            "Spaces part this file's cells, and some cells are empty or have a space in them. Save it as CSV."
        )
    return True


def _json_rows(text: str) -> Rows:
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


def _text_rows(text: str, delimiter: str) -> Rows:
    lines = (match[0] for match in re.finditer(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+", text))
    if delimiter == " ":
        lines = (line.strip().removeprefix("#").strip() for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    for row in reader:
        if reader.line_num > 1 and len(row) == 1 and row[0].count("\n") > 1 and delimiter in row[0]:
            raise csv.Error(f"a quoted cell runs on to line {reader.line_num}")
        yield reader.line_num, row


def _workbook_rows(content: bytes, sheet: str | None, as_shown: bool) -> Rows:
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


def _grid(rows: Rows) -> tuple[Array, Array]:
    kept, lines, width, seen = [], [], 0, 0
    for line, row in rows:
        # Repeated text is stored once, which keeps the memory in proportion to the file.
        cells = [sys.intern(_tidy(cell)) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        seen += len(row)
        if cells:
            kept.append(cells)
            lines.append(line)
            width = max(width, len(cells))
        if width > COLUMNS or max(seen, width * len(kept)) > CELLS:
            limits.require(width, COLUMNS, "columns", "Keep only the columns that you need.")
            limits.require(max(seen, width * len(kept)), CELLS, "cells", "Keep only the rows that you need.")
    if not kept:
        raise InputError("This file is empty.")
    grid = np.full((len(kept), width), "", dtype=object)
    for place, cells in enumerate(kept):
        grid[place, : len(cells)] = cells
    return grid, np.array(lines)
