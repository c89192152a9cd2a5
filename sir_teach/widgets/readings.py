"""Words and Python that describe a run, shared by the widgets."""

from ..engine.catalog import BUILT_IN
from ..engine.drawing.palette import LOOKS
from ..engine.results import Run
from ..engine.scenario import Scenario
from ..engine.schedule import Schedule
from .numbers import number


def peak_reading(run: Run, compartment: str, peak: tuple[float, float]) -> str:
    """The start of a sentence on how a compartment rises and falls."""
    day, height = peak
    who = f"The number {LOOKS[compartment].label.lower()}" if compartment in LOOKS else compartment
    values = run[compartment]
    if height <= values[0] * (1 + 1e-9):
        return f"{who} never rises above its starting value of {number(height)}"
    if day >= run.t[-1]:
        return f"{who} is still rising on day {number(day)}, at {number(height)}"
    if values[-1] >= height * (1 - 1e-6):
        return f"{who} levels off at {number(height)}"
    return f"{who} peaks at {number(height)} on day {number(day)}"


def python_for(scenario: Scenario, call: str = "solve(scenario)") -> str:
    """A script that gives the same result as a widget."""
    names = [scenario.model.name] if scenario.model in BUILT_IN else ["Flow", "Model"]
    names += ["Scenario", call.split("(")[0]]
    if any(isinstance(value, Schedule) for value in scenario.params.values()):
        names.insert(-1, "Schedule")
    return f"from sir_teach import {', '.join(names)}\n\nscenario = {scenario!r}\nresult = {call}"


def r0_rates(r0: float, infectious_days: float) -> dict[str, float]:
    """beta and gamma, rounded so that the Python on offer shows 0.3 and not 0.30000000000000004."""
    return {"beta": round(r0 / infectious_days, 14), "gamma": 1 / infectious_days}
