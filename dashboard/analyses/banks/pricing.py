"""Banks' pricing, from the dispersion and loan pages, beside their capital.

Each is measured against the median lender, which does not rest on those pages' borrowed costs.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.analyses.banks.paths import PRICING, KeyedView
from dashboard.analyses.banks.study import Study
from dashboard.charts.kinds import Plot, Points
from dashboard.compute.errors import InputError
from dashboard.library.returns.identities import plain_name
from dashboard.library.view_registry import referred_view, views_for
from dashboard.library.views import View
from dashboard.reports.analysis import analyse
from dashboard.reports.model import Card, KeyFigure, Notice, Table
from dashboard.reports.registry import PAGES
from dashboard.reports.wording import bp, points
from dashboard.work.cache import memoize

_MAX_SEARCHED = 5
_MAX_LABELLED = 15


@dataclass(frozen=True)
class Prices:
    measure: str
    gaps_bp: dict[str, float]
    """Against the median lender, by plain name."""
    credit: str


def pricing_cards(study: Study, bank: int) -> tuple[list[Card], list[Notice]]:
    cards, notices, name = [], [], study.sample.names[bank]
    for page in PRICING:
        try:
            for view in _views(study.view, page, name):
                prices = _prices(KeyedView.of(view))
                if plain_name(name) in prices.gaps_bp:
                    cards.append(_card(study, bank, page, view, prices))
                    break
        except InputError as error:
            notices.append(
                Notice(f"No pricing from {PAGES[page].title}. {error}", "note", audience="")
            )
    return cards, notices


def _views(owner: View, page: str, name: str) -> Iterator[View]:
    """The one that is named, or else the user's own that have this bank. None is confidential."""
    if page in owner.views:
        view = referred_view(owner, owner.views[page])
        if view.page != page or view.settings.get("confidential"):
            raise InputError("That view is confidential, or belongs to another page.")
        yield view
    elif owner.origin != "bundled":
        own = [x for x in views_for(page) if x.origin != "bundled"]
        for view in [x for x in own if not x.settings.get("confidential")][:_MAX_SEARCHED]:
            lenders, known = PAGES[page].needs.lender_names, False
            with suppress(InputError):
                known = lenders is not None and plain_name(name) in map(plain_name, lenders(view))
            yield from [view] * known


@memoize()
def _prices(keyed: KeyedView) -> Prices:
    analysis = analyse(keyed.view)
    if keyed.view.page == "dispersion":
        rows = analysis.table("ranking").set_index("lender")
        after_funding = "residual_gap_bp" in rows
        measure = "rate after funding" if after_funding else "rate"
        gaps = rows["residual_gap_bp" if after_funding else "gap_bp"].dropna()
    else:
        rows = analysis.table("groups").query("dimension == 'bank' and weighting == 'exposure'")
        returns = rows.set_index("group")["excess_return_bp"]
        measure, gaps = "excess return", returns - returns.median()
    return Prices(measure, {plain_name(x): gap for x, gap in gaps.items()}, analysis.credit)


def _card(study: Study, bank: int, page: str, view: View, prices: Prices) -> Card:
    names = study.sample.names
    gaps = np.array([prices.gaps_bp.get(plain_name(x), np.nan) for x in names])
    room, both = study.lowest - study.hurdles, np.flatnonzero(~np.isnan(gaps))
    # In a mild scenario nobody breaches, and the thinner half is still the half to watch.
    thin = (room < 0) | (room < np.median(room))
    call = thin & (gaps <= -1)
    others = both[both != bank]
    layers = [
        Points(
            label,
            room[x],
            gaps[x],
            colour,
            texts=list(names[x]) if len(both) <= _MAX_LABELLED else None,
        )
        for label, x, colour in (
            ("Thin and underpricing", others[call[others]], "amber"),
            ("Other banks", others[~call[others]], "grey"),
        )
        if len(x)
    ]
    layers.append(
        Points(names[bank], room[[bank]], gaps[[bank]], "highlight", "diamond", texts=[names[bank]])
    )
    price = f"{bp(abs(gaps[bank]))} {'below' if gaps[bank] < 0 else 'above'} the median"
    price = price if abs(gaps[bank]) >= 1 else "at the median"
    capital = f"{points(abs(room[bank]), 1)} {'under' if room[bank] < 0 else 'over'} its hurdle"
    title = f"{names[bank]} is {capital} at its lowest, with its {prices.measure} {price}"
    if call[bank]:
        title = f"{names[bank]} is both thin and underpricing: {capital}, {prices.measure} {price}"
    both = both[np.lexsort([room[both], ~call[both]])]
    frame = pd.DataFrame({"bank": names[both], "room": room[both], "gap_bp": gaps[both]})
    labels = {
        "bank": "Bank",
        "room": "Low point less hurdle, pp",
        "gap_bp": "Against the median, bp",
    }
    figure = KeyFigure(bp(gaps[bank], signed=True), f"gap from the median {prices.measure}")
    return Card(
        f"pricing_{page}",
        title,
        f"Basis points from the median {prices.measure}, in '{view.title or view.name}'",
        Plot(
            layers, "Lowest ratio less the hurdle, percentage points", decimals=0, include_zero=True
        ),
        Table(frame, labels, {"room": 1, "gap_bp": 0}, [study.sample.ids[x] for x in both]),
        note="A thin bank breaches its hurdle, or has less room than the median bank. "
        + prices.credit.replace("Source:", "Source of pricing:"),
        figure=figure if abs(gaps[bank]) >= 1 else None,
    )
