"""The costs of a loan, as both the decomposition and the dispersion page work them out."""

from dataclasses import replace
from typing import Literal

import pandas as pd

from dashboard.compute import decomposition
from dashboard.reports.model import Hint, Role
from dashboard.reports.settings import BaseSettings, choice, slider

COST_ROLES = (
    Role("reference_rate", "Reference rate"),
    Role("credit_spread", "Credit spread"),
    Role("swap_cost", "Swap cost"),
    Role("arrears", "Arrears rate"),
    Role("epsilon", "Default ratio ε"),
)
_DEFAULTS = {
    "secured": {"recovery": 65.0, "pd_scale": 0.7},
    "unsecured": {"recovery": 10.0, "pd_scale": 1.0},
}


class CostSettings(BaseSettings):
    product: Literal["secured", "unsecured"] = choice(
        "Product", "secured", {"secured": "Secured", "unsecured": "Unsecured"}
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

    def in_force(self, name: str) -> float:
        """A setting whose default depends on the product."""
        value = getattr(self, name)
        return _DEFAULTS[self.product][name] if value is None else value

    def risk_weights(self, periods: pd.PeriodIndex) -> pd.Series:
        if self.risk_weight is not None:
            return pd.Series(self.risk_weight, index=periods)
        secured = self.product == "secured"
        return decomposition.standard_risk_weights(periods, self.ltv if secured else None)

    def risk_costs(self, series: pd.DataFrame) -> pd.DataFrame:
        """Expected loss and the capital charge, from `arrears` and any `epsilon`."""
        ltv = self.ltv if self.product == "secured" else 100
        loss = decomposition.loss_given_default(self.in_force("recovery"), ltv)
        default = self.in_force("pd_scale") * series.get("epsilon", 1) * series["arrears"]
        weights = self.risk_weights(series.index)
        charge = decomposition.capital_charge(self.capital_ratio, weights, self.cost_of_capital)
        return pd.DataFrame({"expected_loss": default * loss, "capital_charge": charge})

    def cost_hints(self, periods: pd.PeriodIndex, hidden: bool = False) -> dict[str, Hint]:
        hints = dict.fromkeys(CostSettings.model_fields, Hint())
        hints |= {name: Hint(self.in_force(name)) for name in _DEFAULTS[self.product]}
        hints["ltv"] = Hint(hidden=self.product != "secured")
        hints["risk_weight"] = Hint(float(self.risk_weights(periods[-1:]).iloc[0]))
        return {name: replace(x, hidden=True) for name, x in hints.items()} if hidden else hints
