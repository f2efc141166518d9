"""A file as one plain table: a lender panel, a loan tape or a side file."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from dashboard.compute.errors import InputError, suggestion
from dashboard.library.read import vocabulary as says
from dashboard.library.read.dates import FREQUENCIES, read_dates
from dashboard.library.read.formats import chosen_grids, list_sheets, read_grids, share
from dashboard.library.read.formats.parquet import typed_text
from dashboard.library.read.grid import TEXT, Cells, Grid, listed, tidy
from dashboard.library.read.layout.records import find_records, holds_records
from dashboard.library.read.layout.split_dates import whole_periods
from dashboard.library.read.numbers import DecimalMark, read_numbers
from dashboard.library.read.options import DEFAULTS, Progress, Question, ReadOptions, silent
from dashboard.library.read.spellings import is_date

_A_DATE = "a date such as 2004-06-30"
_FIRST_YEAR = 1980
"""For two-digit years: a loan may well mature in 2055, and no tape or panel goes back to 1955."""


@dataclass(frozen=True, eq=False)
class Parsed:
    values: Any
    """A Series of numbers or a DataFrame of `date` and `frequency`, empty where there is none."""
    unread: pd.Series
    """By row, why its cell cannot be read. A cell that is blank or marked missing is not here."""
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Sheet:
    """A table as text, indexed by its rows' numbers in the file."""

    name: str
    text: pd.DataFrame
    options: ReadOptions
    separator: str
    notes: tuple[str, ...]

    @classmethod
    def from_frame(cls, name: str, frame: pd.DataFrame) -> "Sheet":
        """As if the frame had been saved, with its headings in row 1, and read again."""
        columns = {
            str(heading): typed_text(pa.array(x if x.dtype.kind in "fiuM" else x.astype("str")))
            for heading, x in frame.items()
        }
        return cls(name, _frame(columns, np.arange(len(frame)) + 2), DEFAULTS, ",", ())

    def grid(self) -> Grid:
        """The table with its headings on top, as a file would hold it."""
        columns = [
            pa.concat_arrays([pa.array([heading], TEXT), tidy(_cells(cells))])
            for heading, cells in self.text.items()
        ]
        rows = self.text.index.to_numpy()
        return Grid(
            self.name, "", columns, np.r_[rows[:1] - 1, rows], self.separator, None, self.notes
        )

    @property
    def headings(self) -> list[str]:
        """Its own, and `date` if it has none but the year and its part in columns of their own."""
        return [*self.text.columns, *["date"] * bool(self._date_parts)]

    @cached_property
    def _date_parts(self) -> list[str]:
        def headed(*kinds: re.Pattern[str]) -> list[str]:
            return [x for kind in kinds for x in self.text if says.is_a(kind, x)][:1]

        years, parts = headed(says.YEAR), headed(says.MONTH, says.QUARTER)
        if not (years and parts) or headed(says.DATE) or not len(self.text):
            return []
        year, part = self.text[years + parts].iloc[0]
        is_split = is_date(year) and not is_date(part)
        return (years + parts + headed(says.DAY)) * is_split

    @cached_property
    def _joined_dates(self) -> pd.Series:
        parts = self.text[self._date_parts]
        prefix = "M" if says.is_a(says.MONTH, parts.columns[1]) else "Q"
        # Where every row has its own year, each date need be put together only once.
        is_whole = not (parts == "").any(axis=None)
        which, rows = pd.MultiIndex.from_frame(parts).factorize() if is_whole else (..., parts)
        lines = [cells.tolist() for _, cells in pd.DataFrame(list(rows.to_numpy())).items()]
        dates = np.array(whole_periods(lines, prefix, parts.columns[0]), object)[which]
        return pd.Series(dates, parts.index, "str", "date")

    def column(self, heading: str) -> pd.Series:
        """Letter case and spacing matter only where they tell two headings apart."""
        wanted = " ".join(heading.split())
        folded = [name for name in self.text if name.casefold() == wanted.casefold()]
        if wanted in self.text or len(folded) == 1:
            return self.text[wanted if wanted in self.text else folded[0]]
        if wanted.casefold() == "date" and self._date_parts:
            return self._joined_dates
        if twins := [x for x in self.text if x.startswith(f"{wanted} (column ")] + folded:
            raise InputError(
                f"{self.name} has more than one column headed '{heading}'. Rename one, or name "
                f"it as '{twins[0]}'."
            )
        raise InputError(f"{self.name} has no column '{heading}'.{suggestion(heading, self.text)}")

    def numbers(self, column: pd.Series) -> pd.Series:
        """NaN where a cell is marked missing. An unreadable cell is an error."""
        parsed = self.try_numbers(column)
        self._refuse(column, parsed.unread)
        return parsed.values

    def periods(self, column: pd.Series) -> pd.DataFrame:
        """Each cell's first day, `date`, and `frequency` as written. Every cell must have one."""
        parsed = self.try_periods(column)
        self._refuse(column, _reasons(column, parsed.values["date"].isna().to_numpy(), _A_DATE))
        return parsed.values

    def try_numbers(self, column: pd.Series) -> Parsed:
        read = read_numbers(_cells(column), self._decimal, self._place(column))
        values = pd.Series(read.values, column.index, name=column.name, copy=True)
        return Parsed(values, _reasons(column, read.unread, "a number"), read.notes)

    def try_periods(self, column: pd.Series) -> Parsed:
        place, heading = self._place(column), str(column.name)
        read = read_dates(_cells(column), self.options, place, heading, _FIRST_YEAR, self._top)
        frequency = pa.array(FREQUENCIES, TEXT).take(pa.array(read.kinds, mask=read.kinds < 0))
        values = pd.DataFrame(
            {"date": read.days.astype("datetime64[us]"), "frequency": pd.array(frequency, "str")},
            column.index,
        )
        return Parsed(values, _reasons(column, read.unread, _A_DATE), read.notes)

    @cached_property
    def _decimal(self) -> DecimalMark:
        return DecimalMark(self.options.decimal, self.separator, [x for _, x in self._top()])

    def _top(self) -> list[tuple[str, Cells]]:
        return [(str(name), _cells(cells)) for name, cells in self.text.iloc[:500, :200].items()]

    def _place(self, column: pd.Series) -> str:
        return f"{self.name}, column '{column.name}'"

    def _refuse(self, column: pd.Series, reasons: pd.Series) -> None:
        if len(reasons):
            raise InputError(
                f"{self.name}, {listed(reasons.index)}, column '{column.name}': {reasons.iloc[0]}. "
                "Correct the file and try again."
            )


