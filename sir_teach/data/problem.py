"""A scenario, some observations and the numbers that are free to change."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..engine.errors import InputError, quoted, unknown
from ..engine.model import Array, Model
from ..engine.rate import spelt
from ..engine.scenario import Scenario, require_scenario, settable
from ..engine.schedule import Schedule
from ..engine.solvers.adaptive import integrate, starting_state, within_budget
from ..engine.solvers.stacked import integrate_many
from .series import as_series, name_days


def is_count(model: Model, name: str) -> bool:
    """Whether a name is that of a compartment or a total, and not of a flow."""
    return spelt(name) in (*model.compartments, *model.totals) or (
        name == "N" and all(f.name != "N" for f in model.flows)
    )


class Problem:
    """Checks a request to fit, and predicts the observations for any values of the free numbers."""

    def __init__(self, scenario: Scenario, observations: Mapping[str, Any], free: Iterable[str]) -> None:
        require_scenario(scenario, "fit")
        if not isinstance(observations, Mapping) or not observations:
            raise InputError(f'Give the observations by name, as in {{"I": in_bed}}, not as {quoted(observations)}.')
        model = scenario.model
        flows = [flow.name for flow in model.flows]
        self.series = {name: self._checked(name, counts, scenario, flows) for name, counts in observations.items()}
        self.observed = np.concatenate([series.to_numpy() for series in self.series.values()])
        days = [series.index.to_numpy(float) for series in self.series.values()]
        self._times = np.unique(np.concatenate([*days, *(np.maximum(each - 1, 0) for each in days)]))
        self.scenario = scenario.replace(days=max(scenario.days, math.ceil(self._times[-1])))
        self._readers = []
        for name, on in zip(self.series, days, strict=True):
            is_compartment = is_count(model, name)
            counts = model.weights(name) if is_compartment else np.zeros(len(model.compartments))
            columns = [*counts, *(not is_compartment and flow == name for flow in flows)]
            before = None if is_compartment else self._times.searchsorted(on - 1)
            self._readers.append((np.array(columns, dtype=float), self._times.searchsorted(on), before))

        numbers = {**scenario.params, **scenario.initial}
        asked = [free] if isinstance(free, str) else free
        self.free = list(dict.fromkeys(settable(model, name, "parameter or compartment", numbers) for name in asked))
        if not self.free:
            raise InputError('Name at least one number to fit, as in free=["beta"].')
        for name in self.free:
            if isinstance(numbers[name], Schedule):
                raise InputError(f"{name} has a schedule, and only a single number can be fitted. Give it a number.")
        self.start = np.array([numbers[name] for name in self.free])

    def at(self, values: Iterable[float]) -> Scenario:
        """The scenario with these values of the free numbers."""
        return self.scenario.replace(**dict(zip(self.free, map(float, values), strict=True)))

    def predict(self, values: Iterable[float]) -> Array:
        """What the model expects for each observation."""
        scenario = self.at(values).replace(days=max(1, math.ceil(self._times[-1])))
        start = starting_state(scenario.model, list(scenario.initial.values()))
        return self._read(integrate(scenario.model, scenario.stages(), start, self._times, within_budget(scenario)))

    def predict_many(self, values: Array) -> Array:
        """The same for each row of values, solved as one system. Only parameters may be free."""
        scenario = self.scenario.replace(days=max(1, math.ceil(self._times[-1])))
        varied = dict(zip(self.free, values.T, strict=True))
        stages = [
            replace(
                stage, values=tuple(varied.get(name, v) for name, v in zip(scenario.params, stage.values, strict=True))
            )
            for stage in scenario.stages()
        ]
        start = starting_state(scenario.model, np.tile(list(scenario.initial.values()), (len(values), 1)))
        return self._read(integrate_many(scenario.model, stages, start, self._times, within_budget(scenario))).T

    def _read(self, rows: Array) -> Array:
        return np.concatenate(
            [(rows[now] - (0 if before is None else rows[before])) @ columns for columns, now, before in self._readers]
        )

    @staticmethod
    def _checked(name: str, counts: Any, scenario: Scenario, flows: list[str]) -> pd.Series:
        model = scenario.model
        if not is_count(model, name) and name not in flows:
            raise unknown(model.name, "compartment or flow", name, [*model.compartments, *model.totals, *flows])
        series = as_series(counts, f"The observations of {name}").dropna()
        if isinstance(series.index, pd.DatetimeIndex):
            if scenario.unit != "day":
                raise InputError(
                    f"The observations of {name} are by date, and the scenario's time is in {scenario.unit}s. "
                    f"Index them by the {scenario.unit}s since its start, or give the scenario rates per day."
                )
            series.index = (series.index - series.index[0]).days + 1
        if (series < 0).any():
            raise InputError(f"The observations of {name} are negative on {name_days(series.index[series < 0])}.")
        if series.index[0] < 0:
            raise InputError(f"The observations of {name} start on day {series.index[0]:g}, before day 0.")
        if not is_count(model, name) and series.index[0] < 1:
            raise InputError(
                f"The count of {name} for a day covers the 24 hours up to it, so the first can be day 1. "
                "Number the days from 1, as in pd.Series(counts, index=range(1, len(counts) + 1))."
            )
        return series
