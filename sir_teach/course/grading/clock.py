"""Times, as course systems write them."""

import re
from datetime import datetime

from dateutil import parser


def read_time(text: str) -> datetime | None:
    """The time as written. None unless the text has a whole date, with no doubt of day and month."""
    if not re.search(r"\d{4}-\d\d-\d\d|[A-Za-z]{3}.*\d{4}", text):
        return None
    try:
        time: datetime = parser.parse(text)
    except (ValueError, OverflowError):
        return None
    return time
