"""What can mislead a VAR: outliers, breaks and seasons; and the sample's largest swings."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.compute.diagnostics import UNDEFINED, Outcome
from dashboard.compute.var.estimate import VarFit, seasonal_dummies

OUTLIER_SIZE = 6
BREAK_STATISTIC = 30
"""Far above the usual critical values, which are too low for persistent series."""
SEASONAL_P_VALUE = 0.001
"""Strict, since every equation of every view is tested."""
_JUMP_SIZE, _JUMP_WINDOW = 8, 8


@dataclass(frozen=True)
class Event:
    when: pd.Period
    series: int
    size: float


def largest_outlier(fit: VarFit, among: Sequence[pd.Period] | None = None) -> Event | None:
    """The largest residual, in robust standard deviations, if it exceeds `OUTLIER_SIZE`.

    Given `among`, only those periods are searched.
    """
    residuals, fitted = fit.regression.residuals, fit.data.index[fit.lags :][fit.kept]
    sizes = np.abs(residuals) / _usual_size(residuals)
    if among is not None:
        sizes[~fitted.isin(among)] = 0
    row, column = np.unravel_index(sizes.argmax(), sizes.shape)
    found = Event(fitted[row], int(column), float(sizes[row, column]))
    return found if found.size > OUTLIER_SIZE else None


def has_outlying_start(fit: VarFit, among: Sequence[pd.Period]) -> bool:
    """Whether one of these periods ends a wild move in the first lags, which have no residuals."""
    changes = np.diff(fit.data.to_numpy(), axis=0)
    wild = (np.abs(changes) > _JUMP_SIZE * _usual_size(changes)).any(axis=1)[: fit.lags]
    return bool((wild & fit.data.index[1 : fit.lags + 1].isin(among)).any())


def tainted_periods(fit: VarFit, outlier: Event) -> list[pd.Period]:
    """The outlier's period and, if the series springs back, those that have it among their lags."""
    row = fit.data.index.get_loc(outlier.when)
    move, *back = np.diff(fit.data.iloc[row - 1 : row + 2, outlier.series])
    springs_back = bool(back) and back[0] * move < -(move**2) / 2
    return list(fit.data.index[row : row + 1 + fit.lags * springs_back])


def level_jumps(data: pd.DataFrame) -> list[Event]:
    """Steps in a series' level, with their size, such as a change of definition leaves.

    A step is one change that dwarfs both the usual change and those around it, and lasts.
    """
    values = data.to_numpy()
    changes = np.diff(values, axis=0)
    jumps = []
    large = np.abs(changes) > _JUMP_SIZE * _usual_size(changes)
    for row, column in zip(*np.nonzero(large), strict=True):
        first, size = max(row + 1 - _JUMP_WINDOW, 0), changes[row, column]
        before, after = values[first : row + 1, column], values[row + 1 :, column][:_JUMP_WINDOW]
        if min(len(before), len(after)) < _JUMP_WINDOW / 2:
            continue
        lone = max(np.abs(np.diff(side)).max() for side in (before, after)) < abs(size) / 3
        if lone and (np.median(after) - np.median(before)) / size > 0.5:
            jumps.append(Event(data.index[row + 1], int(column), float(size)))
    return jumps


def shift_statistics(fit: VarFit) -> pd.DataFrame:
    """For each date and equation, the F statistic for a shift in the constant from then on.

    The first and last 15% of dates are not tried. The largest is Quandt's statistic.
    """
    residuals, basis = fit.regression.residuals, np.linalg.qr(fit.regressors[fit.kept]).Q
    periods, terms = basis.shape
    rows = np.arange(int(0.15 * periods) + 1, int(0.85 * periods))

    def from_each_date(x: np.ndarray) -> np.ndarray:
        return x[::-1].cumsum(axis=0)[::-1][rows]

    # What is left of each step once the model's own terms are partialled out.
    lengths = periods - rows - np.sum(from_each_date(basis) ** 2, axis=1)
    explained = from_each_date(residuals) ** 2 / np.where(lengths > 1e-8, lengths, np.inf)[:, None]
    statistics = (periods - terms - 1) * explained / (np.sum(residuals**2, axis=0) - explained)
    return pd.DataFrame(statistics, fit.data.index[fit.lags :][fit.kept][rows], fit.data.columns)


def largest_shift(fit: VarFit) -> Event | None:
    """The likeliest shift in a constant, with its statistic, if that exceeds `BREAK_STATISTIC`."""
    table = shift_statistics(fit)
    statistics = table.to_numpy()
    if statistics.max(initial=0) <= BREAK_STATISTIC:
        return None
    row, column = np.unravel_index(statistics.argmax(), statistics.shape)
    return Event(table.index[row], int(column), float(statistics[row, column]))


def seasonality(fit: VarFit) -> list[Outcome]:
    """For each equation, the F test that seasonal dummies would add nothing to it.

    It is undefined for annual data, a fit that has them already, or too short a sample.
    """
    from scipy.special import fdtrc

    residuals, regressors = fit.regression.residuals, fit.regressors[fit.kept]
    seasons = seasonal_dummies(fit.data.index[fit.lags :])[fit.kept]
    added = seasons.shape[1]
    freedom = len(residuals) - regressors.shape[1] - added
    if fit.seasonal_terms or not added or freedom < 2 * added:
        return [UNDEFINED] * residuals.shape[1]
    basis = np.linalg.qr(np.hstack([regressors, seasons])).Q[:, -added:]
    explained = np.sum((basis.T @ residuals) ** 2, axis=0)
    unexplained = np.maximum(np.sum(residuals**2, axis=0) - explained, 1e-12 * explained)
    statistics = explained / added / (unexplained / freedom)
    return [Outcome(float(f), float(fdtrc(added, freedom, f))) for f in statistics]


def worst_swing(series: pd.Series, longest: int) -> pd.Series:
    """The stretch of up to `longest` periods over which a series rose most. It holds no NaN."""
    values = series.to_numpy()
    moves = [np.nan_to_num(x, nan=-np.inf) for x in unbroken_changes(values, longest)]
    length = int(np.argmax([move.max() for move in moves])) + 1
    start = int(moves[length - 1].argmax())
    return series.iloc[start : start + length + 1]


def unbroken_changes(values: np.ndarray, longest: int) -> list[np.ndarray]:
    """The changes over 1 to `longest` periods, by first period. One that spans a NaN is NaN."""
    gaps = np.isnan(values).cumsum()
    return [
        np.where(gaps[n:] == gaps[:-n], values[n:] - values[:-n], np.nan)
        for n in range(1, min(longest, len(values) - 1) + 1)
    ]


def _usual_size(x: np.ndarray) -> np.ndarray:
    """A standard deviation by column that outliers do not inflate.

    It comes from the 80th percentile of the absolute deviations, since their median is near zero
    for a policy rate that stands still half the time.
    """
    usual = np.quantile(np.abs(x - np.median(x, axis=0)), 0.8, axis=0) / 1.2816
    return np.where(usual > 0, usual, np.inf)