def read_sheet(
    path: Path,
    options: ReadOptions = DEFAULTS,
    progress: Progress | None = None,
    *,
    name: str | None = None,
) -> Sheet:
    """`name` is what messages call the file."""
    progress = progress or silent
    sheet = sheet_in(
        read_grids(path, name or path.name, options, share(progress, 0, 1.05)), options
    )
    progress(1)
    return sheet


def sheet_in(grids: list[Grid], options: ReadOptions = DEFAULTS) -> Sheet:
    """The one table in a file's cells."""
    grid = one_table(grids, options)
    columns, rows, notes = find_records(grid, options)
    return Sheet(grid.file, _frame(columns, rows), options, grid.separator, tuple(notes))


def sheet_names(
    path: Path, options: ReadOptions = DEFAULTS, *, name: str | None = None
) -> list[str]:
    """The sheets that hold anything, or nothing for a file that is one table."""
    return list_sheets(path, name or path.name, options)


def one_table(grids: list[Grid], options: ReadOptions) -> Grid:
    grids = chosen_grids(grids, options)
    if len(grids) == 1:
        return grids[0]
    tables = [grid for grid in grids if holds_records(grid)] or grids
    tables = [grid for grid in tables if not grid.hidden] or tables
    if len(tables) > 1:
        raise Question(
            f"{grids[0].file} has a table on more than one sheet.",
            "sheet",
            {grid.sheet: grid.sheet for grid in tables},
        )
    note = f"{tables[0].file}: only the sheet '{tables[0].sheet}' holds a table, and is read."
    return replace(tables[0], notes=(*tables[0].notes, note))


def _frame(columns: dict[str, Cells], rows: Any) -> pd.DataFrame:
    texts = {name: pd.array(cells, "str", copy=False) for name, cells in columns.items()}
    return pd.DataFrame(texts, pd.Index(rows), copy=False)


def _cells(column: pd.Series) -> Cells:
    cells = pa.array(column.astype("str"), TEXT)
    return cells.fill_null("") if cells.null_count else cells


def _reasons(column: pd.Series, unread: Any, kind: str) -> pd.Series:
    if not unread.any():
        return column.iloc[:0].astype("str")
    return "'" + column[unread].astype("str").str[:60] + f"' is not {kind}"
