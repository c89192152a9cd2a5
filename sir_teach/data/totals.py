"""Tell running totals from new counts, by their shape and by their name."""

import re

import numpy as np
import pandas as pd

_NEW = re.compile(r"(?i)(^|[^a-z])(new|daily|weekly|neue?|nuev[oa]s|nuovi|nov[oa]s|nouveaux|incid)|新增")
_TOTAL = re.compile(r"(?i)total|cum|kum|gesamt|to.date|confirmed|累计|累計|누적")


def hardly_falls(counts: pd.Series) -> bool:
    """Whether counts rise, with no more falls than corrections to a running total would explain."""
    steps = np.diff(counts.dropna().to_numpy(float))
    falls, rises = -steps[steps < 0], steps[steps > 0]
    if not rises.size:
        return not falls.size
    return bool(falls.size <= max(1, len(steps) / 6) and falls.sum() <= rises.sum() / 8) or bool(
        len(steps) >= 20 and falls.size <= len(steps) / 20 and len(rises) >= len(steps) / 2
    )


def is_named_new(counts: pd.Series) -> bool:
    """Whether its name says that it is of new counts."""
    return bool(_NEW.search(str(counts.name)))


def look_like_totals(counts: pd.Series) -> bool:
    """New counts also rise for a while, but faster and faster. A model's, which are not whole, are never doubted."""
    values = counts.dropna().to_numpy(float)
    if len(values) < 5 or (values % 1).any() or values[-1] <= values[0] or is_named_new(counts):
        return False
    if not hardly_falls(counts):
        return False
    if _TOTAL.search(str(counts.name)) and "made_by" not in counts.attrs:
        return True
    if len(values) < 8 or len(set(values)) < 5:
        return False
    *earlier, last = (part.mean() for part in np.array_split(np.diff(values), max(3, len(values) // 7)))
    return bool(last <= 1.1 * max(earlier))


def look_like_new_counts(counts: pd.Series) -> bool:
    """Whether they fall too often to be running totals."""
    steps = np.diff(counts.dropna().to_numpy(float))
    return is_named_new(counts) or bool((steps < 0).sum() >= 2 and not hardly_falls(counts))
