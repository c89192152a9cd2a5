"""Stochastic runs of a scenario."""

import numbers
from collections.abc import Iterator
from functools import partial

import numpy as np

from .. import limits
from ..errors import InputError, amount, quoted, unknown, whole
from ..model import Array
from ..progress import Report, progress
from ..results import Event, Runs
from ..scenario import Scenario, require_scenario
from .adaptive import integrate, starting_state, within_budget
from .gillespie import many_runs, one_run, require_few_events
from .tau_leap import leap_runs

_METHODS = ("gillespie", "tau_leap")
_DEFAULT_LEAP = 0.1
# Below this many runs, a plain loop over each is quicker than NumPy across them all.
_FEW_RUNS = 30


def sample(
    scenario: Scenario,
    runs: int = 1,
    seed: int | None = None,
    method: str = "gillespie",
    dt: float | None = None,
) -> Runs:
    """Let chance decide each event. The same arguments with the same seed give the same runs.

    "gillespie" is exact. "tau_leap" approximates it in leaps of `dt` days (0.1 unless given), and suits
    large populations and rates that contain t.
    """
    require_scenario(scenario, "sample")
    if method not in _METHODS:
        raise unknown("sample", "method", method, _METHODS)
    runs = whole(runs, "runs")
    if seed is not None and (not isinstance(seed, numbers.Integral) or seed < 0):
        raise InputError(f"seed must be a whole number, zero or more, but it is {quoted(seed)}.")
    for name, count in scenario.initial.items():
        whole(count, f"A stochastic run counts whole people, so the initial {name}", positive=False)
    width = len(scenario.initial) + len(scenario.model.flows)
    limits.require_output(runs * (scenario.days + 1), width, "Use fewer runs or fewer days.")
    seeds = np.random.SeedSequence(seed)
    rng = np.random.default_rng(seeds)

    with progress("Sampling") as report, np.errstate(all="ignore"):
        if method == "tau_leap":
            dt = _DEFAULT_LEAP if dt is None else amount(dt, "dt", positive=True)
            return Runs(scenario, method, leap_runs(scenario, runs, dt, rng, report), None)
        if dt is not None:
            raise InputError('The exact method has no step. Drop dt, or add method="tau_leap".')
        if scenario.model.uses_time:
            raise InputError(
                f"A rate of {scenario.model.name} contains t, and Gillespie's method is exact only for rates "
                'that hold still between events. Use method="tau_leap", or a Schedule in place of t.'
            )
        _forecast_events(scenario, runs)
        moved = (_run_by_run if runs < _FEW_RUNS else many_runs)(scenario, runs, rng, report)
    return Runs(scenario, method, moved, partial(_replay, scenario, seeds) if runs == 1 else None)


def _run_by_run(scenario: Scenario, runs: int, rng: np.random.Generator, report: Report) -> Array:
    moved = np.zeros((len(scenario.model.flows), runs, scenario.days), dtype=np.int64)
    for run in range(runs):
        tally = [[0] * scenario.days for _ in scenario.model.flows]
        for events, (t, flow, _) in enumerate(one_run(scenario, rng)):
            tally[flow][int(t)] += 1
            if events % 4096 == 0:
                report((run + t / scenario.days) / runs)
        moved[:, run] = tally
    return moved


def _replay(scenario: Scenario, seeds: np.random.SeedSequence) -> Iterator[Event]:
    """Run again from the same seed, which is cheaper than keeping millions of events."""
    model = scenario.model
    for t, flow, y in one_run(scenario, np.random.default_rng(seeds)):
        yield Event(t, model.flows[flow].name, dict(zip(model.compartments, map(int, y), strict=True)))


def _forecast_events(scenario: Scenario, runs: int) -> None:
    """Count the events of the differential equations, to refuse a huge job before it starts."""
    model, budget, events = scenario.model, within_budget(scenario.days), 0.0

    def watch(t: float, state: Array) -> None:
        nonlocal events
        if state[: len(model.compartments)].min() > -1:
            events = state[len(model.compartments) :].sum()
        require_few_events(events, events * runs)
        budget(t, state)

    start = starting_state(model, list(scenario.initial.values()))
    try:
        watch(scenario.days, integrate(model, scenario.stages(), start, np.array([scenario.days]), watch)[0])
    except InputError:
        # The equations can fail where whole people cannot, and the sampler explains its own failures.
        require_few_events(events, events * runs)
