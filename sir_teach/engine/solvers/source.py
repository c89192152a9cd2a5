"""Write a model's checked rates as Python source.

No text of the user's reaches exec: the source is rebuilt from the checked tree, under our own names.
"""

import ast
import math
from functools import reduce
from typing import Any, Literal

import numpy as np

from ..algebra import operation
from ..model import Model
from ..rate import names_of, parse_rate

# What float arithmetic raises where arrays give NaN or infinity.
ARITHMETIC_ERRORS = (ArithmeticError, ValueError)

Style = Literal["floats", "arrays", "careful"]


def _modest_exp(power: float) -> float:
    if power > 600:  # the products that follow could overflow without an error
        raise OverflowError
    return math.exp(power)


def _share(part: Any, whole: Any) -> Any:
    """Nobody's share of nobody is zero, so that a population may be empty."""
    return part / np.where((part == 0) & (whole == 0), 1, whole)


_SAME = ("log", "sqrt", "sin", "cos", "pow", "expm1")
_FLOAT_MATHS = {**{name: getattr(math, name) for name in _SAME}, "exp": _modest_exp, "min": min, "max": max}
_ARRAY_MATHS = {
    **{name: getattr(np, name) for name in (*_SAME, "exp", "where")},
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
    "share": _share,
}
_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.UAdd: "+", ast.USub: "-"}


class Source:
    """The pieces from which a solver writes its own functions.

    Compartments are y0, y1, ... and parameters p0, p1, ... In the careful style, sums go through a function
    `add` that the caller supplies.
    """

    def __init__(self, model: Model, style: Style) -> None:
        self._model, self._style = model, style
        self._number = float if style == "floats" else np.float64
        self._scope: dict[str, Any] = {"__builtins__": {}, "pi": self._number(math.pi)}
        self._scope |= {"ARITHMETIC_ERRORS": ARITHMETIC_ERRORS} | (_FLOAT_MATHS if style == "floats" else _ARRAY_MATHS)
        used = {name for flow in model.flows for name in flow.uses}
        sums = {name: f"n{i}" for i, name in enumerate(["N", *model.totals]) if name in used}
        self.states = {name: f"y{i}" for i, name in enumerate(model.compartments)}
        self.parameters = [f"p{i}" for i in range(len(model.parameters))]
        self._names = (
            {"t": "t", "pi": "pi"} | self.states | sums | dict(zip(model.parameters, self.parameters, strict=True))
        )
        self.sums = {variable: [self.states[part] for part in model.parts(name)] for name, variable in sums.items()}
        """The compartments in N, and in each total that a rate uses."""
        self.used_counts = {name: variable for name, variable in (self.states | sums).items() if name in used}
        """The variable of each compartment or total that some rate uses."""
        self.rates = [self._write(parse_rate(flow.rate)) for flow in model.flows]
        if_anyone = "{rate} if {source} > 0 else 0.0" if style == "floats" else "where({source} > 0, {rate}, 0.0)"
        self.chances = [
            rate if flow.source is None else if_anyone.format(source=self.states[flow.source], rate=rate)
            for flow, rate in zip(model.flows, self.rates, strict=True)
        ]
        """The rates, but zero for a flow whose source is empty, as there is nobody to move."""
        self.unpack = "; ".join(
            [f"{state} = y[{i}]" for i, state in enumerate(self.states.values())]
            + [f"{variable} = {' + '.join(parts)}" for variable, parts in self.sums.items()]
        )

    def function(self, definition: str) -> Any:
        """The function called `made` that some source defines."""
        scope = dict(self._scope)
        exec(definition, scope)
        return scope["made"]

    def _write(self, node: ast.expr) -> str:
        match node:
            case ast.Name():
                return self._names[node.id]
            case ast.Constant(value=int() | float() as value):
                self._scope[constant := f"c{len(self._scope)}"] = self._number(value)
                return constant
            case ast.BinOp(ast.Constant(1), ast.Sub(), ast.Call(ast.Name("exp"), [power])):
                return f"(-expm1({self._write(power)}))"  # 1 - exp(-x) would round a rare infection away
        key, operands = operation(node)
        parts = [self._write(operand) for operand in operands]
        if key not in _SIGNS:  # ** would turn a negative base into a complex number
            return f"{ {ast.Pow: 'pow', 'ln': 'log'}.get(key, key) }({', '.join(parts)})"
        if len(parts) == 1:
            return f"({_SIGNS[key]}{parts[0]})"
        if self._style == "careful" and key in (ast.Add, ast.Sub):
            return f"add({parts[0]}, {_SIGNS[key]}{parts[1]})"
        if self._style == "careful" and key is ast.Div and self._counts_people(operands[1]):
            return f"share({parts[0]}, {parts[1]})"
        return f"({parts[0]} {_SIGNS[key]} {parts[1]})"

    def _counts_people(self, node: ast.expr) -> bool:
        return any(name not in ("t", "pi", *self._model.parameters) for name in names_of(node))
