"""One file of returns, in any of three forms, as values by row and quarter.

A row is a bank at a date, with a column for each item; or a bank's item at a date, with one column
of values; or a bank's item, with a column for each date. The dates may be missing altogether.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from dashboard.compute.errors import InputError, suggestion
from dashboard.library.panels.columns import as_list
from dashboard.library.panels.names import folded
from dashboard.library.periods import MONTHS_IN
from dashboard.library.read import Sheet
from dashboard.library.read.spellings import is_date
from dashboard.library.returns.columns import ROW_KEYS, ReturnColumns
from dashboard.library.returns.headings import propose_columns, row_keys
from dashboard.library.sources import Source

UNDATED = np.iinfo(np.int64).min
_MAX_ITEMS, _SAMPLED_ROWS = 2000, 50_000


@dataclass(frozen=True, eq=False)
class Cells:
    """The values that a file has for one item."""

    rows: np.ndarray
    """Positions among the layout's rows."""
    quarters: np.ndarray
    """Ordinals of quarters, or `UNDATED`."""
    values: np.ndarray
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Layout:
    sheet: Sheet
    stem: str
    keys: Mapping[str, str]
    """The headings of `ROW_KEYS`."""

    @classmethod
    def of(cls, source: Source, columns: ReturnColumns, first: bool = True) -> "Layout":
        """Only the `first` file must have the headings named. Others may have their own."""
        sheet = source.sheet
        own = {folded(x) for x in sheet.headings}
        named = {
            key: x and str(sheet.column(x).name)
            for key, x in columns.named.items()
            if key in ROW_KEYS and (first or folded(x) in own)
        }
        measures = {key: x for key, x in columns.named.items() if key not in ROW_KEYS}
        keys = row_keys(propose_columns(sheet.headings, measures | named))
        if "bank" not in keys and "id" not in keys:
            way = "Choose the column of" if first else "Give the heading 'bank' to the column of"
            raise InputError(f"{way} {sheet.name} that holds 'Bank'.", "bank")
        if keys.keys() >= {"id", "bank", "date"} and _numbers_rows(sheet, keys):
            del keys["id"]
        for heading, wanted in columns.where.items():
            if folded(heading) in own:
                sheet = _where(sheet, heading, as_list(wanted))
        return cls(sheet, source.stem, keys)

    @cached_property
    def dates_across(self) -> list[str]:
        dates = [x for x in self.sheet.text if is_date(x)]
        return dates if "date" not in self.keys and len(dates) > 1 else []

    @property
    def is_long(self) -> bool:
        return "item" in self.keys and ("value" in self.keys or bool(self.dates_across))

    @cached_property
    def items(self) -> list[str]:
        """What can be chosen for a measure: its headings or, in a long file, its items' names."""
        if self.is_long:
            return [x for x in self._item_codes[1] if x][:_MAX_ITEMS]
        if self.dates_across:
            return [self.stem]
        return [x for x in self.sheet.text if x not in self.keys.values()]

    @cached_property
    def dated(self) -> tuple[np.ndarray, tuple[str, ...]]:
        """Each row's quarter, or each date column's, with notes. A year is at its last quarter."""
        if self.dates_across:
            return self._quarters(pd.Series(self.dates_across, name="headings"))
        if "date" not in self.keys:
            return np.full(len(self.sheet.text), UNDATED), ()
        cells = self.sheet.column(self.keys["date"])
        codes = pd.factorize(cells)[0]
        firsts = np.zeros(codes.max() + 1, int)
        firsts[codes[::-1]] = np.arange(len(codes))[::-1]
        quarters, notes = self._quarters(cells.iloc[firsts])
        return quarters[codes], notes

    def cells(self, item: str) -> Cells:
        rows = self._rows
        if self.is_long:
            rows = np.flatnonzero(self._item_codes[0] == self._item_codes[1].index(item))
        headings = self.dates_across or [self.keys["value"] if self.is_long else item]
        values, notes = [], list[str]()
        for heading in headings:
            column = self.sheet.text[heading].iloc[rows if self.is_long else slice(None)]
            parsed = self.sheet.try_numbers(column)
            if len(parsed.unread):
                self.sheet.numbers(column)  # raises, naming the rows
            values.append(parsed.values.to_numpy())
            notes += parsed.notes
        quarters, flat = self.dated[0], values[0]
        if self.dates_across:
            quarters, flat = quarters.repeat(len(rows)), np.concatenate(values)
            rows = np.tile(rows, len(headings))
        elif self.is_long:
            quarters = quarters[rows]
        known = slice(None) if np.isfinite(flat).all() else np.isfinite(flat)
        return Cells(rows[known], quarters[known], flat[known], tuple(notes))

    @cached_property
    def _rows(self) -> np.ndarray:
        return np.arange(len(self.sheet.text))

    @cached_property
    def _item_codes(self) -> tuple[np.ndarray, list[str]]:
        codes, names = pd.factorize(self.sheet.text[self.keys["item"]])
        return codes, list(names)

    def _quarters(self, cells: pd.Series) -> tuple[np.ndarray, tuple[str, ...]]:
        parsed = self.sheet.try_periods(cells)
        if parsed.values["date"].isna().any():
            self.sheet.periods(cells)  # raises, naming the rows
        months = parsed.values["date"].to_numpy().astype("datetime64[M]").astype(np.int64)
        spans = [(MONTHS_IN | {"fiscal": 12}).get(x, 1) for x in parsed.values["frequency"]]
        return (months + np.array(spans) - 1) // 3, parsed.notes


def _numbers_rows(sheet: Sheet, keys: Mapping[str, str]) -> bool:
    """Whether the column of codes is each row's own, and so no bank's."""
    rows = sheet.text.iloc[:_SAMPLED_ROWS]
    return rows[keys["id"]].is_unique and rows[keys["bank"]].duplicated().mean() > 0.3


def _where(sheet: Sheet, heading: str, wanted: list[str]) -> Sheet:
    codes, values = pd.factorize(sheet.column(heading))
    known = [folded(x) for x in values]
    for value in wanted:
        if folded(value) not in known:
            near = suggestion(value, values)
            raise InputError(f"No row of {sheet.name} has {heading} = '{value}'.{near}")
    kept = np.isin(known, [folded(x) for x in wanted])[codes]
    return replace(sheet, text=sheet.text[kept])
