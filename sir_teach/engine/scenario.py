"""A model together with its numbers."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

import numpy as np

from . import limits
from .algebra import evaluate
from .catalog import BUILT_IN
from .errors import InputError, LimitError, amount, listing, quoted, suggestion, unknown, whole
from .labels import by_label
from .model import Array, Model
from .pulse import Jump, Pulse, jump_of
from .rate import parse_rate, spelt
from .schedule import Parameter, Schedule, plain, steady_spans, value_on
from .solvers.compiled import functions
from .trigger import Trigger
from .units import DAYS_IN, checked_unit, when


@dataclass(frozen=True)
class Stage:
    """A stretch of time over which no parameter switches. It unpacks as (start, end, values)."""

    start: float
    end: float
    values: tuple[Any, ...]
    unit: str = "day"
    jumps: tuple[Jump, ...] = ()
    """The pulses at its start. One on a scenario's last day has a stage that takes no time."""

    def __iter__(self) -> Iterator[Any]:
        return iter((self.start, self.end, self.values))

    def after_pulses(self, state: Array) -> Array:
        """A state of the equations, or a row for each of several, once the stage's pulses have come."""
        for jump in self.jumps:
            state = jump.applied(state, jump.expected(state))
        return state


class _ByName(dict[str, Any]):
    """A dict in which µ finds μ."""

    def __missing__(self, name: str) -> Any:
        if spelt(name) == name:
            raise KeyError(name)
        return self[spelt(name)]


