"""Read a number as a person types it, for an answer or a control."""

import math
import re
from contextlib import suppress
from typing import Any

from .algebra import evaluate
from .rate import names_of, parse_rate

_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_SIGNS = str.maketrans({"−": "-", "×": "*", "÷": "/", "⁄": "/", "^": "**"})
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


def read_number(answer: Any) -> float | None:
    """A finite float from a number, an array of one, or text such as 1/7, 50%, 1,000 or 0,3. Otherwise None."""
    try:
        if isinstance(answer, str):
            value = _from_text(answer.strip())
        else:
            answer = answer.item() if hasattr(answer, "item") else answer
            value = math.nan if isinstance(answer, bool) else float(answer)
    except (TypeError, ValueError, ArithmeticError):
        return None
    return value if math.isfinite(value) else None


def _from_text(text: str) -> float:
    parts = 100 if text.endswith("%") else 1
    text = re.sub(r"(?<=\d)\s(?=\d{3}\b)", "", text.removesuffix("%"))
    text = re.sub(r"[\d.,]+", lambda found: _without_commas(found[0]), text)
    with suppress(ValueError):
        return float(f"{text.strip()}e-2") if parts == 100 else float(text)  # 0.7% is then exactly 0.007
    text = re.sub("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda found: f"**({found[0].translate(_LOWERED)})", text)
    arithmetic = parse_rate(text.translate(_SIGNS))  # the checked arithmetic of a rate serves here too
    return math.nan if set(names_of(arithmetic)) - {"pi"} else evaluate(arithmetic, {}) / parts


def _without_commas(numeral: str) -> str:
    return numeral.replace(",", "" if _THOUSANDS.fullmatch(numeral) else ".")
