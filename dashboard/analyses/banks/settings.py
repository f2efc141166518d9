"""The banks page's settings."""

from collections.abc import Mapping
from typing import Annotated, ClassVar, Literal

from pydantic import StringConstraints

from dashboard.compute.banks import Policy
from dashboard.compute.disclosure import Rules
from dashboard.reports.disclosure import max_share_setting
from dashboard.reports.settings import (
    BaseSettings,
    choice,
    choices,
    number,
    period,
    slider,
    switch,
    text,
)

MAX_QUARTERS, MAX_MODELLED = 120, 40
UNITS = {"units": 1.0, "thousands": 1e3, "millions": 1e6, "billions": 1e9}


class Settings(BaseSettings):
    borrowed: ClassVar[Mapping[str, str]] = {
        **dict.fromkeys(("profit_haircut", "tax_rate", "payout"), "a placeholder"),
        "hurdle": "Basel III, for common equity with its buffer",
        "persistence": "trials on large US banks",
    }

    scenario: str | None = choice(
        "Scenario",
        None,
        help="Where the system's write-offs come from: typed, view, worst, example, or a "
        "supervisor's scenario in the library, which runs through the stress view.",
    )
    quarters: int | None = number(
        "Quarters", None, 1, MAX_MODELLED, help="For a view's scenario, if not its own length."
    )
    severity: float = slider(
        "Severity",
        1,
        0,
        4,
        0.05,
        unit="×",
        limits=(0, 1000),
        help="Multiplies the scenario's write-offs in every quarter.",
    )
    profit_haircut: float = slider(
        "Cut in profit",
        0,
        0,
        100,
        5,
        unit="%",
        limits=(-100, 300),
        help="Of profit before provisions, against the mean of the last four quarters.",
    )
    payout: float = slider(
        "Payout", 0, 0, 100, 5, unit="%", help="Of a quarter's profit after tax."
    )
    hurdle: float = slider(
        "Hurdle",
        7,
        0,
        16,
        0.25,
        unit="%",
        limits=(0, 100),
        help="Of risk-weighted assets. A column of hurdles in the returns takes its place.",
    )
    buffer_banks: tuple[str, ...] = choices(
        "Banks with a higher hurdle", help="Such as the systemic ones."
    )
    buffer: float = slider("Higher by", 1, 0, 5, 0.25, unit="pp", limits=(-100, 100))
    tax_rate: float = slider(
        "Tax rate", 25, 0, 50, unit="%", limits=(0, 99), help="A loss brings no tax credit."
    )
    rwa_growth: float = slider(
        "Growth of RWA", 0, -10, 20, 0.5, unit="%", limits=(-50, 100), help="A year."
    )
    persistence: float = slider(
        "Persistence",
        50,
        0,
        100,
        5,
        unit="%",
        help="How much of a bank's record against its peers carries over. 0 treats all alike.",
    )
    provision_quarters: int = slider(
        "Provisions run ahead by",
        0,
        0,
        8,
        unit="quarters",
        limits=(0, 20),
        help="Banks provide for this many quarters' write-offs in advance.",
    )
    bank: str | None = choice("Bank", None, help="By default, the one nearest to its hurdle.")
    rate_shock_bp: float = slider(
        "Change in the policy rate", 100, -400, 400, 25, unit="bp", limits=(-2000, 2000)
    )
    beta_shrinkage: float | None = slider(
        "Shrink betas to their mean",
        None,
        0,
        100,
        5,
        unit="%",
        help="By default each estimate is shrunk as far as it is imprecise.",
    )
    fit_to: str | None = period(
        "Fit to", help="By default, the eve of the sharpest rise in losses."
    )
    test_quarters: int = slider("Test over", 9, 1, 20, unit="quarters", limits=(1, MAX_QUARTERS))
    mergers: Literal["reported", "scaled"] | None = choice(
        "Where loans jump",
        None,
        {"reported": "Use the returns as they are", "scaled": "Treat it as a merger or sale"},
        help="Treating it so scales earlier profit to the bank's present size, and keeps that "
        "quarter out of its betas.",
    )
    flows_per: Literal["quarter", "year", "year so far"] | None = choice(
        "These flows are for",
        None,
        {"quarter": "A quarter", "year": "A year", "year so far": "The year so far"},
        help="For columns whose numbers cannot tell.",
    )
    amounts: Literal["unstated", "units", "thousands", "millions", "billions"] = choice(
        "Loans are in",
        "unstated",
        {"unstated": "Not stated", **{x: x.capitalize() for x in UNITS}},
        help="The unit of the column of loans, to which all amounts are brought.",
    )
    currency: Annotated[str, StringConstraints(pattern=r"^\D{0,5}$")] = text(
        "Currency", help="Such as £. It only labels amounts."
    )
    confidential: bool = switch(
        "Confidential mode",
        help="No names, single banks or extremes. Once saved, no link can switch it off.",
        one_way=True,
        # Sweeping the hurdle would read off each bank's ratio where the count steps.
        locks=(
            *("min_lenders", "max_share", "hurdle", "buffer", "buffer_banks"),
            *("mergers", "start", "end", "series."),
        ),
    )
    min_lenders: int = number("Fewest banks shown", 5, 3, 1000, help="Behind any figure.")
    max_share: float = max_share_setting()

    @property
    def rules(self) -> Rules | None:
        return Rules(self.min_lenders, self.max_share) if self.confidential else None

    @property
    def policy(self) -> Policy:
        return Policy(self.profit_haircut, self.tax_rate, self.payout, self.rwa_growth)
