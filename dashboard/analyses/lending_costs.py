"""The costs of a loan, as both the decomposition and the dispersion page work them out."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
import pandas as pd
from pydantic import BaseModel, ConfigDict, Field, field_validator

from dashboard.analyses.shocks import shocks_in_words
from dashboard.compute.decomposition.price import (
    Assumptions,
    Market,
    WeightBand,
    default_ratio,
    risk_weights,
)
from dashboard.compute.errors import InputError
from dashboard.library.dataset import Dataset
from dashboard.library.views import View
from dashboard.reports.model import Hint, Notice, Role
from dashboard.reports.settings import BaseSettings, Column, choice, slider, table
from dashboard.reports.wording import listed, mid_sentence, when

WhatIf = Callable[[float, float], dict[str, float]]
"""From `pd_multiplier` and `funding_shift_bp` to the signals that a page would then give."""


def _optional(name: str, label: str, help: str, unit: str = "%") -> Role:
    return Role(name, label, help, required=False, unit=unit)


OTHER_RATES = ("other_rate_1", "other_rate_2", "other_rate_3")
ROLES = (
    Role("rate", "Lending rate", "The rate on new loans. A lender panel can give it instead."),
    Role(
        "reference_rate",
        "Reference rate",
        "A market rate of the term for which the loan's rate is fixed: a money-market rate for a "
        "variable rate, a two-year swap rate for a two-year fix.",
    ),
    Role(
        "credit_spread",
        "Credit spread",
        "What lenders pay over the reference rate, such as five-year CDS premia. A lender panel "
        "can give it instead.",
    ),
    Role("arrears", "Arrears rate", "Loans over six months in arrears, as a share of all loans."),
    _optional("policy_rate", "Policy rate", "Needed to split funding and for the margin."),
    _optional("swap_cost", "Swap cost", "For a fixed-rate loan: the swap less the reference rate."),
    _optional(
        "retail_rate", "Retail funding rate", "The cost of new retail funds, at a variable rate."
    ),
    _optional(
        "write_offs", "Write-off rate", "This product's write-offs over loans, at an annual rate."
    ),
    _optional(
        "card_write_offs",
        "Card write-off rate",
        "For an unsecured loan whose arrears are those of credit cards. It gives ε.",
    ),
    _optional("epsilon", "Default ratio ε", "Scales arrears to this product's defaults.", "ratio"),
    _optional("existing_rate", "Rate on existing loans", "The average rate on the stock."),
    _optional("deposit_rate", "Deposit rate", "The average rate on the stock of deposits."),
    _optional(
        "wholesale_rate",
        "Wholesale rate",
        "The average cost of wholesale funds, if not the reference rate plus the credit spread.",
    ),
    *(
        _optional(
            role, f"Other product's rate {role[-1]}", "Drawn beside this one, under Products."
        )
        for role in OTHER_RATES
    ),
)
BORROWED = ("ltv", "recovery", "pd_scale", "capital_ratio", "risk_weight", "cost_of_capital")
_DEFAULTS = {
    "secured": {"recovery": 65.0, "pd_scale": 0.7},
    "unsecured": {"recovery": 10.0, "pd_scale": 1.0},
}


class WeightRow(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )

    start: str | None = None
    ltv_below: float | None = Field(None, gt=0)
    risk_weight: float = Field(ge=0, le=1250)

    @field_validator("start", "ltv_below", mode="before")
    @classmethod
    def _blank_cell(cls, value: Any) -> Any:
        return value.isoformat() if hasattr(value, "isoformat") else None if value == "" else value


class CostSettings(BaseSettings):
    borrowed: ClassVar[Mapping[str, str]] = dict.fromkeys(BORROWED, "a study of the UK in 2010")

    product: Literal["secured", "unsecured"] = choice(
        "Kind of loan", "secured", {"secured": "Secured", "unsecured": "Unsecured"}
    )
    ltv: float = slider(
        "Loan to value", 75, 40, 110, unit="%", limits=(1, 200), help="Secured loans only."
    )
    recovery: float | None = slider(
        "Recovery", None, 0, 100, unit="%", help="Of the collateral if secured, else of the loan."
    )
    pd_scale: float | None = slider(
        "PD scale", None, 0, 3, 0.05, unit="×", limits=(0, 20), help="Defaults per unit of arrears."
    )
    capital_ratio: float = slider("Capital ratio", 8, 0, 25, 0.5, unit="%", limits=(0, 100))
    cost_of_capital: float = slider("Cost of capital", 10, 0, 25, 0.5, unit="%", limits=(0, 100))
    risk_weight: float | None = slider(
        "Risk weight",
        None,
        0,
        150,
        5,
        unit="%",
        limits=(0, 1250),
        help="Unless you set it, it follows the date and the LTV.",
    )
    risk_weights: Annotated[list[WeightRow], Field(max_length=200)] = table(
        "Schedule of risk weights",
        [],
        (
            Column("start", "From", "text"),
            Column("ltv_below", "LTV below"),
            Column("risk_weight", "Weight, %"),
        ),
        help="Your own weights by date and LTV band. A blank date or LTV means any.",
    )
    retail_share: float = slider(
        "Retail share", 0, 0, 100, 5, unit="%", help="Of new funding. The rest is wholesale."
    )
    operating_cost_bp: float = slider(
        "Operating cost", 0, 0, 200, 5, unit="bp", limits=(0, 10_000), help="A year, per loan."
    )
    fee_income_bp: float = slider(
        "Fee income", 0, 0, 200, 5, unit="bp", limits=(0, 10_000), help="A year, per loan."
    )
    pd_multiplier: float = slider(
        "Defaults multiplied by",
        1,
        0,
        5,
        0.1,
        unit="×",
        limits=(0, 1000),
        help="A shock to every probability of default. Lenders do not reprice.",
    )
    funding_shift_bp: float = slider(
        "Funding dearer by",
        0,
        -200,
        400,
        5,
        unit="bp",
        limits=(-10_000, 10_000),
        help="A shock to every funding cost. Lenders do not reprice.",
    )

    def borrowed_costs(self, view: View) -> list[str]:
        """The paper's defaults that the costs still rest on."""
        idle = {"ltv": self.product != "secured", "risk_weight": self.risk_weights}
        return [name for name in BORROWED if not view.states(name) and not idle.get(name)]

    def assumptions(self, data: Dataset) -> Assumptions:
        """The settings, with the product's defaults filled in."""
        names = {field.name for field in fields(Assumptions)}
        given = {name: value for name, value in self if name in names and value is not None}
        given["ltv"] = self.ltv if self.product == "secured" else None
        return Assumptions(**_DEFAULTS[self.product] | given, schedule=self._schedule(data))

    def cost_roles(self, data: Dataset) -> list[str]:
        """The series that the costs depend on, apart from the credit spread."""
        roles = ["reference_rate", "arrears", *filter(data.has, ("swap_cost", "epsilon"))]
        if self.product == "unsecured" and data.has("card_write_offs") and "epsilon" not in roles:
            roles += ["write_offs", "card_write_offs"]
        if self.retail_share and not data.has("retail_rate"):
            raise InputError(
                "A retail share needs the series 'retail_rate', the cost of new retail funds. "
                "Add it to the view, or set the share to 0.",
                "retail_share",
            )
        return roles + ["retail_rate"] * bool(self.retail_share)

    def cost_hints(self, given: Assumptions, date: pd.Period, data: Dataset) -> dict[str, Hint]:
        weight = float(risk_weights(pd.PeriodIndex([date]), given)[0])
        return {
            "ltv": Hint(hidden=given.ltv is None),
            "recovery": Hint(given.recovery),
            "pd_scale": Hint(given.pd_scale),
            "risk_weight": Hint(weight, borrowed="" if self.risk_weights else None),
            "retail_share": Hint(hidden=not data.has("retail_rate")),
        }

    @property
    def shocks(self) -> dict[str, str]:
        return shocks_in_words(self.pd_multiplier, self.funding_shift_bp)

    def shock(self) -> str:
        """What a subtitle must add if the costs are not the data's own."""
        parts = self.shocks.values()
        return f"What if: {' and '.join(parts)}, with no repricing" if parts else ""

    def _schedule(self, data: Dataset) -> tuple[WeightBand, ...]:
        bands = {}
        for number, row in enumerate(self.risk_weights, 1):
            key = (data.period(row.start or "1700", "risk_weights"), row.ltv_below or np.inf)
            if key in bands:
                raise InputError(
                    f"Row {number} of the schedule of risk weights repeats an earlier row's date "
                    "and LTV. Remove one of them.",
                    "risk_weights",
                )
            bands[key] = WeightBand(*key, row.risk_weight)
        return tuple(bands.values())


