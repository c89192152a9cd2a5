"""A plot as a Matplotlib figure for a report: black on white, with true axes that more can be drawn on."""

import io
import textwrap
import warnings
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend

from .framing import Frame
from .layers import INK
from .painting import draw_layer

_INCHES = 6.3, 3.6  # the width of the text on a printed page
_LETTERS_IN_A_LINE = 85
_METADATA: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}


class _Figure(Figure):
    """Its size may be changed, so its words are fitted to it whenever it is saved."""

    own_legend: Legend | None = None

    def savefig(self, *args: Any, **options: Any) -> None:
        with _style():
            if self.own_legend in self.legends:
                self.own_legend = _narrowed(self, self.own_legend)
            self.draw_without_rendering()
            for axes in self.axes:
                _slant_crowded_ticks(axes)
        super().savefig(*args, **options)

    def _repr_png_(self) -> bytes:
        """A notebook would otherwise show it only if pyplot had been imported."""
        return file_of(self, "png", dpi=110)


def figure_of(title: str, frames: Sequence[Frame]) -> Figure:
    """The charts side by side."""
    with _style():
        figure = _Figure(figsize=_INCHES, layout="constrained", facecolor="white")
        keys: dict[str, Any] = {}
        for axes, frame in zip(figure.subplots(1, len(frames), squeeze=False)[0], frames, strict=True):
            keys |= _draw(axes, frame)
        if keys:
            columns = max(1, _LETTERS_IN_A_LINE // (max(map(len, keys)) + 8))
            figure.own_legend = _add_legend(figure, list(keys.values()), list(keys), columns)
        if title:
            figure.suptitle(title, weight="bold", wrap=True)
    return figure


def file_of(figure: Figure, kind: str, dpi: int = 300) -> bytes:
    """The same figure always gives the same bytes. Its words stay words, which can be searched and edited."""
    with _style(), warnings.catch_warnings():
        if kind == "svg":
            warnings.filterwarnings("ignore", "Glyph")  # the viewer's fonts may well have it
        figure.savefig(content := io.BytesIO(), format=kind, dpi=dpi, metadata=_METADATA[kind])
    return content.getvalue()


def _style() -> Any:
    style = {"text.parse_math": False, "svg.fonttype": "none", "svg.hashsalt": "sir_teach", "pdf.fonttype": 42}
    return rc_context(style | {"font.size": 9})  # type: ignore[arg-type]


def _draw(axes: Axes, frame: Frame) -> dict[str, Any]:
    """Gives what belongs in the legend, by its label."""
    artists = {}
    for layer in frame.layers:
        x, y = frame.x.value_at(np.asarray(layer.x)), frame.y.value_at(np.asarray(layer.y))
        artists[id(layer)] = draw_layer(axes, replace(layer, x=x, y=y, color=layer.color.replace(INK, "#000000")))
    for name, span in (("x", frame.x), ("y", frame.y)):
        ticks = span.ticks(most=6)
        axes.set(**{f"{name}scale": "log" if span.axis.log else "linear", f"{name}label": span.axis.label})
        axis = getattr(axes, f"{name}axis")
        axis.set_ticks([span.value_at(place) for place in ticks], list(ticks.values()))
        axis.label.set_wrap(True)
        axes.set(**{f"{name}lim": (span.value_at(span.low), span.value_at(span.high))})
    axes.minorticks_off()
    axes.spines[["top", "right"]].set_visible(False)
    return {layer.label: artists[id(layer)] for layer in frame.legend}


def _add_legend(figure: Figure, handles: list[Any], labels: list[str], columns: int) -> Legend:
    """Below the charts, where it hides no curve."""
    # Matplotlib would leave out a label that starts with an underscore, so each is put in afterwards.
    legend = figure.legend(handles, ["x"] * len(labels), loc="outside lower center", ncols=columns, frameon=False)
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)
    return legend


def _narrowed(figure: Figure, legend: Legend) -> Legend:
    """The legend with fewer columns, and then with shorter lines, until it is no wider than the figure."""
    handles, labels = list(legend.legend_handles), [text.get_text() for text in legend.get_texts()]
    longest = max(map(len, labels))
    layouts = [(columns, longest) for columns in range(len(labels), 0, -1)]
    layouts += [(1, letters) for letters in range(longest, 10, -5)]
    for columns, letters in layouts:
        if legend.get_window_extent().width <= figure.bbox.width:
            break
        legend.remove()
        lines = labels if letters == longest else [textwrap.fill(label, letters) for label in labels]
        legend = _add_legend(figure, handles, lines, columns)
    return legend


def _slant_crowded_ticks(axes: Axes) -> None:
    labels = [label for label in axes.get_xticklabels() if label.get_text() and not label.get_rotation()]
    boxes = [label.get_window_extent().padded(label.get_window_extent().height / 5) for label in labels]
    if any(left.overlaps(right) for left, right in pairwise(boxes)):
        for label in labels:
            label.set(rotation=40, horizontalalignment="right", rotation_mode="anchor")
