"""Case 1: the price of funds that mature when the product does.

A product is a ladder of bullets, one for each repayment of principal P(k). Its price is the rate
at which it is worth par: the bullets' par rates, weighted by P(k)·A(k), where A(k) is the value
of interest at one unit a year until repayment k.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np

from dashboard.compute.ftp.curve import Curve

Repayment = Literal["bullet", "annuity", "linear"]


@dataclass(frozen=True)
class Ladder:
    """When each share of a product's principal comes back. Interest is paid on the same dates."""

    curve: Curve
    years: np.ndarray
    principal: np.ndarray

    @property
    def average_life(self) -> float:
        return float(self.principal @ self.years)

    @cached_property
    def weights(self) -> np.ndarray:
        """Each repayment's share of the price, and of any add-on that depends on maturity."""
        weights = self.principal * self._annuities
        return np.asarray(weights / weights.sum())

    @property
    def par_rates(self) -> np.ndarray:
        return np.asarray((1 - self.curve.discount(self.years)) / self._annuities)

    @cached_property
    def price(self) -> float:
        return float(self.weights @ self.par_rates)

    def until(self, reset: float) -> "Ladder":
        """As the interest-rate risk sees it: all that is left comes back when the rate resets."""
        early = self.years < reset - 1e-9
        if early.all():
            return self
        left = self.principal[~early].sum()
        return Ladder(
            self.curve, np.r_[self.years[early], reset], np.r_[self.principal[early], left]
        )

    @cached_property
    def _annuities(self) -> np.ndarray:
        return np.cumsum(np.diff(self.years, prepend=0) * self.curve.discount(self.years))


@lru_cache(maxsize=1024)
def ladder(
    curve: Curve, years: float, repayment: Repayment = "bullet", payments_per_year: int = 1
) -> Ladder:
    """A product's repayments, counted back from maturity, so that the first period may be short.

    An annuity's instalment is set at the transfer price itself, which is found by iteration.
    """
    count = max(1, int(np.ceil(years * payments_per_year - 1e-9)))
    dates = years - np.arange(count)[::-1] / payments_per_year
    accruals = np.diff(dates, prepend=0)
    if repayment == "bullet":
        return Ladder(curve, dates, np.r_[np.zeros(count - 1), 1])
    rungs = Ladder(curve, dates, accruals / years)
    if repayment == "linear":
        return rungs
    rate = np.inf
    for _ in range(100):
        previous, rate = rate, rungs.price
        if abs(rate - previous) < 1e-14:
            break
        growth = np.cumprod(1 + rate * accruals)
        worth = np.cumsum(accruals / growth)
        balances = growth * (1 - worth / worth[-1])
        rungs = Ladder(curve, dates, -np.diff(balances, prepend=1))
    return rungs


@dataclass(frozen=True)
class MarginSplit:
    lending: float
    deposit_taking: float
    treasury: float
    whole: float
    """Net interest income, computed without any transfer price."""


def split_margin(
    *,
    loans: float,
    loan_rate: float,
    loan_price: float,
    deposits: float,
    deposit_rate: float,
    deposit_price: float,
    interbank_rate: float,
) -> MarginSplit:
    """Who earns the interest margin, when the gap between loans and deposits is interbank.

    Rates and prices are fractions a year, and balances are in any one currency unit.
    """
    interbank_interest = interbank_rate * (loans - deposits)
    return MarginSplit(
        lending=loans * (loan_rate - loan_price),
        deposit_taking=deposits * (deposit_price - deposit_rate),
        treasury=loans * loan_price - deposits * deposit_price - interbank_interest,
        whole=loans * loan_rate - deposits * deposit_rate - interbank_interest,
    )
