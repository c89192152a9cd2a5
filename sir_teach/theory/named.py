"""The names by which people mean a scenario's numbers, such as R0 and beta@30, for `fit`, `sweep` and `explore`."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, Literal

import numpy as np

from ..engine.errors import InputError, amount, listing
from ..engine.rate import spelt
from ..engine.scenario import Scenario, checked_parameter, not_settable
from ..engine.schedule import Parameter, Schedule, value_on
from ..engine.trigger import PIECES, Trigger
from .reproduction import basic_number, betas_for

DURATIONS = {"infectious_days": "gamma", "latent_days": "sigma", "immune_days": "omega"}
DERIVED = {"R0": "beta", **DURATIONS}

Columns = dict[str, list[Any]]
# From a date to the time at which it starts.
Calendar = Callable[[date], float]


@dataclass(frozen=True)
class Meaning:
    """What a name sets: all of a parameter or an initial count, or one `piece` of a schedule or a trigger."""

    kind: Literal["whole", "piece", "duration", "R0"]
    of: str
    piece: float | str | None = None


def meanings_of(
    scenario: Scenario, names: Iterable[Any], kind: str, others: Iterable[str] = (), calendar: Calendar | None = None
) -> dict[str, Meaning]:
    """A model's own names come first. Beside a piece such as beta@30, plain beta means the piece from day 0."""
    meanings = {name: _meaning(scenario, name, kind, others, calendar) for name in names}
    in_pieces = {each.of for each in meanings.values() if each.kind == "piece"}
    for name, each in meanings.items():
        if each.kind == "whole" and each.of in in_pieces:
            meanings[name] = Meaning("piece", each.of, "off" if each.of in scenario.triggers else 0.0)
    for place, (name, each) in enumerate(meanings.items()):
        for other, theirs in list(meanings.items())[:place]:
            if _clash(scenario, each, theirs) or _clash(scenario, theirs, each):
                raise InputError(f"{other} and {name} would both set {each.of}. Choose one of them.")
    return meanings


def idle_pieces(scenario: Scenario, meanings: Mapping[str, Meaning], what_ends: str = "the run ends") -> list[str]:
    """A sentence for each piece that can hardly matter.

    It starts too late, as when a scenario in weeks is given one in days. Or it is a rounding of a switch that ends it.
    """
    doubts = []
    for name, each in meanings.items():
        if not isinstance(start := each.piece, float):
            continue
        if start >= scenario.days:
            end = scenario.when(scenario.days)
            doubts.append(f"{name} changes nothing: it starts {scenario.when(start)}, and {what_ends} {end}.")
        schedule = scenario.params[each.of]
        if not isinstance(schedule, Schedule) or start in schedule.days:
            continue
        last_digit = 10.0 ** -len(f"{start:g}".partition(".")[2])
        for day in schedule.days:
            if start < day < start + 0.999 * last_digit and Meaning("piece", each.of, day) not in meanings.values():
                doubts.append(
                    f"{name} lasts only until {each.of} switches again, {scenario.when(f'{day:g}')}. "
                    f"For the value from then on, name {each.of}@{day:g}."
                )
    return doubts


def value_of(scenario: Scenario, name: str, meaning: Meaning) -> Parameter:
    """What a name stands at now."""
    value = {**scenario.params, **scenario.initial}[meaning.of]
    if meaning.kind == "R0":
        return amount(basic_number(scenario).value, "R₀")
    if meaning.kind == "duration":
        if not isinstance(value, float) or value == 0:
            raise InputError(f"{name} needs {meaning.of} to be one number above zero. Use {meaning.of} instead.")
        return scenario.days_per_unit / value
    if isinstance(meaning.piece, str):
        return float(getattr(value, meaning.piece))
    return value(meaning.piece) if meaning.piece is not None and isinstance(value, Schedule) else value


def with_values(scenario: Scenario, meanings: Mapping[str, Meaning], values: Mapping[str, Any]) -> Scenario:
    """The scenario with a value for each name."""
    changes = changes_for(scenario, meanings, {name: [value] for name, value in values.items()})
    return scenario.replace(**{name: value for name, (value,) in changes.items()})


def changes_for(scenario: Scenario, meanings: Mapping[str, Meaning], columns: Mapping[str, Sequence[Any]]) -> Columns:
    """From a column of values for each name to the columns of the parameters and initial counts that they set.

    R0 goes last, since it depends on all the others. It scales the pieces of beta that are not named.
    """
    changes: Columns = {}
    pieces: dict[str, dict[Any, list[float]]] = {}
    wanted = None
    for name, values in columns.items():
        each = meanings[name]
        if each.kind == "whole" and each.of in scenario.params:
            changes[each.of] = [checked_parameter(scenario.model, name, value) for value in values]
            continue
        numbers = [amount(value, name, positive=each.kind == "duration") for value in values]
        if each.kind == "whole":
            changes[each.of] = numbers
        elif each.kind == "duration":
            changes[each.of] = [scenario.days_per_unit / days for days in numbers]
        elif each.kind == "piece":
            pieces.setdefault(each.of, {})[each.piece] = numbers
        else:
            wanted = np.array(numbers)
    for name, own in pieces.items():
        changes[name] = _with_pieces([scenario.params[name]], own)
    if wanted is not None:
        scaled = _scaled(scenario.params["beta"], betas_for(scenario, changes, wanted).tolist())
        changes["beta"] = _with_pieces(scaled, pieces["beta"]) if "beta" in pieces else scaled
    return changes


