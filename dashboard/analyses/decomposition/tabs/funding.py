"""The Funding tab: the marginal cost of funds, as spreads over the policy rate."""

import numpy as np
import pandas as pd

from dashboard.analyses.decomposition.study import FUNDING_ROLES, PARTS, Pricing, in_bp
from dashboard.analyses.decomposition.tabs.components import date_rule, stack, unless_nil
from dashboard.charts.kinds import Line, Plot
from dashboard.reports.model import Card, Columns, KeyFigure, Section
from dashboard.reports.wording import mid_sentence, more_or_less, per_cent, when

_SETTINGS = ("retail_share", "transfer_view", "funding_shift_bp")


def section(pricing: Pricing) -> Section:
    spreads = table(pricing)
    base, x, row = next(iter(spreads)), pricing.periods, pricing.row()
    base_name = mid_sentence(PARTS[base][0])
    level, base_level = spreads.pop("funding"), spreads.pop(base)
    over_bp = 100 * (level - base_level)
    figure = KeyFigure(per_cent(pricing.now["funding"]), "funding")
    title = f"In {when(pricing.date)} funding cost {figure.value}"
    if typed := pricing.assuming(*FUNDING_ROLES):  # A typed spread is no finding.
        title = title.replace("funding cost", "funding would cost") + typed
    elif not np.isnan(over_bp[row]):
        title += f", {more_or_less(over_bp[row])} the {base_name}"
        figure = unless_nil(over_bp[row], f"funding spread over the {base_name}") or figure
    layers = [*stack(x, in_bp(spreads)), Line("Funding spread", x, over_bp, "rate", width=1.5)]
    unit, decimals = f"Basis points over the {base_name}", 0
    if pd.Series(over_bp).round(6).nunique() == 1:  # Alone, a constant spread draws a plain block.
        layers = [
            *stack(x, {base: base_level} | spreads),
            Line("Funding", x, level, "rate", width=1.5),
        ]
        unit, decimals = "Per cent", 2
    share, roles = pricing.given.retail_share, [*FUNDING_ROLES, "policy_rate"]
    keys = ["panel"] * (not pricing.data.has("credit_spread"))
    keys += [f"series.{x}" for x in [*roles, *["retail_rate"] * bool(share)] if pricing.data.has(x)]
    keys += [name for name in _SETTINGS if getattr(pricing.settings, name)]
    card = Card(
        "funding",
        title,
        pricing.subtitle(unit, x, roles),
        Plot(
            layers,
            decimals=decimals,
            include_zero=True,
            rules=date_rule(pricing),
            spans=pricing.spans(roles),
        ),
        note=f"Funding is {share:g}% retail, and each spread counts by its share." if share else "",
        inputs=keys,
        figure=figure,
    )
    return Section([card])


def table(pricing: Pricing) -> Columns:
    base = "policy_rate" if pricing.data.has("policy_rate") else "reference_rate"
    return pricing.funding(base) | {"funding": pricing.parts["funding"]}
