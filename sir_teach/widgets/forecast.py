"""Lesson 11: how little the early days say about the peak."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from ..data.fitting import Search
from ..data.problem import Problem
from ..engine.drawing.palette import GREY, LOOKS
from ..engine.errors import InputError
from ..engine.model import Array
from ..engine.scenario import Scenario
from .controls import slider, switch
from .layers import Area, Axis, Layer, Line, Plot, Points, day_axis
from .numbers import number
from .panel import Panel, Values, View

_CURVES, _FEWEST, _READY = 9, 3, 14
_GAMMAS = (0.02, 5.0)


def hide_the_future(scenario: Scenario, observations: Mapping[str, Any]) -> Panel:
    """Fit beta and gamma to the first few observations, and draw a range of fits that they allow."""
    whole = Problem(scenario, observations, ["beta", "gamma"])
    if len(whole.series) != 1 or len(whole.observed) <= _FEWEST:
        raise InputError(f"hide_the_future shows one series, of more than {_FEWEST} observations.")
    ((name, seen),) = whole.series.items()
    days, counts = seen.index.to_numpy(float), seen.to_numpy()
    fine = np.linspace(0 if name in scenario.initial else 1, days[-1], 141)
    drawing = Problem(scenario, {name: dict.fromkeys(fine, 0)}, whole.free)

    overall, _ = Search(whole, "poisson").best()

    @cache
    def plausible(known: int) -> Array:
        """(beta, gamma) at even steps across gamma's 95% interval, with beta refitted at each."""
        search = Search(Problem(scenario, {name: seen.iloc[:known]}, whole.free), "poisson")
        best, _, _ = search.descend(overall, tolerance=1e-8)
        beta, gamma = np.exp(best)
        low, high = np.clip(search.interval(best, 1), *_GAMMAS)
        gammas = np.linspace(low, high, _CURVES)
        return np.exp([search.descend(np.log([max(beta - gamma + g, g / 2), g]), 1, 1e-8)[0] for g in gammas])

    # A fan takes hundreds of solutions, so the first ones are made now, and the slider only looks them up.
    for known in range(_FEWEST, min(len(counts), _READY) + 1):
        plausible(known)

    def view(v: Values) -> View:
        pairs = plausible(v.known)
        curves, last = drawing.predict_many(pairs), days[v.known - 1]
        top, peaks = max(curves.max(), 1.3 * counts.max()), curves.max(axis=1)
        layers: list[Layer] = [
            Area(
                [last, days[-1], days[-1], last], [0, 0, 9 * top, 9 * top], "The future", GREY, opacity=0.15, fits=False
            ),
            Line(fine, curves, "Fits that the data allow", LOOKS["I"].color, width=1.5, opacity=0.7),
            Points(days[: v.known], counts[: v.known], "Known"),
        ]
        if v.reveal:
            layers.append(Points(days[v.known :], counts[v.known :], "What happened", marker="cross", size=60))
        readout = {
            "Growth β − γ (per day)": _range(pairs[:, 0] - pairs[:, 1]),
            "R₀ = β/γ": _range(pairs[:, 0] / pairs[:, 1]),
            "Highest point": _range(peaks),
        }
        plot = Plot(day_axis(days[-1]), Axis(f"{name} (people)", 0, 1.3 * counts.max()), layers)
        reading = f"With the counts up to day {last:g}, the highest point could be anywhere from {_range(peaks)}."
        return View(pairs, [plot], readout, reading)

    controls = {
        "known": slider(
            "Counts known so far", _FEWEST + 1, _FEWEST, len(counts), 1, continuous_update=len(counts) <= _READY
        ),
        "reveal": switch("Show what happened"),
    }
    return Panel("Forecasting from the first days", controls, view)


def _range(values: Array) -> str:
    low, high = number(values.min(), 2), number(values.max(), 2)
    return f"about {low}" if low == high else f"{low} to {high}"
