"""Which column or row holds the dates. A period may be spread over a year, a month and a day."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile
from statistics import median

from dashboard.compute.errors import InputError, suggestion
from dashboard.library.read import day_counts, fiscal, short_dates
from dashboard.library.read import vocabulary as says
from dashboard.library.read.dates import in_western_form
from dashboard.library.read.grid import Grid, Row, letter
from dashboard.library.read.layout.date_parts import Neighbours
from dashboard.library.read.layout.split_dates import part_of_year
from dashboard.library.read.numbers import is_missing, is_number
from dashboard.library.read.options import ReadOptions, refusal
from dashboard.library.read.spellings import NUMBERED_PART, Style, is_date, stamp

_COUNTS = Style(counts=True)
_HOLDS_NO_DATES = "holds no dates such as 2004-06-30, 2004-06 or 2004Q2."
_NO_DATE = re.compile(r"-?\d\d?\.\d{1,3}$|-?\d{1,3}\.\d{5,}$")
_FIVE_DIGITS = 30_000
"""Added to a short count of days, so that it is recognised as the longer ones are."""
_TOP = 60
"""How many rows may stand above a row of periods."""


@dataclass(frozen=True)
class Axis:
    lines: tuple[int, ...]
    """The column or row of the dates; or those of the year, its part and perhaps the day."""
    first: int
    """Where along them the dates start."""
    heading: str
    varies: bool
    spelt: bool
    """False if the dates could be plain numbers."""
    prefix: str = ""
    """Q, M or H, if the part of the year is a bare number; D if it is a day beside its month."""
    pointed: bool = False
    """Whether the user said where the table starts and ends."""

    @property
    def rank(self) -> tuple[bool, bool, bool]:
        return not says.is_a(says.PUBLICATION, self.heading), self.varies, self.spelt


def down_axes(grid: Grid, options: ReadOptions) -> list[Axis]:
    """The columns that hold dates, the likeliest first."""
    columns = list(zip(*grid.head, strict=True))
    if options.date_column:
        return [_chosen(grid, columns, options.date_column)]
    leftmost = next(i for i, cells in enumerate(columns) if any(cells))
    columns = list(zip(*(_without_release_dates(row, leftmost) for row in grid.head), strict=True))
    axes: list[Axis] = []
    for i, cells in enumerate(columns):
        sample = cells if i < _TOP or any(map(says.names_dates, cells[:10])) else ()
        if axis := _judge(sample, i, may_be_unnamed=i <= leftmost + 1):
            axes.append(with_parts(axis, columns, far=_headed_parts(axis, columns)))
        elif i == leftmost + 2 and (axis := _judge(sample, i, may_be_unnamed=True)):
            # The year may come after its day and month, under one heading for the three.
            axes += [x for x in [with_parts(axis, columns)] if len(x.lines) == 3]
    taken = {line for axis in axes for line in axis.lines[1:]}
    axes = [axis for axis in axes if axis.lines[0] not in taken]
    axes = [x for x in axes if x.varies or x.spelt or says.names_dates(x.heading)]
    return sorted(axes, key=_likelihood, reverse=True)


def _headed_parts(axis: Axis, columns: Sequence[Sequence[str]]) -> list[int]:
    """The columns headed as the month, quarter or day of a table's only column of years."""
    if not axis.first or not says.is_a(says.YEAR, axis.heading.split("_")[-1].split(" ")[-1]):
        return []
    headings = [cells[axis.first - 1] for cells in columns]
    kinds = (says.MONTH, says.QUARTER, says.DAY)
    found = [[i for i, x in enumerate(headings) if says.is_a(kind, x)] for kind in kinds]
    if headings.count(axis.heading) > 1 or any(len(x) > 1 for x in found):
        return []
    at = axis.lines[0]
    # 'Months' is a term, and an empty heading parts two tables.
    return [
        i
        for (i,) in filter(None, found)
        if not headings[i].lower().endswith("s") and all(headings[min(i, at) : max(i, at)])
    ]


def _likelihood(axis: Axis) -> tuple[object, ...]:
    is_named = says.names_dates(axis.heading) and not says.is_a(says.OTHER_METADATA, axis.heading)
    return axis.rank, is_named, says.is_a(says.REFERENCE, axis.heading)


def _without_release_dates(row: Row, label: int) -> Row:
    """Metadata such as 'Next release, 1 May 2022' says nothing about where time runs."""
    is_release = says.is_a(says.PUBLICATION, row[label]) and not is_date(row[label])
    return [""] * len(row) if is_release and any(map(is_date, row)) else row


