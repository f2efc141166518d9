"""The arithmetic of a loan's costs in one period, for the key figures that rest on them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from dashboard.analyses.lending_costs import ROLES
from dashboard.compute.decomposition.price import (
    Assumptions,
    Market,
    costs,
    loss_given_default,
    risk_weights,
)
from dashboard.library.dataset import Dataset
from dashboard.reports.arithmetic import Term
from dashboard.reports.wording import when

_LABELS = {role.name: role.label for role in ROLES}


@dataclass(frozen=True)
class CostArithmetic:
    """Each cost's value is the model's own, and its parts are built from the inputs."""

    market: Market
    given: Assumptions
    date: pd.Period
    data: Dataset
    carried: Mapping[str, pd.Period] = field(default_factory=dict)
    """By role, the last period observed of each series that is carried forward."""

    def series(self, role: str, value: float | None = None, unit: str = "%") -> Term:
        """One of the market's series, or else `value`. One that the view lacks is the panel's."""
        value = self._at_date(getattr(self.market, role)) if value is None else value
        if not self.data.has(role):
            return Term(_LABELS[role], value, unit, inputs=["panel"], note="The lenders' mean")
        stale = role in self.carried and self.carried[role] < self.date
        return Term(
            self.data.label(role, _LABELS[role]),
            value,
            unit,
            inputs=[f"series.{role}"],
            date=when(self.carried[role]) if stale else "",
            note="Carried forward" * stale,
            decimals=3 if role == "arrears" else None,
        )

    def funding(self) -> Term:
        given = self.given
        parts = [self.series("reference_rate"), self.series("credit_spread")]
        if share := given.retail_share:
            wholesale = Term("Wholesale rate", sum(x.value for x in parts), "%", parts)
            parts = [
                _weighted("Wholesale", wholesale, 100 - share),
                _weighted("Retail", self.series("retail_rate"), share),
            ]
        if self.data.has("swap_cost"):
            parts.append(self.series("swap_cost"))
        extras = (
            Term("Transfer-price add-ons", given.add_ons_bp, "bp", inputs=["transfer_view"]),
            Term("Funding shock", given.funding_shift_bp, "bp", inputs=["funding_shift_bp"]),
        )
        parts += [extra for extra in extras if extra.value]
        return Term("Funding", self._cost("funding"), "%", parts, date=when(self.date))

    def expected_loss(self) -> Term:
        value, parts = 100 * self._cost("expected_loss"), [self._default(), self._loss()]
        return Term("Expected loss", value, "bp", parts, "product", date=when(self.date))

    def capital_charge(self) -> Term:
        given = self.given
        weight = float(risk_weights(pd.PeriodIndex([self.date]), given)[0])
        source = "risk_weights" if given.schedule and given.risk_weight is None else "risk_weight"
        parts = [
            Term("Capital ratio", given.capital_ratio, "%", inputs=["capital_ratio"]),
            Term("Risk weight", weight, "%", inputs=[source]),
            Term("Cost of capital", given.cost_of_capital, "%", inputs=["cost_of_capital"]),
        ]
        value = 100 * self._cost("capital_charge")
        return Term("Capital charge", value, "bp", parts, "product", date=when(self.date))

    def running_costs(self) -> list[Term]:
        """Operating costs net of fees, if either is set."""
        given = self.given
        parts = [
            Term("Operating cost", given.operating_cost_bp, "bp", inputs=["operating_cost_bp"]),
            Term("Fee income", given.fee_income_bp, "bp", inputs=["fee_income_bp"]),
        ]
        net = Term("Operating cost, net", 100 * given.net_running_cost, "bp", parts, "difference")
        return [net] if any(part.value for part in parts) else []

    def _default(self) -> Term:
        given, data = self.given, self.data
        parts = [self.series("arrears"), Term("PD scale", given.pd_scale, "×", inputs=["pd_scale"])]
        if data.has("epsilon"):
            parts.append(self.series("epsilon", unit="×"))
        elif np.ndim(self.market.epsilon):
            rates = ["series.write_offs", "series.card_write_offs"]
            ratio, note = self._at_date(self.market.epsilon), "The first rate over the second"
            parts.append(Term(_LABELS["epsilon"], ratio, "×", inputs=rates, note=note))
        if given.pd_multiplier != 1:
            parts.append(Term("Shock", given.pd_multiplier, "×", inputs=["pd_multiplier"]))
        value = float(np.prod([part.value for part in parts]))
        default = Term("Probability of default", value, "%", parts, "product", decimals=3)
        if value <= 100:
            return default
        ceiling = Term("Certainty", 100, "%", note="No probability is higher")
        return Term("Probability of default", 100, "%", [default, ceiling], "min")

    def _loss(self) -> Term:
        given = self.given
        recovered = Term("Recovery", given.recovery, "%", inputs=["recovery"])
        if given.ltv is not None:
            parts = [recovered, Term("Loan to value", given.ltv, "%", inputs=["ltv"])]
            recovered = Term(
                "Share recovered", 100 * given.recovery / given.ltv, "%", parts, "ratio"
            )
        whole = Term("The loan", 100, "%", note="All of it")
        if recovered.value > 100:
            recovered = Term("Share recovered", 100, "%", [recovered, whole], "min")
        value = 100 * loss_given_default(given.recovery, given.ltv or 100.0)
        return Term("Loss given default", value, "%", [whole, recovered], "difference")

    def _cost(self, name: str) -> float:
        return self._at_date(costs(self.market, self.given)[name])

    def _at_date(self, values: np.ndarray | float) -> float:
        by_period = np.broadcast_to(values, len(self.market.periods))
        return float(by_period[self.market.periods.get_loc(self.date)])


def _weighted(kind: str, rate: Term, share: float) -> Term:
    parts = [rate, Term(f"{kind} share", share, "%", inputs=["retail_share"])]
    return Term(f"{kind} funds", rate.value * share / 100, "%", parts, "product")
