"""The one table of a sheet whose block of numbers the user has pointed out."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pyarrow as pa

from dashboard.library.read import vocabulary as says
from dashboard.library.read.grid import TEXT, Grid, Row, letter, listed
from dashboard.library.read.layout import across, down
from dashboard.library.read.layout.axis import (
    Axis,
    chosen_row,
    down_axes,
    is_dated,
    row_axis,
    with_parts,
)
from dashboard.library.read.layout.direction import runs_across
from dashboard.library.read.layout.headings import numbers_the_columns
from dashboard.library.read.layout.split_dates import filled_down, whole_periods
from dashboard.library.read.layout.table import Table
from dashboard.library.read.numbers import is_missing, is_number
from dashboard.library.read.options import DEFAULTS, Block, ReadOptions, refusal

_MAX_HEADING_ROWS = 30


def pointed_table(grid: Grid, block: Block, options: ReadOptions) -> Table:
    columns = block.columns(len(grid.columns))
    start, end = np.searchsorted(grid.rows, [block.top, (block.bottom or grid.rows[-1]) + 1])
    if start == end or not columns:
        raise refusal(f"{grid.place} has nothing in {block}.", "values")
    above = _rows_above(grid, int(start), columns, options)
    own = _with_full_date(grid, int(start)).take(np.r_[above, start:end].astype(int))

    is_down = options.layout == "down" or (options.date_column and not options.date_row)
    is_across = options.layout == "across" or (options.date_row and not is_down)
    row = None if is_down else _row(own, len(above), options)
    column = None if is_across else _column(own, len(above), columns, options)
    if row and (not column or runs_across(own, row, [column])):
        table = _across(own, row, len(above), columns, options)
        beyond = [letter(i) for i in _dated_columns(own, row) if i >= columns.stop]
        outside = listed(beyond, "column") if beyond else ""
    elif column:
        table = _down(own, column, columns, options)
        later = zip(grid.rows[end:], grid.take(np.arange(end, len(grid))).head, strict=False)
        after = [n for n, cells in later if _has_date(cells, column)]
        outside = listed(after) if after and after[0] == grid.rows[end] else ""
    else:
        cause = f"{grid.place} has no dates beside {block} or above it."
        raise refusal(cause, "date_row" if is_across else "date_column")
    if outside:
        table.notes.append(f"{grid.place}, {outside}: the dates beyond {block} are not read.")
    return table


def _has_date(row: Row, axis: Axis) -> bool:
    """A row may hold only the day or the month of a date that is spread over several cells."""
    return is_dated(row[axis.lines[0]]) or any(row[i] for i in axis.lines[1:])


def _with_full_date(grid: Grid, at: int) -> Grid:
    """With the year and month of this row written in, if they are written once, further up."""
    axis = next((x for x in down_axes(grid, DEFAULTS) if len(x.lines) > 1), None)
    if not axis or at <= axis.first:
        return grid
    lines = [grid.columns[i][axis.first :].to_pylist() for i in axis.lines]
    row = at - axis.first
    outer = [filled_down(cells)[row] for cells in lines[:-1]]
    # A year that is written at the end of its run is not the one above.
    period = whole_periods(lines, axis.prefix, axis.heading)[row]
    is_another = re.fullmatch(r"\d{4}", outer[0]) and outer[0] not in period
    if not lines[-1][row] or is_another:
        return grid
    columns = list(grid.columns)
    for i, text in zip(axis.lines, outer, strict=False):
        cells = columns[i].to_pylist()
        columns[i] = pa.array([*cells[:at], text, *cells[at + 1 :]], TEXT)
    return replace(grid, columns=columns)


def _rows_above(grid: Grid, start: int, columns: range, options: ReadOptions) -> list[int]:
    """The nearest run of rows that could be headings, passing over any of data.

    A row of numbers is among them if it was pointed out, holds dates, or is needed to tell the
    columns apart, as maturities are.
    """
    positions = np.arange(start)[-10_000:]
    rows = dict(zip(positions.tolist(), grid.lines(positions), strict=True))
    is_told = options.header_row or options.date_row
    found: list[int] = []
    numeric: list[int] = []
    for at, row in reversed(rows.items()):
        numbers = [row[i] for i in columns if is_number(row[i])]
        if grid.rows[at] in (options.header_row, options.date_row) or not numbers:
            found.append(at)
        elif any(map(is_dated, row[: columns.start])) and not all(map(is_dated, numbers)):
            if found and not is_told and any(rows[x][i] for x in found for i in columns):
                break
        elif all(map(is_dated, numbers)) or numbers_the_columns(numbers):
            found.append(at)
        else:
            numeric.append(at)
    headings = {tuple(rows[at][i] for at in found) for i in columns}
    if sum(map(any, headings)) < len(columns) and not options.header_row:
        found += numeric[:2]
    return sorted(found)[-(start if options.header_row else _MAX_HEADING_ROWS) :]


def _row(grid: Grid, first: int, options: ReadOptions) -> Axis | None:
    if options.date_row:
        return chosen_row(grid, options.date_row)
    return next(filter(None, (row_axis(grid.head, i) for i in reversed(range(first)))), None)


def _column(grid: Grid, first: int, columns: range, options: ReadOptions) -> Axis | None:
    """Left of the block if there are dates there; failing that, wherever they are."""
    right = range(columns.start, len(grid.columns))
    for hidden in [()] if options.date_column else [right, columns, ()]:
        shown = _blanked(grid, hidden)
        if any(map(any, shown.head)) and (axes := down_axes(shown, options)):
            # Of tables side by side, the nearest dates are this block's.
            peers = [x for x in axes if x.rank == axes[0].rank and x.heading == axes[0].heading]
            axis = replace(peers[-1] if hidden is right else axes[0], first=first, pointed=True)
            if len(axis.lines) == 1:
                axis = with_parts(axis, list(zip(*shown.head, strict=True)), range(columns.start))
            return axis
    return None


def _down(grid: Grid, axis: Axis, columns: range, options: ReadOptions) -> Table:
    """Text outside the block may still name the series. Numbers and dates there are left out."""
    body, above = grid.head[axis.first :], grid.head[: axis.first]
    hidden = [
        i
        for i in range(len(grid.columns))
        if i not in columns and i not in axis.lines
        if all(is_missing(x[i]) for x in body)
        or any(is_number(x[i]) or is_dated(x[i]) for x in body)
        if i > columns.start or not any(says.is_a(says.IDENTIFIER, row[i]) for row in above[-1:])
    ]
    table, _ = down.table(replace(_blanked(grid, hidden), widths=None), axis, options, grid)
    for line in table.lines:
        line.pointed = line.position in columns
    return table


def _across(grid: Grid, axis: Axis, first: int, columns: range, options: ReadOptions) -> Table:
    between = range(max(axis.lines) + 1, first)
    skipped = [at for at in between if any(is_number(grid.head[at][i]) for i in columns)]
    grid, first = grid.take(np.delete(np.arange(len(grid)), skipped)), first - len(skipped)
    hidden = [
        i
        for i in range(len(grid.columns))
        if i not in columns
        if i >= axis.first or any(is_number(row[i]) for row in grid.head[first:])
        if any(is_number(row[i]) or is_dated(row[i]) for row in grid.head[axis.lines[0] :])
    ]
    # The dates keep their cells, since a year that is written once may stand outside the block.
    shown = _blanked(grid, hidden, max(axis.lines) + 1)
    return across.table(replace(shown, widths=None), replace(axis, pointed=True), options)[0]


def _dated_columns(grid: Grid, axis: Axis) -> list[int]:
    return [i for i, cell in enumerate(grid.head[axis.lines[0]]) if is_dated(cell)]


def _blanked(grid: Grid, columns: Collection[int], first: int = 0) -> Grid:
    """With these columns empty, from this row on."""
    blank = pa.repeat(pa.scalar("", TEXT), len(grid) - first)
    cells = [
        pa.chunked_array([*_chunks(x[:first]), blank]).combine_chunks() if i in columns else x
        for i, x in enumerate(grid.columns)
    ]
    return replace(grid, columns=cells)


def _chunks(cells: pa.Array | pa.ChunkedArray) -> list[pa.Array]:
    return cells.chunks if isinstance(cells, pa.ChunkedArray) else [cells]
