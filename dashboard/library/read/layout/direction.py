"""Which way time runs, where both a row and a column hold dates."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from math import log2
from statistics import median

from dashboard.library.read import vocabulary as says
from dashboard.library.read.grid import Grid, letter
from dashboard.library.read.layout.axis import Axis
from dashboard.library.read.layout.split_dates import whole_periods
from dashboard.library.read.numbers import is_number
from dashboard.library.read.options import Question
from dashboard.library.read.spellings import Style, is_date, stamp

_CLOSE = 0.15
"""Readings whose weights differ by less are put to the user."""
_CONVINCING, _ASIDE = 1.0, 0.6
_STYLES = [Style(order, counts=True) for order in ("dmy", "mdy", "ymd")]


def runs_across(grid: Grid, row: Axis, downs: Sequence[Axis]) -> bool:
    """`row` is the first row of dates, and `downs` the columns of dates, the likeliest first."""
    if not downs:
        return not _only_spans(grid, row)
    column, top = downs[0], max(row.lines)
    if column.first <= top:
        # A row of a table with dates down it can hold several dates, or numbers like years.
        is_named = column.varies and says.names_dates(column.heading)
        return column.rank < row.rank and column.first >= min(row.lines) and not is_named
    if row.first in column.lines:
        return column.rank < row.rank

    def apart(cells: Sequence[str]) -> list[str]:
        return [x for i, x in enumerate(cells) if i >= row.first and i not in column.lines]

    # The dates' column holds the labels of the rows above it, wherever it stands.
    label = grid.head[row.lines[0]][column.lines[0]]
    in_row = [apart(grid.head[i]) for i in row.lines]
    in_column = [[cells[i] for cells in grid.head[column.first :]] for i in column.lines]
    across = _weight(replace(row, heading=row.heading or label), in_row)
    between = grid.head[top + 1 : column.first]
    if column.heading == label and any(x[column.lines[0]] for x in between):
        column = replace(column, heading="")  # It labels one of several rows above the table.
    down = _weight(column, in_column)
    # Start dates come with end dates, which the other reading would have to take for values.
    across -= _ASIDE * any(_are_dates(apart(cells)) for cells in between)
    body = grid.head[column.first :]
    after = range(max(column.lines) + 1, row.first)
    down -= _ASIDE * any(_are_dates([cells[i] for cells in body]) for i in after)
    # Rows of numbers above the column's first date are data that only the row can date.
    data = [x for x in between if not (says.is_metadata(x[0]) or says.is_a(says.STATISTIC, x[0]))]
    own_rows = sum(is_number(x[row.first]) for x in data)
    across += 0.15 * own_rows
    has_own_headings = any(not is_number(x[row.first]) for x in between[-1:])
    is_apart = grid.rows[column.first] - grid.rows[column.first - 1] > 1
    if own_rows and (has_own_headings or is_apart) and across >= _CONVINCING:
        return True  # The column belongs to a second table, below this one.
    # By custom, the corner of a table heads its first column.
    down += 0.3 * (says.names_dates(column.heading) and not _is_aside(column.heading))
    if abs(across - down) >= _CLOSE:
        return across > down
    number, name = grid.rows[row.lines[0]], letter(column.lines[0])
    raise Question(
        f"{grid.place}: both column {name} and row {number} hold dates, so time could run either "
        "way.",
        "layout",
        {f"Down column {name}": "down", f"Across row {number}": "across"},
    )


def _only_spans(grid: Grid, row: Axis) -> bool:
    """Whether a row says when series start, above a table whose own dates cannot be read."""
    below = grid.head[max(row.lines) + 1][row.first :]
    if not (says.is_a(says.SPAN, row.heading) or _are_dates(below)):
        return False
    lines = [grid.head[i][row.first :] for i in row.lines]
    dates = list(filter(any, zip(*lines, strict=True)))
    # The days from which rates were in force are uneven too, but in order and each there once.
    return _shape(row, lines) < (0.9 if len(set(dates)) < len(dates) else 2 / 3)


def _are_dates(cells: Sequence[str]) -> bool:
    texts = [cell for cell in cells if cell]
    return bool(texts) and all(is_date(text) and not is_number(text) for text in texts)


def _is_aside(heading: str) -> bool:
    return any(says.is_a(kind, heading) for kind in (says.SPAN, says.PUBLICATION, says.MATURITY))


def _weight(axis: Axis, lines: Sequence[Sequence[str]]) -> float:
    """How like a calendar a line is. Many dates, in order and evenly spaced, come to about 1.5."""
    count = len(set(filter(any, zip(*lines, strict=True))))
    length = 0.1 * min(log2(count or 1), 5)
    return _shape(axis, lines) + length + 0.3 * axis.spelt - _ASIDE * _is_aside(axis.heading)


def _shape(axis: Axis, lines: Sequence[Sequence[str]]) -> float:
    texts = list(filter(None, whole_periods(lines, axis.prefix, axis.heading)))
    readings = ([x.day.toordinal() for text in texts if (x := stamp(text, y))] for y in _STYLES)
    # Dates that only their whole line explains, such as fiscal quarters, are taken as regular.
    return max(_regularity(x if 2 * len(x) > len(texts) else _in_turn(texts)) for x in readings)


def _in_turn(texts: Sequence[str]) -> list[int]:
    numbers = {text: n for n, text in enumerate(dict.fromkeys(texts))}
    return [numbers[text] for text in texts]


def _regularity(days: Sequence[int]) -> float:
    """From 0 to 1: the mean of how far the dates are in order, evenly spaced and equally many."""
    counts = Counter(days)
    if len(counts) < 2:
        return 0
    rising = [b > a for a, b in pairwise(counts)]
    in_order = abs(2 * sum(rising) / len(rising) - 1)
    steps = [b - a for a, b in pairwise(sorted(counts))]
    usual = median(steps)
    even = sum(abs(step - usual) <= max(4, 0.1 * usual) for step in steps) / len(steps)
    balanced = len(days) / (len(counts) * max(counts.values()))
    return (in_order + even + balanced**2) / 3
