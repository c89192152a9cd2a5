"""Lesson 07: the steady state against the wait for a booster."""

from functools import lru_cache

import numpy as np

from .. import theory
from ..engine.adaptive import integrate, starting_state, within_budget
from ..engine.catalog import SIRSV
from ..engine.model import Array
from ..engine.palette import BLUE, GREEN, LOOKS
from ..engine.scenario import Stage
from .controls import menu_slider, slider
from .dials import LABELS
from .layers import INK, Axis, Handle, Layer, Line, Plot, Points, Rule
from .numbers import number
from .panel import Panel, Values, View
from .readings import r0_rates

_WAITS = np.linspace(10, 280, 100)
_YEARS = 100  # near the threshold, a run settles very slowly


def boosters() -> Panel:
    """A hundred simulated campaigns on the formula's curve, with the two thresholds."""
    controls = {
        "wait": slider("A susceptible's wait 1/ν (days)", 180, 10, 280, 1),
        "population": menu_slider("Population N (people)", 200, [2000, 20_000, 200_000]),
        "R0": slider(LABELS["R0"], 3.0, 1.5, 6, 0.1, continuous_update=False),
        "immune_days": slider(LABELS["immune_days"], 183, 60, 365, 1, continuous_update=False),
    }
    return Panel("How fast must boosters come?", controls, _view)


@lru_cache(maxsize=8)
def _simulated_shares(beta: float, gamma: float, omega: float) -> Array:
    """The share infectious at the end of each run. Unlike sweep, this keeps no daily rows."""
    days = 365.0 * _YEARS
    start = starting_state(SIRSV, np.tile([0.995, 0.005, 0], (len(_WAITS), 1)))
    stage = Stage(0, days, (beta, gamma, omega, 1 / _WAITS))
    return integrate(SIRSV, [stage], start, np.array([days]), within_budget(days))[0, :, SIRSV.index("I")]


def _view(v: Values) -> View:
    rates, size = r0_rates(v.R0, 10) | {"omega": 1 / v.immune_days}, v.population
    simulated = size * _simulated_shares(**rates)
    level = size * theory.endemic_fraction(**rates, nu=1 / v.wait)
    to_zero, to_one = (1 / theory.booster_rate(**rates, target=cases / size) for cases in (0, 1))
    corners = np.sort(np.append(_WAITS, np.clip(to_zero, 10, 280)))
    layers: list[Layer | Rule] = [
        Points(_WAITS, simulated, f"Simulated, after {_YEARS} years", LOOKS["I"].color, size=30),
        Line(corners, size * theory.endemic_fraction(**rates, nu=1 / corners), "Formula", INK, width=1.2),
        Rule(x=to_zero, label="Elimination", color=GREEN, dash="solid", fits=False),
        Rule(x=to_one, label="One case", color=BLUE, fits=False),
        Handle(v.wait, level, sets=lambda x, y: {"wait": x}),
    ]
    readout = {
        "Steady state I*": f"{number(level)} people",
        "With no boosters": f"{number(size * theory.endemic_fraction(**rates))} people",
        "Wait that leaves one case": f"{to_one:.1f} days",
        "Wait that eliminates it": f"{to_zero:.1f} days",
    }
    outcome = "the infection is eliminated" if level == 0 else f"the infection settles at {number(level)} cases"
    warning = ", which is under one but is not elimination" if 0 < level < 1 else ""
    reading = f"With a wait of {v.wait} days, {outcome}{warning}."
    axes = (
        Axis("A susceptible's mean wait for a dose, 1/ν (days)", 10, 280),
        Axis("Steady state I* (people)", 0, size / 40),
    )
    return View(
        {"waits": _WAITS.copy(), "simulated": simulated, "level": level}, [Plot(*axes, layers)], readout, reading
    )