def _chosen(grid: Grid, columns: Sequence[Sequence[str]], heading: str) -> Axis:
    """By its heading or its letter. It may be any of the columns that a date is spread over."""
    wanted = " ".join(heading.split()).casefold()
    lettered = [i for i in range(len(columns)) if letter(i) == heading.upper()]
    for row, cells in enumerate(grid.head[:-1]):
        for i, cell in enumerate(cells):
            if cell.casefold() == wanted:
                below = enumerate(_in_full(columns[i][row:]), row)
                first = next((j for j, x in below if j > row and is_dated(x)), None)
                if first or not lettered:
                    axis = Axis((i,), first or row + 1, cell, varies=True, spelt=True)
                    return (not first and _spread_over(columns, i)) or with_parts(axis, columns)
    if not lettered:
        near = suggestion(heading, filter(None, grid.head[0]))
        raise InputError(f"{grid.place} has no column '{heading}'.{near}", "date_column")
    if found := _vouched_for(columns, lettered[0]) or _spread_over(columns, lettered[0]):
        return found
    raise refusal(f"{grid.place}: column {heading} {_HOLDS_NO_DATES}", "date_column")


def chosen_row(grid: Grid, number: int) -> Axis:
    at = [i for i, row in enumerate(grid.rows[: len(grid.head)]) if row == number]
    if at and (found := _vouched_for(grid.head, at[0]) or _spread_over(grid.head, at[0])):
        return found
    raise refusal(f"{grid.place}: row {number} {_HOLDS_NO_DATES}", "date_row")


def _vouched_for(lines: Sequence[Sequence[str]], i: int) -> Axis | None:
    """A line that is said to hold dates, whatever its heading."""
    if axis := _judge(lines[i], i, may_be_unnamed=True):
        return with_parts(axis, lines)
    # What follows the dates, or stands among them, cannot count against them.
    cells = [x if is_dated(x) or not is_number(x) else "" for x in _in_full(lines[i])]
    first = next((at for at, cell in enumerate(cells) if is_dated(cell)), None)
    if first is None:
        return None
    heading = next(filter(None, reversed(cells[:first])), "")
    return with_parts(Axis((i,), first, heading, varies=True, spelt=True), lines)


def _spread_over(lines: Sequence[Sequence[str]], i: int) -> Axis | None:
    near = (_vouched_for(lines, j) for j in (i - 1, i - 2, i + 1, i + 2) if 0 <= j < len(lines))
    return next((axis for axis in near if axis and i in axis.lines), None)


def across_axis(grid: Grid) -> Axis | None:
    """The first row of periods."""
    rows = grid.head[: _TOP + 2]
    return next(filter(None, (row_axis(rows, i) for i in range(min(len(rows) - 1, _TOP)))), None)


def row_axis(rows: Sequence[Sequence[str]], i: int) -> Axis | None:
    axis = _judge(rows[i], i, may_be_unnamed=True)
    if not axis or says.is_a(says.PUBLICATION, axis.heading):
        return None
    axis = with_parts(axis, rows)
    below = rows[max(axis.lines) + 1 :][:8]
    has_data = any(is_number(cell) for row in below for cell in row[axis.first :][: _TOP * 20])
    return axis if has_data and (axis.varies or len(axis.lines) > 1) else None


def is_dated(text: str) -> bool:
    if is_date(text) or stamp(text, _COUNTS) or NUMBERED_PART.fullmatch(text):
        return True
    return not is_number(text) and bool(fiscal.part_of(text))


def _in_full(cells: Sequence[str]) -> Sequence[str]:
    """The line with any dates such as 2311 written out, so that they can be recognised."""
    words = [x for x in takewhile(lambda cell: not re.match(r"\D?\d", cell), cells) if x]
    cells = in_western_form(cells, words[-1] if words else "")
    if words and says.is_a(says.DATE, words[-1]) and (early := day_counts.early_counts(cells)):
        return [str(_FIVE_DIGITS + early[x]) if x in early else x for x in cells]
    above = [x for x in takewhile(lambda cell: not short_dates.is_whole(cell), cells) if x]
    in_full = short_dates.written_out(cells, above[-1] if above else "")
    return [in_full.get(cell, cell) for cell in cells] if in_full else cells


