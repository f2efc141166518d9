"""rate = funding + expected loss + capital charge + residual, all in per cent a year.

Button, Pezzini and Rossiter (2010), "Understanding the price of new lending to households".
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

Values = Any
"""A number, or one for each period."""

_BASEL_II = "2007-01-01"


@dataclass(frozen=True)
class WeightBand:
    """From `start` on, the risk weight of loans whose LTV is below `ltv_below`."""

    start: pd.Period
    ltv_below: float
    weight: float


@dataclass(frozen=True)
class Assumptions:
    """What the data does not tell. In per cent, unless a name says otherwise."""

    ltv: float | None
    """None for an unsecured loan."""
    recovery: float
    pd_scale: float
    capital_ratio: float = 8.0
    cost_of_capital: float = 10.0
    risk_weight: float | None = None
    """For every period, in place of any schedule."""
    schedule: Sequence[WeightBand] = ()
    risk_weight_shift: float = 0.0
    pd_multiplier: float = 1.0
    retail_share: float = 0.0
    add_ons_bp: float = 0.0
    funding_shift_bp: float = 0.0
    operating_cost_bp: float = 0.0
    fee_income_bp: float = 0.0

    @property
    def net_running_cost(self) -> float:
        """What stands between the residual and the mark-up."""
        return (self.operating_cost_bp - self.fee_income_bp) / 100

    def shocked(self, pd_multiplier: float, funding_shift_bp: float) -> "Assumptions":
        return replace(self, pd_multiplier=pd_multiplier, funding_shift_bp=funding_shift_bp)


@dataclass(frozen=True, eq=False)
class Market:
    """What the data tells, by period."""

    periods: pd.PeriodIndex
    reference_rate: Values
    credit_spread: Values
    arrears: Values
    epsilon: Values = 1.0
    swap_cost: Values = 0.0
    retail_rate: Values = np.nan

    def at(self, period: pd.Period) -> "Market":
        """A market of that one period."""
        index = self.periods.get_loc(period)
        one = slice(index, index + 1)
        series = {x: v[one] for x, v in vars(self).items() if isinstance(v, np.ndarray)}
        return replace(self, periods=self.periods[one], **series)


def loss_given_default(recovery: float, loan_to_value: float = 100.0) -> float:
    """LGD = max(0, 1 − recovery / LTV), as a share: equation 3. Unsecured, LTV is 100%.

    Both arguments are in per cent, and the result is a fraction.
    """
    return max(0.0, 1.0 - recovery / loan_to_value)


def default_ratio(write_offs: np.ndarray, benchmark_write_offs: np.ndarray) -> np.ndarray:
    """ε of equation 2b. Net recoveries make a write-off rate negative, and leave ε unknown.

    The two rates are in any one unit, and ε is a plain ratio.
    """
    known = (write_offs >= 0) & (benchmark_write_offs > 0)
    return write_offs / np.where(known, benchmark_write_offs, np.nan)


def standard_risk_weights(periods: pd.PeriodIndex, loan_to_value: float | None) -> np.ndarray:
    """Basel I to the end of 2006, then Basel II's standardised weights. No LTV means unsecured.

    The ratio and the weights are in per cent.
    """
    if loan_to_value is None:
        return np.full(len(periods), 100.0)
    basel_ii = periods.asi8 >= _first_basel_ii_period(periods.dtype)
    return np.where(basel_ii & (loan_to_value < 80), 35.0, 50.0)


@cache
def _first_basel_ii_period(kind: pd.PeriodDtype) -> int:
    return int(pd.Period(_BASEL_II, kind.freq).ordinal)


def risk_weights(periods: pd.PeriodIndex, given: Assumptions) -> np.ndarray:
    """The weight in force in each period; NaN where the schedule has no band for this LTV.

    Weights are in per cent.
    """
    weights = standard_risk_weights(periods, given.ltv)
    ltv = np.finfo(float).max if given.ltv is None else given.ltv
    from_start: dict[int, float] = {}
    # From the top band down, so that the lowest band that fits has the last word.
    for band in sorted(given.schedule, key=lambda band: -band.ltv_below):
        if ltv < band.ltv_below or band.start.ordinal not in from_start:
            from_start[band.start.ordinal] = band.weight if ltv < band.ltv_below else np.nan
    for start in sorted(from_start):
        weights[periods.asi8 >= start] = from_start[start]
    if given.risk_weight is not None:
        weights[:] = given.risk_weight
    return np.maximum(weights + given.risk_weight_shift, 0.0)


def capital_charge(capital_ratio: float, risk_weight: Values, cost: float) -> Values:
    """Capital ratio × risk weight × cost of capital: equation 4.

    All three are in per cent, and the charge is in per cent of the loan a year.
    """
    return capital_ratio * risk_weight * cost / 100**2


def funding_parts(market: Market, given: Assumptions, base: Values) -> dict[str, Values]:
    """The marginal cost of funds as a base rate and the spreads over it, which sum to it.

    With retail share s: (1 − s)(reference + credit spread) + s × retail rate + swap cost.
    """
    share = given.retail_share / 100
    return {
        "base": base,
        "money_market_spread": (1 - share) * (market.reference_rate - base),
        "credit_spread": (1 - share) * market.credit_spread,
        "retail_spread": share * (market.retail_rate - base) if share else 0.0,
        "swap_cost": market.swap_cost,
        "add_ons": given.add_ons_bp / 100,
        "funding_shift": given.funding_shift_bp / 100,
    }


def costs(market: Market, given: Assumptions) -> dict[str, Values]:
    """Funding, expected loss (equations 1 to 3) and the capital charge (equation 4).

    Each is in per cent a year, by period.
    """
    default = given.pd_multiplier * given.pd_scale * market.epsilon * market.arrears
    loss = loss_given_default(given.recovery, given.ltv or 100.0)
    weights = risk_weights(market.periods, given)
    return {
        "funding": sum(funding_parts(market, given, 0.0).values()),
        "expected_loss": np.minimum(default, 100.0) * loss,
        "capital_charge": capital_charge(given.capital_ratio, weights, given.cost_of_capital),
    }


def mark_up(rate: Values, market: Market, given: Assumptions) -> Values:
    """The residual, less operating costs, plus fees.

    It is in per cent a year, as `rate` is.
    """
    return rate - sum(costs(market, given).values()) - given.net_running_cost


def decompose(rate: Values, market: Market, given: Assumptions) -> dict[str, np.ndarray]:
    """The rate, its costs and what is left, by period. A missing cost leaves that missing.

    Every column is in per cent a year.
    """
    parts = costs(market, given)
    residual = rate - sum(parts.values())
    columns = {
        "rate": rate,
        **parts,
        "residual": residual,
        "operating_cost": given.operating_cost_bp / 100,
        "fee_income": given.fee_income_bp / 100,
        "mark_up": residual - given.net_running_cost,
    }
    return {name: np.full(len(market.periods), x, float) for name, x in columns.items()}
