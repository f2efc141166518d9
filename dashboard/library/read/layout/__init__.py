"""Finding the tables in a grid: where time runs, which cells are data, and what they are called."""

from collections.abc import Iterator

import numpy as np

from dashboard.library.read import limits
from dashboard.library.read import vocabulary as says
from dashboard.library.read.grid import Grid, letter, listed
from dashboard.library.read.layout import across, down
from dashboard.library.read.layout.axis import Axis, across_axis, chosen_row, down_axes
from dashboard.library.read.layout.beside import side_by_side
from dashboard.library.read.layout.direction import runs_across
from dashboard.library.read.layout.pointed import pointed_table
from dashboard.library.read.layout.table import Table
from dashboard.library.read.numbers import is_number
from dashboard.library.read.options import ReadOptions


def find_tables(grid: Grid, options: ReadOptions, notes: list[str]) -> Iterator[Table]:
    """Tables may stand side by side, and one under another. Adds to `notes` what it passes over."""
    grid = grid.from_row(options.header_row or 0)
    if options.block and len(grid):
        yield pointed_table(grid, options.block, options)
        return
    count, before = 0, None
    while len(grid) and (found := _next_tables(grid, options, before)):
        start = min(table.first_row for table, _ in found)
        if count:
            notes += _undated(grid.take(np.flatnonzero(grid.rows < start)))
        for table, _ in found:
            limits.check_count(grid.place, count := count + 1, limits.MAX_TABLES, "tables")
            if count > 1 and table.lines:
                corner = (
                    f"{letter(0 if table.across else table.lines[0].position)}{table.first_row}"
                )
                table.notes.append(f"{grid.place}: another table is read from cell {corner}.")
            yield table
        grid = grid.from_row(max(last for _, last in found) + 1)
        options = options.model_copy(update={"date_column": None, "date_row": None})
        before = found[-1][0]
    notes += _undated(grid)


def _next_tables(grid: Grid, options: ReadOptions, before: Table | None) -> list[tuple[Table, int]]:
    """`before` is the table above, if there is one."""
    if options.date_row and options.layout != "down":
        return [across.table(grid, chosen_row(grid, options.date_row), options)]
    downs = [] if options.layout == "across" else down_axes(grid, options)
    downs = [axis for axis in downs if not (before and _is_in_a_footer(axis, before))]
    row = None if options.layout == "down" or options.date_column else across_axis(grid)
    if row and (options.layout == "across" or runs_across(grid, row, downs)):
        return [across.table(grid, row, options)]
    parts = list(side_by_side(grid, downs)) if downs else []
    found = [down.table(*part, options, grid) for part in parts]
    if len(found) == 1 and (rival := next(filter(_could_date_the_rows, downs[1:]), None)):
        found[0][0].notes.append(
            f"{grid.place}: the dates are taken from '{downs[0].heading[:60]}', not from "
            f"'{rival.heading[:60]}'. If that is wrong, set the date column."
        )
    return found


def _is_in_a_footer(axis: Axis, before: Table) -> bool:
    """Under a table, a lone date is a remark's. So are unheaded dates in another column."""
    is_headed = says.names_dates(axis.heading) and not says.is_a(says.SPAN, axis.heading)
    is_in_line = before.across or axis.lines[0] <= max(before.date_lines)
    return not is_headed and not (axis.varies and (axis.first or is_in_line))


def _could_date_the_rows(axis: Axis) -> bool:
    asides = (says.PUBLICATION, says.OTHER_EVENT, says.YEAR, *says.CALENDAR_PARTS.values())
    is_aside = any(says.is_a(kind, axis.heading) for kind in asides)
    return axis.varies and says.names_dates(axis.heading) and not is_aside


def _undated(grid: Grid) -> list[str]:
    rows = [
        number
        for number, cells in zip(grid.rows, grid.head, strict=False)
        if sum(map(bool, cells)) > 1
        and any(map(is_number, cells))
        and not says.is_metadata(cells[0])
    ]
    return [f"{grid.place}, {listed(rows)}: numbers without dates are not read."] if rows else []
