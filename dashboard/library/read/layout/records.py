"""A plain table with a record on each row, such as a lender panel or a loan tape."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pyarrow.compute as pc

from dashboard.compute.errors import InputError
from dashboard.library.read import vocabulary as says
from dashboard.library.read.grid import (
    Cells,
    Grid,
    Positions,
    Row,
    check_widths,
    filled,
    flags,
    letter,
    listed,
    matching,
    pick,
)
from dashboard.library.read.layout.headings import numbers_the_columns
from dashboard.library.read.numbers import is_missing, is_number
from dashboard.library.read.options import ReadOptions, refusal
from dashboard.library.read.spellings import is_date

_MAX_FOOTER_ROWS = 30


def holds_records(grid: Grid) -> bool:
    """Whether a sheet is more than a cover page or notes."""
    rows = [row for row in grid.head if sum(map(bool, row)) > 1 and any(map(is_number, row))]
    return len(grid) > 1 and 2 * len(rows) >= len(grid.head) - 1 and bool(rows)


def find_records(grid: Grid, options: ReadOptions) -> tuple[dict[str, Cells], Positions, list[str]]:
    """The columns by heading, their rows' numbers, and notes on what was left out."""
    grid = grid.from_row(options.header_row or 0)
    usual = _usual_columns(grid.head)
    top = 0 if options.header_row else _header(grid.head, usual)
    if len(grid) < top + 2:
        raise InputError(f"{grid.place} has no rows under its headings.")
    header = grid.head[top]
    if not options.header_row and _is_data(header, grid.head[top + 1], usual):
        cause = f"{grid.place} has no line of headings above row {grid.rows[top]}. Add one."
        raise refusal(cause, "header_row", "If it has one")

    keep = np.arange(len(grid)) > top
    notes = list(grid.notes)
    if top:
        notes.append(f"{grid.place}: the headings are read from row {grid.rows[top]}.")
    for what, rows in _asides(grid, top, usual).items():
        if (rows := np.flatnonzero(rows & keep)).size:
            keep[rows] = False
            notes.append(f"{grid.place}, {listed(grid.rows[rows])}: left out as {what}.")
    body = np.flatnonzero(keep)
    if not body.size:
        raise InputError(f"{grid.place} has no rows under its headings.")
    notes += check_widths(grid, 0 if grid.widths is None else int(grid.widths[top]), body)

    names = _names(grid.head[max(top - 1, 0)], header)
    columns = {name: pick(cells, body) for name, cells in zip(names, grid.columns, strict=True)}
    used = {
        x: cells
        for (x, cells), own in zip(columns.items(), header, strict=True)
        if own or filled(cells).any()
    }
    return used, grid.rows[body], notes


def _usual_columns(head: Sequence[Row]) -> list[int]:
    """Those filled in most rows of the table, which titles and notes are not."""
    rows = [row for row in head if sum(map(bool, row)) > 1] or head
    widest = max((sum(map(bool, row)) for row in rows), default=0)
    rows = [row for row in rows if sum(map(bool, row)) > min(widest - 1, 2)]
    counts = Counter(i for row in rows for i, cell in enumerate(row) if cell)
    return sorted(i for i, count in counts.items() if 2 * count > len(rows))


def _is_value(text: str) -> bool:
    return is_number(text) or is_date(text)


def _is_data(row: Row, below: Row, usual: list[int]) -> bool:
    """Headings may be numbers, as a matrix's are, but not dates over dates or all numbers."""
    dates = [i for i in usual if is_date(row[i]) and not is_number(row[i])]
    if any(is_date(below[i]) and not is_number(below[i]) for i in dates):
        return True
    return bool(usual) and all(_is_value(row[i]) for i in usual) and usual[0] == 0


def _header(head: Sequence[Row], usual: list[int]) -> int:
    """The row of words that covers the usual columns, just above the first row of values."""

    def covers(row: Row) -> bool:
        heads = sum(bool(row[i]) for i in usual)
        return heads >= max(0.75 * len(usual), min(2, len(usual))) or (heads == len(usual) - 1 > 1)

    wide = [i for i, row in enumerate(head) if covers(row)]
    found = None
    for count, i in enumerate(wide):
        cells = [cell for cell in head[i] if cell]
        values = sum(_is_value(cell) or is_missing(cell) for cell in cells)
        if values and not _are_units(cells):
            if found is not None:
                return found
            # Only metadata, as a key and its value, may come before the headings.
            if len(cells) > 2 or count > 10 or _is_value(cells[0]):
                break
        elif found is None or not (_are_units(cells) or head[i] == head[found]):
            found = i
    return wide[0] if wide else 0


