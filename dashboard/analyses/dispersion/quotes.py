"""The lenders' quotes that a view and its filters pick from a panel."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from uuid import uuid4

import numpy as np
import pandas as pd

from dashboard.analyses.dispersion import notices as about
from dashboard.analyses.dispersion.filters import Filters, filters
from dashboard.analyses.dispersion.settings import Settings
from dashboard.analyses.panel_reading import catalogue_of, panel_of
from dashboard.compute.dispersion.turnover import balanced
from dashboard.compute.errors import InputError
from dashboard.library.dataset import Dataset
from dashboard.library.panels import Catalogue, Panel, PanelColumns, filterable
from dashboard.library.views import View
from dashboard.reports.confidential import (
    opaque_ids,
    redact_errors,
    refuse_names_in,
)
from dashboard.reports.model import Hint, Notice
from dashboard.reports.names import index_of
from dashboard.reports.wording import counted, listed


@dataclass(frozen=True, eq=False)
class Quotes:
    """Arrays are periods by lenders."""

    periods: pd.PeriodIndex
    names: np.ndarray
    ids: Mapping[str, str]
    """Each lender's id, by name."""
    rates: np.ndarray
    spreads: np.ndarray | None
    weights: np.ndarray | None
    throughout: np.ndarray
    """By lender, whether it quotes in every period of the panel, whatever the view's dates."""
    everyone: bool
    """Whether the settings leave out no lender."""
    panel: Panel
    quote: str
    """Which of a lender's quotes in a period is its rate."""
    notices: Sequence[Notice]
    hints: Mapping[str, Hint]
    fingerprint: str = field(default_factory=lambda: uuid4().hex)
    """Stands for this very object, which is too large to hash behind a slider."""

    def products(self, date: pd.Period) -> Mapping[str, str]:
        """What each lender's rate is for, where the panel has several products."""
        return _products(self.panel, date, self.quote)


def chosen_quotes(
    view: View, settings: Settings, data: Dataset
) -> tuple[Quotes, Filters, about.Pooling]:
    with redact_errors(settings.confidential, "The lender panel"):
        columns = PanelColumns.of(view.panel)
        if not columns.rate:
            raise InputError("This page needs the panel's column of rates: [panel] rate.")
        source = data.open(columns.file)
        whole, floor = catalogue_of(source, columns), None
        if settings.confidential:
            floor = filterable(source, columns, data.frequency, settings.min_lenders)
    if settings.confidential:
        refuse_names_in(view, index_of(whole.spellings))
    chosen = filters(columns, whole, settings, floor)
    with redact_errors(settings.confidential, "The lender panel"):
        narrowed = columns.model_copy(update={"where": chosen.where})
        panel = panel_of(
            source, narrowed, data.frequency, settings.merge_renamed, settings.keep_totals, floor
        )
    quotes = _quotes(
        whole,
        panel,
        (data.start, data.end),
        only=tuple(settings.lenders),
        without=tuple(settings.excluded),
        merged=settings.merge_renamed,
        confidential=settings.confidential,
        quote=settings.quote or "mean",
    )
    return quotes, chosen, about.pooling(whole, panel, chosen, settings)


@lru_cache(maxsize=4)
def _products(panel: Panel, date: pd.Period, quote: str) -> dict[str, str]:
    if (rows := panel.by_product) is None:
        return {}
    rows = rows[rows["period"] == date.ordinal]
    if quote != "mean":
        rates = rows.groupby("lender", observed=True)["rate"]
        rows = rows[rows["rate"] == rates.transform("min" if quote == "lowest" else "max")]
    offered: dict[str, list[str]] = {}
    for lender, product in rows[["lender", "product"]].drop_duplicates().to_numpy():
        offered.setdefault(lender, []).append(product or "(blank)")
    return {
        lender: listed(own) if len(own) <= 2 else counted(len(own), "product")
        for lender, own in offered.items()
    }


@lru_cache(maxsize=4)
def _quotes(
    whole: Catalogue,
    panel: Panel,
    dates: tuple[pd.Period | None, pd.Period | None],
    *,
    only: tuple[str, ...],
    without: tuple[str, ...],
    merged: bool,
    confidential: bool,
    quote: str,
) -> Quotes:
    known = opaque_ids(whole.names, whole.salt)
    ids = {name: key for key, name in known.items()}
    picked = {
        "lenders": _named(only, known, "lenders"),
        "excluded": _named(without, known, "excluded"),
    }
    table = panel.tables["rate"]
    window = table.index.slice_indexer(*dates)
    present = ~np.isnan(table.to_numpy()[window])
    quoting = table.columns[present.any(axis=0)]
    # A link may have been made before the names were merged.
    latest = {old: new for new, earlier in whole.renamed.items() for old in earlier if merged}
    meant = {
        x: table.columns.isin([latest.get(y, y) for y in names]) for x, names in picked.items()
    }
    kept = present.any(axis=0) & ~meant["excluded"] & (meant["lenders"] if only else True)
    quoted = np.flatnonzero(present[:, kept].any(axis=1))
    if not quoted.size:
        raise InputError(
            f"No chosen lender has a quote between {dates[0] or 'the start'} and "
            f"{dates[1] or 'the end'} of the panel. Change the period or the lenders."
        )
    rows = slice(quoted[0], quoted[-1] + 1)
    arrays = {key: x.to_numpy()[window][rows, kept] for key, x in panel.tables.items()}
    if quote != "mean":
        arrays["rate"] = panel.extremes[quote].to_numpy()[window][rows, kept]

    notices = about.reading(whole, panel, confidential)
    notices += about.renames(whole, quoting, merged, confidential)
    hints = {
        "merge_renamed": Hint(hidden=not whole.renamed),
        "keep_totals": Hint(hidden=not panel.totals),
    }
    for setting, names in picked.items():
        options = {} if confidential else {ids[name]: name for name in [*quoting, *names]}
        hints[setting] = Hint(options=options, hidden=confidential)
    return Quotes(
        table.index[window][rows],
        table.columns[kept].to_numpy(object),
        ids,
        arrays["rate"],
        arrays.get("credit_spread"),
        arrays.get("weight"),
        balanced(table.notna().to_numpy())[kept],
        kept.sum() == len(quoting),
        panel,
        quote,
        notices,
        hints,
    )


def _named(ids: tuple[str, ...], known: dict[str, str], setting: str) -> list[str]:
    """The lenders that ids stand for."""
    if not set(ids) <= known.keys():
        raise InputError(
            "A chosen lender is not in this panel, or the panel has changed since it was chosen. "
            "Pick again.",
            setting,
        )
    return [known[key] for key in ids]
