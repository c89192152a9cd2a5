"""Turn bytes into text, whatever their encoding."""

import codecs
import re
from contextlib import suppress
from itertools import islice

from ...engine.errors import InputError, quoted
from .names import fold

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


def decode(content: bytes, encoding: str | None, expected: list[str]) -> tuple[str, str]:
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
