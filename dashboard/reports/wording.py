"""Numbers and periods as findings state them, so that every page says them alike."""

from collections.abc import Sequence

import pandas as pd

from dashboard.charts.numerals import MISSING as MISSING
from dashboard.charts.numerals import format_number as format_number
from dashboard.library.periods import when as when

_FREQUENCIES = {"D": "daily", "W": "weekly", "M": "monthly", "Q": "quarterly", "Y": "annual"}
_OPENINGS = {"A", "An", "The", "No", "At", "By", "From", "If", "In", "Of", "On", "Over", "With"}
_COUNTABLE = ("gap", "index", "rate", "ratio", "spread")


def per_cent(value: float, decimals: int = 2, *, signed: bool = False) -> str:
    """A value that is already in per cent: 3.6 gives 3.60%."""
    return _with_unit(format_number(value, decimals, signed=signed), "%")


def bp(value_bp: float, decimals: int = 0, *, signed: bool = False) -> str:
    """A value that is already in basis points."""
    return _with_unit(format_number(value_bp, decimals, signed=signed), " bp")


def more_or_less(gap_bp: float) -> str:
    """12 bp more than, 12 bp less than, or the same as."""
    if not format_number(gap_bp).strip("0"):
        return "the same as"
    return f"{bp(abs(gap_bp))} {'more' if gap_bp > 0 else 'less'} than"


def points(value: float, decimals: int = 2, *, signed: bool = False) -> str:
    """Percentage points."""
    return _with_unit(format_number(value, decimals, signed=signed), " pp")


def amount(value: float) -> str:
    """A sum of money in no particular currency: 1.2bn, 340m, 12,500."""
    for size, suffix in ((1e12, "tn"), (1e9, "bn"), (1e6, "m")):
        if abs(value) >= size:
            return _with_unit(
                format_number(value / size, 1 if abs(value) < 100 * size else 0), suffix
            )
    return format_number(value)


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


def after_colon(title: str) -> str:
    """A title behind its subject. Only a first word that can be no name loses its capital."""
    return title[0].lower() + title[1:] if title.partition(" ")[0] in _OPENINGS else title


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
