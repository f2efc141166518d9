"""The links that carry one scenario from model to model. They are ours, not the papers'.

A path holds a value for each quarter from the first, and NaN where it is left to the model.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

RAMP_QUARTERS = 4

GrowthForm = Literal["level", "annualised", "quarterly", "yearly"]
"""How something that grows is given: its level, or per cent of growth in the period at an annual
rate, on the quarter before, or on the year before."""


def peak(path: np.ndarray) -> float:
    """The value furthest from zero, with its sign; 0 if there is none."""
    known = np.nan_to_num(path)
    return float(known[np.abs(known).argmax()])


def held(path: np.ndarray) -> np.ndarray:
    """A path that ends early, with its last value carried on; zeros if it has none."""
    known = path[~np.isnan(path)]
    return np.where(np.isnan(path), known[-1] if len(known) else 0.0, path)


def gap_from_growth(growth: np.ndarray, potential: float, start: float) -> np.ndarray:
    """The output gap by quarter, from its last value and annualised growth, all in per cent.

    (1 + gap) is output over potential, so each quarter multiplies it by the ratio of their growth.
    """
    return gap_from_log_growth(log_growth(growth, "annualised", 4, np.nan), potential, start, 4)


def log_growth(values: np.ndarray, form: GrowthForm, per_year: int, before: float) -> np.ndarray:
    """Growth in each period, as the change in the log, from values in any form.

    A level needs its value `before` the first period; if that is NaN, the first period grows as the
    second does. Growth on the year before is taken as the period's own annual rate.
    """
    if form != "level":
        return np.log1p(values / 100) * (4 if form == "quarterly" else 1) / per_year
    growth = np.diff(np.log(np.r_[before, values]))
    if np.isnan(before):
        growth[0] = growth[1] if len(growth) > 1 else 0
    return growth


def from_log_growth(
    growth: np.ndarray, form: GrowthForm, per_year: int, last: float, earlier: np.ndarray
) -> np.ndarray:
    """Values in any form, from growth in logs by period and the `last` value observed.

    Growth on the year before also takes in `earlier` periods' growth in logs. If there is less
    than a year of it, the last year's growth is spread evenly instead.
    """
    if form == "level":
        return last * np.exp(growth.cumsum())
    if form != "yearly":
        return 100 * np.expm1(growth * per_year / (4 if form == "quarterly" else 1))
    if len(earlier) < per_year:
        earlier = np.full(per_year, np.log1p(last / 100) / per_year)
    joined = np.r_[earlier[len(earlier) - per_year + 1 :], growth]
    return 100 * np.expm1(np.convolve(joined, np.ones(per_year), "valid"))


def gap_from_log_growth(
    growth: np.ndarray, potential: float, start: float, per_year: int
) -> np.ndarray:
    """`gap_from_growth` at any frequency, from each period's growth in logs."""
    return (100 + start) * np.exp((growth - np.log1p(potential / 100) / per_year).cumsum()) - 100


def gap_weights(quarters: int, form: GrowthForm | None, okun: float) -> np.ndarray:
    """[quarter, quarter]: what a path of the output gap does to a series that stands in for it.

    Both are in points from the baseline. With no `form` the series is unemployment, which rises by
    `okun` for each point that the gap falls. Otherwise it is growth in output, the gap's change.
    """
    if form is None:
        return -okun * np.eye(quarters)
    change = np.eye(quarters) - np.eye(quarters, k=-4 if form == "yearly" else -1)
    return change * (4 if form == "annualised" else 1)


def by_quarter(values: np.ndarray, per_year: int, quarters: int) -> np.ndarray:
    """Monthly, quarterly or annual values along the first axis as quarters, and NaN once they end.

    Each three months from the first are averaged, and a year's value holds for four quarters.
    """
    months = np.full((3 * quarters, *values.shape[1:]), np.nan)
    given = np.repeat(values, 12 // per_year, axis=0)[: len(months)]
    months[: len(given)] = given
    # A quarter's own value is passed on untouched, so that no rounding enters a zero effect.
    return months[::3] if per_year < 12 else months.reshape(quarters, 3, *values.shape[1:]).mean(1)


def by_period(path: np.ndarray, per_year: int) -> np.ndarray:
    """A path by quarter as months, quarters or years. A year is the mean of its known quarters."""
    if per_year > 1:
        return np.repeat(path, per_year // 4)
    years = np.ma.masked_invalid(np.r_[path, np.full(-len(path) % 4, np.nan)].reshape(-1, 4))
    return np.asarray(years.mean(axis=1).filled(np.nan))


def ramp(quarters: int) -> np.ndarray:
    """From 0 to 1 in equal steps over a year, or over the horizon if that is shorter."""
    return np.minimum(np.arange(1, quarters + 1) / min(RAMP_QUARTERS, quarters), 1)


def with_peak(path: np.ndarray, size: float) -> np.ndarray:
    """The path scaled so that its peak is `size`. One with no shape of its own becomes a ramp."""
    own = peak(path)
    return size * (path / own if abs(own) > 1e-9 else ramp(len(path)))


def deepest_fall(values: np.ndarray, quarters: int) -> int:
    """The position from which the series falls furthest within `quarters`."""
    falls = [
        np.nanmin(values[i + 1 : i + 1 + quarters]) - values[i] for i in range(len(values) - 1)
    ]
    return int(np.nanargmin(falls))


def worst_year(extra_write_offs: np.ndarray) -> slice:
    """The four quarters with the most write-offs over the baseline; of equals, the last."""
    length = min(4, len(extra_write_offs))
    totals = np.convolve(extra_write_offs, np.ones(length), "valid").round(12)
    first = len(totals) - 1 - int(totals[::-1].argmax())
    return slice(first, first + length)


def pd_multiplier(baseline: np.ndarray, scenario: np.ndarray, link: float) -> float:
    """1 + link × (Σ scenario / Σ baseline − 1), and never negative; NaN with no baseline losses.

    A write-off rate is PD × LGD, so with LGD held, defaults move in proportion to write-offs.
    """
    if not baseline.sum() > 0:
        return np.nan
    return max(0.0, 1 + link * float(scenario.sum() / baseline.sum() - 1))


def refinanced(months: int, term_months: int) -> np.ndarray:
    """The share of evenly maturing debt that has been renewed by months 0, 1, ..."""
    return np.minimum(np.arange(months + 1) / term_months, 1)


def monthly_means(month_ends: np.ndarray) -> np.ndarray:
    """Over months 1, 2, ..., of something that moves steadily from one month's end to the next."""
    return (month_ends[1:] + month_ends[:-1]) / 2


def accrued(balance: float, rates: np.ndarray, periods_a_year: int) -> float:
    """What annual rates in per cent, one for each period, come to on a constant balance."""
    return balance * float(rates.sum()) / 100 / periods_a_year


@dataclass(frozen=True)
class Profit:
    """Totals over the horizon. `changes` are negative for a loss."""

    baseline: float
    changes: dict[str, float]

    @property
    def loss(self) -> float:
        return -sum(self.changes.values())

    @property
    def stressed(self) -> float:
        return self.baseline - self.loss
