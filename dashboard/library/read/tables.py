"""Finding the table in a file, and the series in a table."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import pandas as pd
from pydantic import BaseModel, ConfigDict

from dashboard.compute.errors import InputError, suggestion
from dashboard.library.read import cells
from dashboard.library.read.text import read_rows
from dashboard.library.series import Series, dated

MAX_COLUMNS = 2000


class ReadOptions(BaseModel):
    """A view's `[read]` table, which settles what a file leaves ambiguous."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    day_first: bool | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None


@dataclass(frozen=True, eq=False)
class Sheet:
    """A table as text, indexed by its rows' numbers in the file."""

    name: str
    text: pd.DataFrame
    options: ReadOptions
    separator: str
    notes: tuple[str, ...]

    def column(self, heading: str) -> pd.Series:
        wanted = " ".join(heading.split())
        folded = [name for name in self.text if name.casefold() == wanted.casefold()]
        if wanted not in self.text and len(folded) != 1:
            near = suggestion(heading, self.text.columns)
            raise InputError(f"{self.name} has no column '{heading}'.{near}")
        return self.text[wanted if wanted in self.text else folded[0]]

    def numbers(self, column: pd.Series) -> pd.Series:
        return cells.numbers(column, self.name, self.options.decimal or self._decimal(column))

    def periods(self, column: pd.Series) -> pd.DataFrame:
        return cells.periods(column, self.name, self.options.day_first)

    def _decimal(self, column: pd.Series) -> str:
        read = {x: (cells.number(x, "."), cells.number(x, ",")) for x in column.unique()}
        points = sum(comma is None and point is not None for point, comma in read.values())
        commas = sum(point is None and comma is not None for point, comma in read.values())
        if points or commas:
            return "." if points >= commas else ","
        doubtful = [
            x for x, (point, _) in read.items() if point is not None and re.search(r"\d[.,]\d", x)
        ]
        if doubtful and (self.separator == ";" or any("," in text for text in doubtful)):
            raise InputError(
                f"{self.name}, column '{column.name}': '{doubtful[0]}' could hold a decimal mark "
                'or a thousands separator. Say which in the view: [read] decimal = "." (or ",").'
            )
        return "."


def read_sheet(file: Path, options: ReadOptions) -> Sheet:
    """The rows from the first with a date to the last, under the line of headings above them."""
    rows, separator = read_rows(file, options.encoding)
    lines = list(rows)

    def has_date(line: int) -> bool:
        row = rows[line]
        return any(cells.period(cell) or cells.period(cell, False) for cell in row[:50])

    def filled(line: int) -> int:
        return sum(map(bool, rows[line]))

    first = next((i for i, x in enumerate(lines[:500]) if filled(x) > 1 and has_date(x)), None)
    if first is None:
        raise InputError(
            f"{file.name} has no rows with a date and a value. It should be a CSV table with "
            "dates such as 2004-06-30, 2004-06 or 2004Q2 down one column."
        )
    while first and has_date(lines[first - 1]):
        first -= 1
    if not first or (filled(lines[first - 1]) < 2 and len(rows[lines[first - 1]]) < 2):
        raise InputError(f"{file.name} has no line of headings above row {lines[first]}.")
    last = len(lines)
    while filled(lines[last - 1]) == 1 and not has_date(lines[last - 1]):
        last -= 1

    headings, body = rows[lines[first - 1]], lines[first:last]
    if len(headings) > MAX_COLUMNS:
        raise InputError(f"{file.name} is over the limit of {MAX_COLUMNS:,} columns.")
    for line in body:
        if any(rows[line][len(headings) :]):
            raise InputError(f"{file.name}, row {line}: there are more cells than headings.")
    names = [name or f"column {i}" for i, name in enumerate(headings, 1)]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{file.name} has more than one column headed '{repeated[0]}'.")
    padded = [(rows[line] + [""] * len(names))[: len(names)] for line in body]
    outside = len(lines) - len(body) - 1
    notes = [f"{file.name}: {outside} line(s) above or below the table are not read."] * bool(
        outside
    )
    text = pd.DataFrame(padded, index=body, columns=names, dtype=object)
    return Sheet(file.name, text, options, separator, tuple(notes))


def read_series(sheet: Sheet) -> dict[str, list[Series] | InputError]:
    """Each column's series, one for each frequency in it, or why that column cannot be read."""
    dates_in = _date_column(sheet)
    when = sheet.periods(sheet.text[dates_in])
    found: dict[str, list[Series] | InputError] = {}
    for name in sheet.text.columns.drop(dates_in):
        try:
            rows = when.assign(value=sheet.numbers(sheet.text[name])).dropna()
            if len(rows):
                found[name] = [_series(sheet, name, part) for _, part in rows.groupby("frequency")]
        except InputError as error:
            found[name] = error
    return found


def _date_column(sheet: Sheet) -> str:
    def score(name: str) -> tuple[bool, bool, int]:
        top = sheet.text[name].iloc[:30]
        read = [cells.period(cell) or cells.period(cell, False) for cell in top]
        # A column of amounts can look like years, so finer dates and a telling heading come first.
        finer = any(found and found[1] != "annual" for found in read)
        named = bool(re.search("date|time|period|year|quarter|month", name, re.I))
        count = sum(map(bool, read))
        return finer and 2 * count > len(top), named and count > 0, count

    return max(sheet.text.columns, key=score)


def _series(sheet: Sheet, name: str, rows: pd.DataFrame) -> Series:
    rows = rows.drop_duplicates()
    clash = rows[rows.duplicated("date", keep=False)].sort_values("date", kind="stable")
    if len(clash):
        raise InputError(
            f"{sheet.name}, rows {clash.index[0]} and {clash.index[1]}: '{name}' has two values "
            f"for {clash['date'].iloc[0]:%Y-%m-%d}. Give each series a column of its own."
        )
    values, frequency = rows.set_index("date")["value"].sort_index(), rows["frequency"].iloc[0]
    if frequency in ("daily", "monthly"):
        values, frequency = dated(values)
    return Series(values, frequency)
