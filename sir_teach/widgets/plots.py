"""A still plot in one line, so that a lesson's cells hold no plotting boilerplate."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..engine.drawing.palette import styles_for
from ..engine.errors import InputError, listing, quoted, warn
from ..engine.labels import by_label, has_own_labels, in_order_of
from ..engine.lazy import is_a
from ..engine.model import Array
from ..engine.rate import spelt
from ..engine.results import Result, Sweep
from .curves import by_scale, end_of_action, people_label
from .framing import fit_frame
from .layers import Axis, Layer, Plot, Points, curve
from .numbers import number
from .picture import WIDTH
from .result_layers import compared, is_flow, layers_of, style_of, switched_on
from .still_plot import StillPlot

if TYPE_CHECKING:
    from ..data.fitting import Fit

Charts = dict[str, list[Layer]]

_MOST_COMPARED = 2
_NARROW = 620  # so that a phone need not shrink its words too far


def plot(
    x: "Result | Mapping[Any, Result] | Fit | ArrayLike",
    curves: Mapping[str, ArrayLike] | Iterable[str] | None = None,
    *,
    dots: Mapping[str, Any] | None = None,
    xlabel: str = "Day",
    ylabel: str = "People",
    title: str = "",
    log: bool = False,
    show: Iterable[str] | None = None,
) -> StillPlot:
    """Plot a result, as in plot(run) or plot(run, "I"); a fit; or your own numbers: plot(days, {"I": counts}).

    Results by name are compared, as in plot({"Open": run, "Shut": other}, "infection"). A result's curve may be a
    compartment or a flow. The plot can be saved, as in plot(run).save("cases.svg").
    `dots` are drawn as points, and each may be a pair (x, y) with an x of its own.
    `log` gives a logarithmic vertical axis. `show` names a result's curves, as it does for `explore`.
    """
    if show is not None and curves is not None:
        raise InputError('Name the curves once, as in plot(run, "I") or plot(run, show=["I", "R"]).')
    curves = curves if show is None else show
    if is_a(x, "sir_teach.data.fitting", "Fit"):
        return _plot_fit(x, curves, xlabel, ylabel, title, log)
    dated, note = is_a(x, "pandas", "DatetimeIndex"), ""
    charts: Charts = {}
    curves, dots = by_label(curves) if is_a(curves, "pandas", "DataFrame") else curves, by_label(dots)
    if isinstance(x, Result | Mapping):
        names = [curves] if isinstance(curves, str) else list(curves or ())
        if isinstance(x, Mapping):
            charts, x = _comparison(x, names, ylabel), next(iter(x.values()))
        else:
            charts, note = _charts_of(x, names or list(x.scenario.model.outline), ylabel, log, bool(dots))
        along, layers = x.t, next(iter(charts.values()))
        xlabel = x.scenario.unit.capitalize() if xlabel == "Day" else xlabel
    elif isinstance(curves, Mapping) or (curves is None and dots):
        along, curves = _dates(x)[0] if dated else _numbers(x, "x"), curves or {}
        styles = styles_for([str(name) for name in curves]).values()
        layers = [
            curve(along, _numbers(_beside(x, y, name), name, along), style)
            for (name, y), style in zip(curves.items(), styles, strict=True)
        ]
    else:
        raise InputError('Give plot a result, as in plot(run), or numbers by name: plot(days, {"I": counts}).')
    for k, (name, y) in enumerate((dots or {}).items()):
        marker = ("circle", "cross", "square", "diamond")[k % 4]
        if isinstance(y, tuple) and len(y) == 2 and np.ndim(y[0]):
            at, y = _numbers(y[0], "x"), _beside(y[0], y[1], name)
        elif isinstance(x, Result) and is_a(y, "pandas", "Series") and has_own_labels(y.index):
            at = _times_of(y, name, along)
        else:
            at, y = along, _beside(x, y, name)
        layers.append(Points(at, _numbers(y, name, at), str(name), marker=marker, size=36))
    across = _dates(x)[1] if dated else Axis(xlabel, 0 if isinstance(x, Result) and not dots else None)
    charts = charts or {ylabel: layers}
    frames = [fit_frame(Plot(across, Axis(label, log=log), drawn)) for label, drawn in charts.items()]
    words = f"{title or ylabel} against {xlabel}: {', '.join(each.label for frame in frames for each in frame.legend)}"
    return StillPlot(title, frames, WIDTH if frames[1:] else _NARROW, words, note)


def _dates(index: Any) -> tuple[Array, Axis]:
    from .calendar import positions, time_axis  # it loads pandas, which most plots can do without

    return positions(index), time_axis(index)


def _plot_fit(fit: Any, series: Iterable[str] | None, xlabel: str, ylabel: str, title: str, log: bool) -> StillPlot:
    from .fit_picture import plots_of

    names = [series] if isinstance(series, str) else list(series or fit.tables)
    if len(names) != 1 or names[0] not in fit.tables:
        choices = listing((f"plot(fit, {name!r})" for name in fit.tables), "or")
        raise InputError(f"A plot shows one of a fit's series: {choices}.")
    counts, residuals = plots_of(fit, names[0], log)
    across = counts.x if xlabel == "Day" else replace(counts.x, label=xlabel)
    up = counts.y if ylabel == "People" else replace(counts.y, label=ylabel)
    frames = [fit_frame(replace(counts, x=across, y=up)), fit_frame(replace(residuals, x=across))]
    words = f"The data and the fit for {names[0]}, with 95% bands, and the residuals"
    return StillPlot(title, frames, WIDTH, words)


def _charts_of(result: Result, names: list[str], ylabel: str, log: bool, has_dots: bool) -> tuple[Charts, str]:
    """The layers of each chart by the label of its vertical axis, and a note if the time is cut short."""
    model, fine = result.scenario.model, result.in_detail()
    flows = [name for name in names if is_flow(model, name)]
    counts = [spelt(name) for name in names if name not in flows]
    # A label of the caller's own is for one axis, and so are their dots.
    if ylabel != "People" or has_dots or isinstance(result, Sweep):
        scales = {_flow_label(result) if ylabel == "People" and not counts else ylabel: [*counts, *flows]}
    else:
        scales = (by_scale(fine, counts, log) if counts else {}) | ({_flow_label(result): flows} if flows else {})
    end = fine.t[-1] if has_dots or log or flows else end_of_action(fine.t, {name: fine[name] for name in counts})
    charts = {
        label: switched_on(result) + layers_of(result, {name: style_of(model, name) for name in group}, end)
        for label, group in scales.items()
    }
    note = f"Nothing changes after {result.scenario.unit} {number(end)}, so the plot stops there."
    return charts, note if end < fine.t[-1] else ""


def _comparison(results: Mapping[Any, Any], names: list[str], ylabel: str) -> Charts:
    if not results or not all(isinstance(each, Result) for each in results.values()):
        raise InputError(
            'To compare scenarios, solve each and name it, as in plot({"Open": solve(town), "Shut": ...}, "I").'
        )
    if len({(each.scenario.unit, people_label(each)) for each in results.values()}) > 1:
        raise InputError("These runs differ in their unit of time, or some are in shares, so they need a plot each.")
    if not 1 <= len(names) <= _MOST_COMPARED:
        raise InputError(f'Name up to {_MOST_COMPARED} compartments or flows to compare, as in plot(runs, "I").')
    first, labelled = next(iter(results.values())), dict(zip(_labels(results), results.values(), strict=True))

    def label_of(name: str) -> str:
        if ylabel != "People" and not names[1:]:
            return ylabel
        unit = _flow_label(first) if is_flow(first.scenario.model, name) else people_label(first)
        words = style_of(first.scenario.model, name).label
        return f"{words} ({unit.lower()})"

    return {label_of(name): compared(labelled, name) for name in names}


def _labels(keys: Iterable[Any]) -> list[str]:
    """Text as it is, and numbers from linspace with only the digits that tell them apart."""
    keys = list(keys)
    for digits in range(3, 18):
        labels = [number(key, digits) if isinstance(key, float) else str(key) for key in keys]
        if len(set(labels)) == len(labels):
            return labels
    return [repr(key) for key in keys]


def _flow_label(result: Result) -> str:
    return f"{people_label(result)} per {result.scenario.unit}"


def _beside(x: Any, y: Any, name: object) -> Any:
    """A Series in the order of x: by the labels of another Series or of an index, or by x's own values."""
    if not is_a(y, "pandas", "Series") or isinstance(x, Result):
        return y
    if is_a(x, "pandas", "Series") and (has_own_labels(x.index) or set(x.index) == set(y.index)):
        return in_order_of(list(x.index), y, str(name))
    if is_a(x, "pandas", "Index") or (has_own_labels(y.index) and set(y.index) == set(x)):
        return in_order_of(list(x), y, str(name)) if has_own_labels(y.index) else y
    return y


def _times_of(dots: Any, name: object, along: Array) -> Array:
    """Where a labelled Series goes beside a result: at its own numbers, if it has them."""
    if dots.index.dtype.kind in "iuf" and dots.index.name not in ("week", "month", "year"):
        return _numbers(dots.index, "x")
    if len(dots) == len(along):
        warn(f"{name} is not labelled with the run's times, so {quoted(dots.index[0])} is drawn at 0, and so on.")
    return along


def _numbers(values: Any, name: object, along: Array | None = None) -> Array:
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        array = np.empty(0)
    if array.ndim != 1 or not array.size:
        raise InputError(f"{name} must be a list of numbers, but it is {quoted(values)}.")
    if along is not None and len(array) != len(along):
        raise InputError(f"{name} has {len(array)} values, but x has {len(along)}. They must match.")
    return array
