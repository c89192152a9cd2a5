"""Sliders for a scenario: what each is called, its range, and how its value changes the scenario."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..engine.catalog import BUILT_IN
from ..engine.drawing.palette import STYLES, borrowed_letters, letter
from ..engine.errors import InputError, amount, listing, quoted, warn
from ..engine.flow import NEXT_STAGE, Flow
from ..engine.rate import SUM_OVER_GROUPS, spelt
from ..engine.scenario import Scenario
from ..engine.schedule import Schedule
from ..engine.trigger import PIECES, Trigger
from ..engine.units import when
from ..theory.named import Meaning, idle_pieces, meanings_of, value_of, with_values
from .controls import slider
from .numbers import round_up

Range = tuple[float, float]
Choices = Iterable[str] | Mapping[str, Range | None] | None

LABELS = {
    "R0": "R₀ (people infected by one case)",
    "beta": "Transmission rate β (per day)",
    "gamma": "Recovery rate γ (per day)",
    "sigma": "Rate of becoming infectious σ (per day)",
    "omega": "Waning rate ω (per day)",
    "nu": "Vaccination rate ν (per day)",
    "mu": "Death rate μ (per day)",
    "delta": "Loss of maternal immunity δ (per day)",
    "infectious_days": "Infectious period τ (days)",
    "latent_days": "Latent period 1/σ (days)",
    "immune_days": "Immunity lasts 1/ω (days)",
    "days": "Length of the run (days)",
}
_TRIGGER_LABELS = {
    "off": "{label}, with the measure off",
    "on": "{label}, with the measure on",
    "above": "Switch {name} on when {watched} rises to",
    "below": "Switch {name} off when {watched} falls to",
}


class ScenarioControls:
    """A slider for each name chosen, or for every parameter. A schedule or a trigger gets one for each piece."""

    def __init__(self, scenario: Scenario, choices: Choices) -> None:
        choices = list(scenario.params) if choices is None else [choices] if isinstance(choices, str) else choices
        ranges = dict(choices) if isinstance(choices, Mapping) else dict.fromkeys(choices)
        given = meanings_of(scenario, [name for name in ranges if name != "days"], "control", ["days"])
        for doubt in () if "days" in ranges else idle_pieces(scenario, given):
            warn(doubt)
        self._scenario, self._meanings, self.sliders = scenario, dict[str, Meaning](), dict[str, Any]()
        for name, ends in ranges.items():
            ends = _checked_range(name, ends)
            if name == "days":
                label, (low, high) = label_of(scenario, name), ends or (1, _ceiling(scenario.days))
                self.sliders[name] = slider(label, scenario.days, low, high, 1, whole=True, stretches=not ends)
                continue
            for own, meaning in _pieces(scenario, name, given[name]).items():
                self._meanings[own], self.sliders[own] = meaning, _slider_for(scenario, own, meaning, ends)
        self._start = {name: each.value for name, each in self.sliders.items()}

    def scenario(self) -> Scenario:
        """The scenario as the sliders now stand. A duration that has not been moved leaves its rate exact."""
        values = {
            name: self.sliders[name].value
            for name, meaning in self._meanings.items()
            if meaning.kind != "duration" or self.sliders[name].value != self._start[name]
        }
        days = self.sliders["days"].value if "days" in self.sliders else self._scenario.days
        return with_values(self._scenario, self._meanings, values).replace(days=days)


def label_of(scenario: Scenario, name: str) -> str:
    """A control's label. A parameter gets the course's words only if the model uses it as the course does."""
    model, name = scenario.model, spelt(name)
    if name not in scenario.params:
        words = LABELS.get(name, name)
        return words.replace("(days)", f"({scenario.unit}s)") if name == "days" else words
    flows = [flow for flow in model.flows if name in flow.uses]

    def arrow(flow: Flow) -> tuple[str | None, ...]:
        return tuple(end and letter(end) for end in (flow.source, flow.target))

    usual = {arrow(flow) for each in BUILT_IN for flow in each.flows if name in flow.uses}
    if name == "mu":
        usual |= {(None, "S"), *((each, None) for each in STYLES)}
    arrows = {arrow(flow) for flow in flows if flow.name != NEXT_STAGE}
    ends = {end for flow in flows for end in (flow.source, flow.target) if end}
    if name == "beta" and model.sketch and any(SUM_OVER_GROUPS in flow.uses for flow in model.sketch.model.flows):
        return "Transmission β (for each contact in the matrix)"
    if usual and arrows <= usual and ends.isdisjoint(borrowed_letters(model.flows, model.infected, model.uncounted)):
        return LABELS[name].replace("per day", f"per {scenario.unit}")
    names = dict.fromkeys(flow.name for flow in flows)
    return f"{name} (in the rate of {listing(names) if len(names) < 3 else 'several flows'})"


def _pieces(scenario: Scenario, name: str, meaning: Meaning) -> dict[str, Meaning]:
    value = scenario.params.get(meaning.of)
    if meaning.kind == "whole" and isinstance(value, Schedule):
        return {f"{name}@{day:g}" if day else name: Meaning("piece", meaning.of, day) for day in value.days}
    if meaning.kind == "whole" and isinstance(value, Trigger):
        return {f"{name}@{piece}": Meaning("piece", meaning.of, piece) for piece in PIECES}
    return {name: meaning}


def _slider_for(scenario: Scenario, name: str, meaning: Meaning, ends: Range | None) -> Any:
    value: Any = value_of(scenario, name, meaning)
    label, usual, step = (
        label_of(scenario, name if meaning.kind != "piece" else meaning.of),
        (0.0, _ceiling(value)),
        None,
    )
    whole = scenario.params.get(meaning.of)
    if meaning.kind == "R0":
        value = float(f"{value:.12g}")
        usual = 0, max(6, round_up(2 * value or 1))
    elif meaning.kind == "duration":
        value = float(f"{value:.12g}")
        usual = min(1, value), round_up(2 * value)
        step = 1 if (ends or usual)[1] >= 20 and (ends or usual)[0] % 1 == 0 else None
    elif isinstance(whole, Trigger):
        label = _TRIGGER_LABELS[str(meaning.piece)].format(label=label, name=meaning.of, watched=whole.compartment)
        usual = 0, _ceiling(whole.above if meaning.piece in ("above", "below") else max(whole.on, whole.off))
    elif meaning.kind == "piece":
        label = f"{label}, from {scenario.unit} {meaning.piece:g}"
        usual = 0, _ceiling(max(whole.values) if isinstance(whole, Schedule) else value)
    elif meaning.of in scenario.initial:
        usual = 0, _ceiling(value or scenario.population / 3)
        label = f"{scenario.model.styles[meaning.of].label} {when(scenario.unit, 0)}"
        if meaning.of in scenario.model.counted and scenario.population >= 2:
            label += " (people)"
        step = 1 if (ends or usual)[1] > 5 else None
    return slider(label, value, *(ends or usual), step, whole=False, stretches=ends is None)


def _ceiling(value: float) -> float:
    return round_up(3 * value) if value else 1.0


def _checked_range(name: str, ends: Any) -> Range | None:
    if ends is None:
        return None
    if not isinstance(ends, tuple | list) or len(ends) != 2:
        raise InputError(f"The range of {name} is its two ends, as in (0, 1), but it is {quoted(ends)}.")
    return amount(ends[0], f"The low end of {name}"), amount(ends[1], f"The high end of {name}")
