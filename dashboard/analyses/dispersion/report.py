"""The page's key figures, tabs and tables."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import pandas as pd

from dashboard.analyses.dispersion.settings import Settings
from dashboard.analyses.dispersion.study import MEASURES, Spread, falls_short, spread_of
from dashboard.analyses.dispersion.tabs import fans, standing, width
from dashboard.analyses.lending_costs import CostSettings, WhatIf
from dashboard.compute.decomposition.price import mark_up
from dashboard.library.dataset import Dataset
from dashboard.library.views import View
from dashboard.reports.confidential import refuse_names_in
from dashboard.reports.dates import date_hint
from dashboard.reports.model import Columns, Hint, Notice, Remedy, Report, Tab
from dashboard.reports.redaction import lenders_of
from dashboard.reports.thresholds import Signals, Thresholds
from dashboard.reports.wording import bp, counted, when


def build(view: View, settings: Settings, data: Dataset) -> Report:
    spread = spread_of(view, settings, data)
    if settings.confidential:  # its own words were checked before any error could quote them
        refuse_names_in(view, lenders_of(view), data.sources)
    sample, notices = spread.sample, list(spread.notices)
    lenders = {} if settings.confidential else sample.lenders
    highlight = lenders.get(settings.highlight or "")
    if settings.highlight and not highlight and not settings.confidential:
        text = (
            "The lender to highlight is not in this sample, or the panel has changed since it was "
            "chosen. Pick it again."
        )
        notices.append(Notice(text, remedies=[Remedy("Highlight none", {"highlight": ""})]))

    ranks = standing.Standing(spread)
    tabs = [
        Tab(measure, MEASURES[measure][0], partial(fans.section, spread, measure, highlight))
        for measure in sample.own
    ]
    return Report(
        key_figures=fans.key_figures(spread, "rate"),
        tabs=[
            *tabs,
            Tab("width", "Width and sample", partial(width.section, spread)),
            Tab("standing", "Who stands out", partial(standing.section, ranks, highlight)),
        ],
        tables=_tables(spread, ranks),
        notices=notices,
        hints=_hints(spread, lenders, data),
        signals=_signals(spread),
        as_of=when(sample.shown[-1]),
        confidential=settings.confidential,
    )


def what_if(view: View, settings: Settings, data: Dataset) -> WhatIf:
    """`lenders_below_cost` under other shocks, if the view has costs, without the whole history."""
    spread = spread_of(view, settings, data)
    if spread.common is None:
        return lambda *_: {}
    market, given = spread.common.market.at(spread.date), spread.common.given
    own = spread.sample.own["residual"].values[spread.row]

    def signals(pd_multiplier: float, funding_shift_bp: float) -> dict[str, float]:
        common = mark_up(0.0, market, given.shocked(pd_multiplier, funding_shift_bp))
        return {"lenders_below_cost": float(falls_short(own, common).sum())}

    return signals


def _hints(spread: Spread, lenders: dict[str, str], data: Dataset) -> dict[str, Hint]:
    sample, settings = spread.sample, spread.settings
    of_costs = dict.fromkeys(CostSettings.model_fields, Hint(hidden=True))
    if spread.common:
        of_costs = settings.cost_hints(spread.common.given, spread.date, data)
    return {
        **of_costs,
        **spread.filters.hints,
        **sample.quotes.hints,
        "date": date_hint(sample.shown, spread.date),
        "highlight": Hint(options={"": "None"} | lenders, hidden=settings.confidential),
        "weighted": Hint(hidden=not sample.has_weights),
        "watch_periods": Hint(unit=f"{sample.word}s"),
        "min_lenders": Hint(hidden=not settings.confidential),
    }


def _signals(spread: Spread) -> dict[str, float]:
    now, earlier = spread.width_change("rate", "10th to 90th")
    signals = {
        "lenders": spread.sample.counts[spread.row],
        "width_bp": now,
        "width_change_bp": now - earlier,
    }
    if spread.below_cost is not None:
        signals["lenders_below_cost"] = spread.below_cost[spread.row].sum()
    return {name: float(value) for name, value in signals.items() if pd.notna(value)}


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
