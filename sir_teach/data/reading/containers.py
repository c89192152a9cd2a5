"""Get a file's bytes, out of a zip or a gz if it is packed in one."""

import gzip
import io
import os
import zipfile
import zlib
from pathlib import Path

from ...engine import limits
from ...engine.errors import InputError, quoted
from .asking import Ambiguous

FILE_BYTES = 200_000_000
_ADVICE = "Keep only the rows and columns that you need."
_TABLES = (".csv", ".tsv", ".txt", ".dat", ".json", ".xlsx")

Source = str | os.PathLike[str] | bytes


def content_of(source: Source, member: str | None = None) -> bytes:
    """The bytes of a table. `member` picks one of several in a zip."""
    content = source if isinstance(source, bytes) else _from_disk(source)
    limits.require(len(content), FILE_BYTES, "bytes of a file", _ADVICE)
    try:
        if content.startswith(b"\x1f\x8b"):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(FILE_BYTES + 1)
        elif content.startswith(b"PK\x03\x04") and zipfile.is_zipfile(io.BytesIO(content)):
            content = _from_zip(content, member)
    except (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError):
        raise InputError("This file is packed, and is damaged or has a password. Unpack it, or get it again.") from None
    limits.require(len(content), FILE_BYTES, "bytes of an unpacked file", _ADVICE)
    return content


def _from_disk(path: object) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give the path of a file, in quotes, and not {quoted(path)}.")
    try:
        with Path(path).expanduser().open("rb") as file:
            limits.require(size := os.fstat(file.fileno()).st_size, FILE_BYTES, "bytes of a file", _ADVICE)
            return file.read(size or FILE_BYTES + 1)  # a pipe or a device has no size
    except OSError as error:
        raise InputError(f"Cannot read {quoted(str(path))}: {error.strerror}. Check the path.") from None
    except InputError:
        raise
    except (ValueError, RuntimeError):  # a letter that no file name can hold here, or an unknown ~user
        raise InputError(f"This system cannot use the path {quoted(str(path))}. Rename the file.") from None


def _from_zip(content: bytes, member: str | None) -> bytes:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = [name for name in archive.namelist() if not name.startswith("__MACOSX")]
        if any(name.startswith("xl/") for name in names):
            unpacked = sum(entry.file_size for entry in archive.infolist())
            limits.require(unpacked, FILE_BYTES, "bytes of an unpacked workbook", "Save the one sheet as CSV.")
            return content
        tables = [name for name in names if name.lower().endswith(_TABLES) and "readme" not in name.lower()]
        if not tables:
            raise InputError("This zip or document holds no table that can be read. Save the table as CSV or xlsx.")
        if len(tables) > 1 and member not in tables:
            raise Ambiguous("The zip holds several tables.", "sheet", tables)
        with archive.open(str(member) if member in tables else tables[0]) as file:
            return file.read(FILE_BYTES + 1)
