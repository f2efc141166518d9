"""A sheet as it is, cut to what a preview can show; and what it means to point at its cells."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from dashboard.compute.errors import InputError
from dashboard.library.intake.layouts import PLACES
from dashboard.library.read.findings import Area
from dashboard.library.read.grid import Grid, column_of, pick
from dashboard.library.read.layout.axis import is_dated
from dashboard.library.read.layout.split_dates import part_of_year

_CELLS, _COLUMNS = 5_000, 40
_LAST_ROWS, _LAST_COLUMNS = 20, 6
_LONGEST_TEXT = 60


@dataclass(frozen=True)
class Excerpt:
    """The first and last of a sheet's rows and columns."""

    sheet: str
    hidden: bool
    rows: list[int]
    """By number. Rows with nothing in them are left out."""
    columns: list[int]
    """From 0."""
    cells: list[tuple[str, ...]]

    @classmethod
    def of(cls, grid: Grid) -> "Excerpt":
        columns = _ends(len(grid.columns), _COLUMNS, _LAST_COLUMNS)
        rows = np.array(_ends(len(grid), min(_CELLS // len(columns), 300), _LAST_ROWS))
        texts = (
            [x[:_LONGEST_TEXT] for x in pick(grid.columns[i], rows).to_pylist()] for i in columns
        )
        cells = list(zip(*texts, strict=True))
        return cls(grid.sheet, grid.hidden, grid.rows[rows].tolist(), columns, cells)

    def shading(self, areas: Iterable[Area]) -> list[str]:
        """A letter for each cell: d for dates, n for names, v for values, or a space."""
        letters = np.full((len(self.rows), len(self.columns)), " ")
        for area in areas:
            if area.sheet == self.sheet:
                inside = np.ix_(np.isin(self.rows, area.rows), np.isin(self.columns, area.columns))
                letters[inside] = area.holds[0]
        return ["".join(row) for row in letters]


def _ends(count: int, most: int, last: int) -> list[int]:
    return (
        list(range(count)) if count <= most else [*range(most - last), *range(count - last, count)]
    )


def pointed(read: Mapping[str, Any], excerpt: Excerpt, what: str, place: str) -> dict[str, Any]:
    """The options after pointing at the `headings`, the `dates` or the `values`.

    `place` is a cell such as B4, a whole column or row such as B or 4, or a block.
    """
    is_elsewhere = read.get("sheet", excerpt.sheet) != excerpt.sheet
    keys = {key: x for key, x in read.items() if not (is_elsewhere and key in PLACES)}
    keys |= {"sheet": excerpt.sheet}
    found = re.fullmatch(r"([A-Z]{0,3})(\d{0,9})", place)
    if what == "values":
        return keys | {"values": place}
    if what == "headings" and found and found[2]:
        return keys | {"header_row": int(found[2])}
    if what != "dates" or not found or not place:
        raise InputError("Point at a cell of the sheet.")
    if found[1] and not (found[2] and _is_in_a_row_of_dates(excerpt, found[1], int(found[2]))):
        return keys | {"layout": "down", "date_column": found[1], "date_row": None}
    return keys | {"layout": "across", "date_row": int(found[2]), "date_column": None}


def _is_in_a_row_of_dates(excerpt: Excerpt, letters: str, number: int) -> bool:
    def share(cells: Iterable[str]) -> float:
        dated = [is_dated(x) or bool(part_of_year(x)) for x in cells if x]
        return (sum(dated) - 1) / max(len(dated), 1)

    if number not in excerpt.rows or column_of(letters) not in excerpt.columns:
        return False
    at = excerpt.columns.index(column_of(letters))
    return share(excerpt.cells[excerpt.rows.index(number)]) > share(x[at] for x in excerpt.cells)
