"""Where the page's key figures come from."""

from dataclasses import replace

import pandas as pd

from dashboard.analyses.cost_arithmetic import CostArithmetic
from dashboard.analyses.decomposition.study import Pricing
from dashboard.reports.arithmetic import Term
from dashboard.reports.wording import when


def costs_at(pricing: Pricing, date: pd.Period | None = None) -> CostArithmetic:
    date = date or pricing.date
    return CostArithmetic(pricing.market, pricing.given, date, pricing.data, pricing.carried)


def series_at(pricing: Pricing, role: str, date: pd.Period | None = None) -> Term:
    values = pricing.parts["rate"] if role == "rate" else pricing.series(role)
    term = costs_at(pricing, date).series(role, float(values[pricing.row(date)]))
    return replace(term, date=term.date or when(date or pricing.date))


def residual(pricing: Pricing, date: pd.Period | None = None, *, net: bool = False) -> Term:
    """If `net`, what is left after operating costs and fees."""
    costs = costs_at(pricing, date)
    parts = [series_at(pricing, "rate", date), costs.funding(), costs.expected_loss()]
    parts += [costs.capital_charge(), *(costs.running_costs() if net else ())]
    value = 100 * float(pricing.parts["mark_up" if net else "residual"][pricing.row(date)])
    label = pricing.leftover.capitalize() if net else "Residual"
    return Term(label, value, "bp", parts, "difference", date=when(costs.date))


def change(label: str, value_bp: float, later: Term, earlier: Term) -> Term:
    dates = f"{earlier.date} to {later.date}"
    return Term(label, value_bp, "bp", [later, earlier], "difference", date=dates)


def gap(label: str, first: Term, second: Term) -> Term:
    """The first of two rates in per cent less the second."""
    value = 100 * (first.value - second.value)
    return Term(label, value, "bp", [first, second], "difference", date=first.date)
