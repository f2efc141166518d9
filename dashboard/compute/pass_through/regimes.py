"""The latest stretch of months over which a rate has followed HIBOR in one way."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

SHORTEST_REGIME_MONTHS = 60
"""Also the shortest standstill that ends one."""
_FEWEST_AFTER_STANDSTILL = 36


@dataclass(frozen=True)
class Regime:
    start: pd.Period
    cause: Literal["standstill", "break"]
    """What ended the regime before it."""


def latest_regime(
    rate: pd.Series, hibor: pd.Series, libor: pd.Series, crisis: pd.Series
) -> Regime | None:
    """None if the whole of these monthly series is one regime, or the latest is too short to fit.

    A standstill of five years ends a regime. In what follows it, the one-step model with one lag
    is fitted on each side of every month that leaves five years on both, without the crisis. The
    month with the largest Wald statistic is a break if that exceeds the Schwarz penalty for the
    second model and its date. The search is repeated on the later side until it finds none.
    """
    first, found = _after_standstill(rate.to_numpy()), None
    if first:
        if len(rate) - first < _FEWEST_AFTER_STANDSTILL:
            return None
        found = Regime(rate.index[first], "standstill")
    y, h, anchor = (x.to_numpy(float) for x in (rate, hibor, libor))
    change = np.diff(y)
    drivers = (np.diff(anchor)[1:], np.diff(h - anchor)[1:])
    # Row t is month t + 2, with the change to be explained in the last column.
    rows = np.column_stack(
        [np.ones(len(y) - 2), y[1:-1], h[1:-1], *drivers, change[:-1], change[1:]]
    )
    rows[crisis.to_numpy(bool)[2:]] = 0
    while (row := _largest_break(rows[first:])) is not None:
        first += row + 2
        found = Regime(rate.index[first], "break")
    return found


def _after_standstill(rate: np.ndarray) -> int:
    """The position of the last month of the last long standstill, or 0."""
    ends = np.r_[np.flatnonzero(np.abs(np.diff(rate)) > 1e-9), len(rate) - 1]
    long = ends[np.diff(ends, prepend=-1) >= SHORTEST_REGIME_MONTHS]
    return int(long[-1]) if len(long) else 0


def _largest_break(rows: np.ndarray) -> int | None:
    moments = np.cumsum(rows[:, :, None] * rows[:, None, :], axis=0)
    months = rows[:, 0].cumsum()
    total = rows[:, 0].sum()
    lasts = np.flatnonzero(np.minimum(months, total - months) >= SHORTEST_REGIME_MONTHS)
    if not len(lasts):
        return None
    (before, spread_before), (after, spread_after) = map(
        _least_squares, (moments[lasts], moments[-1] - moments[lasts])
    )
    gap = before - after
    precision = np.linalg.pinv(spread_before + spread_after, hermitian=True)
    wald = np.einsum("nj,njk,nk->n", gap, precision, gap)
    return int(lasts[wald.argmax()]) + 1 if wald.max() > rows.shape[1] * np.log(total) else None


def _least_squares(moments: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Coefficients and their covariances, from a stack of the cross-products of [1, X, y]."""
    inverse, cross = np.linalg.pinv(moments[:, :-1, :-1], hermitian=True), moments[:, :-1, -1]
    b = np.einsum("njk,nk->nj", inverse, cross)
    variance = (moments[:, -1, -1] - (b * cross).sum(axis=1)) / (moments[:, 0, 0] - b.shape[1])
    return b, variance[:, None, None] * inverse
