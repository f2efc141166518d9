"""The page's key figures, tabs and tables."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import pandas as pd

from dashboard.analyses.decomposition import arithmetic, ranges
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
from dashboard.analyses.lending_costs import OTHER_RATES, WhatIf
from dashboard.compute.decomposition.price import mark_up
from dashboard.library.dataset import Dataset
from dashboard.library.views import View
from dashboard.reports.asking import ask_for
from dashboard.reports.dates import date_hint
from dashboard.reports.model import Columns, Hint, KeyFigure, Report, Section, Tab
from dashboard.reports.subject import subject_of
from dashboard.reports.thresholds import Signals, Thresholds
from dashboard.reports.what_if import shocks_of
from dashboard.reports.wording import bp, per_cent, when


def build(view: View, settings: Settings, data: Dataset) -> Report:
    pricing = price(view, settings, data)
    hints = settings.cost_hints(pricing.given, pricing.date, data) | add_on_hints(settings)
    priced = {"rate", "credit_spread", "policy_rate", *settings.cost_roles(data)}
    hints |= {f"series.{role}": Hint(unused=True) for role in view.series if role not in priced}
    hints |= pricing.terms.hints()

    def tab(key: str, label: str, section: Callable[[Pricing], Section], **flags: bool) -> Tab:
        return Tab(key, label, lambda: _with_subject(section(pricing), subject_of(view)), **flags)

    def by_product() -> Section:
        """Of several products, only the economy is the subject."""
        section = products.section(view, pricing)
        several = len(section.cards) > 1 or any(map(data.has, OTHER_RATES))
        return _with_subject(section, subject_of(view, product=not several))

    asking = "These are a UK study's, from 2010. Give your own, or confirm them."
    return Report(
        key_figures=_key_figures(pricing),
        tabs=[
            tab("components", "Components", components.section),
            tab("changes", "What changed", changes.section, offered=len(pricing.priced) > 1),
            tab("funding", "Funding", funding.section),
            tab("sensitivity", "Sensitivity", sensitivity.section),
            Tab("products", "Products", by_product, offered=products.has_data(view, pricing)),
            tab("losses", "Losses", losses.section, annex=True, offered=losses.has_data(pricing)),
            tab(
                "margin",
                "Interest margin",
                margin.section,
                annex=True,
                offered=margin.has_data(pricing),
            ),
        ],
        tables=_tables(view, pricing),
        notices=[*pricing.notices, *ask_for(view, pricing.borrowed, asking)],
        hints=hints | {"date": date_hint(pricing.priced, pricing.date)},
        signals=_signals(pricing),
        as_of=when(pricing.priced[-1]),
        synthetic=pricing.synthetic_add_ons,
        what_if=shocks_of(settings.shocks, funding_shift_bp=("rate_change", "spread_change")),
    )


def _key_figures(pricing: Pricing) -> list[KeyFigure]:
    now, costs = pricing.now, arithmetic.costs_at(pricing)
    left_bp = 100 * now["mark_up"]
    rate = partial(arithmetic.series_at, pricing, "rate")
    return [
        KeyFigure(per_cent(now["rate"]), f"lending rate, {when(pricing.date)}", arithmetic=rate),
        KeyFigure(per_cent(now["funding"]), "funding", arithmetic=costs.funding),
        KeyFigure(bp(100 * now["expected_loss"]), "expected loss", arithmetic=costs.expected_loss),
        KeyFigure(
            bp(100 * now["capital_charge"]), "capital charge", arithmetic=costs.capital_charge
        ),
        KeyFigure(
            bp(left_bp),
            ", ".join(filter(None, (pricing.leftover, pricing.doubt))),
            round(left_bp) < 0 and not pricing.doubt,
            partial(arithmetic.residual, pricing, net=True),
        ),
    ]


def _with_subject(section: Section, subject: str) -> Section:
    """A tab's main finding opens with it."""
    if not subject or not section.cards:
        return section
    first, *others = section.cards
    title = f"{subject}: {first.title[0].lower()}{first.title[1:].replace(': ', '; ')}"
    return replace(section, cards=[replace(first, title=title), *others])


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
        "in_doubt": float(bool(pricing.doubt)),
    }
    return signals | _what_if(pricing)(given.pd_multiplier, given.funding_shift_bp)


def _tables(view: View, pricing: Pricing) -> dict[str, Callable[[], pd.DataFrame]]:
    by_period: dict[str, Callable[[Pricing], Columns]] = {
        "decomposition": lambda x: x.parts | {"carried_forward": x.is_carried},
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
    if products.has_others(view, pricing):
        tables["products"] = partial(products.table, view, pricing)
    return tables


def flags(signals: Signals, limits: Thresholds) -> Iterator[str]:
    if (residual := signals["residual_bp"]) < limits.residual_below_bp:
        doubt = ", on inputs that are still in doubt" * (signals["in_doubt"] > 0)
        yield f"The residual is {bp(residual)}{doubt}"
