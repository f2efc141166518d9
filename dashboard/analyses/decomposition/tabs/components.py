"""The Components tab: the rate as a stack of its parts."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from dashboard.analyses.decomposition.study import FUNDING_ROLES, PARTS, Pricing
from dashboard.charts.kinds import Bars, Layer, Line, Plot, Rule, Values
from dashboard.reports.model import Card, Columns, KeyFigure, Section
from dashboard.reports.wording import bp, per_cent, when


def section(pricing: Pricing) -> Section:
    return Section([_rate_card(pricing)])


def stack(x: Values, parts: Columns, label: Callable[[str], str] | None = None) -> list[Layer]:
    """A bar for each part. A position with a part missing has no bars, which would mislead."""
    label = label or (lambda name: PARTS[name][0])
    lacking = np.isnan(sum(parts.values()))
    return [
        Bars(label(name), x, np.where(lacking, np.nan, values), PARTS[name][1])
        for name, values in parts.items()
    ]


def summands(parts: Columns) -> Columns:
    """The columns of a decomposition that sum to the rate, with fees as a negative cost."""
    signed = parts | {"fee_income": -parts["fee_income"]}
    running = [name for name in ("operating_cost", "fee_income") if signed[name].any()]
    left = [*running, "mark_up"] if running else ["residual"]
    return {name: signed[name] for name in ("funding", "expected_loss", "capital_charge", *left)}


def _rate_card(pricing: Pricing) -> Card:
    data, parts, x = pricing.data, pricing.parts, pricing.periods
    layers = stack(x, summands(parts), pricing.label)
    layers.append(Line(data.label("rate", "Lending rate"), x, parts["rate"], "rate"))
    if data.has("policy_rate"):
        label = data.label("policy_rate", "Policy rate")
        layers.append(Line(label, x, pricing.series("policy_rate"), "policy_rate", width=1.75))
    note = "The residual pays for operating costs and the mark-up, and absorbs any error."
    if pricing.has_running_costs:
        note = "The mark-up is the residual less operating costs, plus fees. It absorbs any error."
    title, figure = _finding(pricing)
    return Card(
        "components",
        title,
        pricing.subtitle("Per cent", x),
        Plot(layers, include_zero=True, rules=date_rule(pricing), spans=pricing.spans()),
        note=note,
        figure=figure,
    )


def ranged(values_bp: np.ndarray, periods: pd.PeriodIndex) -> str:
    """has ranged from 12 bp in Jan 2004 to 250 bp in Mar 2009."""
    low, high = (
        f"{bp(values_bp[row])} in {when(periods[row])}"
        for row in (np.nanargmin(values_bp), np.nanargmax(values_bp))
    )
    return f"has ranged from {low} to {high}"


def unless_nil(value_bp: float, label: str, *, signed: bool = False) -> KeyFigure | None:
    """A title puts nil in words, and then has no figure."""
    return KeyFigure(bp(value_bp, signed=signed), label) if round(value_bp) else None


def date_rule(pricing: Pricing) -> list[Rule]:
    return [Rule(pricing.date)] if pricing.row() < len(pricing.periods) - 1 else []


def _finding(pricing: Pricing) -> tuple[str, KeyFigure | None]:
    """The residual, if it can be quoted. Else the rate against as much as is known of its costs."""
    now = pricing.now
    opening = f"In {when(pricing.date)} the {per_cent(now['rate'])} rate"
    if pricing.doubt:
        ending, figure = _over_known_costs(pricing)
        return opening + ending, figure
    left_bp = round(100 * now["mark_up"])
    figure = unless_nil(left_bp, pricing.leftover)
    covered = "funding, expected loss and capital"
    if pricing.has_running_costs:
        covered = "all its costs, net of fees," if now["fee_income"] else "all its costs"
    fell, did = ("would fall", "would cover") if pricing.settings.shock() else ("fell", "covered")
    typed = pricing.assuming("rate", *FUNDING_ROLES, "arrears", "epsilon")
    if left_bp < 0:
        return f"{opening} {fell} {bp(-left_bp)} short of {covered.rstrip(',')}{typed}", figure
    spare = bp(left_bp) if left_bp else "nothing"
    return f"{opening} {did} {covered} with {spare} to spare{typed}", figure


def _over_known_costs(pricing: Pricing) -> tuple[str, KeyFigure | None]:
    now, terms = pricing.now, pricing.terms
    reference = float(pricing.market.reference_rate[pricing.row()])
    typed = pricing.assuming("rate", "reference_rate")
    side = _above_or_below(now["rate"] - reference)
    figure = unless_nil(100 * (now["rate"] - reference), "spread over the reference rate")
    if terms.mismatched:
        against = f"{terms.reference}, which is not its cost of funds"
        return f", {terms.loan}, was {side} {against}{typed}", figure
    if terms.unknown or pricing.assuming(*FUNDING_ROLES):
        called = "the reference rate" if terms.reference_years is None else terms.reference
        return f" was {side} {called}{typed}", figure
    was = "would be" if pricing.settings.shock() else "was"
    gap = now["rate"] - now["funding"]
    figure = unless_nil(100 * gap, "spread over the cost of funds")
    return f" {was} {_above_or_below(gap)} its cost of funds{typed}", figure


def _above_or_below(gap: float) -> str:
    if not round(100 * gap):
        return "level with"
    return f"{bp(100 * abs(gap))} {'above' if gap > 0 else 'below'}"
