"""Joining the files of returns into one table for each measure."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from dashboard.compute.errors import InputError, suggestion
from dashboard.library.panels.names import folded
from dashboard.library.panels.totals import named_as_total
from dashboard.library.returns import patterns
from dashboard.library.returns.amounts import Converter, Span, Treatment
from dashboard.library.returns.columns import MEASURES, ReturnColumns
from dashboard.library.returns.headings import propose_columns, propose_kinds
from dashboard.library.returns.identities import Identities, identify
from dashboard.library.returns.layout import UNDATED, Layout
from dashboard.library.sources import Source

MAX_CELLS = 4_000_000


class NoLoansError(InputError):
    """The files may be sound, but lack the one column that all returns need."""


@dataclass(frozen=True, eq=False)
class Returns:
    fingerprint: str
    """A hash of the files and of how they are read."""
    quarters: pd.PeriodIndex | None
    """Every quarter from the first to the last. None for one row a bank, with no date."""
    names: np.ndarray
    values: dict[str, np.ndarray]
    """Quarters by banks, under `MEASURES`, and `loans:KIND` and `write_offs:KIND`.

    Amounts are in the unit of the loans, flows are a quarter's, and NaN is not reported.
    """
    headings: dict[str, str]
    totals: tuple[str, ...]
    """The names that stand for many banks, and are left out."""
    spellings: tuple[str, ...]
    treatments: tuple[Treatment, ...]
    unsettled: dict[str, Span]
    """Headings that may be a quarter's or a year's, and how each was taken."""
    notes: tuple[str, ...]
    """They may quote a cell."""

    @property
    def kinds(self) -> list[str]:
        return [key.removeprefix("loans:") for key in self.values if key.startswith("loans:")]

    @cached_property
    def salt(self) -> str:
        """For banks' ids: secret to outsiders, and the same when later quarters are added."""
        loans = self.values["loans"]
        first = loans[(~np.isnan(loans)).any(axis=1).argmax()]
        return hashlib.sha256(np.sort(first[~np.isnan(first)]).tobytes()).hexdigest()


@dataclass(frozen=True, eq=False)
class Files:
    """Which file has what, before any number is read."""

    layouts: list[Layout]
    columns: ReturnColumns

    @classmethod
    def of(cls, sources: Sequence[Source], columns: ReturnColumns) -> "Files":
        return cls([Layout.of(x, columns, x is sources[0]) for x in sources], columns)

    @cached_property
    def items(self) -> dict[str, str]:
        """Under its folded form, each heading or item that could be a measure."""
        return {folded(x): x for layout in self.layouts for x in layout.items}

    @cached_property
    def headings(self) -> dict[str, str]:
        """For each measure, as it is named or else proposed. An earlier file has the first say."""
        named = {key: x for key, x in self.columns.named.items() if key in MEASURES}
        found = {key: x and self._item(x) for key, x in named.items()}
        for layout in self.layouts:
            found |= propose_columns(layout.items, found)
        found = {key: found[key] for key in MEASURES if found.get(key)}
        kinds = self.columns.kinds
        if kinds is None:
            kinds = propose_kinds(x for x in self.items.values() if x not in found.values())
        for kind, own in kinds.items():
            found |= {f"{key}:{kind}": self._item(x) for key, x in own if x}
        return found

    def _item(self, name: str) -> str:
        if folded(name) not in self.items:
            files = " or ".join(x.sheet.name for x in self.layouts[:3])
            near = suggestion(name, self.items.values())
            raise InputError(f"There is no column '{name}' in {files}.{near}")
        return self.items[folded(name)]


