"""Lesson 07: a vaccination campaign races an outbreak."""

from ..engine.catalog import SIRV
from ..engine.drawing.palette import GREY
from ..engine.scenario import Scenario
from ..engine.schedule import Schedule
from ..engine.solvers.solve import solve
from .controls import slider
from .dials import LABELS
from .layers import Axis, Line, Plot, compartment_curve, day_axis
from .numbers import number
from .panel import Panel, Values, View
from .readings import python_for, r0_rates

_DAYS = 200


def vaccine_race() -> Panel:
    """SIRV in a town of 1,000 with 10 cases, beside the same outbreak with no vaccine."""
    controls = {
        "nu": slider(LABELS["nu"], 0.0045, 0, 0.05, 0.0005),
        "start": slider("Day on which the campaign starts", 0, 0, 100, 1),
        "R0": slider(LABELS["R0"], 2.0, 1, 5, 0.1),
    }
    return Panel("Vaccination against the clock", controls, _view)


def _view(v: Values) -> View:
    nu = Schedule({0: 0, v.start: v.nu}) if v.start else v.nu
    scenario = Scenario(SIRV, r0_rates(v.R0, 10) | {"nu": nu}, {"S": 990, "I": 10}, _DAYS)
    run, unchecked = solve(scenario), solve(scenario.replace(nu=0))
    cases, without = (each["I"][-1] + each["R"][-1] for each in (run, unchecked))
    infectious = compartment_curve(run, "I")
    plots = [
        Plot(
            day_axis(_DAYS),
            Axis("Infectious (people)", 0, 200),
            [Line(run.t, unchecked["I"], "With no vaccine", GREY, "dashed"), infectious],
        ),
        Plot(day_axis(_DAYS), Axis("People", 0, 1000), [compartment_curve(run, name) for name in "SRV"]),
    ]
    day, height = run.peak("I")
    readout = {
        "Peak": f"{number(height)} on day {day:.0f}",
        "Infected": f"{cases:,.0f}",
        "Infected with no vaccine": f"{without:,.0f}",
        "Vaccinated": f"{run['V'][-1]:,.0f}",
    }
    reading = (
        f"By day {_DAYS}, {run['V'][-1]:,.0f} vaccinations have prevented {max(0, without - cases):,.0f} infections."
    )
    return View(run, plots, readout, reading, python_for(scenario), [infectious])
