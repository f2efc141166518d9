"""What a panel's file holds before any rows are chosen: its lenders, dates, products and terms."""

import hashlib
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from dashboard.compute.errors import InputError
from dashboard.library import store
from dashboard.library.panels import names
from dashboard.library.panels.columns import PanelColumns, as_list, propose_columns
from dashboard.library.panels.kinds import telling_apart
from dashboard.library.panels.totals import named_as_total
from dashboard.library.periods import CODES, MONTHS_IN
from dashboard.library.read import Sheet, read_sheet
from dashboard.library.sources import LIBRARY, Source, read_options

MAX_LENDERS = 5000
MAX_FACET_VALUES = 500
FACETS = ("product", "term", "segment")


@dataclass(frozen=True, eq=False)
class Facet:
    """A column to filter by."""

    heading: str
    lenders: dict[str, int]
    """For each of its values, how many lenders quote it."""
    values: pd.Series
    """Each row's, as categories."""


@dataclass(frozen=True, eq=False)
class Catalogue:
    lenders: pd.Series
    """Each row's lender, after merging."""
    when: pd.DataFrame
    """Each row's `date` and `frequency`."""
    facets: dict[str, Facet]
    """Under `FACETS`. A column that tells a lender's rows apart takes any key that is free."""
    splitting: tuple[str, ...]
    """The headings of further such columns, for which no key was free."""
    spellings: tuple[str, ...]
    """Every name of a lender in the file or the view."""
    respelt: dict[str, list[str]]
    """Names, each with the spellings that differ from it only in case or spacing."""
    salt: str
    """For lenders' ids: secret to outsiders, and the same after an update."""
    notes: tuple[str, ...]

    @property
    def names(self) -> list[str]:
        return [name for name in self.lenders.cat.categories if name]

    @cached_property
    def frequency(self) -> str:
        """The finest frequency of a view at which the panel's dates leave no period empty."""
        dates = pd.DatetimeIndex(self.when["date"].unique())
        step = np.gcd.reduce(np.diff(np.unique(12 * dates.year + dates.month)))
        written = max(MONTHS_IN.get(own, 1) for own in self.when["frequency"].cat.categories)
        months = max(written, step if step % 3 == 0 else 1)
        return next((name for name in CODES if MONTHS_IN[name] >= months), "annual")

    @cached_property
    def renamed(self) -> dict[str, list[str]]:
        """Names, each with the earlier ones that look like the same lender's."""
        return names.likely_renames(self.lenders, self.when["date"])


def catalogue(source: Source, columns: PanelColumns) -> Catalogue:
    return _catalogue(source, columns.model_copy(update={"where": {}}))


@lru_cache(maxsize=16)
def categories(source: Source, heading: str) -> tuple[pd.Series, dict[str, list[str]]]:
    """A column of text as `names.unify` gives it."""
    return names.unify(source.sheet.column(heading))


@lru_cache(maxsize=4)
def _dates(source: Source, heading: str) -> tuple[pd.DataFrame, tuple[str, ...]]:
    cells = source.sheet.column(heading)
    parsed = source.sheet.try_periods(cells)
    if parsed.values["date"].isna().any():
        source.sheet.periods(cells)  # raises, naming the rows
    return parsed.values.astype({"frequency": "category"}), parsed.notes


@lru_cache(maxsize=8)
def _catalogue(source: Source, columns: PanelColumns) -> Catalogue:
    sheet = source.sheet
    if not (columns.rate or columns.credit_spread):
        raise InputError("[panel] must name a column of rates or of credit spreads.")
    as_filed, respelt = categories(source, columns.lender)
    if (count := len(as_filed.cat.categories)) > MAX_LENDERS:
        raise InputError(
            f"{sheet.name} has {count:,} names in the column '{columns.lender}', and the limit is "
            f"{MAX_LENDERS:,} lenders. Check that this column holds the lender."
        )
    lenders = names.merge(as_filed, {kept: as_list(x) for kept, x in columns.merge.items()})
    when, date_notes = _dates(source, columns.date)

    spellings = {
        *as_filed.cat.categories,
        *columns.merge,
        *(x for v in respelt.values() for x in v),
    }
    return Catalogue(
        lenders,
        when,
        *_facets(source, columns, lenders, when["date"]),
        tuple(sorted(x for x in spellings if x and not named_as_total(x))),
        respelt,
        _salt(sheet, columns, when["date"]),
        (*sheet.notes, *date_notes),
    )


