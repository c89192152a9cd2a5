"""A model's rates as SymPy expressions, for printing and for derivatives."""

import ast
import textwrap
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import sympy
from sympy.printing.latex import greek_letters_set, tex_greek_dictionary

from ..flow import Flow
from ..rate import SUM_OVER_GROUPS, names_of, parse_rate

_FUNCTIONS = {
    "exp": sympy.exp,
    "log": sympy.log,
    "ln": sympy.log,
    "sqrt": sympy.sqrt,
    "sin": sympy.sin,
    "cos": sympy.cos,
    "min": sympy.Min,
    "max": sympy.Max,
}


def symbol(name: str) -> Any:
    """The plain symbol for a name, so that I is not the square root of -1, nor gamma a function."""
    return sympy.pi if name == "pi" else sympy.Symbol(name, real=True)


@lru_cache(maxsize=1024)
def expression(rate: str) -> Any:
    """A rate as its author wrote it, with nothing reordered or simplified."""
    return _convert(parse_rate(rate))


def latex_rate(rate: str) -> str:
    """A rate in LaTeX."""
    names = {symbol(name): _latex_name(name) for name in names_of(parse_rate(rate))}
    gap = r" \, " if any(name.startswith(r"\mathrm") for name in names.values()) else None  # or words run together
    return str(sympy.latex(expression(rate), order="none", ln_notation=True, symbol_names=names, mul_symbol=gap))


def latex_equations(
    flows: Sequence[Flow], compartments: Sequence[str], totals: Mapping[str, Sequence[str]], captions: Sequence[str]
) -> str:
    """For each compartment, its inflows minus its outflows."""
    lines = []
    for name in compartments:
        terms = []
        for flow in flows:
            change = (flow.target == name) - (flow.source == name)
            term = latex_rate(flow.rate)
            if expression(flow.rate).is_Add or term.startswith("-"):
                term = rf"\left({term}\right)"
            if change:
                terms.append(f"{'+' if change > 0 else '-'} {term}")
        lines.append(rf"\frac{{d{latex_rate(name)}}}{{dt}} &= {' '.join(terms).removeprefix('+ ')}")
    for total, parts in totals.items():
        shown = [*map(_latex_name, parts)]
        shown = shown if len(shown) <= 6 else [*shown[:2], r"\dots", shown[-1]]
        lines.append(f"{_latex_name(total)} &= {' + '.join(shown)}")
    for caption in captions:
        lines += [
            "&" + r"\_".join(rf"\text{{{run}}}" for run in line.split("_")) for line in textwrap.wrap(caption, 80)
        ]
    return "$$\\begin{aligned}\n" + " \\\\[4pt]\n".join(lines) + "\n\\end{aligned}$$"


def _latex_name(name: str) -> str:
    """SymPy's own spelling reads an ending as an accent, and makes Clini of Clinical."""
    if name == SUM_OVER_GROUPS:
        return r"\sum_{j}"

    def word(text: str) -> str:
        if text in tex_greek_dictionary or text.lower() in greek_letters_set:
            greek = text in (text.lower(), text.capitalize())
            return str(tex_greek_dictionary.get(text, f"\\{text}" if greek else rf"\mathrm{{{text}}}"))
        return text if len(text) == 1 or text.isdigit() else rf"\mathrm{{{text}}}"

    first, *rest = filter(None, name.split("_"))
    stem = first.rstrip("0123456789")
    below = [*filter(None, [first[len(stem) :]]), *rest]
    return word(stem) + (f"_{{{','.join(map(word, below))}}}" if below else "")


def _convert(node: ast.expr) -> Any:
    match node:
        case ast.Name():
            return symbol(node.id)
        case ast.Constant(value=int() | float() as value):
            return sympy.Integer(value) if value == int(value) and value < 1e15 else sympy.Float(value)
        case ast.UnaryOp(op=ast.USub()):
            return _negated(_convert(node.operand))
        case ast.UnaryOp():
            return _convert(node.operand)
        case ast.Call(func=ast.Name(id=function)):
            return _FUNCTIONS[function](*map(_convert, node.args), evaluate=False)
        case ast.BinOp():
            left, right = _convert(node.left), _convert(node.right)
            if isinstance(node.op, ast.Pow):
                return sympy.Pow(left, right, evaluate=False)
            if isinstance(node.op, ast.Add | ast.Sub):
                right = right if isinstance(node.op, ast.Add) else _negated(right)
                return sympy.Add(*sympy.Add.make_args(left), right, evaluate=False)
            right = right if isinstance(node.op, ast.Mult) else sympy.Pow(right, -1, evaluate=False)
            return sympy.Mul(*(f for f in sympy.Mul.make_args(left) if f != 1), right, evaluate=False)
    raise AssertionError(f"parse_rate let through {ast.dump(node)}")


def _negated(value: Any) -> Any:
    return -value if value.is_Number else sympy.Mul(-1, *sympy.Mul.make_args(value), evaluate=False)
