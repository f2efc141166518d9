"""The decomposition page's settings, beyond those of a loan's costs."""

from collections.abc import Collection, Mapping
from typing import Annotated, Any, ClassVar

from pydantic import BaseModel, ConfigDict, Field

from dashboard.analyses.lending_costs import CostSettings
from dashboard.library.carrying import Carrying
from dashboard.reports.settings import Column, choice, choices, period, slider, table

Years = Annotated[float, Field(ge=0, le=50)]

MAX_COMPARED = 5
MAX_CARRIED_MONTHS = 120
SLOW_ROLES = ("arrears", "epsilon", "write_offs", "card_write_offs")
_YEARS = {"1": "1 year"} | {str(years): f"{years} years" for years in (2, 3, 5, 7, 10, 15, 30)}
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


def carry_months_setting() -> Any:
    return slider(
        "Carry forward up to",
        12,
        0,
        24,
        unit="months",
        limits=(0, MAX_CARRIED_MONTHS),
        help="How long the last arrears, or another slow series, may stand in for later ones. "
        "At 0 the sample ends with its slowest series.",
    )


class Settings(CostSettings):
    earlier_defaults: ClassVar[Mapping[int, Mapping[str, Any]]] = {1: {"carry_months": 0}}
    borrowed: ClassVar[Mapping[str, str]] = {
        **CostSettings.borrowed,
        "deposit_share": "a rule of thumb",
    }
    not_inputs: ClassVar[Collection[str]] = ("carry_months",)

    fixed_years: Years | None = choice(
        "Rate fixed for",
        None,
        {"0": "Not fixed (variable)", "0.5": "6 months"} | _YEARS,
        help="In years. Unless you choose, it is taken from the series' name or the view's title.",
    )
    reference_years: Years | None = choice(
        "Reference rate's term",
        None,
        {"0": "Overnight or policy", "0.25": "1 to 3 months", "0.5": "6 months"} | _YEARS,
        help="In years. Unless you choose, it is taken from the series' name.",
    )
    carry_months: int = carry_months_setting()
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

    def carrying(self) -> Carrying | None:
        if not self.carry_months:
            return None
        leading = ("rate", "reference_rate", "swap_cost")
        return Carrying(self.carry_months, leading, SLOW_ROLES, ("credit_spread", "retail_rate"))
