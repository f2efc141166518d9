"""From a loan's rates and capital to its excess return, and from loans to averages.

    excess return = net interest − expected loss + fees − operating costs − capital cost

Here rates may be in any one unit, such as per cent; ratios are plain fractions.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np


@dataclass(frozen=True)
class Returns:
    amount: np.ndarray
    average_maturity: np.ndarray
    net_interest: np.ndarray
    expected_loss: np.ndarray
    capital: np.ndarray
    fee_ratio: np.ndarray
    cost_ratio: np.ndarray
    cost_of_equity: float

    @cached_property
    def fees(self) -> np.ndarray:
        return self.fee_ratio * self.net_interest

    @cached_property
    def operating_costs(self) -> np.ndarray:
        return self.cost_ratio * (self.net_interest + self.fees)

    @cached_property
    def capital_cost(self) -> np.ndarray:
        return self.cost_of_equity * self.capital

    @cached_property
    def excess_return(self) -> np.ndarray:
        income = self.net_interest + self.fees
        return income - self.expected_loss - self.operating_costs - self.capital_cost

    @property
    def kept(self) -> np.ndarray:
        """What is left of a unit of net interest, with its fees and after its costs."""
        return (1 + self.fee_ratio) * (1 - self.cost_ratio)


def horizon_weights(amount: np.ndarray, maturity: np.ndarray, horizon: float) -> np.ndarray:
    """Amount × min(horizon, average maturity), summing to 1: the loans that a bank would hold
    after lending like this for `horizon` years. At 0 it is the amount alone.

    `maturity` is in years.
    """
    weights = amount * np.minimum(maturity, horizon or 1e-9)
    return weights / weights.sum()


def equity_return(excess: np.ndarray, capital: np.ndarray, cost_of_equity: float) -> np.ndarray:
    """Cost of equity + excess return / capital, as a fraction. Without capital it is NaN."""
    return cost_of_equity + excess / np.where(capital > 1e-9, capital, np.nan)


def group_means(
    values: np.ndarray, weights: np.ndarray, group: np.ndarray, groups: int
) -> np.ndarray:
    """Weighted means for the groups numbered 0 to `groups` − 1; NaN where one has no weight."""
    totals = np.bincount(group, weights, groups)
    return np.bincount(group, weights * values, groups) / np.where(totals > 0, totals, np.nan)


def quantiles(values: np.ndarray, weights: np.ndarray, shares: list[float]) -> np.ndarray:
    """The smallest values with these shares of the weight at or below them."""
    return np.quantile(values, shares, weights=weights, method="inverted_cdf")


def density(
    values: np.ndarray, weights: np.ndarray, low: float, high: float, width: float
) -> tuple[np.ndarray, np.ndarray]:
    """A Gaussian kernel estimate from `low` to `high`, by way of a fine histogram."""
    step, points = (high - low) / 240, 241
    reach = int(np.ceil(4 * width / step))
    edge = step * (reach + 0.5)
    bins = np.histogram(values, points + 2 * reach, (low - edge, high + edge), weights=weights)[0]
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) * step / width) ** 2)
    smooth = np.convolve(bins, kernel / kernel.sum(), "valid")
    return np.linspace(low, high, points), smooth / (step * weights.sum())
