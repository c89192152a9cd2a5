"""Stochastic runs of a scenario."""

import math
import numbers
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import compress, islice
from typing import Any

import numpy as np

from .. import limits
from ..errors import InputError, amount, quoted, unknown, warn, whole
from ..model import Array, Model
from ..progress import Report, progress
from ..results import Event, Runs
from ..scenario import Scenario, require_scenario
from ..units import DAYS_IN
from .adaptive import integrate, starting_state, within_budget
from .crossings import as_scheduled
from .detail import rows_per_day
from .gillespie import many_runs, one_run, require_few_events
from .network import Network
from .switches import Switches, warn_of_odd_levels, warn_of_odd_pulses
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
    *,
    network: Any = None,
    place: Mapping[Any, str] | None = None,
) -> Runs:
    """Let chance decide each event. The same arguments with the same seed give the same runs.

    "gillespie" is exact. "tau_leap" approximates it in leaps of `dt` (a tenth of a day unless given), and suits
    large populations and rates that contain t.

    With a NetworkX graph as `network`, people meet only along its links, and beta is the rate along each one.
    Who starts where is drawn anew for each run, but for the nodes in `place`, as in {0: "I"}.
    """
    require_scenario(scenario, "sample")
    if method not in _METHODS:
        raise unknown("sample", "method", method, _METHODS)
    runs = whole(runs, "runs")
    _require_seed(seed)
    _require_whole_people(scenario)
    width = len(scenario.initial) + len(scenario.model.flows)
    limits.require_output(runs * (scenario.days + 1), width, "Use fewer runs or fewer days.")
    if network is not None:
        if (method, dt) != ("gillespie", None):
            raise InputError("A run on a network is always exact. Drop method and dt.")
        return _on_network(Network(scenario, network, place), runs, np.random.SeedSequence(seed))
    if place is not None:
        raise InputError("place names the nodes of a graph. Give that graph too, as network=...")
    if method == "tau_leap":
        dt = _DEFAULT_LEAP / max(1, DAYS_IN[scenario.unit]) if dt is None else amount(dt, "dt", positive=True)
    elif dt is not None:
        raise InputError('The exact method has no step. Drop dt, or add method="tau_leap".')
    elif _has_rates_in_time(scenario):
        raise InputError(
            f"A rate of {scenario.model.name} contains t, and Gillespie's method is quick only for rates "
            'that hold still between events. Use method="tau_leap", or a Schedule in place of t.'
        )
    else:
        _forecast_events(scenario, runs)
    _warn_of_split_flows(scenario.model)
    warn_of_odd_levels(scenario)
    warn_of_odd_pulses(scenario)
    return _sampled(scenario, runs, np.random.SeedSequence(seed), dt)


def exact_run(scenario: Scenario, seed: int, most: int) -> tuple[Runs, list[tuple[float, int]]] | None:
    """The run that `sample` gives for a seed, with the time and the flow of each event, or None past `most` events.

    Its rates may contain t, since one short run can afford that.
    """
    if scenario.pulses:
        raise InputError("A crowd moves one person at a time, so it cannot show a pulse. Use plot(sample(scenario)).")
    _require_seed(seed)
    _require_whole_people(scenario)
    _warn_of_split_flows(scenario.model)
    seeds = np.random.SeedSequence(seed)
    with np.errstate(all="ignore"):
        events = list(islice(_flows_taken(scenario, seeds), most + 1))
    return (_sampled(scenario, 1, seeds, None), events) if len(events) <= most else None


def _has_rates_in_time(scenario: Scenario) -> bool:
    # Given both of a trigger's values, flows_in_time takes the parameter for unknown.
    switches = Switches(scenario, 2)
    switches.is_on[:] = [False, True]
    return any(scenario.model.flows_in_time(switches.values(stage)) for stage in switches.stages)


def _require_seed(seed: object) -> None:
    if seed is not None and (not isinstance(seed, numbers.Integral) or int(seed) < 0):
        raise InputError(f"seed must be a whole number, zero or more, but it is {quoted(seed)}.")


def _sampled(scenario: Scenario, runs: int, seeds: np.random.SeedSequence, dt: float | None, per_day: int = 1) -> Runs:
    rng, switches = np.random.default_rng(seeds), Switches(scenario, runs)
    with progress("Sampling") as report, np.errstate(all="ignore"):
        if dt is None:
            moved = (_run_by_run if runs < _FEW_RUNS else many_runs)(switches, runs, rng, report, per_day)
        else:
            moved = leap_runs(switches, runs, dt, rng, report, per_day)
    replay = partial(_replay, scenario, partial(_flows_taken, scenario, seeds)) if runs == 1 and dt is None else None
    finer = partial(_finer, runs, seeds, dt) if per_day == 1 else None
    method = "gillespie" if dt is None else "tau_leap"
    result = Runs(scenario, method, moved, replay, finer, switches.jumps_by_row(per_day))
    result.as_scheduled = switches.scheduled
    if around_pulses := switches.around_pulses():
        days, counts = around_pulses
        result.around_pulses = days, counts.astype(np.int64)
    return result


