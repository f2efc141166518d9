"""The price of a new loan, its sensitivity to the assumptions, and the net interest margin."""

from dashboard.compute.decomposition.margin import margin_parts
from dashboard.compute.decomposition.price import (
    Assumptions,
    Market,
    WeightBand,
    capital_charge,
    costs,
    decompose,
    default_ratio,
    funding_parts,
    loss_given_default,
    mark_up,
    risk_weights,
    standard_risk_weights,
)
from dashboard.compute.decomposition.sensitivity import all_at_once, break_even, one_at_a_time

__all__ = [
    "Assumptions",
    "Market",
    "WeightBand",
    "all_at_once",
    "break_even",
    "capital_charge",
    "costs",
    "decompose",
    "default_ratio",
    "funding_parts",
    "loss_given_default",
    "margin_parts",
    "mark_up",
    "one_at_a_time",
    "risk_weights",
    "standard_risk_weights",
]
