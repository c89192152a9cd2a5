"""Lesson 03: Gillespie's algorithm, one event at a time."""

from functools import lru_cache
from itertools import islice

import numpy as np

from ..engine.drawing.palette import looks
from ..engine.results import Event
from ..engine.scenario import Scenario, require_scenario
from ..engine.solvers.compiled import functions
from ..engine.solvers.sample import sample
from .controls import next_seed, seed_slider, slider
from .layers import Axis, Plot, Points, curve, day_axis
from .numbers import number, percent
from .panel import Panel, Values, View
from .readings import python_for

_MOST_EVENTS = 400


def one_event_at_a_time(scenario: Scenario, compartment: str = "I", *, seed: int = 1) -> Panel:
    """Step through a stochastic run, with the odds of each next event in view."""
    require_scenario(scenario, "one_event_at_a_time")
    model = scenario.model
    model.index(compartment)
    look = looks(model.compartments)[compartment]
    start = Event(0.0, "", {name: int(count) for name, count in scenario.initial.items()})

    @lru_cache(maxsize=1)
    def history(seed: int) -> list[Event]:
        return [start, *islice(sample(scenario, seed=seed).events(), _MOST_EVENTS)]

    def view(v: Values) -> View:
        past = history(v.seed)[: v.events + 1]
        now, state = past[-1].t, past[-1].state
        rates = np.array(functions(model, scenario.values_on(now)).chances(now, list(state.values())))
        total = rates.sum()
        readout = {f"On day {now:.2f}": ", ".join(f"{name}\u00a0=\u00a0{count:,}" for name, count in state.items())}
        for name in dict.fromkeys(flow.name for flow in model.flows):
            rate = rates[[flow.name == name for flow in model.flows]].sum()
            odds = f" ({percent(rate / total)})" if total else ""
            readout[f"Rate of {name} (its chance)"] = f"{number(rate)} a day{odds}"
        readout["Mean wait for the next event"] = f"{number(1 / total)} days" if total else "for ever"

        reading = "Nothing has happened yet. Look at the odds, guess what comes first, and press Next event."
        if past[1:]:
            reading = (
                f"Event {len(past) - 1} was one {past[-1].flow}, after a wait of {number(now - past[-2].t, 2)} days."
            )
        if len(past) == len(history(v.seed)) <= _MOST_EVENTS:
            reading += " The run has no more events." if total else " Every rate is now zero, so the outbreak is over."
        days, counts = [event.t for event in past], [event.state[compartment] for event in past]
        layers = [curve(days, counts, look, steps=True), Points(now, counts[-1], "Now")]
        # Axes that double now and then are calmer than axes that creep.
        width, height = (10 * 2 ** max(0, np.ceil(np.log2(0.11 * most + 1e-9))) for most in (now, max(counts)))
        plot = Plot(day_axis(width), Axis(f"{look.label} (people)", 0, height), layers)
        code = python_for(scenario, f"sample(scenario, seed={v.seed})") + "\nevents = list(result.events())"
        return View(past[1:], [plot], readout, reading, code)

    controls = {
        "events": slider("Events so far", 0, 0, _MOST_EVENTS, 1),
        "seed": seed_slider(seed, lowest=0),
    }
    actions = {
        "Next event": lambda v: {"events": v.events + 1},
        "Ten more": lambda v: {"events": v.events + 10},
        "New outbreak": lambda v: {"events": 0, "seed": next_seed(v.seed)},
    }
    return Panel("One event at a time", controls, view, actions)
