"""Put each observed series on the scenario's clock. All dated series share one calendar."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from ..engine.errors import InputError, quoted, unknown
from ..engine.labels import by_label
from ..engine.model import Array, Model
from ..engine.rate import spelt
from ..engine.scenario import Scenario
from ..engine.units import DAYS_IN
from .periods import ENDING, STARTING, Periods, day_numbers, periods_of
from .series import as_series, name_days
from .totals import batch_reports, look_like_new_counts, look_like_totals


@dataclass(frozen=True)
class Observed:
    """A compartment is counted at each of its `ends`, and a flow from each of its `starts` until then."""

    counts: pd.Series
    """As they were given."""
    ends: Array
    starts: Array | None
    period: str


def is_count(model: Model, name: str) -> bool:
    """Whether a name is that of a compartment or a total, and not of a flow."""
    return spelt(name) in (*model.compartments, *model.totals) or (
        name == "N" and all(f.name != "N" for f in model.flows)
    )


def on_one_clock(scenario: Scenario, observations: Mapping[str, Any]) -> tuple[dict[str, Observed], list[str]]:
    """The series by name, and any doubts about how they were meant."""
    model, doubts = scenario.model, list[str]()
    if isinstance(observations, pd.DataFrame):
        names = [*model.compartments, *model.totals, *{flow.name for flow in model.flows}]
        observations = by_label(observations, names)
    if not isinstance(observations, Mapping) or not observations:
        raise InputError(f'Give the observations by name, as in {{"I": in_bed}}, not as {quoted(observations)}.')
    with_blanks = {name: _checked(model, name, counts) for name, counts in observations.items()}
    series = {name: counts.dropna() for name, counts in with_blanks.items()}
    periods = {name: periods_of(counts) for name, counts in series.items()}
    # Time 0 is where the first period starts, even if its count is blank.
    # A compartment's first date is day 1, as a daily flow's is.
    origins: dict[str, float] = {}
    for name, each in [*periods.items(), *((name, periods_of(counts)) for name, counts in with_blanks.items())]:
        first = each.ends[0] - 1 if is_count(model, name) and each.counted_in == "date" else each.starts[0]
        origins[each.counted_in] = min(first, origins.get(each.counted_in, first))
    doubts += _unplaced_weeks(model, series, periods)

    observed = {}
    for name, counts in series.items():
        starts, ends, period = _times(scenario, name, counts, periods[name], origins, doubts)
        if ends[0] < 0:
            raise InputError(f"The observations of {name} start on {name_days(counts.index[:1])}, before day 0.")
        if not is_count(model, name) and starts[0] < -1e-9:
            raise InputError(_starts_too_early(name, period, scenario.unit))
        observed[name] = Observed(counts, ends, None if is_count(model, name) else np.maximum(starts, 0), period)
        doubts += _doubts(scenario, name, observations[name], counts)
    return observed, list(dict.fromkeys(doubts))


def time_of_date(scenario: Scenario, series: Mapping[str, Observed], day: date) -> float:
    """When a date starts, on the clock of some observations."""
    dated = {name: each for name, each in series.items() if isinstance(each.counts.index, pd.DatetimeIndex)}
    if not dated:
        raise InputError(f"The counts have no dates, so {day} has no place among them. Give the {scenario.unit}.")
    for name, each in dated.items():
        is_unsaid = each.starts is not None and each.counts.index.name not in (STARTING, ENDING)
        if is_unsaid and each.period not in ("day", "month", "quarter", "year"):
            raise InputError(
                f"Where {day} falls depends on whether each count of {name} starts or ends on its date. Say which, "
                f'with counts.rename_axis("{STARTING}") or counts.rename_axis("{ENDING}").'
            )
    first = next(iter(dated.values()))
    days_later = day_numbers(np.array([day]))[0] - 1 - periods_of(first.counts).ends[0]
    time = round(float(first.ends[0] + days_later / scenario.days_per_unit), 12)
    if time < 0:
        raise InputError(f"{day} is before the counts start. To fit the first value, name it without a date.")
    return time


def _unplaced_weeks(model: Model, series: dict[str, pd.Series], periods: dict[str, Periods]) -> Iterator[str]:
    """Whether a week starts or ends on its date matters only beside a series of another kind."""
    dated = [name for name, each in periods.items() if each.counted_in == "date"]
    if len({(periods[name].name, is_count(model, name)) for name in dated}) < 2:
        return
    for name in dated:
        is_unsaid = series[name].index.name not in (STARTING, ENDING) and not is_count(model, name)
        if is_unsaid and periods[name].name in ("week", "fortnight"):
            yield (
                f"Each count of {name} is taken to end on its date, which sets it against the other series. Say which "
                f'it does, with counts.rename_axis("{STARTING}") or counts.rename_axis("{ENDING}").'
            )


def _checked(model: Model, name: str, counts: Any) -> pd.Series:
    flows = [flow.name for flow in model.flows]
    if not is_count(model, name) and name not in flows:
        raise unknown(model.name, "compartment or flow", name, [*model.compartments, *model.totals, *flows])
    series = as_series(counts, f"The observations of {name}")
    if (series < 0).any():
        raise InputError(f"The observations of {name} are negative on {name_days(series.index[series < 0])}.")
    return series


def _times(
    scenario: Scenario, name: str, counts: pd.Series, periods: Periods, origins: dict[str, float], doubts: list[str]
) -> tuple[Array, Array, str]:
    kind, unit = periods.counted_in, scenario.unit
    if kind == "day" and counts.index.name != "day" and unit != "day":  # bare numbers are in the scenario's unit
        ends = counts.index.to_numpy(float)
        stated = "period" in counts.attrs
        length = periods.length / DAYS_IN[unit] if stated else np.median(np.diff(ends)) if len(ends) > 1 else 1
        return ends - length, ends, unit if np.isclose(length, 1) else f"{length:.3g} {unit}s"

    origin = origins[kind] if kind in ("date", "year") else 0
    starts, ends = periods.starts - origin, periods.ends - origin
    is_as_long_as_the_index = scenario.days < min(2 * ends[-1] / DAYS_IN.get(kind, 1) + 2, ends[-1] / 2)
    if kind in ("week", "month", "year") and unit == "day" and is_as_long_as_the_index:
        doubts.append(
            f"The counts are by {kind}, and the scenario lasts only {scenario.days:g} days. So each of its days is "
            f'taken for a {kind}, and every rate is per {kind}. Give it unit="{kind}", or days={ends[-1]:.0f} for '
            "rates per day."
        )
        unit = kind
    gaps = np.diff(ends)
    is_unsaid = periods.name == "day" and "period" not in counts.attrs and not is_count(scenario.model, name)
    if is_unsaid and len(gaps) > 1 and (step := np.median(gaps)) != 1 and np.mean(np.isclose(gaps, step)) > 0.7:
        doubts.append(
            f"The counts of {name} are {step:g} days apart, and each is taken for one day's. If each is the total "
            f'since the one before, first set counts.attrs["period"] = {step:g}.'
        )
    return starts / DAYS_IN[unit], ends / DAYS_IN[unit], periods.name


def _starts_too_early(name: str, period: str, unit: str) -> str:
    if period == "day" == unit:
        return (
            f"The count of {name} for a day covers the 24 hours up to it, so the first can be day 1. "
            "Number the days from 1, as in pd.Series(counts, index=range(1, len(counts) + 1))."
        )
    return (
        f"Each count of {name} covers the {period} up to its time, so the first would start before the scenario does. "
        f"Label each count by the end of its {period}, by adding one {period} to the index."
    )


def _doubts(scenario: Scenario, name: str, given: Any, counts: pd.Series) -> list[str]:
    model, doubts = scenario.model, []
    # A Series that was given no index may be a run's own, which does start on day 0.
    index = getattr(given, "index", None)  # dropping blanks may change the kind of an index
    is_unlabelled = isinstance(index, pd.RangeIndex) and index.start == 0 and index.step == 1
    is_a_run = counts.iloc[0] == scenario.initial.get(name) or (counts % 1).any()
    if isinstance(given, list | tuple | np.ndarray) or (is_unlabelled and not is_a_run):
        doubts.append(
            f"The counts of {name} have no days, so the first is taken for day 0. If it is for day 1, give "
            "pd.Series(counts, index=range(1, len(counts) + 1))."
        )
    if not is_count(model, name):
        if look_like_totals(counts):
            advice = "If so, give sir_teach.data.new_counts(counts, cumulative=True)."
            doubts.append(f"{name} is a flow, but its counts hardly ever fall, like running totals. {advice}")
        if (batches := batch_reports(counts)).size:
            advice = "If so, give counts[counts > 0], with the reports' own period."
            doubts.append(f"{name} seems to be reported in batches, as on {name_days(batches)}. {advice}")
    elif (model.changes @ model.weights(name) >= 0).all() and name != "N" and look_like_new_counts(counts):
        advice = "If so, name the flow into it, or give counts.cumsum()."
        doubts.append(f"{name} can only grow, but its counts look like new ones and not running totals. {advice}")
    if "spread_from" in counts.attrs:
        period = counts.attrs["spread_from"]
        doubts.append(
            f"The days of {name} were spread from counts by {period}, so the intervals are too narrow. Fit those."
        )
    return doubts