def _salt(sheet: Sheet, columns: PanelColumns, dates: pd.Series) -> str:
    """A hash of the first date's quotes. A stored panel keeps that of its first release."""
    with suppress(InputError):  # That release may have had other columns.
        if first_release := _first_release(columns.file):
            days = first_release.periods(first_release.column(columns.date))["date"]
            return _opening_hash(first_release, columns, days)
    return _opening_hash(sheet, columns, dates)


def _first_release(reference: str) -> Sheet | None:
    """Of a stored table that has been replaced since."""
    if not reference.startswith(LIBRARY):
        return None
    library = store.current()
    name, item = library.find(reference.removeprefix(LIBRARY))
    first, last = item.releases[0], item.releases[-1]
    if first.object == last.object:
        return None
    return read_sheet(library.disk.get(first.object, name), read_options(first.read), name=name)


def _opening_hash(sheet: Sheet, columns: PanelColumns, dates: pd.Series) -> str:
    first = dates.index[dates == dates.min()]
    lenders = sheet.column(columns.lender).loc[first]
    quotes = sheet.column(columns.rate or columns.credit_spread or "").loc[first]
    # Digits alone, so that 7.90 and 7,9 hash alike when the file is saved another way.
    opening = sorted(
        (names.folded(name), re.sub(r"\D", "", quote).strip("0"))
        for name, quote in zip(lenders, quotes, strict=True)
    )
    return hashlib.sha256(repr(opening).encode()).hexdigest()


def other_columns(source: Source, columns: PanelColumns) -> list[str]:
    """The headings that `[panel]` gives no part."""
    named = (getattr(columns, key) for key in ("date", "lender", *FACETS))
    used = {names.folded(x) for x in (*named, *columns.measures.values()) if x}
    return [x for x in source.sheet.text.columns if names.folded(x) not in used]


def _facet(source: Source, heading: str, lenders: pd.Series) -> Facet:
    values = categories(source, heading)[0]
    counts = lenders.cat.codes.groupby(values, observed=True).nunique()
    return Facet(heading, {text: int(count) for text, count in counts.items()}, values)


def _facets(
    source: Source, columns: PanelColumns, lenders: pd.Series, dates: pd.Series
) -> tuple[dict[str, Facet], tuple[str, ...]]:
    named = {key: getattr(columns, key) for key in FACETS}
    others = other_columns(source, columns)
    proposed = propose_columns(others)
    facets = {}
    for key, given in named.items():
        if not (heading := proposed.get(key) if given is None else given):
            continue
        if len(categories(source, heading)[0].cat.categories) <= MAX_FACET_VALUES:
            facets[key] = _facet(source, heading, lenders)
        elif given:
            raise InputError(
                f"The column '{heading}' has over {MAX_FACET_VALUES} different values, too many "
                f"to choose a {key} from. Use [panel.where] for it."
            )
    taken = [facet.heading for facet in facets.values()]
    splitting = telling_apart(
        lenders.array.codes,
        dates,
        [facet.values.array.codes for facet in facets.values()],
        {heading: source.sheet.text[heading] for heading in others if heading not in taken},
    )
    for key in ("segment", "term", "product"):
        if splitting and key not in facets and named[key] is None:
            facets[key] = _facet(source, splitting.pop(0), lenders)
    return facets, tuple(splitting)