@dataclass(frozen=True, init=False, repr=False)
class Scenario:
    """A model, the values of its parameters, who is where on day 0, and how long to follow them.

    With another `unit`, such as "year", every rate is per year, and `days` and every other time are in years.
    """

    model: Model
    params: Mapping[str, Parameter]
    initial: Mapping[str, float]
    days: int
    unit: str
    pulses: tuple[Pulse, ...] = ()

    def __init__(
        self,
        model: Model,
        params: Mapping[str, Parameter],
        initial: Mapping[str, float],
        days: int,
        unit: str = "day",
        pulses: Iterable[Pulse] = (),
    ) -> None:
        if not isinstance(model, Model):
            raise InputError(f"A scenario starts with a model, such as SIR, but was given {quoted(model)}.")
        days = whole(days, "days")
        limits.require(days, limits.DAYS, "days", "Follow the epidemic for fewer days.")
        vars(self).update(
            model=model,
            params=MappingProxyType(_ByName(_checked_params(model, params))),
            initial=MappingProxyType(_ByName(_checked_initial(model, initial))),
            days=days,
            unit=checked_unit(unit),
            pulses=_checked_pulses(model, pulses),
        )

    @property
    def triggers(self) -> dict[str, Trigger]:
        """The parameters that follow the state, by name."""
        return {name: value for name, value in self.params.items() if isinstance(value, Trigger)}

    @property
    def population(self) -> float:
        """N on day 0."""
        return sum(self.initial[name] for name in self.model.counted)

    @property
    def days_per_unit(self) -> float:
        """7 if its rates are per week."""
        return DAYS_IN[self.unit]

    def when(self, time: float | str) -> str:
        """A time in words: 'on day 4', or 'in year 2.5'."""
        return when(self.unit, time)

    def slopes(self, state: Iterable[float], t: float = 0) -> Array:
        """How fast each compartment changes, from the count in each. It is NaN where a rate has no value."""
        return np.array(self._evaluate("slopes", state, t)[: len(self.initial)])

    def event_rates(self, state: Iterable[float], t: float = 0) -> Array:
        """How often each flow moves a person, from the count in each compartment."""
        return np.array(self._evaluate("chances", state, t))

    def _evaluate(self, which: str, state: Iterable[float], t: float) -> tuple[float, ...]:
        counts = np.array(list(state), dtype=float)
        if counts.shape != (len(self.initial),):
            raise InputError(f"A state is a count for each of {listing(self.initial)}, and not {quoted(state)}.")
        with np.errstate(all="ignore"):
            return tuple(getattr(functions(self.model, self.values_on(t), arrays=True), which)(np.float64(t), counts))

    def replace(self, /, **changes: Any) -> "Scenario":
        """A copy with other parameters, initial counts, days or pulses: town.replace(beta=0.5, I=10, days=90)."""
        params, initial = dict(self.params), dict(self.initial)
        days = changes.pop("days", self.days)
        unit = self.unit if "unit" in params or "unit" in initial else changes.pop("unit", self.unit)
        pulses = self.pulses if "pulses" in params or "pulses" in initial else changes.pop("pulses", self.pulses)
        for name, value in changes.items():
            name = settable(self.model, name, "parameter or compartment", [*params, *initial])
            (params if name in params else initial)[name] = value
        return Scenario(self.model, params, initial, days, unit, pulses)

    def with_pulses(self, *pulses: Pulse) -> "Scenario":
        """A copy with these pulses too. Those of one moment come in the order given."""
        return Scenario(self.model, self.params, self.initial, self.days, self.unit, [*self.pulses, *pulses])

    def values_on(self, day: float) -> tuple[float, ...]:
        """The parameters on one day, in the model's order. A trigger's value is known only for day 0."""
        return tuple(value_on(day, self._as_it_starts(value) if day == 0 else value) for value in self.params.values())

    def stages(self) -> list[Stage]:
        """The scenario's time, cut at every switch of a schedule and at every pulse."""
        return self.stages_with(self.params.values())

    def stages_before_switching(self) -> list[Stage]:
        """The same for a solver that follows the triggers itself. Each keeps the value that it starts with."""
        return self.stages_with([self._as_it_starts(value) for value in self.params.values()])

    def stages_with(self, parameters: Iterable[Parameter]) -> list[Stage]:
        """The same with other parameters."""
        parameters = list(parameters)
        return self.cut(parameters, lambda day: tuple(value_on(day, value) for value in parameters))

    def cut(self, parameters: Iterable[Parameter], values_on: Callable[[float], tuple[Any, ...]]) -> list[Stage]:
        """Stages that end wherever one of some parameters switches, or a pulse comes."""
        jumps: dict[float, tuple[Jump, ...]] = {}
        for pulse in self.pulses:
            for day in pulse.days_up_to(self.days):
                jumps[day] = (*jumps.get(day, ()), jump_of(self.model, pulse))
        spans = steady_spans(parameters, self.days, jumps)
        if self.days in jumps:
            spans.append((float(self.days), float(self.days)))
        return [Stage(start, end, values_on(start), self.unit, jumps.get(start, ())) for start, end in spans]

    def _as_it_starts(self, value: Parameter) -> Parameter:
        if not isinstance(value, Trigger):
            return value
        count = float(self.model.weights(value.compartment) @ list(self.initial.values()))
        return value.on if value.is_on(count, value.starts_on) else value.off

    def __hash__(self) -> int:
        return hash((self.model, *self.params.values(), *self.initial.values(), self.days, self.unit, self.pulses))

    def __reduce__(self) -> tuple[Any, ...]:
        return Scenario, (self.model, dict(self.params), dict(self.initial), self.days, self.unit, self.pulses)

    def __repr__(self) -> str:
        model = self.model.name if self.model in BUILT_IN else repr(self.model)
        params = {name: plain(value) for name, value in self.params.items()}
        initial = {name: plain(count) for name, count in self.initial.items() if count}
        unit = "" if self.unit == "day" else f", unit={self.unit!r}"
        pulses = f".with_pulses({', '.join(map(repr, self.pulses))})" if self.pulses else ""
        return f"Scenario({model}, {params}, {initial}, days={self.days}{unit}){pulses}"


def require_scenario(value: object, function: str) -> None:
    """Catch the common slip of passing a model, which has no numbers, in place of a scenario."""
    if not isinstance(value, Scenario):
        given = f"the model {value.name}" if isinstance(value, Model) else quoted(value)
        raise InputError(
            f"{function} needs a scenario, but was given {given}. Make one first, as in "
            'Scenario(SIR, {"beta": 0.3, "gamma": 0.1}, {"S": 199, "I": 1}, days=160).'
        )


def settable(model: Model, name: Any, kind: str, known: Iterable[str]) -> str:
    """One of the known names, as the model spells it."""
    known = list(known)
    if not isinstance(name, str) or spelt(name) not in known:
        raise not_settable(model, name, kind, known)
    return str(spelt(name))


def not_settable(model: Model, name: Any, kind: str, known: Iterable[str]) -> InputError:
    """The error for a name that cannot be given a value: it is unknown, or it is worked out from others."""
    if not isinstance(name, str):
        return unknown(model.name, kind, name, known)
    if name == "N":
        return InputError(
            f"N takes no value: it is the sum of {_some(model.counted)}, at every moment. Leave it out, and set "
            "the size of the population through the initial counts. For a fixed number, use another name, such as N0."
        )
    if name in ("t", "pi"):
        meaning = "the time" if name == "t" else "3.14159..."
        return InputError(f"In a rate, {name} is {meaning} and takes no value. Give your parameter another name.")
    if name == "R0":
        return InputError("R0 follows from the rates. Set beta, or give R0 to sweep, explore or fit.")
    if name == "pulses":
        return InputError(
            'Pulses are added to a scenario, as in town.with_pulses(Pulse(30, "S", "R", share=0.3)). They have no '
            "names to vary, so to compare campaigns, solve a scenario for each."
        )
    if parts := model.totals.get(name):
        return InputError(f"{name} is the total of {_some(parts)}, and takes no value. Set those, such as {parts[0]}.")
    return unknown(model.name, kind, name, known)


