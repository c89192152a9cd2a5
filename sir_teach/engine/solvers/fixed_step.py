"""Euler's method and the classical Runge–Kutta method. Neither clips a count at zero."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .. import limits
from ..model import Array
from ..progress import progress
from ..scenario import Scenario, Stage
from .adaptive import starting_state
from .compiled import functions
from .soundness import require_sound_rates
from .source import ARITHMETIC_ERRORS
from .switches import Switches

State = Array
Rates = Callable[[float, State], State]
Step = Callable[[Rates, float, State, float], State]


def euler_step(rates: Rates, t: float, y: State, dt: float) -> State:
    """Advance y by dt along the slope at the start."""
    return y + dt * rates(t, y)


def rk4_step(rates: Rates, t: float, y: State, dt: float) -> State:
    """Advance y by dt with a weighted mean of four slopes."""
    k1 = rates(t, y)
    k2 = rates(t + dt / 2, y + dt / 2 * k1)
    k3 = rates(t + dt / 2, y + dt / 2 * k2)
    k4 = rates(t + dt, y + dt * k3)
    return y + dt / 6 * (k1 + 2 * k2 + 2 * k3 + k4)


STEP_METHODS: dict[str, Step] = {"euler": euler_step, "rk4": rk4_step}


def step_times(days: int, dt: float) -> Array:
    """0, dt, 2 dt and so on, with a shorter last step if dt does not divide the days."""
    limits.require(days / dt, limits.STEPS, "steps", "Use a larger dt or fewer days.")
    steps = max(1, math.ceil(days / dt - 1e-9))
    return np.append(np.arange(steps) * dt, days)


def march(switches: Switches, step: Step, times: Array) -> Array:
    """The state at each time. A step with a schedule's switch or a pulse inside it is taken in two parts.

    A trigger is looked at after each step, and so switches at the end of the one that passes its level.
    """
    scenario = switches.scenario
    y = starting_state(scenario.model, list(scenario.initial.values()))
    rows = np.empty((len(times), len(y)))
    rows[0] = y
    row_times, row, t = times.tolist(), 1, 0.0
    with progress("Stepping") as report, np.errstate(all="ignore"):
        for stage in switches.stages:
            if stage.jumps:
                before, y = y, stage.after_pulses(y)
                switches.record_pulses(stage, before[:, np.newaxis], y[:, np.newaxis])
                if math.isclose(row_times[row - 1], t, abs_tol=1e-9):
                    rows[row - 1] = y
            switches.follow(t, y[:, np.newaxis])
            stage = replace(stage, values=switches.values_in_run(stage))
            if y.min() >= 0:
                require_sound_rates(scenario.model, stage, t, y)
            rates = slope_function(scenario, stage)
            while t < stage.end:
                stop = min(row_times[row], stage.end)
                y, t = step(rates, t, y, stop - t), stop
                if switches.names and switches.follow(t, y[:, np.newaxis]):
                    rates = slope_function(scenario, replace(stage, values=switches.values_in_run(stage)))
                if t == row_times[row]:
                    rows[row] = y
                    row += 1
                    report(row / len(rows))
    return rows


def slope_function(scenario: Scenario, stage: Stage) -> Rates:
    """The model's slopes, which become NaN once a failing method has left the numbers behind."""
    slopes = functions(scenario.model, stage.values).slopes

    def rates(t: float, y: State) -> State:
        try:
            return np.array(slopes(t, y.tolist()))
        except ARITHMETIC_ERRORS:
            if y.min() >= 0:
                require_sound_rates(scenario.model, stage, t, y)
            return np.full_like(y, np.nan)

    return rates
