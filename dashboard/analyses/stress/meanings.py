"""What a series measures, as far as its names show, and so which way it moves in bad times."""

import ast
import re
from functools import lru_cache
from typing import Literal, NamedTuple

from dashboard.library.formulas.parser import parse

Kind = Literal["unemployment", "gap", "growth", "house_prices", "interest_rate"]


class Meaning(NamedTuple):
    kind: Kind
    adverse: int
    """1 where a rise should raise losses, and −1 where a fall should."""


# Words, and the codes of FRED, the ONS and the Bank of England. The first that matches counts, so
# None stops a series that only sounds like a later kind.
_PATTERNS: tuple[tuple[Kind | None, str], ...] = (
    (None, r"spread|premium|gearing|(to|of|per|over) (gdp|income)|deflator|affordab"),
    ("unemployment", r"unemp\w*|jobless\w*|unrate|u ?rate|ur|u3|mgsx|lrhutttt\w*|claimant count"),
    (
        "house_prices",
        r"(house|housing|home|property|real estate) (price|value)s?|houses|hpi?|case shiller"
        r"|csushpi\w*|ussthpi",
    ),
    (None, r"credit|loans?|lending growth|debt|money|wages?|prices?|inflation|cpih?|exchange"),
    ("gap", r"(output|gdp) ?gap|^(\w+ )?gap$"),
    (
        "growth",
        r"r?gdp\w*|realgdp|abmi|ihy[qr]|gross domestic product|industrial production|indpro"
        r"|^(real |economic |output )?growth$|^(real )?output$",
    ),
    (
        "interest_rate",
        r"(policy|bank|base|interest|repo|cash|prime|short|long|real|mortgage|bill|funds?) rates?"
        r"|(official|key|short term|long term) rates?|^rate$"
        r"|treasury|t ?bill\w*|yields?|fed ?funds|dff|d?tb3\w*|d?gs\d+|iu[qmd]a?bedr"
        r"|[lh]ibor|euribor|sonia|sofr",
    ),
)
_LABELS = {"unemployment": "Unemployment", "gap": "Output gap", "interest_rate": "Interest rate"}
_RISE_IS_ADVERSE = ("unemployment", "interest_rate")


@lru_cache(maxsize=256)
def meaning_of(name: str, label: str = "", formula: str = "", title: str = "") -> Meaning | None:
    """From a series' name in the view, its label, its formula and its publisher's title.

    The one series that a formula reads counts first, since a name may be left over from another.
    """
    own = _kind(label) or (None if _unlike_any(label) else _kind(name))
    tree, names = parse(formula or "0")
    if len({x.series for x in names}) == 1:
        read = _kind(names[0].series) or _kind(title)
        if read == "growth" and (own == "gap" or re.search(r"_gap\(|_trend\(", formula)):
            read = "gap"
        if read:
            return Meaning(read, _adverse(read) * (-1 if _turned_over(tree) else 1))
        if _unlike_any(names[0].series) and own in ("gap", "interest_rate"):
            return None
    elif own == "interest_rate" and sum(_kind(x.series) == own for x in set(names)) > 1:
        return None if "splice(" not in formula else Meaning(own, 1)  # one rate less another
    return Meaning(own, _adverse(own)) if own else None


def label_for(label: str, meaning: Meaning | None) -> str:
    """A label that was made from a bare name such as `gap` or `u`, in words that say what it is."""
    if meaning is None or meaning.adverse != _adverse(meaning.kind):
        return label
    says_it = _kind(label) == meaning.kind and label.lower() not in ("gap", "rate")
    bare = len(label) <= 2 or _kind(label) is not None
    return _LABELS.get(meaning.kind, label) if bare and not says_it else label


def _adverse(kind: Kind) -> int:
    return 1 if kind in _RISE_IS_ADVERSE else -1


def _matches(text: str) -> list[Kind | None]:
    words = re.sub(r"[\W_]+", " ", text.lower()).strip()
    return [kind for kind, pattern in _PATTERNS if re.search(rf"\b(?:{pattern})\b", words)]


def _kind(text: str) -> Kind | None:
    return next(iter(_matches(text)), None)


def _unlike_any(text: str) -> bool:
    return _matches(text)[:1] == [None]


def _turned_over(tree: ast.expr) -> bool:
    """−x, −1 × x or 100 − x."""
    match tree:
        case ast.UnaryOp(ast.USub()) | ast.BinOp(ast.Constant(), ast.Sub()):
            return True
        case ast.BinOp(left, ast.Mult() | ast.Div(), right):
            return _turned_over(left) != _turned_over(right)
    return False
