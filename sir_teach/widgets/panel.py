"""A widget is a function from the values of its controls to a view. This is everything else."""

import base64
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import partial
from html import escape
from types import SimpleNamespace
from typing import Any, Self

import ipywidgets as ipw

from ..engine import hosts
from ..engine.errors import InputError, KitWarning
from ..engine.lazy import is_a
from ..engine.results import Result
from ..engine.spreadsheet import inert
from .card import STILL, Card, label_of_control, note, readout_html, row
from .controls import nearest
from .goals import Goal, GoalList
from .layers import Line, Plot
from .numbers import number
from .pace import Pace
from .picture import draw_picture, on_white
from .slider_widget import Slider
from .undrawn import UndrawnChart

Values = SimpleNamespace
Action = Callable[[Values], Mapping[str, Any]]


@dataclass(frozen=True)
class View:
    """What a widget shows for one setting of its controls."""

    result: Any
    plots: Sequence[Plot]
    readout: Mapping[str, str]
    reading: str
    """One sentence that says what the plot shows."""
    code: str = ""
    """The Python that gives this result."""
    pinnable: Sequence[Line] = field(default_factory=list)
    """The curves that Pin keeps."""
    pinned_on: int = 0
    """Which of the plots they are on."""


class Panel(Card):
    """Charts, a readout and a sentence that follow some controls.

    `view` is given the controls' values as attributes. An action is a button: it is given the same, and
    returns new values for some of the controls.
    """

    def __init__(
        self,
        title: str,
        controls: Mapping[str, Any],
        view: Callable[[Values], View],
        actions: Mapping[str, Action] | None = None,
    ) -> None:
        super().__init__(title)
        self.controls = dict(controls)
        self._compute, self._actions, self._start = view, actions or {}, vars(self.values)
        self._pinned: list[Line] = []
        self._setting = False
        self._goals: GoalList | None = None
        self._pace = Pace(self.controls.values())
        self._view, warning = self._computed()
        self.charts = [self._new_chart() for _ in self._view.plots]
        self._readout = ipw.HTML().add_class("sir-readout")
        self._reading, self._note, self._takeaway = ipw.HTML(), ipw.HTML(), ipw.HTML()
        self._note_area = ipw.VBox([self._note])
        self._lay_out()
        self._show(self._view, warning)
        for control in self.controls.values():
            control.observe(self._changed, "value")

    @property
    def values(self) -> Values:
        """The value of each control."""
        return Values(**{name: control.value for name, control in self.controls.items()})

    @property
    def readout(self) -> Mapping[str, str]:
        """The numbers beside the plot."""
        return self._view.readout

    @property
    def reading(self) -> str:
        """The sentence under the plot."""
        return self._view.reading

    @property
    def goals(self) -> dict[str, bool]:
        """Whether each goal has been met."""
        return self._goals.ticks if self._goals else {}

    @property
    def _has_failed(self) -> bool:
        """Whether what is shown belongs to an earlier setting."""
        return bool(vars(self.values) != self._shown_for)

    @property
    def _judged(self) -> tuple[Values, Any]:
        return self.values, self.result

    def with_goals(self, *goals: Goal) -> Self:
        """Add things to try, under the controls."""
        self._goals = GoalList(goals)
        self._note_area.children = (self._note, self._goals)
        for chart in self.charts:
            chart.shorten()
        for control in self.controls.values():
            control.observe(self._judge_goals, "_held")
        return self

    def _judge_goals(self, change: object = None) -> None:
        # A knob that is being dragged passes many values that nobody chose.
        is_held = any(getattr(control, "_held", False) for control in self.controls.values())
        if self._goals and not is_held and not self._has_failed:
            self._goals.judge(*self._judged)

    def picture(self, footer: str = STILL) -> bytes:
        settings = "; ".join(
            f"{label_of_control(control)}: {_shown(control)}"
            for control in self.controls.values()
            if not isinstance(control, ipw.Checkbox) and not hasattr(control, "kept")
        )
        frames = [chart.frame for chart in self.charts if chart.frame]
        words = "\n".join([self.reading, *self._failure(), *(f"Goal: {text}" for text in self.goals if footer)])
        return draw_picture(self.title, frames, self.readout, words, f"{settings}\n{footer}")

    def describe(self) -> str:
        numbers = [f"{name}: {text}" for name, text in self.readout.items()]
        return "\n".join([self.title, self.reading, *numbers, *self._failure()])

    def _failure(self) -> list[str]:
        return [self.message] if self._has_failed else []

    def _new_chart(self) -> Any:
        if hosts.ON_A_PAGE:
            return UndrawnChart()
        from .chart import Chart

        return Chart(self._dragged)

    def _lay_out(self) -> None:
        for place, (label, action) in enumerate(self._actions.items()):
            self._add_button(label, label, partial(self._act, action), main=place == 0)
        if self._view.pinnable:
            self._add_button("Pin", "Pin this curve", self._pin)
        is_all_kept = {hasattr(control, "kept") for control in self.controls.values()} == {True}
        if not is_all_kept:
            self._add_button("Reset", "Reset", self._reset)
        if self.charts or not is_all_kept:
            self._add_button("Save", "Save or see the Python" if self._view.code else "Save", self._offer_files)
        switches = [control for control in self.controls.values() if isinstance(control, ipw.Checkbox)]
        stage = row([*self.charts, self._readout], "sir-stage")
        if len(self.charts) != 1:
            stage.add_class("sir-wide")
        shown = [stage, self._reading]
        controls = [
            row((control for control in self.controls.values() if control not in switches), "sir-controls"),
            row([*self.buttons.values(), *switches], "sir-buttons"),
        ]
        self._arrange(*(shown + controls if self.charts else controls + shown), self._note_area, self._takeaway)

    def _computed(self) -> tuple[View, str]:
        with self._pace.timed(), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", KitWarning)
            view = self._compute(self.values)
        for other in caught:
            if not issubclass(other.category, KitWarning):
                warnings.warn(other.message, stacklevel=2)
        return view, next((str(each.message) for each in caught if issubclass(each.category, KitWarning)), "")

    def _changed(self, change: object) -> None:
        if not self._setting:
            self._refresh()

    def _refresh(self, refit: bool = False) -> None:
        try:
            with self._busy() if self._pace.slow else nullcontext():
                self._show(*self._computed(), refit=refit)
        except InputError as error:
            self._say(f"{error} The plot shows the last setting that worked.")
        except Exception as error:
            self._say(f"Something went wrong inside this widget. {type(error).__name__}: {error}")
            raise

    def _show(self, view: View, warning: str, refit: bool = False) -> None:
        for chart, plot in zip(self.charts, view.plots, strict=True):
            pinned = self._pinned if chart is self.charts[view.pinned_on] else []
            chart.draw(replace(plot, layers=[*plot.layers, *pinned]), refit=refit)
        self._view, self.result, self._shown_for = view, view.result, vars(self.values)
        self._readout.value = readout_html(view.readout)
        self._reading.value = f'<div class="sir-reading">{escape(view.reading)}</div>'
        self._takeaway.value = ""
        self._say(warning)
        self._judge_goals()

    def _say(self, message: str) -> None:
        self.message = message
        self._note.value = note(message)

    def _set(self, values: Mapping[str, Any], refit: bool = False) -> None:
        """Move several controls, and compute once."""
        self._setting = True
        try:
            for name, value in values.items():
                self.controls[name].value = value
        finally:
            self._setting = False
        self._refresh(refit)

    def _act(self, action: Action) -> None:
        self._set(action(self.values))

    def _dragged(self, values: Mapping[str, Any]) -> None:
        self._set({name: nearest(self.controls[name], value) for name, value in values.items()})

    def _reset(self) -> None:
        self._pinned = []
        self._set(self._start, refit=True)

    def _pin(self) -> None:
        faded = [replace(line, label="", opacity=0.45, width=1.5) for line in self._view.pinnable]
        self._pinned += [replace(faded[0], label="Pinned"), *faded[1:]]
        self._pinned = self._pinned[-5 * len(faded) :]  # more would be clutter
        self._refresh()

    def _offer_files(self) -> None:
        """Offer downloads, so that the browser names the files and nothing on disk is overwritten."""
        if self._takeaway.value:
            self._takeaway.value = ""
            return
        parts = [_download("picture (PNG)", "plot.png", "image/png", on_white(self.picture(footer="")))]
        table = self.result.to_frame() if isinstance(self.result, Result) else self.result
        if is_a(table, "pandas", "DataFrame") and len(table) <= 200_000:
            parts.append(_download("numbers (CSV)", "numbers.csv", "text/csv", _csv(table)))
        if self._view.code:
            parts.append(f"<pre>{escape(self._view.code)}</pre>")
        self._takeaway.value = f'<div class="sir-takeaway">{"".join(parts)}</div>'


def _download(label: str, name: str, kind: str, content: bytes) -> str:
    return f'<a download="{name}" href="data:{kind};base64,{base64.b64encode(content).decode()}">Save the {label}</a>'


def _csv(table: Any) -> bytes:
    safe = table.map(inert).rename(index=inert, columns=inert)
    names = {axis: [*map(inert, getattr(table, axis).names)] for axis in ("index", "columns")}
    return str(safe.rename_axis(**names).to_csv()).encode()


def _shown(control: Any) -> str:
    if isinstance(control, Slider):
        return control.shown
    if isinstance(control, ipw.Dropdown):
        return str(control.label)
    return number(control.value, 4) if isinstance(control.value, int | float) else str(control.value)
