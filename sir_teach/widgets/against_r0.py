"""Lesson 04: the peak and the survivors, against R0."""

import numpy as np

from .. import theory
from ..engine.catalog import SIR
from ..engine.drawing.palette import LOOKS
from ..engine.scenario import Scenario
from ..engine.solvers.solve import solve
from .controls import slider
from .dials import LABELS
from .layers import INK, Axis, Layers, Line, Plot, Points, Rule, curve, share_axis
from .numbers import number, percent
from .panel import Panel, Values, View
from .readings import python_for, r0_rates


def against_r0() -> Panel:
    """The closed forms as curves over R0, with one simulated epidemic as points on them."""
    r0 = np.linspace(1, 6, 101)
    peak = theory.peak_fraction(r0)
    formulas: Layers = [
        curve(r0, 1 / r0, LOOKS["S"]._replace(label="x at the peak")),
        curve(r0, peak, LOOKS["I"]._replace(label="y at the peak")),
        curve(r0, 1 - 1 / r0 - peak, LOOKS["R"]._replace(label="z at the peak")),
        Line(r0, theory.survivors(r0), "x∞", INK, "dotted"),
    ]

    def view(v: Values) -> View:
        days = 200 + round(400 / (v.R0 - 1))  # long enough to end, which takes ages near the threshold
        scenario = Scenario(SIR, r0_rates(v.R0, 10), {"S": 1 - 1e-8, "I": 1e-8}, days)
        run = solve(scenario)
        day, height = run.peak("I")
        x = np.interp(day, run.t, run["S"])
        simulated = Points([v.R0] * 4, [x, height, 1 - x - height, run["S"][-1]], "A simulation", size=60)
        top, total = theory.peak_fraction(v.R0), theory.final_size(v.R0)
        readout = {
            "Susceptible at the peak, x": percent(1 / v.R0),
            "Infectious at the peak, y": percent(top),
            "Recovered at the peak, z": percent(1 - 1 / v.R0 - top),
            "Never infected, x∞": percent(1 - total),
            "Ever infected ÷ peak": number(total / top),
        }
        layers = [*formulas, Rule(x=v.R0, dash="dotted"), simulated]
        plot = Plot(Axis("R₀", 1, 6), share_axis(), layers)
        reading = (
            f"At R₀ = {number(v.R0)}, {percent(top)} are infectious at once, and {percent(total)} are infected in all."
        )
        return View(run, [plot], readout, reading, python_for(scenario))

    return Panel("What R₀ decides", {"R0": slider(LABELS["R0"], 4.0, 1.05, 6, 0.05)}, view)
