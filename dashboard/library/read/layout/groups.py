"""In a table with time across, the headings over and under the periods that divide its rows."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import takewhile

from dashboard.library.read import vocabulary as says
from dashboard.library.read.grid import Row
from dashboard.library.read.layout.axis import Axis
from dashboard.library.read.numbers import is_missing, is_number
from dashboard.library.read.spellings import is_date

_MAX_LEVELS = 3
_OTHER_MEASURE = re.compile(r"%|per ?cent|change|growth|share|ratio", re.I)


def heading_rows(rows: Sequence[Row], axis: Axis) -> tuple[list[Row], list[Row]]:
    """Those above the periods and those below, from the first period's column on.

    A heading is repeated over the empty cells to its right, except on the lowest row.
    """

    def are_headings(row: Row) -> bool:
        cells = [x for x in row[axis.first :] if not is_missing(x)]
        return bool(cells) and not any(map(is_number, cells))

    above = takewhile(are_headings, rows[: min(axis.lines)][::-1][:_MAX_LEVELS])
    below = takewhile(are_headings, rows[max(axis.lines) + 1 :][:_MAX_LEVELS])
    upper, lower = ([row[axis.first :] for row in side] for side in (above, below))
    return [_spread(row) for row in upper[::-1]], [*map(_spread, lower[:-1]), *lower[-1:]]


def under_their_periods(periods: Sequence[str], lower: Sequence[Row]) -> list[str]:
    """A period written once covers the columns to its right whose headings come round again."""
    texts, counts = list(periods), Counter(lower[-1] if lower else ())
    for i in range(1, len(texts) if lower else 0):
        if not texts[i] and lower[-1][i] and counts[lower[-1][i]] > 1 < len(counts.keys() - {""}):
            texts[i] = texts[i - 1]
    return texts


def divide(
    levels: Sequence[Row], periods: Sequence[Hashable], kinds: Sequence[int]
) -> tuple[list[str], list[str]]:
    """Each dated column's group, or ""; and two headings that one series runs under, if it does.

    A row of headings divides the table if it tells repeated periods apart, or changes the unit.
    """
    groups = [""] * len(periods)
    joined: list[str] = []
    for level in levels:
        finer = [" / ".join(filter(None, pair)) for pair in zip(groups, level, strict=True)]
        headings: dict[tuple[str, int], dict[str, None]] = {}
        for group, kind, text in zip(groups, kinds, level, strict=True):
            if not is_missing(text) and not is_date(text):
                headings.setdefault((group, kind), {})[text] = None
        several = next((list(texts) for texts in headings.values() if len(texts) > 1), [])
        before, after = (len(set(zip(x, periods, strict=True))) for x in (groups, finer))
        if after > before or any(map(_names_a_measure, several)):
            groups = finer
        else:
            joined = joined or several[:2]
    return groups, joined


def _names_a_measure(text: str) -> bool:
    is_aside = text[0] in "(["  # such as (provisional)
    return bool(_OTHER_MEASURE.search(text)) or (says.is_unit(text) and not is_aside)


def _spread(row: Row) -> Row:
    texts = list(row)
    for i in range(1, len(texts)):
        texts[i] = texts[i] or texts[i - 1]
    return texts
