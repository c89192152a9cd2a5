"""Lesson 03: many stochastic runs, beside the ODE and the exact distribution of their sizes."""

import numpy as np

from ..engine.catalog import SIR
from ..engine.drawing.palette import LOOKS, PURPLE
from ..engine.scenario import Scenario
from ..engine.solvers.sample import sample
from ..engine.solvers.solve import solve
from ..theory.chance import final_size_distribution
from .controls import menu_slider, next_seed, population_slider, seed_slider, slider
from .dials import LABELS
from .layers import INK, Axis, Band, Line, Plot, Points, day_axis, share_axis
from .numbers import number, percent
from .panel import Panel, Values, View
from .plot import MOST_LINES
from .readings import python_for, r0_rates

_DAYS_SHOWN = 160
_DAYS = 1000  # long enough for every outbreak to end, so that its size is final
_BINS = 25


def ensemble() -> Panel:
    """Outbreaks in one town, again and again. Cases are infectious for 10 days on average."""
    controls = {
        "R0": slider(LABELS["R0"], 3.0, 0.5, 6, 0.1),
        "cases": slider("First cases (people)", 1, 1, 10, 1),
        "population": population_slider([50, 100, 500, 1000]),
        "runs": menu_slider("Number of runs", 500, [10, 30, 100, 1000]),
        "seed": seed_slider(),
    }
    again = {"Roll again": lambda v: {"seed": next_seed(v.seed)}}
    return Panel("The same town, many times over", controls, _view, again)


def _view(v: Values) -> View:
    town = Scenario(SIR, r0_rates(v.R0, 10), {"S": v.population - v.cases, "I": v.cases}, _DAYS)
    runs = sample(town, runs=v.runs, seed=v.seed)
    ode = solve(town.replace(days=_DAYS_SHOWN))
    infectious, color = runs["I"][:, : _DAYS_SHOWN + 1], LOOKS["I"].color
    curves = [
        Band(ode.t, np.percentile(infectious, [5, 95], axis=0), "90% of runs", color, opacity=0.15),
        Line(ode.t, infectious[:MOST_LINES], f"{min(MOST_LINES, v.runs)} runs", color, width=1, opacity=0.5),
        Line(ode.t, ode["I"], "ODE", INK, width=3),
        Line(ode.t, infectious.mean(axis=0), "Mean", PURPLE, "dashed", width=3),
    ]

    sizes = v.population - runs["S"][:, -1]
    exact = final_size_distribution(v.R0, v.population, v.cases)
    edges = np.linspace(0, v.population, _BINS + 1)
    seen = np.histogram(sizes - 0.5, edges)[0] / v.runs
    expected = exact[1:].reshape(_BINS, -1).sum(axis=1)
    histogram = [
        Band(edges, [0 * seen, seen], "These runs", color, opacity=0.6, steps=True),
        Points((edges[:-1] + edges[1:]) / 2, expected, "Exact chance", size=24),
    ]

    few = v.population // 10
    small, mean = np.mean(sizes <= few), float(exact @ np.arange(len(exact)))
    readout = {
        f"{few} or fewer infected": f"{percent(small)} (exact {percent(exact[: few + 1].sum())})",
        "Mean number infected": f"{number(sizes.mean())} (exact {number(mean)})",
        "Peak of the ODE": number(ode.peak("I")[1]),
        "Peak of the mean": number(infectious.mean(axis=0).max()),
    }
    reading = f"In {(sizes <= few).sum():,} of {v.runs:,} runs the outbreak stopped at {few} people or fewer."
    if small < 1:
        reading += f" The others infected {number(sizes[sizes > few].mean())} on average."
    plots = [
        Plot(day_axis(_DAYS_SHOWN), Axis("Infectious (people)", 0, v.population / 2), curves),
        Plot(
            Axis("People ever infected", 0, v.population),
            share_axis("Share of runs", 0.5),
            histogram,
        ),
    ]
    return View(runs, plots, readout, reading, python_for(town, f"sample(scenario, runs={v.runs}, seed={v.seed})"))
