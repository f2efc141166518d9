"""Whether the first series is a rate in logs or logits, as its formula or its name shows."""

import ast
import re

from dashboard.compute.var.scale import Scale, Transform
from dashboard.library.formulas.parser import parse

_NAMED: dict[Transform, Scale] = {
    "none": Scale(),
    "log": Scale("log"),
    "logit": Scale("logit", unit=100),
}
_IN_A_NAME = re.compile(r"(?<![a-z])(logit|log.odds|log|ln)(?![a-z])", re.I)
_A_CHANGE = re.compile(r"(?<![a-z])(d|diff|change|growth)(?![a-z])|Δ", re.I)


def scale_of(formula: str, stated: Transform | None = None) -> Scale:
    """What the view states counts first, unless the formula says the same in more detail."""
    tree, names = parse(formula)
    found = _in_formula(tree)
    name = names[0].series if isinstance(tree, ast.Name) and names else ""
    if (word := _IN_A_NAME.search(name)) and not _A_CHANGE.search(name):
        found = _NAMED["log" if word[1].lower() in ("log", "ln") else "logit"]
    return found if stated in (None, found.transform) else _NAMED[stated]


def has_logs(formula: str) -> bool:
    return any(_called(node) in ("log", "logit") for node in ast.walk(parse(formula)[0]))


def _in_formula(tree: ast.expr) -> Scale:
    multiple = 1.0
    match tree:
        case ast.BinOp(ast.Constant(int(m) | float(m)), ast.Mult(), rest) if m > 0:
            multiple, tree = m, rest
        case ast.BinOp(rest, ast.Mult(), ast.Constant(int(m) | float(m))) if m > 0:
            multiple, tree = m, rest
    match tree:
        case ast.Call(ast.Name("logit"), [_]):
            return Scale("logit", multiple, 100)
        case ast.Call(ast.Name("log"), [ast.BinOp(part, ast.Div(), other)]) if _odds(part, other):
            return Scale("logit", multiple, 100)
        case ast.BinOp(
            ast.Call(ast.Name("log"), [part]), ast.Sub(), ast.Call(ast.Name("log"), [other])
        ) if _odds(part, other):
            return Scale("logit", multiple, 100)
        case ast.Call(ast.Name("log"), [inner]):
            return _logged(inner, multiple)
    return Scale()


def _odds(part: ast.expr, other: ast.expr) -> bool:
    """Whether these are p and 1 − p, or the same in per cent."""
    match other:
        case ast.BinOp(ast.Constant(1 | 100), ast.Sub(), rest):
            return _shape(rest) == _shape(part)
    return False


def _logged(inner: ast.expr, multiple: float) -> Scale:
    """A constant that keeps the rate above zero, and a division by 100, are undone too."""
    offset = 0.0
    match inner:
        case ast.BinOp(rest, ast.Add(), ast.Constant(int(c) | float(c))):
            offset, inner = c, rest
        case ast.BinOp(ast.Constant(int(c) | float(c)), ast.Add(), rest):
            offset, inner = c, rest
    match inner:
        case ast.BinOp(_, ast.Div(), ast.Constant(100)):
            return Scale("log", multiple, 100, offset)
    return Scale("log", multiple, 1, offset)


def _shape(node: ast.expr) -> str:
    """Each mention of a series has a number of its own, which is dropped."""
    return re.sub(r"\b_\d+\b", "_", ast.unparse(node))


def _called(node: ast.AST) -> str:
    return getattr(node.func, "id", "") if isinstance(node, ast.Call) else ""
