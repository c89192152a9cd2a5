"""Lesson 00: predict the peak by dragging a point, then see the curve."""

from ...engine.drawing.palette import GREY
from ...engine.rate import spelt
from ...engine.scenario import Scenario, require_scenario
from ...engine.solvers.solve import solve
from ...engine.units import DAYS_IN, when
from ..controls import slider, switch
from ..layers import Axis, Handle, Layer, Line, Plot, Points, curve, day_axis
from ..numbers import number
from ..panel import Panel, Values, View


def guess_the_peak(
    scenario: Scenario, compartment: str = "I", *, method: str = "adaptive", dt: float | None = None
) -> Panel:
    """Hide a compartment's curve until the student has marked where they expect its peak."""
    require_scenario(scenario, "guess_the_peak")
    run = solve(scenario, method, dt)
    day, height = run.peak(compartment)
    look, unit, fine = scenario.model.looks[spelt(compartment)], scenario.unit, run.in_detail()
    top = max(scenario.population, height)

    def view(guess: Values) -> View:
        layers: list[Layer] = []
        readout = {"Your guess": f"{number(guess.height)} {when(unit, number(guess.day))}"}
        reading = "Drag the diamond to where you expect the peak, or use the sliders. Then press Reveal."
        if guess.revealed:
            layers = [
                curve(fine.t, fine[compartment], look),
                Line([guess.day, day], [guess.height, height], "The miss", GREY, "dotted"),
                Points(day, height, "The peak", look.color, size=90),
            ]
            readout["The peak"] = f"{number(height)} {when(unit, number(day))}"
            timing = _miss((guess.day - day) * DAYS_IN[unit], "day", "days", "early", "late", "on the right day")
            size = _miss(guess.height - height, "person", "people", "too low", "too high", "at the right height")
            reading = f"The peak is {readout['The peak']}. Your guess was {timing}, and {size}."
        layers.append(Handle(guess.day, guess.height, "Your guess", sets=lambda x, y: {"day": x, "height": y}))
        plot = Plot(day_axis(scenario.days, unit), Axis(f"{look.label} (people)", 0, top), layers)
        return View(run if guess.revealed else None, [plot], readout, reading)

    controls = {
        "day": slider(
            f"{unit.capitalize()} of the peak", scenario.days // 2, 0, scenario.days, 1 if unit == "day" else None
        ),
        "height": slider("Height of the peak (people)", float(f"{0.8 * top:.1g}"), 0, top),
        "revealed": switch("Show the curve"),
    }
    return Panel("Guess the peak", controls, view, {"Reveal": lambda guess: {"revealed": True}})


def _miss(gap: float, unit: str, units: str, under: str, over: str, exact: str) -> str:
    size = round(abs(gap))
    return f"{size:,} {unit if size == 1 else units} {under if gap < 0 else over}" if size else exact