def _judge(cells: Sequence[str], line: int, *, may_be_unnamed: bool) -> Axis | None:
    """Dates must be most of what follows the first of them, leaving aside notes at the end."""
    sample = [cell for cell in cells[:: len(cells) // 30 + 1] if cell]
    if 2 * sum(map(bool, map(_NO_DATE.match, sample))) > len(sample):
        return None  # The quick way to pass over a line of values.
    filled = [(i, x) for i, x in enumerate(_in_full(cells)) if x and not is_missing(x)]
    if _mostly_numbers([cell for _, cell in filled]):
        return None
    end = next((n for n in range(len(filled), 0, -1) if is_dated(filled[n - 1][1])), 0)
    if end < len(filled) and says.is_a(says.REMARK, filled[end][1]):
        del filled[end:]  # Notes may be numbered.
    while filled and not is_dated(filled[-1][1]) and not is_number(filled[-1][1]):
        filled.pop()
    start = next((n for n, (_, cell) in enumerate(filled) if is_dated(cell)), None)
    if start is None or sum(is_number(cell) for _, cell in filled[:start]) >= len(filled) - start:
        return None
    while start and part_of_year(filled[start - 1][1]):
        start -= 1
    body = [cell for _, cell in filled[start:]]
    dates = [cell for cell in body if is_dated(cell)]
    spelt = [cell for cell in dates if not is_number(cell)]
    parts = sum(bool(part_of_year(cell)) for cell in body if not is_number(cell))
    numbers = sum(map(is_number, body)) - len(dates) + len(spelt)
    if len(dates) + parts < 0.4 * len(body) or numbers > 0.2 * len(body):
        return None
    above = [cell for _, cell in filled[:start]][::-1]
    heading = next(filter(says.names_dates, above[:3]), above[0] if above else "")
    is_spelt = len(spelt) + parts >= 0.1 * len(dates) and bool(spelt or parts)
    vouched = is_spelt or says.names_dates(heading) or _are_compact(dates)
    if not (vouched or (may_be_unnamed and _are_regular(dates))):
        return None
    return Axis((line,), filled[start][0], heading, len(set(dates)) > 1, is_spelt)


def _mostly_numbers(texts: Sequence[str]) -> bool:
    """Whether other numbers are at least as many as dates, in a sample along the line."""
    sample = texts[:: len(texts) // 30 + 1]
    dates = sum(map(is_dated, sample))
    return sum(is_number(text) and not is_dated(text) for text in sample) >= max(dates, 1)


def _are_compact(texts: Sequence[str]) -> bool:
    return all(len(text) in (8, 10) and is_date(text) for text in texts)


def _are_regular(texts: Sequence[str]) -> bool:
    """Whether numbers with no heading to vouch for them step like a calendar."""
    stamps = [stamp(text, _COUNTS) for text in dict.fromkeys(texts)]
    days = [x.day for x in stamps if x and (1900 <= x.day.year <= 2100 or x.frequency == "annual")]
    steps = [(b - a).days for a, b in pairwise(days)]
    if len(days) < len(stamps) or not steps:
        return len(days) == len(stamps) == 1 and len(texts[0]) == 4
    if all(x and x.frequency != "daily" for x in stamps):
        return sum(abs(step) in (365, 366) or abs(step) <= 92 for step in steps) >= 0.7 * len(steps)
    typical = abs(median(steps))
    in_order = all(step > 0 for step in steps) or all(step < 0 for step in steps)
    calendar = (
        typical in (1, 7) or 28 <= typical <= 31 or 89 <= typical <= 92 or 365 <= typical <= 366
    )
    return in_order and calendar and len(steps) > 1


def with_parts(
    axis: Axis, lines: Sequence[Sequence[str]], spare: Collection[int] = (), far: Sequence[int] = ()
) -> Axis:
    """A line of years, with the quarters or months beside it and the days beside those.

    The `spare` lines are known to hold no values, whatever their headings. The `far` ones may be
    parts although they are not beside it.
    """
    at = axis.lines[0]
    beside = [i for i in (at + 1, at - 1, at + 2, at - 2, *far) if 0 <= i < len(lines)]
    near = Neighbours(at, {i: lines[i] for i in beside}, axis.first, spare)
    parts, prefix = near.parts_of(_in_full(lines[at])[axis.first :])
    if not parts:
        return axis
    first = axis.first
    while first and part_of_year(lines[parts[0]][first - 1]):
        first -= 1
    heading = axis.heading or next(filter(None, map(near.heading, parts)), "")
    both = f"{heading}, {near.heading(parts[0])}"
    if says.is_a(says.FISCAL, both) and not says.is_a(says.FISCAL, heading):
        heading = both
    return replace(
        axis,
        lines=(at, *parts),
        first=first,
        heading=heading,
        varies=True,
        spelt=True,
        prefix=prefix,
    )
