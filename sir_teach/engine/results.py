"""What the solvers give back."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from .errors import InputError, unknown
from .model import Array
from .scenario import Scenario, settable
from .schedule import Schedule

if TYPE_CHECKING:
    import pandas as pd


# From a scenario, its counts and its flows to the same result with more rows, or None if it has enough.
Finer = Callable[[Scenario, Array, Array], Any]


def itself(scenario: Scenario, member: int) -> Scenario:
    """What every run of a scenario with no triggers comes to."""
    return scenario


class Event(NamedTuple):
    """One person takes one flow at time `t`, which leaves the compartments at `state`."""

    t: float
    flow: str
    state: dict[str, int]


class Result:
    """Compartments and flows over time. Time is always the last axis of an array."""

    def __init__(
        self,
        scenario: Scenario,
        method: str,
        t: Array,
        counts: Array,
        moved: Array,
        axes: Mapping[str, Sequence[Any]] | None = None,
        finer: Finer | None = None,
    ) -> None:
        """`counts` is (compartment, *axes, time), and `moved` is (flow, *axes, interval)."""
        self.scenario = scenario
        self.method = method
        self.axes = dict(axes or {})
        self._t, self._counts, self._moved = t, counts, moved
        self._finer = finer
        self.as_scheduled: Callable[[int], Scenario] = partial(itself, scenario)
        """For each of its runs in turn, the scenario with its triggers replaced by what they came to."""
        self.around_pulses: tuple[Array, Array] | None = None
        """The day of each pulse twice, and the counts just before and just after it, which no row need show."""

    @property
    def t(self) -> Array:
        """The day of each row."""
        return self._t.copy()

    def __getitem__(self, compartment: str) -> Array:
        """The people in a compartment, in a total, or in all for "N"."""
        model = self.scenario.model
        first, *others = (self._counts[model.index(part)] for part in model.parts(compartment))
        return np.asarray(sum(others, np.array(first, order="C")))

    def __iter__(self) -> Iterator[str]:
        return iter(self.scenario.model.compartments)

    def incidence(self, flow: str) -> Array:
        """The people who took a flow between t[k] and t[k + 1]. Flows that share a name are added."""
        model = self.scenario.model
        names = [each.name for each in model.flows]
        if not isinstance(flow, str) or flow not in names:
            raise unknown(model.name, "flow", flow, names)
        return self.moved_along([name == flow for name in names])

    def moved_along(self, chosen: Sequence[bool]) -> Array:
        """The same for the flows that are chosen by their place in the model."""
        return np.asarray(self._moved[list(chosen)].sum(axis=0))

    def schedule(self, parameter: str) -> Any:
        """The Schedule that a parameter followed, which for a Trigger gives the days on which it switched.

        For several runs it is an array of them, in the shape of their peaks.
        """
        name = settable(self.scenario.model, parameter, "parameter", self.scenario.params)
        found = np.empty(self._counts.shape[1:-1], dtype=object)
        for member in range(found.size):
            value = self.as_scheduled(member).params[name]
            found.flat[member] = Schedule({0: value}) if isinstance(value, float) else value
        return found[()]

    def in_detail(self) -> Self:
        """The same result, with more rows if these are too far apart to show its curves."""
        return (self._finer and self._finer(self.scenario, self._counts, self._moved)) or self

    def peak(self, compartment: str) -> tuple[Any, Any]:
        """The day and the height of a compartment's highest row, or of its count on either side of a pulse."""
        t, values = self._t, self[compartment]
        if self.around_pulses is not None:
            days, counts = self.around_pulses
            t = np.concatenate([t, days])
            values = np.concatenate([values, counts[self._weights(compartment)].sum(axis=0)], axis=-1)
            in_order = np.argsort(t, kind="stable")
            t, values = t[in_order], values[..., in_order]
        return t[np.nanargmax(values, axis=-1)], np.nanmax(values, axis=-1)

    def to_frame(self, flows: bool = False) -> "pd.DataFrame":
        """A table with a column for each compartment and total, and a row for each day of each run.

        With `flows`, each flow has a column too: the people who took it since the row before, which `fit` can read.
        """
        import pandas as pd

        index: pd.Index = pd.Index(self._t, name="t")
        if self.axes:
            labels = [[v if np.isscalar(v) else repr(v) for v in values] for values in self.axes.values()]
            index = pd.MultiIndex.from_product([*labels, index], names=[*self.axes, "t"])
        columns = {name: self[name] for name in [*self, *self.scenario.model.totals]}
        for name in dict.fromkeys(flow.name for flow in self.scenario.model.flows) if flows else ():
            before_the_start = np.full((*self._moved.shape[1:-1], 1), np.nan)
            header = f"{name} (flow)" if name in columns else name
            columns[header] = np.concatenate([before_the_start, self.incidence(name)], axis=-1)
        return pd.DataFrame({header: values.ravel() for header, values in columns.items()}, index=index)

    def _weights(self, compartment: str) -> Array:
        return self.scenario.model.weights(compartment)

    def __repr__(self) -> str:
        size = " × ".join(f"{len(values):,} {name}" for name, values in [*self.axes.items(), ("t", self._t)])
        return f"<{type(self).__name__} of {self.scenario.model.name} ({self.method}): {size}>"


