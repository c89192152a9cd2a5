"""Reproduction numbers of any model, from its next-generation matrix.

The method is that of Diekmann, Heesterbeek and Metz (1990). A new infection is a flow into an
infected compartment from anywhere else, at a rate that depends on the infected.
"""

from collections.abc import Sequence

import numpy as np

from ..engine.errors import InputError, amount, quoted
from ..engine.model import Array, Model
from ..engine.results import Run
from ..engine.scenario import Scenario, require_scenario
from ..engine.schedule import Schedule
from ..engine.solvers.compiled import functions


def reproduction_number(scenario: Scenario) -> float:
    """How many people one case infects at the initial state: beta / gamma * S / N for SIR."""
    require_scenario(scenario, "reproduction_number")
    _require_steady_rates(scenario.model)
    state = np.array(list(scenario.initial.values()))
    return float(cases_per_case(scenario.model, scenario.values_on(0), 0.0, state))


def basic_reproduction_number(scenario: Scenario) -> float:
    """R0: how many people one case infects when everyone is susceptible."""
    require_scenario(scenario, "basic_reproduction_number")
    model = scenario.model
    _require_steady_rates(model)
    sources = {flow.source for flow, new in zip(model.flows, new_infections(model), strict=True) if new}
    susceptible = np.array([name in sources for name in model.compartments], dtype=float)
    state = np.array(list(scenario.initial.values()))
    if susceptible.any():
        shares = state * susceptible if (state * susceptible).any() else susceptible
        state = scenario.population * shares / shares.sum()
    return float(cases_per_case(model, scenario.values_on(0), 0.0, state))


def effective_reproduction_number(run: Run) -> Array:
    """R_t on each row of a run: the cases per case, if the state and the rates stayed as they then are."""
    if not isinstance(run, Run):
        raise InputError(f"effective_reproduction_number needs a run from solve, but was given {quoted(run)}.")
    scenario, states = run.scenario, np.array([run[name] for name in run]).T
    return np.array(
        [cases_per_case(scenario.model, scenario.values_on(t), t, y) for t, y in zip(run.t, states, strict=True)]
    )


def with_basic_reproduction_number(scenario: Scenario, r0: float) -> Scenario:
    """The scenario with beta scaled to give this R0. A schedule of beta keeps its shape."""

    def r0_at(beta: float) -> float:
        return basic_reproduction_number(scenario.replace(beta=beta))

    per_unit, beta = r0_at(1.0), scenario.params["beta"]
    if not 0 < per_unit < np.inf or not np.isclose(r0_at(2.0), 2 * per_unit):
        raise InputError("R₀ is not in proportion to beta with these rates, so it cannot be set through beta.")
    if not isinstance(beta, Schedule):
        return scenario.replace(beta=r0 / per_unit)
    scale = r0 / per_unit / amount(beta(0), "To set R₀, the first value of beta", positive=True)
    return scenario.replace(beta=Schedule({day: scale * beta(day) for day in beta.days}))


def new_infections(model: Model) -> list[bool]:
    """For each flow, whether it makes a new case."""
    if not model.infected:
        raise InputError(
            f"{model.name} does not say which compartments carry the infection, so it has no reproduction "
            'number. Name them when you build it, as in Model(..., infected=["E", "I"]).'
        )
    infected = set(model.infected)
    return [
        flow.target in infected and flow.source not in infected and not infected.isdisjoint(flow.uses)
        for flow in model.flows
    ]


def cases_per_case(model: Model, values: Sequence[float], t: float, state: Array) -> float:
    """The largest eigenvalue of the next-generation matrix."""
    new = np.array(new_infections(model))
    infected = [model.index(name) for name in model.infected]
    # What one more case adds to each flow while cases are rare. N stays as it is.
    rare, population = state.astype(float), state.sum()
    rare[infected] = 0
    trace = 1e-30 * population
    rates = functions(model, values, arrays=True).rates
    with np.errstate(all="ignore"):
        background = np.array(rates(np.float64(t), rare, population))
        nudged = [rare + trace * (np.arange(len(rare)) == k) for k in infected]
        per_case = np.array([rates(np.float64(t), y, population) - background for y in nudged]).T / trace
    if not np.isfinite(per_case).all():
        raise InputError(f"A rate of {model.name} is not a number when cases are rare, so it has no R₀.")
    changes = model.changes.T[infected]
    births = changes[:, new] @ per_case[new]
    exits = -changes[:, ~new] @ per_case[~new]
    with np.errstate(all="ignore"):
        return _largest_eigenvalue(births, exits)


def _largest_eigenvalue(births: Array, exits: Array) -> float:
    def radius(leak: float) -> float:
        generation = births @ np.linalg.inv(exits + leak * np.eye(len(exits)))
        return float(np.abs(np.linalg.eigvals(generation)).max()) if np.isfinite(generation).all() else np.inf

    if np.linalg.matrix_rank(exits) == len(exits):
        return radius(0.0)
    # Some cases never end. That makes the number infinite only if they go on infecting.
    leak = 1e-12 * (np.abs(exits).max() or 1.0)
    return np.inf if radius(leak) > 1.2 * radius(2 * leak) else radius(leak)


def _require_steady_rates(model: Model) -> None:
    new_infections(model)
    infected = set(model.infected)
    for flow in model.flows:
        if "t" in flow.uses and not infected.isdisjoint(flow.uses):
            raise InputError(
                f"The rate of {flow.name} changes with t, so {model.name} has no single reproduction number. "
                "Follow it day by day with theory.effective_reproduction_number(solve(scenario))."
            )
