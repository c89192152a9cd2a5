"""Solve a scenario's differential or difference equations."""

from functools import partial

import numpy as np

from .. import limits
from ..errors import InputError, amount, unknown, warn
from ..model import Array
from ..progress import progress
from ..results import Finer, Run, itself
from ..scenario import Scenario, require_scenario
from ..units import when
from .adaptive import integrate, starting_state, within_budget
from .crossings import as_scheduled
from .detail import true_curve
from .fixed_step import STEP_METHODS, march, step_times
from .peaks import highest_point
from .soundness import bad_rate
from .switches import Switches, warn_of_odd_levels, warn_of_odd_pulses

# The adaptive solver's error, as a share of the population, stays well inside this.
_NOISE = 1e-8


def solve(scenario: Scenario, method: str = "adaptive", dt: float | None = None) -> Run:
    """Follow a scenario through time.

    "adaptive" chooses its own steps and gives a row for each whole day. "euler" and "rk4" take steps
    of `dt` days (1 unless given) and give a row for each step.
    """
    require_scenario(scenario, "solve")
    model = scenario.model
    width = len(model.compartments) + len(model.flows)
    if method not in ("adaptive", *STEP_METHODS):
        raise unknown("solve", "method", method, ["adaptive", *STEP_METHODS])
    warn_of_odd_levels(scenario)
    warn_of_odd_pulses(scenario)
    if method == "adaptive":
        if dt is not None:
            raise InputError('The adaptive method chooses its own steps. Drop dt, or add method="rk4".')
        t = np.arange(scenario.days + 1.0)
        limits.require_output(len(t), width, "Use fewer days.")
        state = starting_state(model, list(scenario.initial.values()))
        with progress("Solving") as report:
            rows = integrate(model, as_scheduled(scenario).stages(), state, t, within_budget(scenario, report))
        return _adaptive_run(scenario, t, rows.T, _finer)

    dt = 1.0 if dt is None else amount(dt, "dt", positive=True)
    t = step_times(scenario.days, dt)
    limits.require_output(len(t), width, "Use a larger dt or fewer days.")
    switches = Switches(scenario, 1)
    counts, totals = np.split(march(switches, STEP_METHODS[method], t).T, [len(model.compartments)])
    _warn_if_negative(
        scenario, t, counts, f"A step of {dt:g} {scenario.unit}s is too long for these rates. Use a smaller dt."
    )
    with np.errstate(invalid="ignore"):
        run = Run(scenario, method, t, counts, np.diff(totals))
    run.as_scheduled = switches.scheduled
    if around_pulses := switches.around_pulses():
        days, counts = around_pulses
        run.around_pulses = days, counts[:, 0]
    return run


def _adaptive_run(scenario: Scenario, t: Array, columns: Array, finer: Finer | None) -> Run:
    run = Run(scenario, "adaptive", t, *split_adaptive(scenario, t, columns), highest_point, finer)
    run.as_scheduled = partial(itself, as_scheduled(scenario))
    return run


def _finer(scenario: Scenario, counts: Array, moved: Array) -> Run | None:
    if (curve := true_curve(scenario, np.arange(scenario.days + 1.0), counts)) is None:
        return None
    return _adaptive_run(scenario, *curve, None)


def split_adaptive(scenario: Scenario, t: Array, columns: Array) -> tuple[Array, Array]:
    """Check the adaptive solver's (state, ..., time) output, and split it into counts and daily flows."""
    model = scenario.model
    counts, totals = columns[: len(model.compartments)], columns[len(model.compartments) :]
    moved = np.diff(totals)
    if counts.min() >= 0 and moved.min() >= 0:
        return counts, moved
    noise = _NOISE * np.abs(counts).sum(axis=0).max(axis=-1, keepdims=True)
    counts[(counts < 0) & (counts >= -noise)] = 0
    moved[(moved < 0) & (moved >= -noise)] = 0
    if counts.min() >= 0 > moved.min():
        flow, *_, day = place = _earliest(moved < 0)
        raise bad_rate(model, flow, moved[place], when(scenario.unit, t[day + 1]))
    advice = "A flow keeps leaving it when it is empty. Make that rate fall to zero, as in min(doses, S)."
    _warn_if_negative(scenario, t, counts, advice)
    return counts, moved


def _warn_if_negative(scenario: Scenario, t: Array, counts: Array, advice: str) -> None:
    impossible = (counts < 0) | ~np.isfinite(counts)
    if impossible.any():
        compartment, *_, row = place = _earliest(impossible)
        fault = f"went negative ({counts[place]:.4g})" if counts[place] < 0 else "stopped being a number"
        warn(f"{scenario.model.compartments[compartment]} {fault} {when(scenario.unit, f'{t[row]:g}')}. {advice}")


def _earliest(flags: Array) -> tuple[int, ...]:
    return tuple(int(k) for k in np.unravel_index(np.argmax(flags.T), flags.T.shape)[::-1])
