"""A model together with its numbers."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, NamedTuple

from . import limits
from .catalog import BUILT_IN
from .errors import InputError, LimitError, amount, listing, quoted, suggestion, unknown, whole
from .model import Model
from .schedule import Parameter, Schedule, plain, steady_spans, value_on


class Stage(NamedTuple):
    """A stretch of time over which no parameter switches."""

    start: float
    end: float
    values: tuple[Any, ...]


@dataclass(frozen=True, init=False, repr=False)
class Scenario:
    """A model, the values of its parameters, who is where on day 0, and how long to follow them."""

    model: Model
    params: Mapping[str, Parameter]
    initial: Mapping[str, float]
    days: int

    def __init__(self, model: Model, params: Mapping[str, Parameter], initial: Mapping[str, float], days: int) -> None:
        if not isinstance(model, Model):
            raise InputError(f"A scenario starts with a model, such as SIR, but was given {quoted(model)}.")
        days = whole(days, "days")
        limits.require(days, limits.DAYS, "days", "Follow the epidemic for fewer days.")
        vars(self).update(
            model=model,
            params=MappingProxyType(_checked_params(model, params)),
            initial=MappingProxyType(_checked_initial(model, initial)),
            days=days,
        )

    @property
    def population(self) -> float:
        """N on day 0."""
        return sum(self.initial.values())

    def replace(self, /, **changes: Any) -> "Scenario":
        """A copy with other parameters, initial counts or days: town.replace(beta=0.5, I=10, days=90)."""
        params, initial = dict(self.params), dict(self.initial)
        days = changes.pop("days", self.days)
        for name, value in changes.items():
            if name not in params and name not in initial:
                raise unknown(self.model.name, "parameter or compartment", name, [*params, *initial])
            (params if name in params else initial)[name] = value
        return Scenario(self.model, params, initial, days)

    def values_on(self, day: float) -> tuple[float, ...]:
        """The parameters on one day, in the model's order."""
        return tuple(value_on(day, value) for value in self.params.values())

    def stages(self) -> list[Stage]:
        """The scenario's time, cut at every switch of a schedule."""
        spans = steady_spans(self.params.values(), self.days)
        return [Stage(start, end, self.values_on(start)) for start, end in spans]

    def __hash__(self) -> int:
        return hash((self.model, *self.params.values(), *self.initial.values(), self.days))

    def __reduce__(self) -> tuple[Any, ...]:
        return Scenario, (self.model, dict(self.params), dict(self.initial), self.days)

    def __repr__(self) -> str:
        model = self.model.name if self.model in BUILT_IN else repr(self.model)
        params = {name: plain(value) for name, value in self.params.items()}
        initial = {name: plain(count) for name, count in self.initial.items() if count}
        return f"Scenario({model}, {params}, {initial}, days={self.days})"


def require_scenario(value: object, function: str) -> None:
    """Catch the common slip of passing a model, which has no numbers, in place of a scenario."""
    if not isinstance(value, Scenario):
        given = f"the model {value.name}" if isinstance(value, Model) else quoted(value)
        raise InputError(
            f"{function} needs a scenario, but was given {given}. Make one first, as in "
            'Scenario(SIR, {"beta": 0.3, "gamma": 0.1}, {"S": 199, "I": 1}, days=160).'
        )


def _checked_params(model: Model, params: Mapping[str, Parameter]) -> dict[str, Parameter]:
    if not isinstance(params, Mapping):
        raise InputError(f'Give the parameters by name, as in {{"beta": 0.3}}, not as {quoted(params)}.')
    for name in params:
        if name not in model.parameters:
            raise unknown(model.name, "parameter", name, model.parameters)
    if missing := [name for name in model.parameters if name not in params]:
        flow = next(flow for flow in model.flows if missing[0] in flow.uses)
        typo = suggestion(missing[0], [*params, *model.compartments, "N"])
        raise InputError(
            f"{model.name} needs a value for {listing(missing)}: the rate {quoted(flow.rate)} uses "
            f"{missing[0]!r}.{typo or ' Add it to the parameters.'}"
        )
    ordered = {name: params[name] for name in model.parameters}
    return {name: v if isinstance(v, Schedule) else amount(v, name) for name, v in ordered.items()}


def _checked_initial(model: Model, initial: Mapping[str, float]) -> dict[str, float]:
    if not isinstance(initial, Mapping):
        raise InputError(f'Give the initial state by name, as in {{"S": 99, "I": 1}}, not {quoted(initial)}.')
    for name in initial:
        model.index(name)
    counts = {name: amount(initial.get(name, 0), f"The initial {name}") for name in model.compartments}
    if not any(counts.values()):
        raise InputError("The population is empty: every compartment starts at 0. Put some people in one.")
    for name, count in counts.items():
        if 0 < count < limits.SMALLEST_COUNT:
            raise LimitError(
                f"The initial {name} is {count:g}, and the limit is {limits.SMALLEST_COUNT:g}. Use more, or 0."
            )
    limits.require(sum(counts.values()), limits.POPULATION, "people", "Use a smaller population.")
    return counts
