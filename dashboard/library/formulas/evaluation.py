"""A parsed formula's value. Arithmetic is in floats, so no power can take long."""

import ast
import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from dashboard.compute.errors import InputError
from dashboard.library.formulas.arguments import Value, every_period
from dashboard.library.formulas.conversions import as_read
from dashboard.library.formulas.parser import Name, parse
from dashboard.library.formulas.remarks import Remark, after_early_gaps, remarks_on
from dashboard.library.formulas.whitelist import NAMES_IN_BACK_QUOTES, function_named
from dashboard.library.periods import CODES
from dashboard.library.series import Series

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

LookUp = Callable[[Name], Value]


@dataclass(frozen=True)
class Scope:
    """The view that a formula is evaluated for."""

    frequency: str = "monthly"
    end: pd.Period | None = None
    forms: Callable[[Name], list[Series]] | None = None
    """A name's series as they were read, for the functions that convert frequency."""
    start: pd.Period | None = None
    remarks: list[Remark] = field(default_factory=list)
    """Filled as the formula is evaluated."""


def evaluate(formula: str, look_up: LookUp, scope: Scope | None = None) -> Value:
    """`look_up` gives a series at the view's frequency, up to its end."""
    tree, names = parse(formula)
    evaluation = _Evaluation({f"_{i}": name for i, name in enumerate(names)}, scope or Scope())
    try:
        with np.errstate(all="ignore"):
            return evaluation.value(tree, look_up, 0)
    except _NameFault as fault:
        raise fault.error from None
    except InputError as error:
        reason = str(error) if str(error)[-1] in ".?" else f"{error}."
        raise InputError(f"The formula '{formula[:200]}' cannot be used: {reason}") from None


@dataclass
class _NameFault(Exception):
    """A series that cannot be found or read, which is no fault of the formula's form."""

    error: InputError


@dataclass(frozen=True)
class _Evaluation:
    names: dict[str, Name]
    scope: Scope

    def value(self, node: ast.expr, look_up: LookUp, depth: int) -> Value:
        if depth > MAX_DEPTH:
            raise InputError(f"it is nested more than {MAX_DEPTH} deep")
        match node:
            case ast.Constant(value=int() | float() as number) if abs(number) < 1e300:
                return np.float64(number)
            case ast.Constant(value=str()):
                raise InputError(f"quotes mark a period. {NAMES_IN_BACK_QUOTES}")
            case ast.Name(id=key) if key in self.names:
                try:
                    return look_up(self.names[key])
                except InputError as error:
                    raise _NameFault(error) from None
            case ast.UnaryOp(op=op, operand=operand) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](self.value(operand, look_up, depth + 1))
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                operands = [self.value(side, look_up, depth + 1) for side in (left, right)]
                _check_one_frequency(operands)
                return _known_only(_OPERATORS[type(op)](*operands), operands)
            case ast.Call(func=ast.Name(id=name)):
                return self._call(name, node, look_up, depth + 1)
        raise InputError("it may hold only numbers, series, + - * / ** and functions")

    def _call(self, name: str, call: ast.Call, look_up: LookUp, depth: int) -> Value:
        function, scope = function_named(name), self.scope
        inner = (getattr(node, "id", "") for node in ast.walk(call))
        if function.takes_logs and "log" in inner:
            raise InputError(f"{name} takes logarithms itself. Give it the level")

        def own_frequency(name: Name) -> Value:
            if scope.forms is None:
                return look_up(name)
            finer = function.converts == "finer"
            return as_read(scope.forms(name), scope.frequency, scope.end, finer)

        def argument(node: ast.expr, is_x: bool) -> Any:
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                return node.value
            x = self.value(node, own_frequency if function.converts and is_x else look_up, depth)
            if is_x or not function.converts:
                x, remarks = after_early_gaps(name, x, scope.start)
                scope.remarks.extend(remarks)
            return x

        args = [argument(node, position == 0) for position, node in enumerate(call.args)]
        named = {str(key.arg): argument(key.value, key.arg == "x") for key in call.keywords}
        if not function.converts:
            _check_one_frequency([*args, *named.values()])
        result = function(CODES[scope.frequency], args, named)
        scope.remarks.extend(remarks_on(name, args[0] if args else named.get("x"), result))
        return every_period(result) if isinstance(result, pd.Series) else result


def _check_one_frequency(values: list[Any]) -> None:
    if len({x.index.freq for x in values if isinstance(x, pd.Series)}) > 1:
        raise InputError("it mixes frequencies inside a conversion. Convert each series apart")


def _known_only(result: Value, operands: list[Value]) -> Value:
    """A gap stays a gap, although floating point makes NaN ** 0 and 1 ** NaN one."""
    for operand in operands:
        if isinstance(result, pd.Series) and isinstance(operand, pd.Series):
            result = result.where(operand.notna())
    return result
