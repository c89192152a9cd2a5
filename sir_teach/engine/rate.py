"""Read a rate such as "beta * S * I / N", and refuse anything that is not arithmetic."""

import ast
import keyword
import re
import sys
import warnings
from collections.abc import Iterator
from functools import lru_cache

from . import limits
from .errors import InputError, LimitError, listing, quoted, suggestion

FUNCTIONS = ("exp", "log", "sin", "cos", "min", "max")
BUILT_IN_NAMES = ("N", "t", "pi")
_OPERATORS = (ast.Add, ast.Sub, ast.Mult, ast.Div, ast.Pow)
_ALLOWED = f"A rate may use numbers, names, + - * / **, brackets, and the functions {listing(FUNCTIONS)}."


@lru_cache(maxsize=4096)
def parse_rate(text: str) -> ast.expr:
    """The syntax tree of a rate, once every node of it is known to be arithmetic."""
    limits.require(len(text), limits.RATE_CHARACTERS, "characters in one rate", "Split it into two flows.")
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(" ".join(text.split()), mode="eval").body
    except (SyntaxError, ValueError):
        raise _not_arithmetic(text, _syntax_advice(text)) from None
    except (RecursionError, MemoryError):
        raise _too_deep(text) from None
    if "#" in text:
        raise _not_arithmetic(text, "Leave comments outside the quotes.")
    _check(tree, text, depth=0)
    return tree


def names_in(text: str, *, functions: bool = False) -> Iterator[str]:
    """The compartments, parameters and built-in names of a rate, or else its functions, from left to right."""
    names = [node for node in ast.walk(parse_rate(text)) if isinstance(node, ast.Name)]
    names.sort(key=lambda node: node.col_offset)
    return (node.id for node in names if (node.id in FUNCTIONS) == functions)


def _check(node: ast.AST, text: str, depth: int) -> None:
    if depth > limits.RATE_DEPTH:
        raise _too_deep(text)
    parts: list[ast.expr] = []
    match node:
        case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
            if number > sys.float_info.max:
                raise _not_arithmetic(text, "One of its numbers is too large.")
        case ast.Name(id=name) if name in FUNCTIONS:
            raise _not_arithmetic(text, f"{name} is a function, so it needs brackets: {name}(...).")
        case ast.Name(id=name):
            if name.startswith("_"):
                raise _not_arithmetic(text, f"A name starts with a letter, and {name} does not.")
        case ast.UnaryOp(op=ast.UAdd() | ast.USub()):
            parts = [node.operand]
        case ast.BinOp(op=ast.BitXor()):
            raise _not_arithmetic(text, "Write a power with **, not with ^.")
        case ast.BinOp() if isinstance(node.op, _OPERATORS):
            parts = [node.left, node.right]
        case ast.Call(func=ast.Name(id=name), keywords=[]):
            _check_call(name, len(node.args), text)
            parts = node.args
        case _:
            raise _not_arithmetic(text, _ALLOWED)
    for part in parts:
        _check(part, text, depth + 1)


def _check_call(name: str, arguments: int, text: str) -> None:
    if name not in FUNCTIONS:
        advice = suggestion(name, FUNCTIONS) or f" To multiply, write {name} * (...)."
        raise _not_arithmetic(text, f"{name} is not one of the functions {listing(FUNCTIONS)}.{advice}")
    if name in ("min", "max"):
        if arguments < 2:
            raise _not_arithmetic(text, f"{name} needs two or more values, with commas between them.")
    elif arguments != 1:
        raise _not_arithmetic(text, f"{name} takes exactly one value.")


def _syntax_advice(text: str) -> str:
    if "lambda" in re.findall(r"\w+", text):
        return "Python keeps the word lambda for itself. Call the parameter lam."
    if reserved := [word for word in re.findall(r"\w+", text) if keyword.iskeyword(word)]:
        return f"Python keeps the word {reserved[0]} for itself. {_ALLOWED}"
    return f"Check that its brackets match, and write every product with *, as in 2 * S * I. {_ALLOWED}"


def _not_arithmetic(text: str, advice: str) -> InputError:
    return InputError(f"The rate {quoted(text)} is not arithmetic. {advice}")


def _too_deep(text: str) -> LimitError:
    return LimitError(
        f"The rate {quoted(text)} is more than {limits.RATE_DEPTH} operations deep, which is the limit. "
        "Split it into two flows."
    )
