"""Lesson 02: how the error of Euler's method and of RK4 depends on the step."""

import warnings

import numpy as np

from ..engine.drawing.palette import PURPLE, looks
from ..engine.errors import SolverWarning
from ..engine.scenario import Scenario, require_scenario
from ..engine.solvers.solve import solve
from .controls import menu_slider
from .layers import INK, Axis, Layer, Layers, Line, Plot, Points, Rule, day_axis
from .numbers import number
from .panel import Panel, Values, View
from .readings import python_for

_STEPS = [0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0]
_FINE = 16
_METHODS = {"euler": ("Euler", PURPLE, "dashed", "square"), "rk4": ("RK4", INK, "dash_dotted", "circle")}


def step_error(scenario: Scenario, compartment: str = "I") -> Panel:
    """Both methods beside the true curve, and their largest error against the step on log axes."""
    require_scenario(scenario, "step_error")
    truth = solve(scenario, "rk4", 1 / _FINE)  # the adaptive solver's error would show beside RK4's
    exact, look = truth[compartment], looks([*truth, "N"])[compartment]
    with warnings.catch_warnings(action="ignore", category=SolverWarning):  # the reading says it instead
        runs = {(method, h): solve(scenario, method, h) for method in _METHODS for h in _STEPS}
    errors = {}
    for key, run in runs.items():
        whole_days = run.t % 1 == 0
        errors[key] = float(np.abs(run[compartment][whole_days] - exact[_FINE * run.t[whole_days].astype(int)]).max())
    top = exact.max() or 1.0

    def view(v: Values) -> View:
        curves: list[Layer] = [Line(truth.t, exact, "True", look.color, width=4, opacity=0.5)]
        ladder: Layers = [Rule(x=v.h, dash="dotted")]
        readout, failing = {}, []
        for method, (name, color, dash, marker) in _METHODS.items():
            run, error = runs[method, v.h], errors[method, v.h]
            # A method that has blown up is drawn only until it is clear that it has.
            sane = np.logical_and.accumulate(np.abs(run[compartment]) <= 5 * top)
            curves.append(Line(run.t[sane], run[compartment][sane], name, color, dash, width=2))
            ladder += [
                Line(_STEPS, [min(errors[method, h], 1e3 * top) for h in _STEPS], name, color, dash, width=2),
                Points(v.h, min(error, 1e3 * top), "", color, marker=marker, size=90),
            ]
            readout[f"{name}'s largest error"] = f"{number(error)} people" if sane.all() else "it blows up"
            if v.h > _STEPS[0] and sane.all() and errors[method, v.h / 2] > 0:
                readout[f"Halving h divides {name}'s by"] = number(error / errors[method, v.h / 2], 3)
            if not all((run[each] >= 0).all() for each in run):
                failing.append(name)
        reading = f"With h = {number(v.h)}, each method takes {len(runs['rk4', v.h].t) - 1:,} steps."
        if failing:
            reading += f" {' and '.join(failing)} {'give' if failing[1:] else 'gives'} a negative number of people."
        elif errors["rk4", v.h] > 0:
            reading += f" Euler's error is {number(errors['euler', v.h] / errors['rk4', v.h], 2)} times RK4's."
        steps = Axis("Step h (days, log axis)", 0.2, 40, log=True, ticks={h: number(h) for h in _STEPS})
        plots = [
            Plot(day_axis(scenario.days), Axis(f"{look.label} (people)", 0, 1.25 * top), curves),
            Plot(steps, Axis("Largest error (people, log axis)", log=True), ladder),
        ]
        code = python_for(scenario, f'solve(scenario, method="rk4", dt={v.h})')
        return View({method: errors[method, v.h] for method in _METHODS}, plots, readout, reading, code)

    return Panel("The error against the step", {"h": menu_slider("Step h (days)", 4.0, _STEPS)}, view)
