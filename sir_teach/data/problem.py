"""A scenario, some observations and the numbers that are free to change."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from ..engine.errors import InputError, amount, listing, unknown
from ..engine.labels import by_label
from ..engine.model import Array
from ..engine.rate import spelt
from ..engine.scenario import Scenario, Stage, require_scenario
from ..engine.schedule import Schedule
from ..engine.solvers.adaptive import Watch, integrate, starting_state, within_budget
from ..engine.solvers.crossings import as_scheduled
from ..engine.solvers.rough import integrate_roughly
from ..engine.solvers.stacked import integrate_many
from ..engine.trigger import Trigger
from ..theory.named import idle_pieces, meanings_of, value_of, with_values
from .observations import Observed, on_one_clock, time_of_date

REPORTING = "reporting"
Reporting = float | Mapping[str, float] | None


class Problem:
    """Checks a request to fit, and predicts the observations for any values of the free numbers."""

    def __init__(
        self, scenario: Scenario, observations: Mapping[str, Any], free: Iterable[str], reporting: Reporting = None
    ) -> None:
        require_scenario(scenario, "fit")
        self.series, self.doubts = on_one_clock(scenario, observations)
        self.observed = np.concatenate([each.counts.to_numpy() for each in self.series.values()])
        self.end = math.ceil(max(1, *(each.ends[-1] for each in self.series.values())) - 1e-9)
        self.scenario = scenario.replace(days=max(scenario.days, self.end))
        self._short = scenario.replace(days=self.end)
        self._stages = self._short.stages_before_switching()

        numbers = {**scenario.params, **scenario.initial}
        asked = [free] if isinstance(free, str) else list(free)
        self.fits_reporting = REPORTING in asked and REPORTING not in numbers
        self.shares = self._shares(reporting)
        names = [spelt(name) if isinstance(name, str) else name for name in asked]
        if not names:
            raise InputError('Name at least one number to fit, as in free=["beta"].')
        own = [name for name in names if name != REPORTING or not self.fits_reporting]
        others, calendar = [REPORTING] if self.fits_reporting else [], partial(time_of_date, scenario, self.series)
        self.meanings = meanings_of(scenario, own, "parameter or compartment", others, calendar)
        self.doubts += idle_pieces(self._short, self.meanings, "the counts end")
        self.free: list[str] = list(dict.fromkeys(names))
        self.start = np.array([self._start_of(name) for name in self.free], dtype=float)
        self._is_direct = not scenario.triggers and all(each.kind == "whole" for each in self.meanings.values())
        """Whether the free numbers can go straight into the stages, for many rows at once."""
        self._reader = _Reader(scenario, self.series)

    @cached_property
    def informative(self) -> int:
        """How many observations there are, less those that only repeat the scenario's own start."""
        model, initial = self.scenario.model, self.scenario.initial
        repeats = 0
        for name, each in self.series.items():
            if each.starts is None and each.ends[0] == 0 and name not in self.shares:
                is_given = set(model.parts(name)).isdisjoint(self.free)
                repeats += is_given and each.counts.iloc[0] == model.weights(name) @ list(initial.values())
        return len(self.observed) - int(repeats)

    @property
    def spare(self) -> int:
        """The degrees of freedom that are left to measure the noise, or 1 if there are none."""
        return max(1, self.informative - len(self.free))

    def _start_of(self, name: str) -> float:
        if name not in self.meanings:
            return next(iter(self.shares.values()))
        value = value_of(self.scenario, name, self.meanings[name])
        if isinstance(value, Schedule | Trigger):
            pieces = (
                listing(f"{name}@{day:g}" for day in value.days[:3]) if isinstance(value, Schedule) else f"{name}@on"
            )
            raise InputError(
                f"{name} has a {type(value).__name__.lower()}, and only a single number can be fitted. "
                f"Give it a number, or name the pieces to fit, such as {pieces}."
            )
        return value

    def _shares(self, reporting: Reporting) -> dict[str, float]:
        """The share of each series that is reported, for those that are not complete."""
        if reporting is None and not self.fits_reporting:
            return {}
        reporting = by_label(reporting, self.series)
        if not isinstance(reporting, Mapping):
            if len(self.series) > 1:
                example = {next(iter(self.series)): reporting or 0.5}
                raise InputError(f"Say which series is under-reported, as in reporting={example!r}.")
            reporting = dict.fromkeys(self.series, 0.5 if reporting is None else reporting)
        for name in reporting:
            if name not in self.series:
                raise unknown("The observations", "series", name, self.series)
        if self.fits_reporting and len(reporting) != 1:
            raise InputError("The reporting of only one series can be fitted. Name just that one in reporting=.")
        return {name: amount(share, "reporting, a share,", positive=True, most=1) for name, share in reporting.items()}

    def at(self, values: Iterable[float], scenario: Scenario | None = None) -> Scenario:
        """The scenario with these values of the free numbers."""
        chosen = dict(zip(self.free, map(float, values), strict=True))
        if self.fits_reporting:
            del chosen[REPORTING]
        return with_values(scenario or self.scenario, self.meanings, chosen)

    def shares_at(self, values: Array) -> dict[str, Any]:
        """The share reported of each series, for one row of values or for several."""
        fitted = dict.fromkeys(self.shares, values.T[self.free.index(REPORTING)]) if self.fits_reporting else {}
        return dict.fromkeys(self.series, 1.0) | self.shares | fitted

    def split(self, numbers: Array) -> list[Array]:
        """One number for each observation, parted into the series."""
        return np.split(numbers, np.cumsum([len(each.ends) for each in self.series.values()])[:-1])

    def states(self, values: Iterable[float], times: Array, watch: Watch | None = None) -> Array:
        """The compartments and the totals of the flows, at some times."""
        scenario = self.at(values, self._short)
        start = starting_state(scenario.model, list(scenario.initial.values()))
        return integrate(
            scenario.model, as_scheduled(scenario).stages(), start, times, watch or within_budget(scenario)
        )

    def predict(self, values: Iterable[float], watch: Watch | None = None) -> Array:
        """What the model expects for each observation."""
        row = np.array(list(values))
        return self._reader.read(self.states(row, self._reader.times, watch), self.shares_at(row))

    def predict_many(self, values: Array) -> Array:
        """The same for each row of values, solved as one system."""
        return self._many(self._reader, values)

    def predict_roughly(self, values: Array, most_slopes: int) -> Array | None:
        """For a few rows of nearly equal values, sooner. None if they cannot be solved in so many slopes."""
        if self.scenario.triggers:
            return None
        if self._is_direct:
            stages = [self._stages_at(dict(zip(self.free, row, strict=True))) for row in values.tolist()]
        else:
            try:
                stages = [self.at(row, self._short).stages() for row in values]
            except InputError:
                return None
        rows = integrate_roughly(self._short.model, stages, self._starts(values), self._reader.times, most_slopes)
        return None if rows is None else self._reader.read(rows, self.shares_at(values)).T

    def curves(self, name: str, times: Array, values: Array) -> Array:
        """For each row of values, what would be observed of a series at some other times."""
        own = self.series[name]
        starts = None if own.starts is None else np.maximum(times - np.median(own.ends - own.starts), 0)
        return self._many(_Reader(self.scenario, {name: replace(own, ends=times, starts=starts)}), values)

    def _many(self, reader: "_Reader", values: Array) -> Array:
        if not self._is_direct:
            rows = np.stack([self.states(row, reader.times) for row in values], axis=1)
            return reader.read(rows, self.shares_at(values)).T
        stages = self._stages_at(dict(zip(self.free, values.T, strict=True)))
        rows = integrate_many(self._short.model, stages, self._starts(values), reader.times, within_budget(self._short))
        return reader.read(rows, self.shares_at(values)).T

    def _stages_at(self, varied: Mapping[str, Any]) -> list[Stage]:
        names = self._short.params
        return [
            replace(stage, values=tuple(varied.get(name, own) for name, own in zip(names, stage.values, strict=True)))
            for stage in self._stages
        ]

    def _starts(self, values: Array) -> Array:
        counts = np.tile(np.array(list(self._short.initial.values()), float), (len(values), 1))
        for place, name in enumerate(self._short.initial):
            if name in self.free:
                counts[:, place] = values[:, self.free.index(name)]
        return starting_state(self._short.model, counts)


class _Reader:
    """Picks what some series observe out of a solution at `times`."""

    def __init__(self, scenario: Scenario, series: Mapping[str, Observed]) -> None:
        model, self._parts = scenario.model, []
        starts = [each.starts for each in series.values() if each.starts is not None]
        self.times = np.unique(np.concatenate([*starts, *(each.ends for each in series.values())]))
        for name, each in series.items():
            counts = model.weights(name) if each.starts is None else np.zeros(len(model.compartments))
            columns = np.array([*counts, *(each.starts is not None and f.name == name for f in model.flows)], float)
            before = None if each.starts is None else self.times.searchsorted(each.starts)
            self._parts.append((name, columns, self.times.searchsorted(each.ends), before))

    def read(self, rows: Array, shares: Mapping[str, Any]) -> Array:
        parts = [
            (rows[now] - (0 if before is None else rows[before])) @ columns * shares[name]
            for name, columns, now, before in self._parts
        ]
        return np.concatenate(parts)
