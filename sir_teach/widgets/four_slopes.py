"""Lesson 02: one Runge–Kutta step, taken apart."""

import numpy as np

from ..engine.drawing.palette import BLUE, GREEN, GREY, ORANGE, PINK, looks
from ..engine.errors import InputError
from ..engine.model import Array
from ..engine.scenario import Scenario, require_scenario
from ..engine.solvers.adaptive import integrate, starting_state, within_budget
from ..engine.solvers.fixed_step import euler_step, rk4_step, slope_function
from .controls import slider
from .layers import Axis, Layer, Line, Plot, Points, Text, day_axis
from .numbers import number
from .panel import Panel, Values, View

_NAMES = ("k₁", "k₂", "k₃", "k₄")
_COLORS = (BLUE, ORANGE, GREEN, PINK)
_LONGEST_STEP = 24
_STORY = (
    "k₁ is the slope at the start. Euler's method follows it for the whole step.",
    "Follow k₁ for half the step, and measure the slope there. That is k₂.",
    "Go back to the start, follow k₂ for half the step, and measure again. That is k₃.",
    "Go back once more, follow k₃ for the whole step, and measure at the far end. That is k₄.",
)


def four_slopes(scenario: Scenario, compartment: str = "I") -> Panel:
    """Show where each slope of one RK4 step is measured, and where RK4 and Euler land."""
    require_scenario(scenario, "four_slopes")
    if len(scenario.stages()) > 1:
        raise InputError("four_slopes shows a step with steady parameters. Replace each Schedule by a number.")
    model, row = scenario.model, scenario.model.index(compartment)
    look = looks(model.compartments)[compartment]
    last_start = min(scenario.days, 40)
    longer = scenario.replace(days=last_start + _LONGEST_STEP)
    rates = slope_function(scenario, scenario.values_on(0))
    t = np.arange(4 * longer.days + 1) / 4
    first = starting_state(model, list(scenario.initial.values()))
    truth = integrate(model, longer.stages(), first, t, within_budget(longer.days))

    def view(v: Values) -> View:
        start, end = truth[4 * v.start], truth[4 * (v.start + v.h)]
        probes: list[tuple[float, float, float]] = []

        def recording(day: float, y: Array) -> Array:
            slope = rates(day, y)
            probes.append((day, y[row], slope[row]))
            return slope

        rk4, euler = (
            rk4_step(recording, v.start, start, v.h)[row],
            euler_step(rates, v.start, start, v.h)[row],
        )
        layers: list[Layer] = [Line(t, truth[:, row], "True curve", look.color, opacity=0.8)]
        readout = {}
        # k₂ and k₃ are measured on the same day, so their names go on opposite sides.
        above = (True, probes[1][1] >= probes[2][1], probes[1][1] < probes[2][1], probes[3][1] > end[row])
        for k, (day, height, slope) in enumerate(probes[: v.stage]):
            reach = np.array([-1, 1]) * max(v.h / 6, 1.5)
            layers += [
                Line([v.start, day], [start[row], height], "", GREY, "dotted", width=1.2),
                Line(day + reach, height + slope * reach, _NAMES[k], _COLORS[k], width=3.5, fits=False),
                Points(day, height, "", _COLORS[k], size=36),
                Text(day, height, "", text=_NAMES[k], offset=(0, 16 if above[k] else -16)),
            ]
            readout[f"Slope {_NAMES[k]}"] = f"{number(slope)} people a day"
        reading = _STORY[min(v.stage, 4) - 1]
        if v.stage == 5:
            layers += [
                Line([v.start, v.start + v.h], [start[row], euler], "", GREY, "dashed", width=1.2),
                Points(v.start + v.h, euler, "Euler lands", marker="square", size=70),
                Points(v.start + v.h, rk4, "RK4 lands", marker="diamond", size=110),
            ]
            mean = (rk4 - start[row]) / v.h
            readout["(k₁ + 2k₂ + 2k₃ + k₄) / 6"] = f"{number(mean)} people a day"
            misses = [f"{number(abs(y - end[row]), 2)} too {'high' if y > end[row] else 'low'}" for y in (rk4, euler)]
            reading = (
                f"The true value is {number(end[row])}. RK4 follows the weighted mean of the slopes, and lands "
                f"{misses[0]}. Euler follows k₁ alone, and lands {misses[1]}."
            )
        plot = Plot(day_axis(longer.days), Axis(f"{look.label} (people)", 0, 1.5 * truth[:, row].max()), layers)
        result = {"slopes": [slope for *_, slope in probes], "rk4": rk4, "euler": euler, "true": end[row]}
        return View(result, [plot], readout, reading)

    controls = {
        "stage": slider("Stage (four slopes, then the step)", 1, 1, 5, 1),
        "h": slider("Step h (days)", 20, 1, _LONGEST_STEP, 1),
        "start": slider("Day on which the step starts", min(30, last_start), 0, last_start, 1),
    }
    return Panel("One Runge–Kutta step", controls, view, {"Next stage": lambda v: {"stage": v.stage % 5 + 1}})