def _meaning(scenario: Scenario, name: Any, kind: str, others: Iterable[str], calendar: Calendar | None) -> Meaning:
    own = [*scenario.params, *scenario.initial]
    derived = [each for each, rate in DERIVED.items() if rate in scenario.params]
    if isinstance(name, str):
        whole, has_piece, piece = (part.strip() for part in spelt(name).partition("@"))
        if whole in own and not has_piece:
            return Meaning("whole", whole)
        if whole in derived and not has_piece:
            meaning = Meaning("R0" if whole == "R0" else "duration", DERIVED[whole])
            if whole != "R0" and not isinstance(scenario.params[meaning.of], float):
                value_of(scenario, whole, meaning)  # which says why not
            return meaning
        if whole in scenario.params:
            return Meaning("piece", whole, _piece(scenario, whole, piece, calendar))
        if whole in derived:
            raise InputError(f"{whole} has one value. To set the rate from a day on, use {DERIVED[whole]}@{piece}.")
        if whole == "R0":
            raise InputError(f"R0 is set through beta, which {scenario.model.name} lacks. Vary its own rate instead.")
    raise not_settable(scenario.model, name, kind, [*scenario.params, *derived, *scenario.initial, *others])


def _piece(scenario: Scenario, name: str, piece: str, calendar: Calendar | None) -> float | str:
    if name in scenario.triggers:
        if piece not in PIECES:
            choices = listing((f"{name}@{each}" for each in PIECES), "or")
            raise InputError(f"{name} has a trigger, so its numbers are {choices}, and not {name}@{piece}.")
        return piece
    with suppress(ValueError):
        if 0 <= (day := float(piece)) < math.inf:
            return _switch_meant(scenario.params[name], day)
    try:
        start = date.fromisoformat(piece)
    except ValueError:
        or_date = f", or a date, year first: {name}@2031-04-12" if calendar else ""
        raise InputError(
            f"{name}@{piece} is not understood. After the @ comes the {scenario.unit} on which a value starts: "
            f"{name}@30{or_date}."
        ) from None
    if calendar is None:
        raise InputError(
            f"Only a fit to dated counts knows which {scenario.unit} {start} is. Give its number, as in {name}@30. "
            f'After such a fit, best.scenario.params["{name}"] shows it.'
        )
    return calendar(start)


def _switch_meant(parameter: Parameter, day: float) -> float:
    """Sliders and errors name a switch by six figures, so beta@20.4286 is the one in week 20 3/7."""
    days = parameter.days if isinstance(parameter, Schedule) else ()
    alike = [each for each in days if f"{each:g}" == f"{day:g}"]
    return alike[0] if len(alike) == 1 else day


def _clash(scenario: Scenario, one: Meaning, other: Meaning) -> bool:
    if one.of != other.of:
        return False
    if one.kind == "R0" and other.kind == "piece":
        return other.piece == _first_piece(scenario)
    return one.kind == "duration" or one == other or (one.kind == "R0" and other.kind == "whole")


def _first_piece(scenario: Scenario) -> float | str:
    """The piece of beta that gives R0."""
    return "off" if "beta" in scenario.triggers else 0.0


def _with_pieces(parameters: list[Parameter], pieces: Mapping[Any, list[float]]) -> list[Parameter]:
    """`parameters` has one for each row of the pieces, or one for them all."""
    changed: list[Parameter] = []
    for row, values in enumerate(zip(*pieces.values(), strict=True)):
        before, new = parameters[row % len(parameters)], dict(zip(pieces, values, strict=True))
        if isinstance(before, Trigger):
            changed.append(replace(before, **new))  # type: ignore[arg-type]
        else:
            old = dict(zip(before.days, before.values, strict=True)) if isinstance(before, Schedule) else {0.0: before}
            changed.append(Schedule(old | new))
    return changed


def _scaled(beta: Parameter, firsts: list[float]) -> list[Parameter]:
    """beta with each of some other first pieces. A schedule or a trigger keeps its shape."""
    before = beta.off if isinstance(beta, Trigger) else value_on(0, beta)

    def starting_at(first: float) -> Parameter:
        if math.isclose(first, before, rel_tol=1e-11):  # so that 0.3 does not come back as 0.29999999999999993
            return beta
        if isinstance(beta, float):
            return first
        scale = first / amount(before, "To set R₀, the first value of beta", positive=True)
        if isinstance(beta, Trigger):
            return replace(beta, on=scale * beta.on, off=scale * beta.off)
        return Schedule({day: scale * beta(day) for day in beta.days})

    return [starting_at(first) for first in firsts]
