"""The decomposition page's settings, beyond those of a loan's costs."""

from pydantic import BaseModel, ConfigDict

from dashboard.analyses.lending_costs import CostSettings
from dashboard.reports.settings import Column, choice, choices, period, slider, table

MAX_COMPARED = 5
ASSUMPTIONS = (
    "ltv",
    "recovery",
    "pd_scale",
    "capital_ratio",
    "cost_of_capital",
    "risk_weight",
    "retail_share",
    "funding_shift_bp",
    "operating_cost_bp",
    "fee_income_bp",
)


class RangeRow(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    setting: str
    low: float
    high: float


class Settings(CostSettings):
    date: str | None = period("Date", help="The latest, unless you pick one or click the chart.")
    since: str | None = period("Compared with", help="A year earlier, unless you pick a date.")
    transfer_view: str | None = choice(
        "Transfer-price add-ons",
        None,
        help="A view of the Transfer pricing page, whose liquidity add-ons are added to funding.",
    )
    transfer_years: float = slider(
        "Life of the loan",
        5,
        0.5,
        15,
        0.5,
        unit="years",
        limits=(0.1, 30),
        help="The maturity at which the add-ons are read.",
    )
    range_width: float = slider(
        "Width of the ranges",
        1,
        0.25,
        3,
        0.25,
        unit="×",
        limits=(0.01, 10),
        help="Scales the standard range of every assumption.",
    )
    ranges: list[RangeRow] = table(
        "Your own ranges",
        [],
        (
            Column("setting", "Assumption", "text", ASSUMPTIONS),
            Column("low", "Low"),
            Column("high", "High"),
        ),
        help="The ends between which an assumption could lie, in place of the standard range.",
    )
    compare: list[str] | None = choices(
        "Other products",
        None,
        help=f"Up to {MAX_COMPARED} other views, each with its own assumptions.",
    )
    deposit_share: float = slider(
        "Deposit share", 70, 0, 100, 5, unit="%", help="Of the funding of existing loans."
    )