def market_of(
    periods: pd.PeriodIndex, series: Mapping[str, np.ndarray], given: Assumptions
) -> Market:
    """The market that the series of `cost_roles` describe. Its credit spread is nil if absent."""
    if (unweighted := np.isnan(risk_weights(periods, given))).any():
        loan = "an unsecured loan" if given.ltv is None else f"an LTV of {given.ltv:g}%"
        raise InputError(
            f"The schedule has no risk weight for {loan} in {when(periods[unweighted][0])}. Add a "
            "row with the same date and the LTV left blank.",
            "risk_weights",
        )
    known: dict[str, Any] = {x.name: series[x.name] for x in fields(Market) if x.name in series}
    for role, highest in (("arrears", 100), ("epsilon", np.inf)):
        if role in known and (odd := (known[role] < 0) | (known[role] > highest)).any():
            raise InputError(
                f"'{role}' is {known[role][odd][0]:g} in {when(periods[odd][0])}, which cannot "
                "give a probability of default. Check its formula and its unit.",
                f"series.{role}",
            )
    if "card_write_offs" in series:
        known["epsilon"] = default_ratio(series["write_offs"], series["card_write_offs"])
    return Market(periods, **{"credit_spread": 0.0} | known)


def series_named(roles: Sequence[str]) -> str:
    """the policy rate and the deposit rate."""
    labels = {role.name: role.label for role in ROLES}
    return listed([f"the {mid_sentence(labels[role])}" for role in roles])


def cost_notices(settings: CostSettings, data: Dataset) -> list[Notice]:
    """Where one input overrides another, which could otherwise pass unseen."""
    texts: Mapping[str, Any] = {
        "The risk weight that you set applies at every date, in place of your schedule.": (
            settings.risk_weights and settings.risk_weight is not None
        ),
        "ε is the series that you gave for it, not the ratio of the two write-off rates.": (
            data.has("epsilon") and data.has("card_write_offs")
        ),
    }
    return [Notice(text, "note") for text, applies in texts.items() if applies]
