"""Read a CSV, TSV or xlsx file into a grid of text, however it was saved."""

import codecs
import csv
import datetime
import io
import os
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
from pathlib import Path
from typing import Any

import numpy as np

from ...engine import limits
from ...engine.errors import InputError, listing, quoted
from ...engine.model import Array

FILE_BYTES = 200_000_000
CELLS = 100_000_000
COLUMNS = 20_000

Source = str | os.PathLike[str] | bytes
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
_DATUM = re.compile(r"[-+]?\d[\d\s.,/:'TZ+-]*")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))


@dataclass(frozen=True)
class Table:
    """The rows that hold anything, padded to one width, with the line that each came from."""

    cells: Array
    lines: list[int]
    delimiter: str = ""
    guessed_encoding: str = ""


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
    content = _content(source)
    if content.startswith(b"PK\x03\x04"):
        return Table(*_grid(_workbook_rows(content, sheet, as_shown)))
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is an old .xls or a password-protected workbook. Save it as plain .xlsx or CSV.")
    text, guessed = _decode(content, encoding, list(expected))
    if "\0" in text:
        raise InputError("This file is not text. Save the table as CSV or xlsx.")
    delimiter = _delimiter(text)
    try:
        return Table(*_grid(_text_rows(text, delimiter)), delimiter, guessed)
    except csv.Error as error:
        raise InputError(f"This file cannot be split into cells ({error}). Look for an unclosed quote.") from None


def _content(source: Source) -> bytes:
    advice = "Keep only the rows and columns that you need."
    if not isinstance(source, bytes):
        if not isinstance(source, str | os.PathLike):
            raise InputError(f"Give the path of a file, in quotes, and not {quoted(source)}.")
        try:
            with Path(source).expanduser().open("rb") as file:
                limits.require(os.fstat(file.fileno()).st_size, FILE_BYTES, "bytes of a file", advice)
                source = file.read(FILE_BYTES + 1)
        except OSError as error:
            raise InputError(f"Cannot read {quoted(str(source))}: {error.strerror}. Check the path.") from None
        except InputError:
            raise
        except (ValueError, RuntimeError):  # a letter that no file name can hold here, or an unknown ~user
            raise InputError(f"This system cannot use the path {quoted(str(source))}. Rename the file.") from None
    limits.require(len(source), FILE_BYTES, "bytes of a file", advice)
    return source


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
        cells = [cell.strip() for row in rows for cell in row]
        tidy = sum(bool(_DATUM.fullmatch(cell)) - 2 * (";" in cell or "\t" in cell) for cell in cells)
        return width > 1 and agreeing >= min(2, len(rows)), tidy, agreeing

    return max("\t;,|", key=merit)


def _text_rows(text: str, delimiter: str) -> Rows:
    lines = (match[0] for match in re.finditer(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+", text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    for row in reader:
        if reader.line_num > 1 and len(row) == 1 and row[0].count("\n") > 1 and delimiter in row[0]:
            raise csv.Error(f"a quoted cell runs on to line {reader.line_num}")
        yield reader.line_num, row


def _workbook_rows(content: bytes, sheet: str | None, as_shown: bool) -> Rows:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(entry.file_size for entry in archive.infolist())
        limits.require(unpacked, FILE_BYTES, "bytes of an unpacked workbook", "Save the one sheet as CSV.")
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


class Ambiguous(InputError):
    """A file can be read in several ways. `argument` settles it, with one of the `choices`."""

    def __init__(self, cause: str, argument: str, choices: Sequence[str]) -> None:
        self.cause, self.argument, self.choices = cause, argument, list(choices)
        super().__init__(f"{cause} Choose from {some(choices)}, as in {argument}={quoted(choices[0])}.")


def some(names: Sequence[str], most: int = 40) -> str:
    """A list of names from a file, cut short if it is long."""
    shown = [quoted(name) for name in names[:most]]
    return listing([*shown, f"{len(names) - most:,} more"] if len(names) > most else shown)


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


def _grid(rows: Rows) -> tuple[Array, list[int]]:
    kept, lines, width, seen = [], [], 0, 0
    for line, row in rows:
        # Repeated text is stored once, which keeps the memory in proportion to the file.
        cells = [
            sys.intern((cell if cell.isascii() else cell.translate(_INVISIBLE)).strip(" \t\r\n\xa0\u3000\x1a"))
            for cell in row
        ]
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
    return grid, lines
