"""Numbers, series, + - * / ** and the whitelisted functions."""

import ast
import inspect
import operator
import re
import warnings
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from dashboard.compute.errors import InputError, suggestion
from dashboard.library.formulas.functions import FUNCTIONS, Value

MAX_LENGTH = 2000
MAX_DEPTH = 100

_OPERATORS: dict[type, Callable[..., Value]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_WORD = r"`[^`]+`|[^\W\d]\w*"
# A name, with its file if given; not a function, an argument's keyword or the e of 1e3.
_NAME = re.compile(rf"(?<![\w.])(?:({_WORD})\.)?({_WORD})(?!\w|\s*[(=])")


class Name(NamedTuple):
    file: str | None
    series: str


def names_in(formula: str) -> list[Name]:
    return _parse(formula)[1]


def evaluate(formula: str, look_up: Callable[[Name], Value]) -> Value:
    """A formula's value. Arithmetic is in floats, so no power can take long."""
    tree, names = _parse(formula)
    series = {f"_{i}": look_up(name) for i, name in enumerate(names)}

    def value(node: ast.expr, depth: int) -> Value:
        if depth > MAX_DEPTH:
            raise InputError(f"it is nested more than {MAX_DEPTH} deep")
        match node:
            case ast.Constant(value=int() | float() as number) if abs(number) < 1e300:
                return np.float64(number)
            case ast.Name(id=key) if key in series:
                return series[key]
            case ast.UnaryOp(op=op, operand=operand) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](value(operand, depth + 1))
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](value(left, depth + 1), value(right, depth + 1))
            case ast.Call(func=ast.Name(id=name), args=args, keywords=keywords):
                named = {str(key.arg): value(key.value, depth + 1) for key in keywords}
                return _call(name, [value(arg, depth + 1) for arg in args], named)
        raise InputError("it may hold only numbers, series, + - * / ** and functions")

    try:
        with np.errstate(all="ignore"):
            return value(tree, 0)
    except InputError as error:
        reason = str(error) if str(error)[-1] in ".?" else f"{error}."
        raise InputError(f"The formula '{formula[:200]}' cannot be used: {reason}") from None


def _call(name: str, args: list[Value], named: dict[str, Value]) -> Value:
    if name not in FUNCTIONS:
        raise InputError(f"there is no function '{name}'.{suggestion(name, FUNCTIONS)}")
    signature = inspect.signature(FUNCTIONS[name])
    try:
        signature.bind(*args, **named)
    except TypeError:
        raise InputError(f"write {name}({', '.join(signature.parameters)})") from None
    return FUNCTIONS[name](*args, **named)


@lru_cache(maxsize=512)
def _parse(formula: str) -> tuple[ast.expr, list[Name]]:
    if len(formula) > MAX_LENGTH:
        raise InputError(f"A formula may have at most {MAX_LENGTH:,} characters.")
    names: list[Name] = []

    def stand_in(found: re.Match[str]) -> str:
        names.append(Name(found[1] and found[1].strip("`"), found[2].strip("`")))
        return f"_{len(names) - 1}"

    text = _NAME.sub(stand_in, " ".join(formula.split()))
    try:
        if "#" in text:
            raise SyntaxError
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text, mode="eval").body, names
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(
            f"The formula '{formula[:200]}' cannot be read. Check its brackets, and put back "
            "quotes round a name with spaces, as in `Output gap`."
        ) from None