def _are_units(cells: Row) -> bool:
    cells = [cell for cell in cells if cell]
    named = bool(cells) and says.is_a(says.UNIT, cells[0])
    return not any(map(_is_value, cells)) and (named or says.are_units(cells))


def _asides(grid: Grid, top: int, usual: list[int]) -> dict[str, Positions]:
    """The rows that are no records, by what they are."""
    header, position = grid.head[top], np.arange(len(grid))
    repeated = np.ones(len(grid), bool)
    for i in usual[:3]:
        repeated &= flags(pc.equal(grid.columns[i], header[i]))

    lone = np.zeros(len(grid), bool)
    single = grid.filled_counts == 1
    for cells in grid.columns[: usual[0] + 1] if len(usual) > 1 else ():
        lone |= _matching_among(single, cells, r"\pL")
    last = np.flatnonzero(~lone)[-1] if not lone.all() else top
    remarks = (lone & (position > last)) | _matching_among(lone, grid.columns[0], "^(#|//)")

    # A lender or a product may be called Total, but then the rest of its row is complete.
    totals = np.zeros(len(grid), bool)
    first_filled = np.ones(len(grid), bool)
    incomplete = np.zeros(len(grid), bool)
    for i in usual:
        incomplete |= ~filled(grid.columns[i])
    for i in usual[:3]:
        cells = grid.columns[i]
        among_values = _is_value(grid.head[top + 1][i])
        called = _matching_among(first_filled, cells, says.TOTAL_PATTERN)
        totals |= called & (incomplete | among_values | (position == last))
        first_filled &= ~filled(cells)
    return {
        "units": (position == top + 1) & _are_units(grid.head[top + 1]),
        "column numbers": (position == top + 1) & _numbers_the_columns(grid.head[top + 1 :], usual),
        "repeated headings": repeated,
        "totals": totals,
        "notes": remarks | (position >= _footer(grid, top, usual)),
    }


def _matching_among(rows: Positions, cells: Cells, pattern: str) -> Positions:
    """The mask `rows` narrowed to those that match. In most files it has none to search."""
    return rows & matching(cells, pattern) if rows.any() else rows


def _footer(grid: Grid, top: int, usual: list[int]) -> int:
    """Where the last few rows start, if they stand apart, are half empty and open with words."""
    positions = np.arange(max(top + 2, len(grid) - _MAX_FOOTER_ROWS), len(grid))
    start = len(grid)
    for at, row in zip(positions[::-1].tolist(), grid.lines(positions)[::-1], strict=True):
        cells = [cell for cell in row if cell]
        if len(cells) > max(len(usual) // 2, 2) or len(cells) >= len(usual):
            break
        is_apart = grid.rows[at] - grid.rows[at - 1] > 1 or len(cells) == 1
        if is_apart and not _is_value(cells[0]) and re.search(r"[ :]", cells[0]):
            start = at
    return start


def _numbers_the_columns(rows: Sequence[Row], usual: list[int]) -> bool:
    """1, 2, 3 under the headings, where the next row has words or dates."""
    has_words = any(row[i] and not is_number(row[i]) for row in rows[1:2] for i in usual)
    return has_words and len(usual) > 2 and numbers_the_columns([rows[0][i] for i in usual])


def _names(above: Row, header: Row) -> list[str]:
    """Headings that repeat take the heading above them, and failing that their column's letter."""
    names, group = [], ""
    counts = Counter(header)
    for i, (upper, own) in enumerate(zip(above, header, strict=True)):
        group = upper or group
        grouped = counts[own] > 1 and above is not header and group
        names.append(f"column {i + 1}" if not own else f"{group} / {own}" if grouped else own)
    counts = Counter(names)
    return [f"{x} (column {letter(i)})" if counts[x] > 1 else x for i, x in enumerate(names)]
