"""The chosen rows of a panel, as tables of periods by lenders."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from dashboard.compute.errors import InputError, suggestion
from dashboard.library.panels.columns import PanelColumns, as_list
from dashboard.library.panels.inventory import Catalogue, catalogue, categories, other_columns
from dashboard.library.panels.kinds import combined, offered_by_few, varies
from dashboard.library.panels.names import folded, merge
from dashboard.library.panels.totals import find_totals
from dashboard.library.periods import CODES, MONTHS_IN
from dashboard.library.sources import Source
from dashboard.library.units import doubt_about

MAX_CELLS = 3_000_000
_UNEVEN_POINTS = 3
_MAX_RARE_SHARE = 0.1


@dataclass(frozen=True)
class Floor:
    """Leave out the quotes of any kind that under `minimum` lenders offer in a period."""

    minimum: int
    facets: tuple[str, ...]
    """Those whose values, together, make a kind."""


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
    extremes: dict[str, pd.DataFrame]
    """Each lender's `lowest` and `highest` rate, laid out as `tables`."""
    unlike: dict[str, list[str]]
    """The columns that part a lender's different rates in a period, with their commonest values
    first."""
    repeats: int
    """Rows that share a lender and a date with a different rate, and that no column tells apart."""
    totals: tuple[str, ...]
    """The names that stand for many lenders, whether they are left out or not."""
    rare: int
    """Rows that a `Floor` left out."""
    by_product: pd.DataFrame | None
    """Each row's `period` ordinal, `lender`, `product` and `rate`, if products differ."""


@lru_cache(maxsize=16)
def read_panel(
    source: Source,
    columns: PanelColumns,
    frequency: str,
    merge_renamed: bool = False,
    keep_totals: bool = False,
    floor: Floor | None = None,
) -> Panel:
    """A lender's value for a period is the mean of its quotes. A total is not a lender."""
    whole, file = catalogue(source, columns), source.sheet.name
    quotes, notes = _quotes(source, columns)
    lenders = merge(whole.lenders, whole.renamed) if merge_renamed else whole.lenders
    lenders = lenders.loc[quotes.index].cat.remove_unused_categories()
    others = (source.sheet.text[heading] for heading in other_columns(source, columns))
    totals = find_totals(lenders, whole.when["date"].loc[quotes.index], quotes, others)
    if totals and not keep_totals:
        quotes = quotes[~lenders.isin(totals)]
    rare = np.zeros(len(quotes), bool)
    if floor and floor.facets:
        rare = _rare(whole, lenders.loc[quotes.index], frequency, floor)
        if rare.all():
            raise InputError(f"Under {floor.minimum} lenders offer each kind of quote chosen.")
        quotes = quotes[~rare]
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

    def laid_out(values: pd.Series) -> pd.DataFrame:
        flat = values.reindex(range(len(span) * len(named))).to_numpy()
        return pd.DataFrame(flat.reshape(len(span), len(named)), span, named)

    def table(key: str) -> pd.DataFrame:
        grouped = quotes[key].groupby(cells)
        summed = key == "weight" and columns.weights == "amounts"
        return laid_out(grouped.sum(skipna=False) if summed else grouped.mean())

    if columns.weight and columns.weights == "shares":
        by_day = quotes["weight"].groupby([when["date"], lenders], observed=True)
        if (by_day.max() > by_day.min()).any():
            notes.append(
                "A lender has several weights on one date, which are averaged. If they are "
                'amounts lent, set weights = "amounts" under [panel] to sum them.'
            )
    facets = {key: facet.values.loc[quotes.index] for key, facet in whole.facets.items()}
    pooled = {key: values.nunique() for key, values in facets.items()}
    uneven, extremes, by_product = 0, {}, None
    if "rate" in quotes:
        low, high = (quotes["rate"].groupby(cells).agg(end) for end in ("min", "max"))
        uneven = int(((low < high / 2) & (high - low > _UNEVEN_POINTS)).sum())
        extremes = {"lowest": laid_out(low), "highest": laid_out(high)}
        if pooled.get("product", 0) > 1:
            described = {"period": periods.asi8, "lender": lenders, "product": facets["product"]}
            by_product = quotes[["rate"]].assign(**described)
    headings = [*(facet.heading for facet in whole.facets.values()), *whole.splitting]
    kinds = {x: categories(source, x)[0].loc[quotes.index] for x in headings}
    return Panel(
        {key: table(key) for key in quotes},
        (*whole.notes, *notes),
        _doubts(quotes, columns),
        pooled,
        uneven,
        extremes,
        *_unlike(quotes.iloc[:, 0].to_numpy(), cells, when["date"].to_numpy(), kinds),
        tuple(totals),
        int(rare.sum()),
        by_product,
    )


@lru_cache(maxsize=8)
def filterable(source: Source, columns: PanelColumns, frequency: str, minimum: int) -> Floor:
    """The facets by which quotes can be told apart while few are of a kind that few lenders offer.

    A brand that each lender has to itself is no such facet. It keeps any value that `where` gives.
    """
    whole, found = catalogue(source, columns), tuple[str, ...]()
    for key in ("term", "segment", "product"):
        if key in whole.facets and len(whole.facets[key].lenders) > 1:
            free = {folded(whole.facets[x].heading) for x in (*found, key)}
            fixed = {x: values for x, values in columns.where.items() if folded(x) not in free}
            lenders = whole.lenders[_kept(source, columns.model_copy(update={"where": fixed}))]
            # A period with too few lenders in all is withheld, whatever the facets.
            counted = ~_rare(whole, lenders, frequency, Floor(minimum, ()))
            rare = _rare(whole, lenders, frequency, Floor(minimum, (*found, key)))[counted]
            found += (key,) * bool(rare.sum() <= _MAX_RARE_SHARE * len(rare))
    return Floor(minimum, found)


def _rare(whole: Catalogue, lenders: pd.Series, frequency: str, floor: Floor) -> np.ndarray:
    """For the rows that `lenders` holds."""
    periods = whole.when["date"].loc[lenders.index].dt.to_period(CODES[frequency]).array.asi8
    facets = (whole.facets[key].values.loc[lenders.index].array.codes for key in floor.facets)
    return offered_by_few(lenders.array.codes, combined([periods, *facets]), floor.minimum)


def _unlike(
    rates: np.ndarray, cells: np.ndarray, dates: np.ndarray, kinds: dict[str, pd.Series]
) -> tuple[dict[str, list[str]], int]:
    """As `Panel.unlike` and `Panel.repeats`."""
    cell = combined([cells])
    if not (differ := varies(rates, cell)).any():
        return {}, 0
    codes = {heading: values.array.codes for heading, values in kinds.items()}
    unlike = {
        heading: kinds[heading].value_counts().loc[lambda x: x > 0].index.tolist()
        for heading, own in codes.items()
        if (varies(own, cell) & differ).any()
    }
    return unlike, int(varies(rates, combined([cell, dates, *codes.values()])).sum())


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
