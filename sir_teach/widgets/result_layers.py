"""The curves of a solver's result, or of several that are compared."""

from collections.abc import Mapping, Sequence
from itertools import cycle, product
from typing import Any

import numpy as np

from ..engine.drawing.palette import BLUE, BROWN, GREEN, GREY, ORANGE, PINK, PURPLE, SKY, VERMILION, Style, shades
from ..engine.errors import InputError, unknown
from ..engine.model import Array, Model
from ..engine.rate import spelt
from ..engine.results import Result, Runs, Sweep
from .layers import Area, Layer, curve
from .numbers import number

# More lines than this are slow to draw and impossible to follow.
MOST_LINES = 30
_SWEEP_LINES = 12
_PIXELS = 500
_COLORS = (VERMILION, BLUE, GREEN, PURPLE, ORANGE, BROWN, PINK, SKY, GREY)
_DASHES = ("solid", "dashed", "dash_dotted", "dotted")


def is_flow(model: Model, name: Any) -> bool:
    """A compartment or a total comes before a flow of the same name."""
    counts, flows = [*model.compartments, *model.totals, "N"], [flow.name for flow in model.flows]
    if not isinstance(name, str) or (spelt(name) not in counts and name not in flows):
        raise unknown(model.name, "compartment or flow", name, [*counts[:-1], *flows])
    return spelt(name) not in counts


def series(result: Result, name: str) -> tuple[Array, Array]:
    """The times, and a count at each, or a flow's people per unit of time since the time before."""
    if not is_flow(result.scenario.model, name):
        fine = result.in_detail()
        return fine.t, fine[name]
    fine = result if isinstance(result, Runs) else result.in_detail()  # whole people in brief rows would be all noise
    return fine.t[1:], fine.incidence(name) / np.diff(fine.t)


def style_of(model: Model, name: str) -> Style:
    """A flow has the colour of the compartment that it leads to."""
    if not is_flow(model, name):
        return model.style(name)
    flow = next(flow for flow in model.flows if flow.name == name)
    return model.style(str(flow.target or flow.source))._replace(label=name)


def layers_of(result: Result, styles: Mapping[str, Style], end: float) -> list[Layer]:
    """A curve for each name, or for each run of each, up to some time."""
    layers: list[Layer] = []
    for name, style in styles.items():
        t, values = series(result, name)
        t, rows = t[t <= end], values[..., t <= end].reshape(-1, int(np.sum(t <= end)))
        if isinstance(result, Sweep) and not (list(result.axes) == ["row"] and len(rows) > _SWEEP_LINES):
            return _sweep_lines(result, t, rows, list(styles.values()))
        options: dict[str, Any] = {"steps": isinstance(result, Runs)}
        if len(rows) > MOST_LINES:
            style = style._replace(label=f"{style.label} ({MOST_LINES} of {len(rows):,} runs)")
        if len(rows) > 1:
            layers.append(curve(t, rows[:MOST_LINES], style, width=1.2, opacity=0.6, **options))
        else:
            layers.append(curve(*_without_first_instants(t, rows[0]), style, **options))
    return layers


def _without_first_instants(t: Array, values: Array) -> tuple[Array, Array]:
    """A curve that rises from nothing would stretch a log axis down to the solver's first tiny step."""
    still_rising = np.logical_and.accumulate(np.diff(values, append=values[-1]) > 0)
    hidden = still_rising & (t % 1 > 0) & (t < t[-1] / _PIXELS)
    return t[~hidden], values[~hidden]


def compared(results: Mapping[str, Result], name: str) -> list[Layer]:
    """One compartment or flow of each result, under the result's own label."""
    shaded, lines = list[Layer](), list[Layer]()
    for (label, result), color, dash in zip(results.items(), cycle(_COLORS), cycle(_DASHES)):
        if isinstance(result, Sweep):
            raise InputError(f"{label} is a sweep, which is a comparison already. Plot it by itself.")
        shaded += switched_on(result, color, f"{label}: ")
        lines += layers_of(result, {name: Style(label, color, dash)}, np.inf)
    return shaded + lines


def switched_on(result: Result, color: str = SKY, prefix: str = "") -> list[Layer]:
    """Shade the days on which each trigger of a single run is on."""
    if not result.scenario.triggers or np.prod([len(axis) for axis in result.axes.values()]) > 1:
        return []
    areas: list[Layer] = []
    colors = cycle(dict.fromkeys([color, PINK, GREY]))
    for (name, trigger), own in zip(result.scenario.triggers.items(), colors, strict=False):
        schedule = np.ravel(result.schedule(name))[0]
        spans = zip(schedule.days, [*schedule.days[1:], result.scenario.days], schedule.values, strict=True)
        # One outline runs along the floor from each span to the next.
        x = [
            edge
            for start, end, value in spans
            if value == trigger.on != trigger.off
            for edge in (start, start, end, end)
        ]
        y = np.tile([-1e290, 1e290, 1e290, -1e290], len(x) // 4)
        if x:
            areas.append(Area(x, y, f"{prefix}{name} = {number(trigger.on)}", own, opacity=0.18, fits=False))
    return areas


def _sweep_lines(result: Sweep, t: Array, rows: Array, styles: Sequence[Style]) -> list[Layer]:
    if styles[1:] or len(rows) > _SWEEP_LINES:
        raise InputError(f'A plot can tell apart {_SWEEP_LINES} runs of one compartment: plot(grid, "I").')
    labels = [
        ", ".join(
            f"{name} = {number(v) if isinstance(v, float) else v}" for name, v in zip(result.axes, each, strict=True)
        )
        for each in product(*result.axes.values())
    ]
    return [curve(t, row, shade) for row, shade in zip(rows, shades(styles[0], labels), strict=True)]
