"""Sliders and a plot for any model."""

from collections.abc import Iterable
from contextlib import suppress

from ..engine.drawing.palette import looks
from ..engine.errors import InputError
from ..engine.results import Run
from ..engine.scenario import Scenario, require_scenario
from ..engine.solvers.solve import solve
from ..theory.reproduction import basic_reproduction_number, new_infections
from .controls import switch
from .dials import Choices, dials, turned
from .layers import Axis, Plot, Rule, curve, day_axis
from .numbers import number, people, percent
from .panel import Panel, Values, View
from .readings import peak_reading, python_for


def explore(
    scenario: Scenario,
    controls: Choices = None,
    *,
    show: Iterable[str] | None = None,
    title: str | None = None,
    method: str = "adaptive",
    dt: float | None = None,
) -> Panel:
    """A widget that solves a scenario again as its sliders move.

    `controls` lists the sliders, or maps each to its (low, high) range. A name is a parameter, a
    compartment (its initial count), "days", "R0", "infectious_days", "latent_days" or "immune_days".
    `show` lists the compartments to draw. `method` and `dt` are those of `solve`.
    """
    require_scenario(scenario, "explore")
    model = scenario.model
    shown = [show] if isinstance(show, str) else list(show or model.compartments)
    styles = looks([*model.compartments, "N"])
    watched = next((name for name in ("I", *model.infected[::-1], *shown) if name in shown), shown[0])
    made = dials(scenario, controls)
    options = "" if method == "adaptive" else f", method={method!r}, dt={dt or 1}"

    def view(values: Values) -> View:
        now = turned(scenario, made)
        run = solve(now, method, dt)
        lines = {name: curve(run.t, run[name], styles[name]) for name in shown}
        switches = [Rule(x=stage.start, label="A rate changes", dash="dotted") for stage in now.stages()[1:21]]
        smallest = min(1, *filter(None, now.initial.values()))
        top = now.population if show is None else None
        upright = Axis("People", smallest / 10 if values.log else 0, top, log=values.log)
        peak = run.peak(watched)
        readout = {f"Peak of {watched}": number(peak[1]), "Day of the peak": number(peak[0])}
        readout |= _infection_readout(run)
        ending = f", and is {people(run[watched][-1])} on day {now.days:,}" if peak[0] < now.days else ""
        return View(
            run,
            [Plot(day_axis(now.days), upright, [*lines.values(), *switches])],
            readout,
            f"{peak_reading(run, watched, peak)}{ending}.",
            python_for(now, f"solve(scenario{options})"),
            [lines[watched]],
        )

    sliders = {name: dial.control for name, dial in made.items()}
    return Panel(title or f"The {model.name} model", {**sliders, "log": switch("Log axis")}, view)


def _infection_readout(run: Run) -> dict[str, str]:
    scenario, model = run.scenario, run.scenario.model
    if not model.infected:
        return {f"Population on day {scenario.days:,}": number(run["N"][-1])}
    new = {flow.name for flow, is_new in zip(model.flows, new_infections(model), strict=True) if is_new}
    cases = sum(run[name][0] for name in model.infected) + sum(run.incidence(name).sum() for name in new)
    readout = {f"Infections by day {scenario.days:,}": f"{number(cases)} ({percent(cases / scenario.population)})"}
    with suppress(InputError):  # a seasonal model has none
        readout["R₀"] = number(basic_reproduction_number(scenario))
    return readout