def sample_each(scenarios: Sequence[Scenario], runs: int, *, seed: int, dt: float = 0.1) -> list[Runs]:
    """Tau-leaping runs of scenarios that differ only in their initial counts. One batch is far quicker than several."""
    for each in scenarios:
        require_scenario(each, "sample_each")
        _require_whole_people(each)
        if each.triggers or each.pulses:
            raise InputError('sample_each takes no triggers or pulses. Call sample for each, with method="tau_leap".')
    if len({(each.model, *each.params.values(), each.days, each.unit) for each in scenarios}) != 1:
        raise InputError("Give scenarios that differ only in their initial counts, or call sample for each.")
    first, runs = scenarios[0], whole(runs, "runs")
    width = len(first.initial) + len(first.model.flows)
    limits.require_output(len(scenarios) * runs * (first.days + 1), width, "Use fewer runs or fewer days.")
    starts = np.repeat([list(each.initial.values()) for each in scenarios], runs, axis=0).T
    rng, dt = np.random.default_rng(whole(seed, "seed", positive=False)), amount(dt, "dt", positive=True)
    with np.errstate(all="ignore"):
        moved = leap_runs(Switches(first, starts.shape[1]), starts.shape[1], dt, rng, lambda share: None, 1, starts)
    parts = np.split(moved, len(scenarios), axis=1)
    return [Runs(each, "tau_leap", part, None, None) for each, part in zip(scenarios, parts, strict=True)]


def _on_network(town: Network, runs: int, seeds: np.random.SeedSequence) -> Runs:
    rng, moved = np.random.default_rng(seeds), []
    with progress("Sampling") as report:
        for run in range(runs):
            moved.append(town.moved(town.run(rng)[1]))
            report((run + 1) / runs)
    replay = partial(_replay, town.scenario, lambda: town.run(np.random.default_rng(seeds))[1])
    return Runs(town.scenario, "network", np.stack(moved, axis=1), replay if runs == 1 else None, None)


def _finer(
    runs: int, seeds: np.random.SeedSequence, dt: float | None, scenario: Scenario, counts: Array, moved: Array
) -> Runs | None:
    """The same runs again, from the same seed, counted more often."""
    per_day = rows_per_day(scenario.model, counts, moved)
    return _sampled(scenario, runs, seeds, dt, per_day) if per_day > 1 else None


def _warn_of_split_flows(model: Model) -> None:
    for flow, (source, target) in zip(model.flows, model.routes, strict=True):
        if source != flow.source and source is not None:
            warn(
                f"People leave {source} and enter {target} at one rate, but by two flows, so chance draws them apart. "
                f"If they are the same people, write the one flow Flow({source!r}, {target!r}, {flow.rate!r})."
            )
            return


def _require_whole_people(scenario: Scenario) -> None:
    fractions = [name for name, count in scenario.initial.items() if not count.is_integer()]
    if fractions and math.isclose(scenario.population, 1, rel_tol=0.02):
        raise InputError(
            "These initial counts are shares of 1, and a stochastic run needs whole people: chance matters more in "
            "a small town. Multiply each count by the size of yours. If the rate of infection does not divide by N, "
            'make it do so, as in "beta * S * I / N", and do the same for any other rate written in shares.'
        )
    for name in fractions:
        whole(scenario.initial[name], f"A stochastic run counts whole people, so the initial {name}", positive=False)
    for pulse in scenario.pulses:
        whole(pulse.people or 0, "A stochastic run counts whole people, so a pulse's people", positive=False)


def _run_by_run(switches: Switches, runs: int, rng: np.random.Generator, report: Report, per_day: int) -> Array:
    scenario = switches.scenario
    moved = np.zeros((len(scenario.model.flows), runs, scenario.days * per_day), dtype=np.int64)
    for run in range(runs):
        batches = []
        for batch in one_run(switches, run, rng, per_day):
            batches.append(batch)
            report((run + batch[0] / scenario.days) / runs)
        times, taken = map(np.array, zip(*batches, strict=True))
        np.add.at(moved[:, run].T, np.minimum(times * per_day, moved.shape[-1] - 1).astype(np.intp), taken)
    return moved


def _replay(scenario: Scenario, run: Callable[[], Iterable[tuple[Any, ...]]]) -> Iterator[Event]:
    """Run again from the same seed, which is cheaper than keeping millions of events."""
    state = {name: int(count) for name, count in scenario.initial.items()}
    for t, place, *_ in run():
        flow = scenario.model.flows[place]
        state = {name: count + (name == flow.target) - (name == flow.source) for name, count in state.items()}
        yield Event(t, flow.name, state)


def _flows_taken(scenario: Scenario, seeds: np.random.SeedSequence) -> Iterator[tuple[float, int]]:
    for t, taken in one_run(Switches(scenario, 1), 0, np.random.default_rng(seeds), 0):
        yield from ((t, place) for place in compress(range(len(taken)), taken))


def _forecast_events(scenario: Scenario, runs: int) -> None:
    """Count the events of the differential equations, to refuse a huge job before it starts."""
    model, budget, events = scenario.model, within_budget(scenario), 0.0

    def watch(t: float, state: Array) -> None:
        nonlocal events
        if state[: len(model.compartments)].min() > -1:
            events = state[len(model.compartments) :].sum()
        require_few_events(events, events * runs)
        budget(t, state)

    start = starting_state(model, list(scenario.initial.values()))
    try:
        stages = as_scheduled(scenario).stages()
        watch(scenario.days, integrate(model, stages, start, np.array([scenario.days]), watch)[0])
    except InputError:
        # The equations can fail where whole people cannot, and the sampler explains its own failures.
        require_few_events(events, events * runs)
