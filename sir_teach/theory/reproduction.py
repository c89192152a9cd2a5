"""Reproduction numbers of any model."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..engine.errors import InputError, listing, quoted, warn
from ..engine.infection import infection_of
from ..engine.model import Array, Model
from ..engine.results import Run
from ..engine.scenario import Scenario, require_scenario
from ..engine.schedule import value_on
from ..engine.trigger import Trigger
from .disease_free import already_settled, naive_state, origins_of, unplaced, without_infection
from .generations import cases_per_case, steps_in_a_cycle

# Two readings of a model that differ by less than this share would lead to the same conclusions.
_SLIGHT = 0.01
_ROWS_AT_ONCE = 1000
_OWN_STATE = (
    "To choose for yourself, start everyone where they would be before any infection or vaccine, "
    "and use reproduction_number."
)


class BasicNumber(NamedTuple):
    """R0, and what a reader must know about it."""

    value: float
    steps: int
    """The generations in one cycle of transmission. With a vector there are 2, and the classical figure is R0 ** 2."""
    doubt: str


def reproduction_number(scenario: Scenario) -> float:
    """How many people one case infects at the initial state: beta / gamma * S / N for SIR."""
    require_scenario(scenario, "reproduction_number")
    _require_steady_rates(scenario)
    return float(_at(scenario, np.array([list(scenario.initial.values())]).T)[0])


def basic_reproduction_number(scenario: Scenario) -> float:
    """R0: how many people one case infects when nobody is infected or immune.

    With a vector or a reservoir, it is the square root of the figure for a whole cycle, from person to person.
    """
    require_scenario(scenario, "basic_reproduction_number")
    found = basic_number(scenario)
    if found.doubt:
        warn(found.doubt)
    return found.value


def effective_reproduction_number(run: Run) -> Array:
    """R_t on each row of a run: the cases per case, if the state and the rates stayed as they then are."""
    if not isinstance(run, Run):
        raise InputError(f"effective_reproduction_number needs a run from solve, but was given {quoted(run)}.")
    scenario, t, states = run.as_scheduled(0), run.t, np.array([run[name] for name in run])
    values = np.array([scenario.values_on(day) for day in t]).T
    batches = (slice(first, first + _ROWS_AT_ONCE) for first in range(0, len(t), _ROWS_AT_ONCE))
    return np.concatenate([cases_per_case(scenario.model, list(values[:, b]), t[b], states[:, b]) for b in batches])


def basic_number(scenario: Scenario) -> BasicNumber:
    """R0, with any doubt about the state that it is counted in. A doubt that leaves no answer is raised."""
    if scenario.triggers:  # they respond to an epidemic, and R0 is from before it
        scenario = scenario.replace(**{name: trigger.off for name, trigger in scenario.triggers.items()})
    model = scenario.model
    found = _basic_number(scenario, is_stated=model.protected is not None)
    if model.protected is not None or not model.taken_as_protected:
        return found
    unprotected = Model(model.name, model.flows, model.infected, model.totals, model.uncounted, protected=[])
    try:
        plain = Scenario(unprotected, scenario.params, scenario.initial, scenario.days, scenario.unit)
        other = _basic_number(plain, is_stated=True).value
    except InputError:
        other = math.nan
    if math.isclose(found.value, other, rel_tol=1e-6):
        return found
    named = [name for name in model.compartments if name in model.taken_as_protected]
    doubt = (
        f"R₀ = {found.value:.4g} counts the people in {listing(named)} as susceptible, because a name suggests that "
        f"they are protected. If they are not, {'it has no one value' if math.isnan(other) else f'it is {other:.4g}'}. "
        f"Say which, by adding protected={named} or protected=[] to the Model."
    )
    return found._replace(doubt=f"{doubt} {found.doubt}".strip())


@lru_cache(maxsize=16)  # a widget asks for its control, and again for its readout
def _basic_number(scenario: Scenario, is_stated: bool) -> BasicNumber:
    _require_steady_rates(scenario)
    model = scenario.model
    if is_stated:
        _require_origins_for_the_protected(model)
    start, other_starts = naive_state(scenario)
    settled = without_infection(scenario, start)
    state, found = settled[:, 0], _at(scenario, settled)
    value = float(found[0])
    if _differ(found, 1e-6):
        raise _changes_with_time(scenario, "The size of a population")
    if infection_of(model).susceptible and not state.any():
        raise InputError(f"{model.name} starts empty and settles at no size, so it has no R₀. Put some people in it.")
    doubts = []
    others = [float(_at(scenario, without_infection(scenario, each))[0]) for each in other_starts]
    if _differ([value, *others], 1e-6):
        names = unplaced(scenario)
        origins = dict.fromkeys(origin for name in names for origin in origins_of(model).of[name])
        doubts.append(
            f"It is not clear whether the people who start in {listing(names)} came from {listing(origins, 'or')}, "
            f"so R₀ could be from {min(others):.4g} to {max(others):.4g}."
        )
        if _differ(others, _SLIGHT):
            raise InputError(f"{doubts[0]} {_OWN_STATE}")
    for pair in () if is_stated else origins_of(model).alike:
        merged = _at(scenario, np.array([_merged(scenario, state, *order) for order in (pair, pair[::-1])]).T)
        if merged.max() > value * (1 + 1e-6):
            plain, protected = pair if merged[0] > merged[1] else pair[::-1]
            named = [name for name in model.compartments if name in model.taken_as_protected]
            doubts.append(
                f"R₀ = {value:.4g} takes {plain} and {protected} to be two kinds of people. If {protected} holds "
                f"people who are vaccinated or immune, it is {merged.max():.4g}. Say which, by adding "
                f"protected={[*named, protected]} or protected={named} to the Model."
            )
            break
    if start.any() and not np.array_equal(start, state):
        at_start = float(_at(scenario, start[:, np.newaxis])[0])
        if at_start and _differ([value, at_start], _SLIGHT):
            doubts.append(
                f"R₀ = {value:.4g} is for the numbers at which births, deaths and travel settle with no infection. "
                f"With the numbers that the scenario starts with, it would be {at_start:.4g}."
            )
    steps = steps_in_a_cycle(model, scenario.values_on(0), state) if 0 < value < math.inf else 1
    return BasicNumber(value, steps, " ".join([*doubts, _OWN_STATE]) if doubts else "")


def betas_for(scenario: Scenario, changes: Mapping[str, Sequence[Any]], wanted: Array) -> Array:
    """The beta on day 0 that gives each R0 that is wanted, when each goes with its own changes to the scenario."""
    r0_at = _basic_numbers(scenario, {name: values for name, values in changes.items() if name != "beta"}, len(wanted))
    at_one = r0_at(np.ones(len(wanted)))
    # R0 is in proportion to beta, or with a vector to its square root.
    for power in (1, 2, 3) if 0 < at_one.min() <= at_one.max() < math.inf else ():
        if np.allclose(r0_at(betas := (wanted / at_one) ** power), wanted, rtol=1e-7, atol=0):
            _require_beta_to_decide(scenario.model, r0_at, betas, wanted)
            return np.asarray(betas)
    raise InputError("R₀ is not in proportion to beta with these rates, so it cannot be set through beta.")


def _require_beta_to_decide(model: Model, r0_at: Callable[[Array], Array], betas: Array, wanted: Array) -> None:
    """With two strains, R0 is that of the fitter one, so every beta up to some value may give the same."""
    infections = [flow for flow, new in zip(model.flows, infection_of(model).new, strict=True) if new]
    others = [flow.name for flow in infections if "beta" not in flow.uses]
    if others and (is_level := (r0_at(0.999 * betas) >= (1 - 1e-7) * wanted) & (wanted > 0)).any():
        raise InputError(
            f"R₀ = {wanted[is_level][0]:.4g} comes from {listing(dict.fromkeys(others))}, whatever beta is below "
            f"{betas[is_level][0]:.4g}, so it cannot be set through beta. Vary the rates themselves."
        )


def _basic_numbers(scenario: Scenario, changes: Mapping[str, Sequence[Any]], size: int) -> Callable[[Array], Array]:
    """R0 for each member, as a function of their betas."""

    def member(k: int, beta: float) -> Scenario:
        return scenario.replace(beta=beta, **{name: values[k] for name, values in changes.items()})

    def one_by_one(betas: Array) -> Array:
        return np.array([basic_number(member(k, beta)).value for k, beta in enumerate(betas)])

    if size == 1 or scenario.triggers.keys() - {"beta"} or any(Trigger in map(type, v) for v in changes.values()):
        return one_by_one
    first, model = member(0, 1.0), scenario.model
    basic_number(first)  # which refuses a model that has no R0
    values = dict(zip(model.parameters, first.values_on(0), strict=True))
    columns: dict[str, Any] = {name: np.full(size, value) for name, value in (values | dict(first.initial)).items()}
    columns |= {name: np.array([value_on(0, each) for each in own]) for name, own in changes.items()}
    states = already_settled(model, [columns[name] for name in values], np.array([columns[n] for n in first.initial]))
    if states is None:
        return one_by_one
    return lambda betas: cases_per_case(model, [betas if n == "beta" else columns[n] for n in values], 0.0, states)


def _at(scenario: Scenario, states: Array) -> Array:
    return cases_per_case(scenario.model, scenario.values_on(0), 0.0, states)


def _differ(values: ArrayLike, share: float) -> bool:
    return not math.isclose(np.min(values), np.max(values), rel_tol=share)


def _merged(scenario: Scenario, state: Array, into: str, emptied: str) -> Array:
    merged, model = state.copy(), scenario.model
    merged[model.index(into)] += merged[model.index(emptied)]
    merged[model.index(emptied)] = 0
    return merged


def _require_origins_for_the_protected(model: Model) -> None:
    susceptible = infection_of(model).susceptible
    for name in model.protected or ():
        if susceptible and origins_of(model).of[name] == (name,):
            raise InputError(
                f"{name} is protected, but it is not clear who its people would be without that. Join it to their "
                f"susceptible compartment with a flow of rate 0, such as Flow({name!r}, {susceptible[0]!r}, 0)."
            )


def _require_steady_rates(scenario: Scenario) -> None:
    model = scenario.model
    changing = model.flows_in_time(scenario.values_on(0))
    for flow, (source, _), new in zip(model.flows, model.routes, infection_of(model).new, strict=True):
        if flow in changing and (new or source in model.infected):
            raise _changes_with_time(scenario, f"The rate of {flow.name}")


def _changes_with_time(scenario: Scenario, what: str) -> InputError:
    return InputError(
        f"{what} changes with t, so {scenario.model.name} has no single reproduction number. "
        "Follow it through time with theory.effective_reproduction_number(solve(scenario))."
    )
