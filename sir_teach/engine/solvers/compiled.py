"""Turn a model's checked rates into Python functions, for plain floats or for arrays of many runs."""

import ast
import math
from collections.abc import Callable, Sequence
from functools import lru_cache, reduce
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, quoted
from ..model import Array, Model
from ..rate import parse_rate

_FLOAT_MATHS = {
    **{name: getattr(math, name) for name in ("exp", "log", "sin", "cos", "pow")},
    "min": min,
    "max": max,
}
_ARRAY_MATHS = {
    **{name: getattr(np, name) for name in ("exp", "log", "sin", "cos", "pow")},
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
}

# What float arithmetic raises where arrays give NaN or infinity.
ARITHMETIC_ERRORS = (ArithmeticError, ValueError)


class Functions(NamedTuple):
    """Functions of (t, y), where y starts with the compartments."""

    rates: Callable[..., tuple[Any, ...]]
    """People per day along each flow. A third argument stands in for N."""
    chances: Callable[[Any, Any], tuple[Any, ...]]
    """The rates, but zero for a flow whose source is empty, as there is nobody to move."""
    slopes: Callable[[Any, Any], tuple[Any, ...]]
    """The slope of each compartment and then each rate, so that a solver also adds up the flows."""


def functions(model: Model, values: Sequence[Any], *, arrays: bool = False) -> Functions:
    """The model's functions at these values of its parameters."""
    if arrays:
        values = [np.asarray(value, dtype=float)[()] for value in values]
    return Functions(*_generate(model, arrays)(*values))


def require_sound_rates(model: Model, values: Sequence[Any], t: float, y: Sequence[Any] | Array) -> None:
    """Name the first flow whose rate is negative or not a number, if there is one."""
    state = np.asarray(y, dtype=float)
    with np.errstate(all="ignore"):
        rates = functions(model, values, arrays=True).rates(np.float64(t), state)
    for flow, rate in zip(model.flows, rates, strict=True):
        if not np.isfinite(rate).all():
            raise bad_rate(model, model.flows.index(flow), math.nan, t)
        if np.min(rate) < 0 <= state[: len(model.compartments)].min():
            raise bad_rate(model, model.flows.index(flow), np.min(rate), t)


def bad_rate(model: Model, index: int, rate: float, t: float) -> InputError:
    """The error for a flow whose rate came out negative, or else not finite."""
    flow = model.flows[index]
    start = f"On day {t:.4g} the rate of {flow.name}, {quoted(flow.rate)},"
    if rate < 0:
        return InputError(
            f"{start} is negative ({rate:.3g}), and a flow cannot run backwards. "
            "The arrow already gives the direction, so drop any minus sign, or write max(0, ...)."
        )
    return InputError(
        f"{start} is not a finite number. "
        "Look for a division by zero, the log of zero, or something that grows without limit."
    )


@lru_cache(maxsize=256)
def _generate(model: Model, arrays: bool) -> Callable[..., tuple[Any, ...]]:
    # No text of the user's reaches exec: the source is rebuilt from the checked tree, under our own names.
    number = np.float64 if arrays else float
    scope: dict[str, Any] = {"__builtins__": {}, "where": np.where, "pi": number(math.pi)}
    scope |= _ARRAY_MATHS if arrays else _FLOAT_MATHS
    states = {name: f"y{i}" for i, name in enumerate(model.compartments)}
    parameters = {name: f"p{i}" for i, name in enumerate(model.parameters)}
    names = {"N": "N", "t": "t", "pi": "pi"} | states | parameters

    def write(node: ast.expr) -> str:
        match node:
            case ast.Name():
                return names[node.id]
            case ast.Constant(value=int() | float() as value):
                scope[constant := f"c{len(scope)}"] = number(value)
                return constant
            case ast.UnaryOp():
                return f"({'-' if isinstance(node.op, ast.USub) else '+'}{write(node.operand)})"
            case ast.BinOp(op=ast.Pow()):  # ** would turn a negative base into a complex number
                return f"pow({write(node.left)}, {write(node.right)})"
            case ast.BinOp():
                sign = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/"}[type(node.op)]
                return f"({write(node.left)} {sign} {write(node.right)})"
            case ast.Call(func=ast.Name(id=function)):
                return f"{function}({', '.join(map(write, node.args))})"
        raise AssertionError(f"parse_rate let through {ast.dump(node)}")

    rates = [write(parse_rate(flow.rate)) for flow in model.flows]
    if_anyone = "where({source} > 0, {rate}, 0.0)" if arrays else "{rate} if {source} > 0 else 0.0"
    chances = [
        rate if flow.source is None else if_anyone.format(source=states[flow.source], rate=rate)
        for flow, rate in zip(model.flows, rates, strict=True)
    ]
    flows = [f"r{j}" for j in range(len(rates))]
    slopes = [
        " ".join(f"{'+' if change > 0 else '-'} r{j}" for j, change in enumerate(column) if change)
        for column in model.changes.T
    ]
    unpack = "; ".join(f"{state} = y[{i}]" for i, state in enumerate(states.values()))
    unpack += f"; N = {' + '.join(states.values())}"
    exec(
        f"""
def bind({", ".join(parameters.values())}):
    def rates(t, y, total=None):
        {unpack}
        N = N if total is None else total
        return {", ".join(rates)},
    def chances(t, y):
        {unpack}
        return {", ".join(chances)},
    def slopes(t, y):
        {unpack}
        {"; ".join(f"{flow} = {rate}" for flow, rate in zip(flows, rates, strict=True))}
        return {", ".join(slope.removeprefix("+ ") for slope in slopes + flows)},
    return rates, chances, slopes
""",
        scope,
    )
    bind: Callable[..., tuple[Any, ...]] = scope["bind"]
    return bind
