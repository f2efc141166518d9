"""A formula's text as a syntax tree, with the series that it names."""

import ast
import re
import warnings
from functools import lru_cache
from typing import NamedTuple

from dashboard.compute.errors import InputError

MAX_LENGTH = 2000

_LAST_PIECE = {"splice": (1, "new"), "step": (2, "after")}
_WORD = r"`[^`]+`|[^\W\d]\w*"
# A period, in any quotes or bare as 2008Q3; or a name, with its file if given, that is not a
# function, an argument's keyword or the e of 1e3.
_TOKEN = re.compile(
    r"""['"‘“](?P<quoted>[^'"‘’“”`]*)['"’”]|(?<![\w.])(?P<bare>\d{4}[QH]\d)\b|"""
    rf"(?<![\w.])(?:(?P<file>{_WORD})\.)?(?P<series>{_WORD})(?!\w|\s*[(=])"
)


class Name(NamedTuple):
    file: str | None
    series: str


def names_in(formula: str) -> list[Name]:
    return parse(formula)[1]


def ends_in_a_number(formula: str) -> bool:
    """Whether it names no series, or none in the last piece of a splice or a step."""
    node = parse(formula)[0]
    while isinstance(node, ast.Call) and (last := _LAST_PIECE.get(getattr(node.func, "id", ""))):
        position, keyword = last
        named = [key.value for key in node.keywords if key.arg == keyword]
        node = next(iter([*node.args[position:], *named]), ast.Constant(1))
    return not any(re.fullmatch(r"_\d+", getattr(x, "id", "")) for x in ast.walk(node))


@lru_cache(maxsize=512)
def parse(formula: str) -> tuple[ast.expr, list[Name]]:
    """In the tree, the nth name is `_n`."""
    if len(formula) > MAX_LENGTH:
        raise InputError(f"A formula may have at most {MAX_LENGTH:,} characters.")
    names: list[Name] = []

    def stand_in(found: re.Match[str]) -> str:
        if found["series"] is None:
            return repr(found["bare"] or found["quoted"])
        names.append(Name(found["file"] and found["file"].strip("`"), found["series"].strip("`")))
        return f"_{len(names) - 1}"

    text = _TOKEN.sub(stand_in, " ".join(formula.split())).replace("−", "-")
    try:
        if "#" in text:
            raise SyntaxError
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text, mode="eval").body, names
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(
            f"The formula '{formula[:200]}' cannot be read. Check its brackets. A name with spaces "
            "goes in back quotes, as `Output gap`, and a period in plain ones, as '2008-09'."
        ) from None
