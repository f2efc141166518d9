"""The lenders' quotes that a view and its filters pick from a panel."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from uuid import uuid4

import numpy as np
import pandas as pd

from dashboard.analyses.dispersion.filters import FACET_SETTINGS, Filters, filters
from dashboard.analyses.dispersion.settings import Settings
from dashboard.analyses.panel_reading import catalogue_of, panel_of, uneven_quotes
from dashboard.compute.errors import InputError
from dashboard.library.dataset import Dataset
from dashboard.library.panels import Catalogue, Panel, PanelColumns
from dashboard.library.views import View
from dashboard.reports.confidential import (
    opaque_ids,
    redact_errors,
    refuse_names_in,
)
from dashboard.reports.model import Hint, Notice, Remedy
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
    everyone: bool
    """Whether the settings leave out no lender."""
    notices: Sequence[Notice]
    hints: Mapping[str, Hint]
    fingerprint: str = field(default_factory=lambda: uuid4().hex)
    """Stands for this very object, which is too large to hash behind a slider."""


def chosen_quotes(view: View, settings: Settings, data: Dataset) -> tuple[Quotes, Filters]:
    with redact_errors(settings.confidential, "The lender panel"):
        columns = PanelColumns.of(view.panel)
        if not columns.rate:
            raise InputError("This page needs the panel's column of rates: [panel] rate.")
        source = data.open(columns.file)
        whole = catalogue_of(source, columns)
    if settings.confidential:
        refuse_names_in(view, index_of(whole.spellings))
    chosen = filters(columns, whole, settings)
    with redact_errors(settings.confidential, "The lender panel"):
        narrowed = columns.model_copy(update={"where": chosen.where})
        panel = panel_of(source, narrowed, data.frequency, settings.merge_renamed)
    quotes = _quotes(
        whole,
        panel,
        (data.start, data.end),
        only=tuple(settings.lenders),
        without=tuple(settings.excluded),
        merged=settings.merge_renamed,
        confidential=settings.confidential,
        terms_chosen=bool(chosen.hints[FACET_SETTINGS["term"]].value),
    )
    return quotes, chosen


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
    terms_chosen: bool,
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

    withheld = "A note on how the panel was read is withheld, since it names a lender."
    notices = [
        Notice(
            withheld if confidential and index_of(whole.spellings).in_any_form(text) else text,
            "note",
        )
        for text in panel.notes
    ]
    notices += map(Notice, panel.doubts)
    notices += _pooling(panel, terms_chosen) + _renames(whole, quoting, merged, confidential)
    hints = {"merge_renamed": Hint(hidden=not whole.renamed)}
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
        kept.sum() == len(quoting),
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


def _renames(whole: Catalogue, quoting: pd.Index, merged: bool, confidential: bool) -> list[Notice]:
    chains = [[*earlier, latest] for latest, earlier in whole.renamed.items()]
    chains = [x for x in chains if quoting.isin(x).sum() >= (1 if merged else 2)]
    if not chains:
        return []
    which = ""
    if not confidential:
        which = f" ({'; '.join(' → '.join(x) for x in chains[:5])}{'; …' * (len(chains) > 5)})"
    if merged:
        return [Notice(f"Names are merged for {counted(len(chains), 'lender')}{which}.", "note")]
    text = (
        f"{counted(len(chains), 'lender looks', 'lenders look')} renamed{which}. Each new name "
        "counts as another lender."
    )
    return [Notice(text, "note", [Remedy("Merge them", {"merge_renamed": True})])]


def _pooling(panel: Panel, terms_chosen: bool) -> list[Notice]:
    """Lenders that offer different terms differ in their mean rate without differing in price."""
    pooled = {key: count for key, count in panel.pooled.items() if count > 1}
    sentences, advice = [], ""
    if pooled:
        kinds = listed([counted(count, key) for key, count in pooled.items()])
        sentences.append(f"Each lender's rate is the mean of its quotes, across {kinds} in all.")
    if panel.uneven:
        sentences.append(uneven_quotes(panel))
        advice = "Choose products to leave it out." if pooled else "Check the panel."
    if "term" in pooled and not terms_chosen:
        advice = "Choose one term to compare like with like."
    if advice:
        return [Notice(" ".join([*sentences, advice]))]
    return [Notice(text, "note") for text in sentences]
