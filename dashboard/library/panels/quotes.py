"""The chosen rows of a panel, as tables of periods by lenders."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from dashboard.compute.errors import InputError, suggestion
from dashboard.library.panels.columns import PanelColumns, as_list
from dashboard.library.panels.inventory import catalogue, categories
from dashboard.library.panels.names import folded, merge
from dashboard.library.periods import CODES, MONTHS_IN
from dashboard.library.sources import Source
from dashboard.library.units import doubt_about

MAX_CELLS = 3_000_000
_UNEVEN_POINTS = 3


@dataclass(frozen=True, eq=False)
class Panel:
    tables: dict[str, pd.DataFrame]
    """For each of `rate`, `credit_spread` and `weight` given: periods by lenders, never filled."""
    notes: tuple[str, ...]
    """They may quote a cell."""
    doubts: tuple[str, ...]
    """Warnings about columns that do not look like per cent."""
    pooled: dict[str, int]
    """For each facet, how many of its values the rows hold."""
    uneven: int
    """Lender-periods whose lowest rate is under half the highest, and well below it."""


@lru_cache(maxsize=16)
def read_panel(
    source: Source, columns: PanelColumns, frequency: str, merge_renamed: bool = False
) -> Panel:
    """A lender's value for a period is the mean of its quotes."""
    whole, file = catalogue(source, columns), source.sheet.name
    quotes, notes = _quotes(source, columns)
    lenders = merge(whole.lenders, whole.renamed) if merge_renamed else whole.lenders
    lenders = lenders.loc[quotes.index].cat.remove_unused_categories()
    if (unnamed := lenders == "").any():
        raise InputError(f"{file}, row {unnamed.idxmax()}: the lender is not named.")
    if merged := sum(map(len, whole.respelt.values())):
        notes.append(f"Names that differ only in case or spacing are merged ({merged:,} here).")

    when = whole.when.loc[quotes.index]
    if any(MONTHS_IN.get(own, 0) > MONTHS_IN[frequency] for own in when["frequency"].unique()):
        raise InputError(
            f"{file} is coarser than this {frequency} view. Change the view's frequency."
        )
    periods = pd.PeriodIndex(when["date"].dt.to_period(CODES[frequency]))
    span, named = pd.period_range(periods.min(), periods.max()), lenders.cat.categories
    if len(span) * len(named) > MAX_CELLS:
        raise InputError(
            f"{file} has {len(named):,} lenders from {span[0]} to {span[-1]}, over the limit of "
            f"{MAX_CELLS:,} lender-periods. Check its dates, or use a coarser frequency."
        )
    cells = (periods.asi8 - span[0].ordinal) * len(named) + lenders.cat.codes.to_numpy()

    def table(key: str) -> pd.DataFrame:
        grouped = quotes[key].groupby(cells)
        summed = key == "weight" and columns.weights == "amounts"
        values = grouped.sum(skipna=False) if summed else grouped.mean()
        flat = values.reindex(range(len(span) * len(named))).to_numpy()
        return pd.DataFrame(flat.reshape(len(span), len(named)), span, named)

    if columns.weight and columns.weights == "shares":
        by_day = quotes["weight"].groupby([when["date"], lenders], observed=True)
        if (by_day.max() > by_day.min()).any():
            notes.append(
                "A lender has several weights on one date, which are averaged. If they are "
                'amounts lent, set weights = "amounts" under [panel] to sum them.'
            )
    pooled = {
        key: categories(source, facet.heading)[0].loc[quotes.index].nunique()
        for key, facet in whole.facets.items()
    }
    uneven = 0
    if "rate" in quotes:
        low, high = quotes["rate"].groupby(cells).agg(["min", "max"]).to_numpy().T
        uneven = int(((low < high / 2) & (high - low > _UNEVEN_POINTS)).sum())
    tables = {key: table(key) for key in quotes}
    return Panel(tables, (*whole.notes, *notes), _doubts(quotes, columns), pooled, uneven)


def _doubts(quotes: pd.DataFrame, columns: PanelColumns) -> tuple[str, ...]:
    """A column that has a scale, even of 1, is taken at its word."""
    return tuple(
        f"The panel's {key.replace('_', ' ')} {doubt.reason}. Correct it in 'Use my data', or with "
        f"scale = {{ {key} = {doubt.factor or 1:g} }} under [panel]. If it is right, give a "
        "scale of 1."
        for key in ("rate", "credit_spread")
        if key in quotes and key not in columns.scale and (doubt := doubt_about(key, quotes[key]))
    )


def _quotes(source: Source, columns: PanelColumns) -> tuple[pd.DataFrame, list[str]]:
    """The numbers in the rows that `where` keeps, by row, with notes."""
    sheet, kept = source.sheet, _kept(source, columns)
    quotes = pd.DataFrame(index=sheet.text.index[kept])
    notes: list[str] = []
    for key, heading in columns.measures.items():
        cells = sheet.column(heading)[kept]
        parsed = sheet.try_numbers(cells)
        if len(parsed.unread):
            sheet.numbers(cells)  # raises, naming the rows
        quotes[key] = parsed.values * columns.scale.get(key, 1.0)
        notes += parsed.notes
    quoted, needed = quotes.iloc[:, 0].notna(), quotes.columns[0].replace("_", " ")
    if not quoted.any():
        raise InputError(
            f"No row of {sheet.name} has a {needed} and meets all the filters. Choose another "
            "product or term, or change [panel.where]."
        )
    if blank := int((~quoted).sum()):
        notes.append(f"{sheet.name}: rows with no {needed} are left out ({blank:,} here).")
    quotes = quotes[quoted]
    if "weight" in quotes and (negative := quotes["weight"] < 0).any():
        raise InputError(f"{sheet.name}, row {negative.idxmax()}: a weight cannot be negative.")
    return quotes, notes


def _kept(source: Source, columns: PanelColumns) -> np.ndarray:
    kept = np.ones(len(source.sheet.text), dtype=bool)
    for heading, wanted in columns.where.items():
        cells = categories(source, heading)[0]
        known = {folded(value): value for value in cells.cat.categories}
        for value in as_list(wanted):
            if folded(value) not in known:
                near = suggestion(value, known.values())
                raise InputError(f"No row of {source.sheet.name} has {heading} = '{value}'.{near}")
        kept &= cells.isin([known[folded(value)] for value in as_list(wanted)]).to_numpy()
    return kept
