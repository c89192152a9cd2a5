"""The unit of time that a scenario's rates and times are in."""

from .errors import unknown

DAYS_IN = {"hour": 1 / 24, "day": 1.0, "week": 7.0, "month": 365 / 12, "year": 365.0}


def checked_unit(unit: object) -> str:
    """The unit in the singular: "year" for "Years"."""
    name = unit.strip().lower().removesuffix("s") if isinstance(unit, str) else ""
    if name not in DAYS_IN:
        raise unknown("A scenario", "unit", unit, DAYS_IN)
    return name


def when(unit: str, time: float | str) -> str:
    """'on day 4', or 'in year 2.5'."""
    shown = time if isinstance(time, str) else f"{time:.4g}"
    return f"{ {'day': 'on', 'hour': 'at'}.get(unit, 'in') } {unit} {shown}"