def _some(names: tuple[str, ...]) -> str:
    return listing(names if len(names) <= 6 else [*names[:4], f"{len(names) - 4} more"])


def _checked_params(model: Model, params: Mapping[str, Parameter]) -> dict[str, Parameter]:
    params = by_label(params, model.parameters)
    if not isinstance(params, Mapping):
        raise InputError(f'Give the parameters by name, as in {{"beta": 0.3}}, not as {quoted(params)}.')
    params = {settable(model, name, "parameter", model.parameters): value for name, value in params.items()}
    if missing := [name for name in model.parameters if name not in params]:
        flow = next(flow for flow in model.flows if missing[0] in flow.uses)
        typo = suggestion(missing[0], [*params, *model.compartments, *model.totals, "N"])
        raise InputError(
            f"{model.name} needs a value for {listing(missing)}: the rate {quoted(flow.rate)} uses "
            f"{missing[0]!r}.{typo or ' Add it to the parameters.'}"
        )
    ordered = {name: params[name] for name in model.parameters}
    return {name: checked_parameter(model, name, value) for name, value in ordered.items()}


def checked_parameter(model: Model, name: str, value: Any) -> Parameter:
    """A number, a schedule, or a trigger that watches something that the model has."""
    if isinstance(value, Trigger):
        _require_a_count(model, value.compartment)
    if isinstance(value, Mapping):
        raise InputError(f"{name} must be a number. For one that changes, write Schedule({quoted(value)}).")
    return value if isinstance(value, Schedule | Trigger) else amount(value, name)


def _require_a_count(model: Model, watched: str) -> None:
    try:
        model.parts(watched)
    except InputError as error:
        if flow := next((each for each in model.flows if each.name == watched), None):
            raise InputError(
                f"{watched} is a flow, and a trigger watches a number of people. A flow's rate can jump when the "
                "trigger switches, and so switch it straight back. "
                f"Watch a compartment, such as {flow.target or flow.source}."
            ) from None
        raise InputError(
            f'{error} To watch a sum, give the Model a total, such as totals={{"C": ["E", "I"]}}.'
        ) from None


def _checked_pulses(model: Model, pulses: Iterable[Pulse]) -> tuple[Pulse, ...]:
    listed = tuple(pulses) if np.iterable(pulses) else (pulses,)
    for pulse in listed:
        if not isinstance(pulse, Pulse):
            example = 'with_pulses(Pulse(30, "S", "R", share=0.3), ...) or, for a list, with_pulses(*pulses)'
            raise InputError(f"Give each pulse by itself, as in {example}, and not {quoted(pulse)}.")
        jump_of(model, pulse)
    return listed


def _checked_initial(model: Model, initial: Mapping[str, float]) -> dict[str, float]:
    initial = by_label(initial, model.compartments)
    if not isinstance(initial, Mapping):
        raise InputError(f'Give the initial state by name, as in {{"S": 99, "I": 1}}, not {quoted(initial)}.')
    initial = {settable(model, name, "compartment", model.compartments): count for name, count in initial.items()}
    counts = {name: amount(initial.get(name, 0), f"The initial {name}") for name in model.compartments}
    if not any(counts.values()) and not _fills_itself(model):
        raise InputError("The population is empty: every compartment starts at 0. Put some people in one.")
    for name, count in counts.items():
        if 0 < count < limits.SMALLEST_COUNT:
            raise LimitError(
                f"The initial {name} is {count:g}, and the limit is {limits.SMALLEST_COUNT:g}. Use more, or 0."
            )
    limits.require(sum(counts.values()), limits.POPULATION, "people", "Use a smaller population.")
    return counts


def _fills_itself(model: Model) -> bool:
    nobody = dict.fromkeys([*model.compartments, *model.totals], 0.0) | {"N": 0.0}
    inflows = [evaluate(parse_rate(flow.rate), nobody) for flow in model.flows if flow.source is None]
    return any(inflow != 0 for inflow in inflows)
