"""Controls, labelled in words. Their look is in style.css."""

import math
from typing import Any

import ipywidgets as ipw

from ..engine.errors import InputError
from .numbers import number, round_up

_SEEDS = 100


def slider(label: str, value: float, low: float, high: float, step: float | None = None, **options: Any) -> Any:
    """A slider. With a step of 1 it gives ints, and with no step it has 100 to 250 round ones."""
    if not low <= value <= high or low == high:
        raise InputError(f"{label} is {number(value)}, which is not in its range, {low:g} to {high:g}.")
    if step is None:
        step = round_up((high - low) / 250)
    shared = {"description": label, "min": low, "max": high, "step": step, "value": value}
    if isinstance(step, int) and value == int(value):
        return ipw.IntSlider(**shared, readout_format=",d", **options)
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    # The first value may lie between two steps, and should still read true.
    decimals += next((more for more in (0, 1) if math.isclose(round(value, decimals + more), value)), 2)
    return ipw.FloatSlider(**shared, **{"readout_format": f",.{decimals}f"} | options)


def percent_slider(label: str, value: float, low: float = 0, high: float = 1, step: float = 0.01) -> Any:
    """A slider whose value is a share, shown as a percentage."""
    shown = ".0%" if step >= 0.01 else ".1%"
    return slider(label, value, low, high, step, readout_format=shown).add_class("sir-percent")


def menu_slider(label: str, value: float, values: list[float], **options: Any) -> Any:
    """A slider that stops only at the listed values, for a quantity that spans several powers of ten."""
    stops = [(number(each, 4), each) for each in sorted({*values, value})]
    return ipw.SelectionSlider(description=label, options=stops, value=value, **options).add_class("sir-menu")


def population_slider(others: list[float]) -> Any:
    """The size of the town, which starts at the 200 people of lesson 03."""
    return menu_slider("Population N (people)", 200, others)


def seed_slider(seed: int = 1, lowest: int = 1) -> Any:
    """Which random run to show."""
    return slider("Seed (which roll of the dice)", seed, lowest, max(_SEEDS, seed), 1)


def next_seed(seed: int) -> int:
    """The seed after this one on its slider."""
    return seed % _SEEDS + 1


def switch(label: str, value: bool = False) -> Any:
    """A check box."""
    return ipw.Checkbox(value, description=label, indent=False)


def nearest(control: Any, value: Any) -> Any:
    """The value that a slider could have been moved to by hand."""
    if not hasattr(control, "step"):
        return value
    steps = round((value - control.min) / control.step)
    return min(max(float(f"{control.min + steps * control.step:.12g}"), control.min), control.max)
