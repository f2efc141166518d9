"""The page's key figures, tabs and tables."""

from collections.abc import Callable, Iterator
from functools import partial

import pandas as pd

from dashboard.analyses.decomposition import ranges
from dashboard.analyses.decomposition.add_ons import add_on_hints
from dashboard.analyses.decomposition.settings import Settings
from dashboard.analyses.decomposition.study import Pricing, price
from dashboard.analyses.decomposition.tabs import (
    changes,
    components,
    funding,
    losses,
    margin,
    products,
    sensitivity,
)
from dashboard.analyses.lending_costs import WhatIf
from dashboard.compute.decomposition.price import mark_up
from dashboard.library.dataset import Dataset
from dashboard.library.views import View
from dashboard.reports.dates import date_hint
from dashboard.reports.model import Columns, KeyFigure, Report, Tab
from dashboard.reports.thresholds import Signals, Thresholds
from dashboard.reports.wording import bp, per_cent, when


def build(view: View, settings: Settings, data: Dataset) -> Report:
    pricing = price(view, settings, data)
    now = pricing.now
    left_bp = 100 * now["mark_up"]
    hints = settings.cost_hints(pricing.given, pricing.date, data) | add_on_hints(settings)
    return Report(
        key_figures=[
            KeyFigure(per_cent(now["rate"]), f"lending rate, {when(pricing.date)}"),
            KeyFigure(per_cent(now["funding"]), "funding"),
            KeyFigure(bp(100 * now["expected_loss"]), "expected loss"),
            KeyFigure(bp(100 * now["capital_charge"]), "capital charge"),
            KeyFigure(bp(left_bp), pricing.leftover, adverse=round(left_bp) < 0),
        ],
        tabs=[
            Tab("components", "Components", partial(components.section, pricing)),
            Tab("changes", "What changed", partial(changes.section, pricing)),
            Tab("funding", "Funding", partial(funding.section, pricing)),
            Tab("sensitivity", "Sensitivity", partial(sensitivity.section, pricing)),
            Tab("losses", "Losses", partial(losses.section, pricing)),
            Tab("products", "Products", partial(products.section, view, pricing)),
            Tab("margin", "Interest margin", partial(margin.section, pricing)),
        ],
        tables=_tables(view, pricing),
        notices=pricing.notices,
        hints=hints | {"date": date_hint(pricing.priced, pricing.date)},
        signals=_signals(pricing),
        as_of=when(pricing.priced[-1]),
        synthetic=pricing.synthetic_add_ons,
    )


def what_if(view: View, settings: Settings, data: Dataset) -> WhatIf:
    """Two of the page's signals under other shocks, without pricing the whole history again."""
    return _what_if(price(view, settings, data))


def _what_if(pricing: Pricing) -> WhatIf:
    market, rate = pricing.market.at(pricing.date), pricing.now["rate"]

    def residual(pd_multiplier: float, funding_shift_bp: float) -> float:
        given = pricing.given.shocked(pd_multiplier, funding_shift_bp)
        return float((mark_up(rate, market, given) + given.net_running_cost)[0])

    calm = residual(1, 0)

    def signals(pd_multiplier: float, funding_shift_bp: float) -> dict[str, float]:
        left = residual(pd_multiplier, funding_shift_bp)
        return {"residual_bp": 100 * left, "required_rate": rate + calm - left}

    return signals


def _signals(pricing: Pricing) -> dict[str, float]:
    now, given = pricing.now, pricing.given
    signals = {
        "rate": now["rate"],
        "funding": now["funding"],
        "expected_loss_bp": 100 * now["expected_loss"],
        "mark_up_bp": 100 * now["mark_up"],
        "break_even_rate": now["rate"] - now["mark_up"],
    }
    return signals | _what_if(pricing)(given.pd_multiplier, given.funding_shift_bp)


def _tables(view: View, pricing: Pricing) -> dict[str, Callable[[], pd.DataFrame]]:
    by_period: dict[str, Callable[[Pricing], Columns]] = {
        "decomposition": lambda pricing: pricing.parts,
        "funding": funding.table,
        "residual_range": ranges.range_table,
    }
    if pricing.data.has("write_offs"):
        by_period["losses"] = losses.table
    if not margin.lacking(pricing):
        by_period["interest_margin"] = margin.table

    def with_periods(table: Callable[[Pricing], Columns]) -> pd.DataFrame:
        return pd.DataFrame({"period": pricing.periods, **table(pricing)})

    tables: dict[str, Callable[[], pd.DataFrame]] = {
        name: partial(with_periods, table) for name, table in by_period.items()
    }
    tables["sensitivity"] = lambda: pd.DataFrame(ranges.swings(pricing))
    if len(pricing.priced) > 1:
        tables["changes"] = partial(changes.table, pricing)
    if products.others(view, pricing):
        tables["products"] = partial(products.table, view, pricing)
    return tables


def flags(signals: Signals, limits: Thresholds) -> Iterator[str]:
    if (residual := signals["residual_bp"]) < limits.residual_below_bp:
        yield f"The residual is {bp(residual)}"
