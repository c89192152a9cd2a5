"""Large text files. A sample shows the layout, and pandas parses only what is needed."""

import io
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...engine.model import Array

LARGE = 300_000
_HEAD_LINES, _SAMPLED, _BYTES = 100, 400, 30_000


def sample_of(content: bytes) -> bytes:
    """The first and the last lines, and some from all the way through."""
    head, tail, lines_in_head = 0, len(content), 0
    while lines_in_head < _HEAD_LINES and (head < _BYTES or lines_in_head < 5):
        head, lines_in_head = content.find(b"\n", head) + 1 or len(content), lines_in_head + 1
    for _ in range(lines_in_head // 5):
        tail = max(content.rfind(b"\n", head, max(head, tail - 1)) + 1, head)
    # The golden ratio's multiples never fall into step with a table that repeats.
    places = head + np.arange(min(_SAMPLED, 2 * _BYTES * lines_in_head // head)) * 0.618034 % 1 * (tail - head)
    starts = sorted({content.find(b"\n", int(place)) + 1 for place in places} - {0})
    lines = (content[start : content.find(b"\n", start) + 1] for start in starts if start < tail)
    return b"".join([content[:head], *lines, content[tail:]])


def parsed(content: bytes, delimiter: str, width: int, columns: Sequence[int] | None = None) -> Array | None:
    """Some columns of UTF-8 text, with a row for each line. None if pandas does not find just that."""
    try:
        frame = pd.read_csv(
            io.BytesIO(content),
            sep=delimiter,
            header=None,
            names=range(width),
            usecols=columns,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except ValueError:
        return None
    one_row_a_line = len(frame) == content.count(b"\n") + (not content.endswith(b"\n"))
    return frame.to_numpy(copy=True) if one_row_a_line and isinstance(frame.index, pd.RangeIndex) else None
