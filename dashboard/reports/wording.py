"""Numbers and periods as findings state them, so that every page says them alike."""

import math
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal, localcontext

import pandas as pd

from dashboard.library.periods import when as when

MISSING = "n/a"
_FREQUENCIES = {"D": "daily", "W": "weekly", "M": "monthly", "Q": "quarterly", "Y": "annual"}
_COUNTABLE = ("gap", "index", "rate", "ratio", "spread")


def figure(value: float, decimals: int = 0, *, signed: bool = False) -> str:
    """1,234.5 with a true minus sign; what rounds to zero has no sign.

    A tie goes away from zero, as it does in the browser and in a spreadsheet.
    """
    if not math.isfinite(value):
        return MISSING
    with localcontext(rounding=ROUND_HALF_UP):
        digits = f"{Decimal(abs(float(value))):,.{decimals}f}"
    if not digits.strip("0."):
        return digits
    return ("−" if value < 0 else "+" if signed else "") + digits


def per_cent(value: float, decimals: int = 2, *, signed: bool = False) -> str:
    """A value that is already in per cent: 3.6 gives 3.60%."""
    return _with_unit(figure(value, decimals, signed=signed), "%")


def bp(value_bp: float, decimals: int = 0, *, signed: bool = False) -> str:
    """A value that is already in basis points."""
    return _with_unit(figure(value_bp, decimals, signed=signed), " bp")


def points(value: float, decimals: int = 2, *, signed: bool = False) -> str:
    """Percentage points."""
    return _with_unit(figure(value, decimals, signed=signed), " pp")


def amount(value: float) -> str:
    """A sum of money in no particular currency: 1.2bn, 340m, 12,500."""
    for size, suffix in ((1e12, "tn"), (1e9, "bn"), (1e6, "m")):
        if abs(value) >= size:
            return _with_unit(figure(value / size, 1 if abs(value) < 100 * size else 0), suffix)
    return figure(value)


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """1 lender, 12 lenders."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def listed(items: Sequence[str]) -> str:
    """A, B and C."""
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def mid_sentence(label: str) -> str:
    """A label inside a sentence: 'Output gap' loses its capital; 'HIBOR' and 'Bank Rate' do not."""
    first, _, rest = label.partition(" ")
    proper = not first[1:].islower() or (rest[:1].isupper() and rest[1:2].islower())
    return label if proper else label[0].lower() + label[1:]


def with_article(label: str) -> str:
    """As `mid_sentence`, with 'the' where English needs it: the output gap, but inflation."""
    words = mid_sentence(label)
    *before, last = words.partition(",")[0].partition(" (")[0].split(" ")
    return f"the {words}" if before and before[0] != "the" and last in _COUNTABLE else words


def sample(index: pd.PeriodIndex) -> str:
    """monthly, Jan 2004 to Jul 2010: the end of a card's subtitle."""
    return f"{_FREQUENCIES[index.freqstr[0]]}, {when(index.min())} to {when(index.max())}"


def _with_unit(digits: str, unit: str) -> str:
    return digits if digits == MISSING else digits + unit
