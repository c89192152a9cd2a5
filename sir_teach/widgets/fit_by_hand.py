"""Lesson 11: fit a model with sliders, then let the computer finish."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..data.fitting import Search
from ..data.problem import Problem
from ..engine.drawing.palette import GREY, LOOKS
from ..engine.errors import InputError
from ..engine.scenario import Scenario
from .contours import regions
from .controls import slider
from .dials import LABELS
from .layers import Area, Axis, Handle, Line, Plot, Points, day_axis
from .numbers import number, round_up
from .panel import Panel, Values, View
from .readings import python_for

_GRID = 60


def fit_by_hand(scenario: Scenario, observations: Mapping[str, Any], free: Sequence[str] = ("beta", "gamma")) -> Panel:
    """Two sliders, the residuals, and a point on the surface of the least-squares loss."""
    problem = Problem(scenario, observations, free)
    if len(problem.series) != 1 or len(problem.free) != 2 or not set(problem.free) <= set(scenario.params):
        raise InputError("fit_by_hand shows one series and two free parameters. For more, use fit.")
    ((name, seen),), (across, up) = problem.series.items(), problem.free
    search = Search(problem, "least_squares")
    best = np.exp(search.best()[0])
    lowest = search.loss_at(np.log(best))
    tops = [
        round_up(1.5 * max(values), (1, 1.5, 2, 3, 4, 6, 8, 10)) for values in zip(best, problem.start, strict=True)
    ]
    axes = [Axis(LABELS.get(each, each), 0, top) for each, top in zip(problem.free, tops, strict=True)]

    surface = _surface(problem, tops, lowest)

    def view(v: Values) -> View:
        values = [getattr(v, each) for each in problem.free]
        expected, now = problem.predict(values), problem.at(values)
        misses, days = problem.observed - expected, seen.index.to_numpy(float)
        fine = np.linspace(days[0] if name not in scenario.initial else 0, days[-1], 100)
        smooth = Problem(now, {name: dict.fromkeys(fine, 0)}, problem.free).predict(values)
        sticks = np.array([problem.observed, expected, expected * np.nan]).T.ravel()
        look, loss = LOOKS.get(name, LOOKS["I"]), float(misses @ misses)
        data = [
            Line(np.repeat(days, 3), sticks, "Residuals", GREY, width=2),
            Line(fine, smooth, "Model", look.color),
            Points(days, problem.observed, "Data", size=40 if len(days) < 40 else 10),
        ]
        chosen = Handle(values[0], values[1], sets=lambda x, y: {across: x, up: y})
        height = Axis(f"{name} (people)" if name in scenario.initial else f"{name} (people a day)", 0, 1.3 * seen.max())
        plots = [Plot(day_axis(days[-1]), height, data), Plot(axes[0], axes[1], [*surface, chosen])]
        worst = int(np.abs(misses).argmax())
        readout = {"Loss (sum of squared residuals)": number(loss), "Typical miss": number((loss / len(days)) ** 0.5)}
        side = "low" if misses[worst] > 0 else "high"
        reading = (
            f"The worst miss is on day {days[worst]:g}, where the model is {number(abs(misses[worst]))} too {side}."
        )
        if loss <= 1.001 * lowest:
            reading += " No other values do better."
        return View(now, plots, readout, reading, python_for(now))

    controls = {
        each: slider(axis.label, start, 0, top, round_up(top / 400), readout_format=".3g")
        for each, axis, start, top in zip(problem.free, axes, problem.start, tops, strict=True)
    }
    finish = {"Find the best fit": lambda v: dict(zip(problem.free, best.tolist(), strict=True))}
    return Panel("Fit it by hand", controls, view, finish)


def _surface(problem: Problem, tops: list[float], lowest: float) -> list[Area]:
    x, y = (np.linspace(top / _GRID / 10, top, _GRID) for top in tops)
    expected = problem.predict_many(np.array([(a, b) for b in y for a in x]))
    loss = ((expected - problem.observed) ** 2).sum(axis=1).reshape(len(y), len(x))
    blank = max(1.0, float(np.sum(problem.observed**2)))  # the loss of a model in which nothing happens
    levels = np.geomspace(max(3 * lowest, blank / 100), max(0.7 * blank, 12 * lowest), 4)
    return regions(x, y, loss, [float(f"{level:.2g}") for level in levels], _short)


def _short(value: float) -> str:
    return f"{number(value / 1000)}k" if 1e4 <= value < 1e6 else number(value) if value < 1e4 else f"{value:.1e}"
