"""A model's rates and slopes as Python functions, for plain floats or for arrays of many runs.

Where quick arithmetic fails, a careful version is tried: it has a wider range, and takes 0 / N as 0 when N is 0.
"""

import operator
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from ..model import Array, Model
from .source import Source, Style


class Functions(NamedTuple):
    """Functions of (t, y), where y starts with the compartments."""

    rates: Callable[[Any, Any], tuple[Any, ...]]
    """People per day along each flow."""
    chances: Callable[[Any, Any], tuple[Any, ...]]
    """The rates, but zero for a flow whose source is empty, as there is nobody to move."""
    slopes: Callable[[Any, Any], tuple[Any, ...]]
    """The slope of each compartment and then each rate, so that a solver also adds up the flows."""


def functions(model: Model, values: Sequence[Any], *, arrays: bool = False) -> Functions:
    """The model's functions at these values of its parameters.

    For a rate that has no value, floats raise one of ARITHMETIC_ERRORS, and arrays give NaN or infinity.
    """
    if not arrays:
        return Functions(*_generate(model, "floats")(partial(_rescue_floats, model, values), *values))

    def rescued(which: int, quick: Callable[[Any, Any], tuple[Any, ...]], t: Any, y: Any) -> tuple[Any, ...]:
        found = quick(t, y)
        return found if np.isfinite(sum(found)).all() else _careful(model, values, which, t, y)

    return Functions(*(partial(rescued, which, quick) for which, quick in enumerate(quick_functions(model, values))))


def quick_functions(model: Model, values: Sequence[Any]) -> Functions:
    """For arrays, with no second try, for a loop that checks the results itself."""
    return Functions(*_generate(model, "arrays")(None, *(np.asarray(value, dtype=float)[()] for value in values)))


def slope_writer(model: Model, values: Sequence[Any], out: Array) -> Callable[[float, Array], None]:
    """The slopes at a flattened state, written into `out`, which has a row for each member if there are several.

    For one run, a new array would cost more than the rates do.
    """
    if out.ndim == 2:
        slopes = functions(model, values, arrays=True).slopes

        def write_members(t: float, y: Array) -> None:
            for column, slope in enumerate(slopes(np.float64(t), y.reshape(out.shape).T)):
                out[:, column] = slope

        return write_members

    def write_with_care(t: float, y: Array) -> None:
        out[:] = _rescue_floats(model, values, 2, t, y.tolist())

    writer: Callable[[float, Array], None] = _generate_slope_writer(model)(write_with_care, out.data, *values)
    return writer


def rate_writer(model: Model, values: Sequence[Any], y: Array) -> Callable[[Any, Array, Array], None]:
    """A function of (t, moved, out) for arrays, with no second try.

    It writes the rates as they are once, from the state y, so many people have moved along each flow.
    """
    writer: Callable[[Any, Array, Array], None] = _generate_rate_writer(model)(y, *values)
    return writer


def sensitivity(model: Model, values: Sequence[Any], t: Any, y: Any) -> Array:
    """How far each rate (rows) moves for a relative error of 1 in its sums. Where terms cancel, that is far."""
    jolt = 1e-8

    def jolted_add(a: Any, b: Any) -> Any:
        return a + b + jolt * (np.abs(a) + np.abs(b))

    plain, jolted = (_careful(model, values, 0, t, y, add) for add in (operator.add, jolted_add))
    with np.errstate(all="ignore"):
        return np.asarray(np.nan_to_num(np.abs(table(jolted, y) - table(plain, y)) / jolt, posinf=0))


def table(rows: Sequence[Any], y: Any) -> Array:
    """One array from the results of a function, of which some may be constants."""
    return np.array(np.broadcast_arrays(y[0], *rows)[1:])


def _careful(
    model: Model, values: Sequence[Any], which: int, t: Any, y: Any, add: Callable[..., Any] = operator.add
) -> tuple[Any, ...]:
    def wide(value: Any) -> Any:
        return np.asarray(value, dtype=np.clongdouble if np.iscomplexobj(value) else np.longdouble)[()]

    with np.errstate(all="ignore"):
        found = _generate(model, "careful")(add, *map(wide, values))[which](wide(t), wide(y))
        return tuple(np.asarray(each).astype(complex if np.iscomplexobj(each) else float)[()] for each in found)


def _rescue_floats(
    model: Model, values: Sequence[float], which: int, t: float, y: Sequence[float]
) -> tuple[float, ...]:
    found = np.array(_careful(model, values, which, t, y))
    if not np.isfinite(found).all():
        raise FloatingPointError
    return tuple(found.tolist())


@lru_cache(maxsize=256)
def _generate(model: Model, style: Style) -> Callable[..., tuple[Any, ...]]:
    source = Source(model, style)
    named_rates, slopes = _slopes(model, source)
    bodies = [
        f"return {', '.join(source.rates)},",
        f"return {', '.join(source.chances)},",
        f"{named_rates}; return {', '.join(slopes)},",
    ]
    lines = [f"def made({'add' if style == 'careful' else 'rescue'}, {', '.join(source.parameters)}):"]
    for which, body in enumerate(bodies):
        lines += [f"  def f{which}(t, y):", f"    {source.unpack}"]
        if style == "floats":
            lines += [f"    try: {body}", f"    except ARITHMETIC_ERRORS: return rescue({which}, t, y)"]
        else:
            lines.append(f"    {body}")
    made: Callable[..., tuple[Any, ...]] = source.function("\n".join([*lines, "  return f0, f1, f2"]))
    return made


@lru_cache(maxsize=256)
def _generate_slope_writer(model: Model) -> Any:
    source = Source(model, "floats")
    named_rates, slopes = _slopes(model, source)
    lines = [
        f"def made(rescue, out, {', '.join(source.parameters)}):",
        "  def write(t, state):",
        f"    y = state.tolist(); {source.unpack}",
        f"    try: {named_rates}",
        "    except ARITHMETIC_ERRORS: return rescue(t, state)",
        *(f"    out[{k}] = {slope}" for k, slope in enumerate(slopes)),
        "  return write",
    ]
    return source.function("\n".join(lines))


@lru_cache(maxsize=256)
def _generate_rate_writer(model: Model) -> Any:
    """Only the counts that the rates use are brought up to date, and a total that no flow changes costs nothing."""
    source = Source(model, "arrays")
    lines = [
        f"def made(y, {', '.join(source.parameters)}):",
        f"  {source.unpack}",
        *(f"  {count}_before = {count}" for count in source.used_counts.values()),
        "  def write(t, moved, out):",
        *(f"    r{j} = moved[{j}]" for j in range(len(model.flows))),
        *(
            f"    {count} = {count}_before {_net_change(model.changes @ model.weights(name))}"
            for name, count in source.used_counts.items()
        ),
        *(f"    out[{j}] = {rate}" for j, rate in enumerate(source.rates)),
        "  return write",
    ]
    return source.function("\n".join(lines))


def _slopes(model: Model, source: Source) -> tuple[str, list[str]]:
    """Statements that name the rates, and in those names the slope of each compartment and of each flow's total."""
    flows = [f"r{j}" for j in range(len(model.flows))]
    slopes = [_net_change(column).removeprefix("+ ") for column in model.changes.T]
    named_rates = "; ".join(f"{flow} = {rate}" for flow, rate in zip(flows, source.rates, strict=True))
    return named_rates, slopes + flows


def _net_change(changes: Array) -> str:
    """From what each flow does to a count, such as [1, -1, 0], to "+ r0 - r1"."""
    return " ".join(f"{'+' if change > 0 else '-'} r{j}" for j, change in enumerate(changes) if change)