class Run(Result):
    """One solution, from `solve`."""

    def __init__(
        self,
        scenario: Scenario,
        method: str,
        t: Array,
        counts: Array,
        moved: Array,
        find_peak: Callable[[Scenario, tuple[float, ...]], tuple[float, float]] | None = None,
        finer: Finer | None = None,
    ) -> None:
        super().__init__(scenario, method, t, counts, moved, None, finer)
        self._find_peak = find_peak

    def peak(self, compartment: str) -> tuple[float, float]:
        """The day and height of the maximum: the true one if adaptive, or else the highest row or side of a pulse."""
        if self._find_peak is not None:
            return self._find_peak(self.scenario, tuple(self._weights(compartment)))
        day, height = super().peak(compartment)
        return float(day), float(height)


class Sweep(Result):
    """A grid of solutions, from `sweep`."""

    def __init__(
        self,
        scenario: Scenario,
        t: Array,
        counts: Array,
        moved: Array,
        axes: Mapping[str, Sequence[Any]],
        find_peaks: Callable[[Array], Array],
        finer: Finer | None,
    ) -> None:
        super().__init__(scenario, "adaptive", t, counts, moved, axes, finer)
        self._find_peaks = find_peaks

    def peak(self, compartment: str) -> tuple[Array, Array]:
        """The day and height of each solution's true maximum, as two arrays in the shape of the grid."""
        days, heights = self._find_peaks(self._weights(compartment)).reshape(2, *self._counts.shape[1:-1])
        return days, heights


class Runs(Result):
    """Stochastic runs, from `sample`."""

    def __init__(
        self,
        scenario: Scenario,
        method: str,
        moved: Array,
        replay: Callable[[], Iterator[Event]] | None,
        finer: Finer | None,
        jumps: Array | None = None,
    ) -> None:
        """`jumps` is what pulses changed, by (compartment, run, row)."""
        counts = np.zeros((len(scenario.initial), moved.shape[1], moved.shape[2] + 1), dtype=np.int64)
        for count, start, changes in zip(counts, scenario.initial.values(), scenario.model.changes.T, strict=True):
            count[:, 0] = start
            for flow in np.flatnonzero(changes):
                (np.add if changes[flow] > 0 else np.subtract)(count[:, 1:], moved[flow], out=count[:, 1:])
        if jumps is not None:
            counts += jumps
        np.cumsum(counts, axis=-1, out=counts)
        days = np.arange(moved.shape[2] + 1.0) / (moved.shape[2] // scenario.days)
        super().__init__(scenario, method, days, counts, moved, {"run": range(moved.shape[1])}, finer)
        self._replay = replay

    def events(self) -> Iterator[Event]:
        """The events of a single exact run, one by one."""
        if self.scenario.pulses:
            raise InputError("An event moves one person, and a pulse moves many. Read its effect from the counts.")
        if self._replay is None:
            raise InputError(
                "Only a single exact run can list its events. Use sample(scenario, runs=1, seed=...).events()."
            )
        return self._replay()
