"""Tail probabilities, quantiles and summaries that several models share.

Probabilities and weights' shares are plain fractions. All else is in the unit of its input.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

NORMAL_95 = 1.96
"""The standard deviations either side of the mean that hold 95% of a normal distribution."""
_NORMAL_CRITICAL_VALUES = (1.645, NORMAL_95, 2.576)


class Box(NamedTuple):
    lowest: float
    first_quartile: float
    median: float
    third_quartile: float
    highest: float


def normal_tail(deviations: float) -> float:
    """The chance that a standard normal variable exceeds `deviations`."""
    return math.erfc(deviations / math.sqrt(2)) / 2


def chi_squared_tail(statistic: float, degrees_of_freedom: int) -> float:
    """The chance that a chi-squared variable exceeds `statistic`."""
    from scipy.special import chdtrc

    return float(chdtrc(degrees_of_freedom, statistic))


def two_sided_p_value(t_statistic: float, degrees_of_freedom: int | None = None) -> float:
    """Against Student's t or, with no degrees of freedom given, the normal distribution."""
    from scipy.special import stdtr

    if degrees_of_freedom is None:
        return 2 * normal_tail(abs(t_statistic))
    return 2 * float(stdtr(degrees_of_freedom, -abs(t_statistic)))


def significance_stars(estimate: float, std_error: float) -> int:
    """1, 2 or 3 for an estimate that differs from zero at 10%, 5% or 1%; else 0."""
    return int(sum(abs(estimate) > z * std_error for z in _NORMAL_CRITICAL_VALUES))


def normal_range(values: ArrayLike) -> tuple[float, float]:
    """The mean less and plus `NORMAL_95` sample standard deviations."""
    mean, reach = np.mean(np.asarray(values)), NORMAL_95 * np.std(np.asarray(values), ddof=1)
    return float(mean - reach), float(mean + reach)


def correlation_bound(observations: int) -> float:
    """The size that 5% of sample correlations between unrelated series exceed."""
    return NORMAL_95 / math.sqrt(observations)


def central_band(draws: np.ndarray, level: float) -> np.ndarray:
    """The lower edge, then the upper, that hold `level` per cent of draws along the first axis."""
    # Sorting contiguous rows is several times quicker than np.quantile, and gives the same.
    ordered = np.moveaxis(draws, 0, -1).copy()
    ordered.sort()
    tail = (100 - level) / 200
    weights, below = np.modf(np.array([tail, 1 - tail]) * (len(draws) - 1))
    low, high = (ordered.take(below.astype(int) + step, axis=-1, mode="clip") for step in (0, 1))
    return np.moveaxis(low + weights * (high - low), -1, 0)


def root_mean_square(errors: ArrayLike) -> np.ndarray:
    """Down each column, leaving out what is missing."""
    return np.sqrt(np.nanmean(np.square(np.asarray(errors, float)), axis=0))


def weighted_moments(values: np.ndarray, weights: np.ndarray) -> tuple[float, float]:
    """The mean and the standard deviation."""
    mean = np.average(values, weights=weights)
    return float(mean), math.sqrt(np.average((values - mean) ** 2, weights=weights))


def tukey_box(ascending: np.ndarray, quartiles: np.ndarray) -> Box:
    """Whiskers end at the last values within 1.5 interquartile ranges of the three quartiles."""
    first, median, third = quartiles
    reach = 1.5 * (third - first)
    lowest = ascending[np.searchsorted(ascending, first - reach)]
    highest = ascending[np.searchsorted(ascending, third + reach, "right") - 1]
    return Box(lowest, first, median, third, highest)


def silverman_bandwidth(interquartile_range: float, weights: np.ndarray) -> float:
    """Silverman's rule, on the number of equal weights that carry the same information.

    `weights` sum to 1.
    """
    return 0.9 * interquartile_range / 1.34 * float(weights @ weights) ** 0.2
