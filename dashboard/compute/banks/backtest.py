"""Whether banks' past losses would have told how the system's later losses were shared."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from dashboard.compute.banks.losses import (
    FEWEST_QUARTERS,
    loss_multiples,
    relative_risk,
    system_loss_rate,
)


@dataclass(frozen=True, eq=False)
class BackTest:
    """Losses are sums over the quarters tested, in per cent of loans, for the banks `tested`."""

    tested: np.ndarray
    """The columns of the banks that have a record to fit, and report throughout the test."""
    relative_risk: np.ndarray
    actual: np.ndarray
    alike: float
    """What the system lost, and so each bank's loss if all are treated alike."""

    @property
    def predicted(self) -> np.ndarray:
        return self.relative_risk * self.alike

    @property
    def error(self) -> float:
        """The mean absolute error."""
        return float(np.abs(self.predicted - self.actual).mean())

    @property
    def error_alike(self) -> float:
        return float(np.abs(self.alike - self.actual).mean())

    @property
    def rank_correlation(self) -> float:
        return rank_correlation(self.predicted, self.actual)


def back_test(
    written_off: np.ndarray, loans: np.ndarray, last_fitted: int, quarters: int, persistence: float
) -> BackTest:
    """Fits rows up to `last_fitted`, and tests the next `quarters`. Arrays are quarters by banks.

    A loss is the sum of each quarter's write-offs over that quarter's loans, so that a merger
    during the test does not count as a loss. The system is the banks tested.
    """
    fitted, later = slice(last_fitted + 1), slice(last_fitted + 1, last_fitted + 1 + quarters)
    multiples = loss_multiples(written_off[fitted], loans[fitted])
    rates = 100 * written_off[later] / np.where(loans[later] > 0, loans[later], np.nan)
    tested = np.flatnonzero(~np.isnan(multiples + loans[last_fitted] + rates.sum(axis=0)))
    risk = relative_risk(multiples[tested], loans[last_fitted, tested], persistence)
    system = system_loss_rate(written_off[later, tested], loans[later, tested])
    return BackTest(tested, risk, rates[:, tested].sum(axis=0), float(system.sum() / 4))


def sharpest_rise(rates: np.ndarray, quarters: int) -> int | None:
    """The row after which the next `quarters` of a loss rate most exceed the year up to it.

    It leaves `FEWEST_QUARTERS` to fit. None if there is no such row.
    """
    if len(rates) < FEWEST_QUARTERS + quarters:
        return None
    windows = sliding_window_view(rates, FEWEST_QUARTERS + quarters)
    past, later = windows[:, :FEWEST_QUARTERS], windows[:, FEWEST_QUARTERS:]
    rises = np.where(np.isnan(past).any(axis=1), np.nan, later.mean(1) - past[:, -4:].mean(1))
    return None if np.isnan(rises).all() else int(np.nanargmax(rises)) + FEWEST_QUARTERS - 1


def rank_correlation(one: np.ndarray, other: np.ndarray) -> float:
    """Spearman's. NaN if either is constant."""
    ranks = pd.DataFrame({"one": one, "other": other}).round(12).rank().to_numpy()
    if len(ranks) < 2 or not np.ptp(ranks, axis=0).all():
        return float("nan")
    return float(np.corrcoef(ranks.T)[0, 1])
