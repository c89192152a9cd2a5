"""Lesson 10: R_t in South Korea, or from a student's own cases."""

from typing import Any

from ...data import daily_counts, outbreak
from ..panel import Panel
from ..rt import rt_of_own_cases, rt_panel


def rt_from_cases(daily_cases: Any = None) -> Panel:
    """R_t from a series of daily cases. With none, it shows South Korea, with both estimates."""
    if daily_cases is not None:
        return rt_of_own_cases(daily_cases)
    korea = outbreak("korea")
    cases, removals = daily_counts(korea["confirmed"]), daily_counts(korea["released"] + korea["deaths"])
    measures = {"Distancing begins": "2020-02-29", "It is tightened": "2020-03-22"}
    return rt_panel("Rt in South Korea, 2020", cases[:"2020-04-19"], removals, measures)