@lru_cache(maxsize=4)
def read_returns(
    sources: tuple[Source, ...], columns: ReturnColumns, flows_per: Span | None = None
) -> Returns:
    """The files joined on bank and date. `flows_per` settles the `unsettled` columns."""
    files = Files.of(sources, columns)
    layouts, headings = files.layouts, dict(files.headings)
    for heading in columns.where:
        if not any(folded(heading) == folded(x) for one in layouts for x in one.sheet.text):
            layouts[0].sheet.column(heading)  # raises, with the nearest
    banks, quarters = identify(layouts, columns.merge), _quarters(layouts)
    rows = 1 if quarters is None else len(quarters)
    if rows * len(banks.names) > MAX_CELLS:
        raise InputError(
            f"{layouts[0].sheet.name} has {len(banks.names):,} banks over {rows:,} quarters, above "
            f"the limit of {MAX_CELLS:,} bank-quarters. Check the columns for the bank and date."
        )
    notes = [x for layout in layouts for x in (*layout.sheet.notes, *layout.dated[1])]
    wanted = headings if any(key.startswith("loans") for key in headings) else {}
    values = {key: _table(x, layouts, banks, quarters, notes) for key, x in wanted.items()}
    values = {key: x for key, x in values.items() if not np.isnan(x).all()}
    _sum_kinds(values, headings)
    if "loans" not in values:
        raise NoLoansError(
            f"{layouts[0].sheet.name} has no column of loans. Choose one, or join a file that has."
        )
    notes += _unused(layouts, headings)

    total = np.array([named_as_total(x) for x in banks.names])
    total &= 2 * total.sum() <= len(total)  # or else these are groups of banks
    total[~total] = patterns.sums_of_the_rest(values["loans"][:, ~total])
    if total.any():
        values = {key: x[:, ~total] for key, x in values.items()}
    calendar = np.array([3]) if quarters is None else quarters.asi8 % 4
    converter = Converter(values, headings, calendar, columns, flows_per)
    converter.convert()
    names = np.array(banks.names, object)
    totals = tuple(names[total])
    read = repr(([x.digest for x in sources], columns.model_dump_json(), flows_per))
    return Returns(
        hashlib.sha256(read.encode()).hexdigest(),
        quarters,
        names[~total],
        values,
        headings,
        totals,
        tuple(set(banks.spellings).difference(totals)),
        tuple(converter.treatments),
        converter.unsettled,
        tuple(dict.fromkeys(notes)),
    )


def _quarters(layouts: Sequence[Layout]) -> pd.PeriodIndex | None:
    dated = [x.dated[0] for x in layouts if x.dated[0][0] != UNDATED]
    if not dated:
        return None
    first, last = min(x.min() for x in dated), max(x.max() for x in dated)
    return pd.PeriodIndex.from_ordinals(np.arange(first, last + 1), freq="Q")


def _table(
    heading: str,
    layouts: Sequence[Layout],
    banks: Identities,
    quarters: pd.PeriodIndex | None,
    notes: list[str],
) -> np.ndarray:
    """Where files overlap, the later one holds: it is taken to be the revision."""
    count, origin = len(banks.names), 0 if quarters is None else quarters.asi8[0]
    shape, table = (1 if quarters is None else len(quarters), count), None
    for layout, bank_of_row in zip(layouts, banks.by_row, strict=True):
        item = next((x for x in layout.items if folded(x) == folded(heading)), None)
        if item is None or not len((cells := layout.cells(item)).rows):
            continue
        notes += cells.notes
        bank, file, numbers = bank_of_row[cells.rows], layout.sheet.name, layout.sheet.text.index
        if (bank < 0).any():
            raise InputError(f"{file}, row {numbers[cells.rows[bank.argmin()]]}: no bank is named.")
        dated = cells.quarters[0] != UNDATED
        own = np.full(shape if dated else (1, count), np.nan)
        places = cells.quarters - origin if dated else np.zeros_like(bank)
        places *= count
        places += bank
        own.ravel()[places] = cells.values
        if (clashes := own.ravel()[places] != cells.values).any():
            twins = np.flatnonzero(places == places[clashes.argmax()])
            when = f" in {pd.Period(ordinal=cells.quarters[twins[0]], freq='Q')}" if dated else ""
            first, last = numbers[cells.rows[[clashes.argmax(), twins[-1]]]]
            raise InputError(
                f"{file}, rows {first} and {last}: {banks.names[bank[twins[0]]]} has two values "
                f"of '{heading}'{when}. Returns have one a quarter. Choose the column of dates, or "
                "keep one set of rows with [panel.where]."
            )
        if table is None:
            table = own
            continue
        if revised := int((np.abs(own - table) > 0).sum()):
            notes.append(f"{file} revises {revised:,} values of '{heading}' in an earlier file.")
        table = np.where(np.isnan(own), table, own)
    return np.broadcast_to(np.nan if table is None else table, shape)


def _sum_kinds(values: dict[str, np.ndarray], headings: dict[str, str]) -> None:
    """Returns that give only the kinds of loan have their sum for a total."""
    kinds = [key.partition(":")[2] for key in values if key.startswith("loans:")]
    for measure in ("loans", "write_offs") if kinds and "loans" not in values else ():
        keys = [f"{measure}:{kind}" for kind in kinds]
        if measure not in values and values.keys() >= set(keys):
            parts = np.array([values[key] for key in keys])
            values[measure] = np.where(np.isnan(parts).all(0), np.nan, np.nansum(parts, axis=0))
            headings[measure] = " + ".join(headings[key] for key in keys)


def _unused(layouts: Sequence[Layout], headings: dict[str, str]) -> Iterator[str]:
    used = set(map(folded, headings.values()))
    for layout in layouts:
        if used.isdisjoint(map(folded, layout.items)):
            yield f"No column of {layout.sheet.name} is used."
