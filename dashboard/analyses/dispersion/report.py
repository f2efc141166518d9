"""The page's key figures, tabs and tables."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from dashboard.analyses.dispersion.distribution import STEP
from dashboard.analyses.dispersion.footprint import footprint_of
from dashboard.analyses.dispersion.key_figures import key_figures
from dashboard.analyses.dispersion.settings import Settings
from dashboard.analyses.dispersion.study import MEASURES, Spread, falls_short, spread_of
from dashboard.analyses.dispersion.tabs import fans, standing, width
from dashboard.analyses.lending_costs import CostSettings, WhatIf
from dashboard.compute.decomposition.price import mark_up
from dashboard.compute.disclosure import published_count
from dashboard.library.dataset import Dataset
from dashboard.library.views import View
from dashboard.reports.dates import date_hint
from dashboard.reports.disclosure import Disclosure
from dashboard.reports.model import Columns, Hint, Notice, Remedy, Report, Tab
from dashboard.reports.thresholds import Signals, Thresholds
from dashboard.reports.what_if import shocks_of
from dashboard.reports.wording import bp, counted, when


def build(view: View, settings: Settings, data: Dataset) -> Report:
    spread = spread_of(view, settings, data)
    sample, notices = spread.sample, list(spread.notices)
    lenders = {} if settings.confidential else sample.lenders
    highlighted = [lenders[key] for key in dict.fromkeys(settings.highlight) if key in lenders]
    if not (settings.confidential or set(settings.highlight) <= lenders.keys()):
        text = (
            "A lender to highlight is not in this sample, or the panel has changed since it was "
            "chosen. Pick it again."
        )
        rest = Remedy(
            "Leave it out", {"highlight": [x for x in settings.highlight if x in lenders]}
        )
        notices.append(Notice(text, remedies=[rest], audience="", tabs=[*MEASURES, "standing"]))

    ranks = standing.Standing(spread)
    tabs = [
        Tab(key, label, partial(fans.section, spread, key, highlighted), offered=key in sample.own)
        for key, (label, *_) in MEASURES.items()
    ]
    return Report(
        key_figures=key_figures(spread, "rate"),
        tabs=[
            *tabs,
            Tab(
                "width",
                "Width and sample",
                partial(width.section, spread),
                offered=len(sample.periods) > 1,
            ),
            Tab("standing", "Who stands out", partial(standing.section, ranks, highlighted)),
        ],
        tables=_tables(spread, ranks),
        notices=notices,
        hints=_hints(spread, lenders, data),
        signals=_signals(spread),
        as_of=when(sample.shown[-1]),
        disclosure=_disclosure(spread),
        what_if=shocks_of(settings.shocks if spread.common else {}, pd_multiplier=["funding"]),
    )


def _disclosure(spread: Spread) -> Disclosure | None:
    if (rules := spread.settings.rules) is None:
        return None
    sample = spread.sample

    def withheld() -> Iterator[str]:
        yield "rankings, and how far entry and exit moved the percentiles"
        if sample.thin:
            yield f"{counted(sample.thin, sample.word)} with too few lenders"
        if rare := sample.quotes.panel.rare:
            yield f"{counted(rare, 'quote')} of a kind that too few lenders offer"
        filled = sample.counts > 0
        if count := sum(np.isnan(x.levels[filled, 1:-1]).sum() for x in sample.own.values()):
            yield counted(int(count), "percentile")
        if count := sum(np.isnan(x.fan["mean"][filled]).sum() for x in sample.own.values()):
            yield counted(int(count), "mean")
        yield "any count of under three lenders, or of all but two"

    method = (
        f"A percentile is the mean of three or four lenders, to the nearest {100 * STEP:g} bp. No "
        "sum or difference of a period's percentiles and means is one lender's value."
    )
    footprint = partial(footprint_of, spread)
    return Disclosure({"lenders": rules}, lambda: list(withheld()), method, footprint=footprint)


def what_if(view: View, settings: Settings, data: Dataset) -> WhatIf:
    """`lenders_below_cost` under other shocks, if the view has costs, without the whole history."""
    spread = spread_of(view, settings, data)
    if spread.common is None:
        return lambda *_: {}
    market, given = spread.common.market.at(spread.date), spread.common.given
    own = spread.sample.own["residual"].values[spread.row]

    def signals(pd_multiplier: float, funding_shift_bp: float) -> dict[str, float]:
        common = mark_up(0.0, market, given.shocked(pd_multiplier, funding_shift_bp))
        count, among = falls_short(own, common).sum(), spread.sample.counts[spread.row]
        shown = published_count(count, among) if settings.rules else count
        return {"lenders_below_cost": float(shown)}

    return signals


def _hints(spread: Spread, lenders: dict[str, str], data: Dataset) -> dict[str, Hint]:
    sample, settings = spread.sample, spread.settings
    several = sample.quotes.panel.unlike or sample.quotes.panel.repeats
    of_costs = dict.fromkeys([*CostSettings.model_fields, "carry_months"], Hint(hidden=True))
    if spread.common:
        of_costs = settings.cost_hints(spread.common.given, spread.date, data)
    return {
        **of_costs,
        **spread.filters.hints,
        **sample.quotes.hints,
        "date": date_hint(sample.shown, spread.date),
        "highlight": Hint(options=lenders, hidden=settings.confidential),
        "quote": Hint("mean", hidden=not (several or settings.quote)),
        "weighted": Hint(hidden=not sample.has_weights),
        "watch_periods": Hint(unit=f"{sample.word}s"),
        **dict.fromkeys(("min_lenders", "max_share"), Hint(hidden=not settings.confidential)),
    }


def _signals(spread: Spread) -> dict[str, float]:
    now, earlier = spread.width_change("rate", "10th to 90th")
    signals = {
        "lenders": spread.sample.counts[spread.row],
        "width_bp": now,
        "width_change_bp": now - earlier,
    }
    known = {name: float(value) for name, value in signals.items() if pd.notna(value)}
    if spread.below_cost is not None:  # NaN is confidential mode's "under three"
        known["lenders_below_cost"] = float(spread.count(spread.below_cost)[spread.row])
    return known


def _tables(spread: Spread, ranks: standing.Standing) -> dict[str, Callable[[], pd.DataFrame]]:
    def by_measure(columns: Callable[[str], dict[str, Any]]) -> pd.DataFrame:
        parts = {x: pd.DataFrame(columns(x)).set_index("period") for x in spread.sample.own}
        return pd.concat(parts, names=["measure"]).swaplevel().reset_index()

    def dated(columns: Columns) -> pd.DataFrame:
        return pd.DataFrame(columns).assign(period=spread.date)[["period", *columns]]

    def fan(measure: str) -> dict[str, Any]:
        return {"period": spread.sample.periods, **spread.fan(measure)}

    tables: dict[str, Callable[[], pd.DataFrame]] = {
        "fan": lambda: by_measure(fan).query("lenders > 0"),
        "turnover": lambda: by_measure(spread.turnover),
    }
    if not spread.settings.confidential:
        tables["ranking"] = lambda: dated(ranks.ranking)
        tables["watch_list"] = lambda: dated(ranks.watch_list)
    return tables


def flags(signals: Signals, limits: Thresholds) -> Iterator[str]:
    if (widening := signals["width_change_bp"]) > limits.fan_wider_by_bp:
        yield f"The fan has widened by {bp(widening)} in a year"
    if (below_cost := signals["lenders_below_cost"]) > 0:
        yield f"{counted(int(below_cost), 'lender')} priced below cost"
