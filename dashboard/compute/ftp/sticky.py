"""Case 2: products with no fixed maturity.

A share α of this year's balance is still there next year. With one-year market rates b(t) and
customer rates d(t), the price over N years is

    b(1) + Σ_{t=2..N} α^(t−1) · (b(t) − d(t)) / Π_{s=2..t} (1 + b(s)),

which for N = 2 is Dermine's (2013) formula. It serves loans too, with d the loan rate.
"""

from dataclasses import dataclass

import numpy as np

from dashboard.compute.errors import InputError
from dashboard.compute.ftp.curve import Curve
from dashboard.compute.ftp.matched import Ladder

FEWEST_YEARS = 3
FEWEST_BALANCES = 12


@dataclass(frozen=True)
class Sticky:
    market_rates: np.ndarray
    persistence: float
    pass_through: float = 0.0
    """The share of later changes in the market rate that reaches the customer."""

    def customer_rates(self, first: float) -> np.ndarray:
        return np.asarray(first + self.pass_through * (self.market_rates - self.market_rates[0]))

    def prices(self, customer_rate: float) -> np.ndarray:
        """The transfer price when one year is counted, two years, and so on."""
        margins = self._weights() * (self.market_rates - self.customer_rates(customer_rate))
        return np.asarray(customer_rate + np.cumsum(margins))

    def break_even_rates(self) -> np.ndarray:
        """For each number of years counted, the customer rate that equals its own price."""
        weights = self._weights()
        margins_at_zero = weights * (self.market_rates - self.customer_rates(0))
        return np.asarray(np.cumsum(margins_at_zero) / np.cumsum(weights))

    def _weights(self) -> np.ndarray:
        return np.cumprod(np.r_[1, self.persistence / (1 + self.market_rates[1:])])


def run_off(curve: Curve, persistence: float, years: int) -> Ladder:
    """A sticky balance as it runs off, with what is left repaid in the last year.

    `persistence` is the fraction of a balance that is still there a year later.
    """
    dates = np.arange(1.0, years + 1)
    return Ladder(curve, dates, -np.diff(persistence ** (dates - 1), append=0))


def effective_maturity(core_share: float, core_years: float, volatile_years: float) -> float:
    """The rule of thumb: the mean of a long and a short maturity, weighted by balance.

    `core_share` is a fraction, and the maturities are in years.
    """
    return core_share * core_years + (1 - core_share) * volatile_years


@dataclass(frozen=True)
class PersistenceFit:
    """Yearly persistence and its 95% interval, each kept between 0 and 1."""

    persistence: float
    lower: float
    upper: float
    trend: np.ndarray


def estimate_persistence(balances: np.ndarray, periods_per_year: int) -> PersistenceFit:
    """Fit log D(t) = c + g·t + φ·log D(t−1), and compound φ over a year.

    Least squares understates φ by about (2 + 4φ) / n in this model, and compounding magnifies
    that, so it is added back.
    Balances are in any one currency unit.
    """
    needed = max(FEWEST_BALANCES, FEWEST_YEARS * periods_per_year)
    if len(balances) < needed:
        raise InputError(
            f"Persistence needs at least {needed} balances, and there are {len(balances)}. "
            "Lengthen the period, or type the persistence.",
            "series.balances",
        )
    if (balances <= 0).any():
        raise InputError(
            "A balance is zero or negative. Give the amounts outstanding, not their changes.",
            "series.balances",
        )
    logs, time = np.log(balances), np.arange(len(balances))
    trend = np.polyval(np.polyfit(time, logs, 1), time)
    if np.abs(logs - trend)[:-1].max() < 1e-9:
        raise InputError(
            "The balances never leave their trend, so they say nothing about persistence.",
            "series.balances",
        )
    count = len(logs) - 1
    design = np.column_stack([(logs - trend)[:-1], np.ones(count), time[1:]])
    inverse = np.linalg.pinv(design)
    estimates = inverse @ logs[1:]
    residuals = logs[1:] - design @ estimates
    error = np.sqrt(residuals @ residuals / (count - 3) * (inverse[0] @ inverse[0]))
    slope = (count * estimates[0] + 2) / (count - 4)
    margin = 1.96 * error * count / (count - 4)
    yearly = np.clip([slope, slope - margin, slope + margin], 0, 1) ** periods_per_year
    return PersistenceFit(float(yearly[0]), float(yearly[1]), float(yearly[2]), np.exp(trend))
