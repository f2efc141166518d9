"""What the kinds of workbook share."""

import re
from collections.abc import Iterable

from dashboard.library.read import limits
from dashboard.library.read.grid import Grid, to_columns


def shows_per_cent(number_format: str) -> bool:
    """A per cent sign scales the number, unless it is quoted, escaped or only padding."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^]]*\]', "", number_format)


def sheet_grid(
    file: str,
    sheet: str,
    rows: list[list[str]],
    merged: Iterable[tuple[int, int, int]],
    notes: Iterable[str] = (),
    hidden: bool = False,
) -> Grid:
    """`merged` has the first row, last row and first column of each merged range, from 0.

    A cell merged downwards speaks for each of its rows. One merged across is a heading, and is
    spread with the headings that are merely written above the first of their columns.
    """
    # Ranges that overlap cannot multiply the work.
    spare = len(rows) * max(map(len, rows), default=0)
    for first, last, column in merged:
        if first < len(rows) and column < len(rows[first]) and spare > 0:
            below = rows[first + 1 : last + 1]
            spare -= len(below)
            for row in below:
                if any(row):
                    row.extend([""] * (column + 1 - len(row)))
                    row[column] = rows[first][column]
    # One long text can be shared by any number of cells, until it is copied into each.
    limits.check_unpacked(file, sum(sum(map(len, row)) for row in rows))
    return Grid.of(
        file, " ".join(sheet.split()), to_columns(rows), notes=tuple(notes), hidden=hidden
    )
