"""Numbers as people write them, with a decimal point or comma and any thousands separator."""

import math
import re
import unicodedata
from collections.abc import Collection, Iterable

import numpy as np

from ...engine.errors import InputError
from ...engine.model import Array
from .asking import Ambiguous

_BLANKS = {"", "-", "--", "–", "—", ".", "..", "...", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none"}
_WITHHELD = re.compile(
    r"(?i)(<=?|≤) ?\d+|\*+|\[?[xsc]\]?|[01] ?(-|–|to) ?\d\d?|suppressed|supp\.?|(less than|under) \d+"
)
_DECIMAL_POINT = re.compile(r"(?m)\.(\d\d?|\d{4,})$")
_GROUPED = r"[1-9]\d{0,2}((GROUP\d{3})+|(,\d\d)+,\d{3})"  # in threes, or in the Indian style
_NUMBER = rf"[-+]?(?=DECIMAL?\d)(\d*(DECIMAL\d*)?(e[-+]?\d+)?|{_GROUPED}(DECIMAL\d*)?)"
_STYLES = {
    decimal: re.compile(_NUMBER.replace("DECIMAL", f"[{decimal}]").replace("GROUP", f"[{group} ']"), re.ASCII)
    for decimal, group in (".,", ",.")
}


def is_blank(text: str) -> bool:
    """Whether a cell says that it has no value."""
    return text.casefold() in _BLANKS


def is_withheld(text: str) -> bool:
    """Whether a cell stands for a count that is too small to publish."""
    return bool(_WITHHELD.fullmatch(text))


def is_count(text: str) -> bool:
    """Whether a cell is a number, or stands for one."""
    return bool(readings(text)) or is_withheld(text)


def plain_numbers(texts: Array) -> Array | None:
    """The numbers, all at once, if each cell is empty or has only digits and a point that cannot part thousands."""
    joined = "\n".join(texts)
    if re.search(r"[^0-9.\n]", joined) or ("." in joined and not _DECIMAL_POINT.search(joined)):
        return None
    try:
        numbers = np.where(texts == "", "nan", texts).astype(float)
    except ValueError:
        return None
    return None if np.isinf(numbers).any() else numbers


def readings(text: str) -> dict[str, float]:
    """The number that a cell means with each decimal mark that makes sense of it. Empty if it is no number."""
    if len(text) > 40:
        return {}
    if text.isascii() and text.isdigit():
        return dict.fromkeys(_STYLES, float(text))
    plain = unicodedata.normalize("NFKC", text).lower().replace("−", "-").replace("’", "'").lstrip("'")
    found = {
        mark: float(re.sub(rf"[^-+\de{mark}]", "", plain).replace(mark, "."))
        for mark, style in _STYLES.items()
        if style.fullmatch(plain) and plain.count(mark) < 2
    }
    return {mark: value for mark, value in found.items() if math.isfinite(value)}


def read_numbers(
    texts: Collection[str], others: Iterable[str], delimiter: str, decimal: str | None
) -> dict[str, float]:
    """The number in each cell of a column. `others` are cells from elsewhere in the file, as further evidence."""
    if decimal not in (None, *_STYLES):
        raise InputError(f"decimal is '.' or ',', and not {decimal!r}.")
    cells = {text: readings(text) for text in texts}
    marks = [mark for mark in ([decimal] if decimal else _STYLES) if all(mark in found for found in cells.values())]
    if not marks:
        odd = [next(text for text, found in cells.items() if mark not in found) for mark in decimal or _STYLES]
        clash = f"does not fit decimal={decimal!r}" if decimal else f"has a different decimal mark from {odd[1]!r}"
        raise InputError(f"The number {odd[0]!r} {clash}.")
    unclear = [text for text, found in cells.items() if len({found[mark] for mark in marks}) > 1]
    mark = _settle(unclear, cells, others, delimiter) if unclear else marks[0]
    return {text: found[mark] for text, found in cells.items()}


def _settle(unclear: list[str], cells: Collection[str], others: Iterable[str], delimiter: str) -> str:
    """The decimal mark for cells such as 1.234, whose one mark has exactly three digits after it."""
    separator = "," if "," in unclear[0] else "."
    as_thousands = "." if separator == "," else ","
    elsewhere = {next(iter(found)) for found in map(readings, others) if len(found) == 1}
    whole = [len(text.lstrip("+-")) for text in cells if text.lstrip("+-").isdigit() and text != "0"]
    if whole and max(whole) > 3:
        return separator  # thousands are written bare in this column
    if len(elsewhere) == 1:
        return elsewhere.pop()
    if whole:
        return as_thousands  # 987 and then 1.234: counts are whole, and have just passed a thousand
    if delimiter == "," and separator == ",":
        return "."
    cause = f"The number {unclear[0]!r} could have a decimal mark or a thousands separator."
    raise Ambiguous(cause, "decimal", [as_thousands, separator])
