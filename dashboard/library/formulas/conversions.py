"""Functions that bring a series from its own frequency to the view's.

The three interpolation schemes are those of Hoggarth, Sorensen and Zicchino (2005), appendix.
Each keeps the series' unit, so a year's flow is divided by four to give a quarter's.
"""

import numpy as np
import pandas as pd

from dashboard.compute.errors import InputError
from dashboard.library.formulas.arguments import (
    Value,
    every_period,
    months_in,
    period,
    series,
    unbroken,
)
from dashboard.library.periods import MONTHS_IN
from dashboard.library.series import DAYS_SHORT, Series

_CODES = {"monthly": "M", "quarterly": "Q", "half-yearly": "2Q", "annual": "Y"}
_MONTHS = {code: MONTHS_IN[name] for name, code in _CODES.items()}


def as_read(forms: list[Series], frequency: str, end: pd.Period | None, finer: bool) -> pd.Series:
    """The nearest `finer` (or else coarser) form of a series, up to the view's end."""

    def distance(form: Series) -> tuple[bool, bool, int]:
        months = MONTHS_IN.get(form.frequency, 0) - MONTHS_IN[frequency]
        wanted = months < 0 if finer else months > 0
        return not wanted, months != 0, abs(months)

    form = min(forms, key=distance)
    values = form.values
    if form.frequency == "fiscal":
        return form.at(frequency).loc[:end]  # refused, unless the view is annual
    if form.frequency == "changes":
        values = form.in_force(_CODES[frequency], end)
    if form.month_of_period and not finer and form.is_coarser_than(frequency):
        values = _ending_at_own_dates(form, MONTHS_IN[frequency])
    else:
        values = values.to_period(_CODES.get(form.frequency, "D"))
    values = every_period(values)
    if end is None:
        return values
    inside = values[values.index.end_time <= end.end_time]
    if len(inside) < len(values) and not months_in(values):  # The file goes on: a holiday, no end.
        inside = inside.reindex(inside.index.union([end.asfreq("D", "end")]))
    return inside


def _ending_at_own_dates(form: Series, step: int) -> pd.Series:
    """Values dated in mid-period, such as each 31 March, as spans that end with the view's period
    (of `step` months) that holds the date."""
    months = MONTHS_IN[form.frequency]
    shift = (form.month_of_period // step + 1) * step - months
    return form.values.shift(shift, freq="MS").to_period(f"{months}M")


def days_short_at_end(days: pd.Series, period: pd.Period) -> int:
    """How many more observations a daily or weekly series would have had in `period`, its last.

    One that has no weekends is not expected to have any.
    """
    end = period.asfreq("D", "end")
    if days.index[-1] >= end:
        return 0
    dates = days.dropna().index
    if len(dates) > 1 and (step := float(np.median(np.diff(dates.asi8)))) > 1:
        return int((end - dates[-1]).n // step)
    missed = pd.period_range(dates[-1] + 1, end)
    return len(missed) if (dates.day_of_week > 4).any() else int((missed.day_of_week < 5).sum())


def total(frequency: str, x: Value) -> pd.Series:
    """The sum over each period. One that the series does not cover whole is a gap."""
    values, into = _finer(x, frequency, "sum")
    sums = values.groupby(into).sum()
    if months_in(values):
        return sums.where(values.groupby(into).size() == _MONTHS[frequency] // months_in(values))
    days = pd.Series(values.index.start_time, into)
    # The days missed since the last observation or the period's start, and before its end.
    missed = (days.groupby(level=0).diff().dt.days - 1).fillna((days - into.start_time).dt.days)
    at_end = (into.end_time - days).dt.days.groupby(level=0).min()
    covered = (missed.groupby(level=0).max() < DAYS_SHORT) & (at_end < DAYS_SHORT)
    # Where the file ends, only one working day can pass for a holiday.
    working_days = set(values.index.day_of_week) == set(range(5))
    covered.iloc[-1] &= days_short_at_end(series(x), into[-1]) <= working_days
    return sums.where(covered)


def last(frequency: str, x: Value) -> pd.Series:
    """The value at each period's end. A period whose end the series misses is a gap."""
    values, into = _finer(x, frequency, "last")
    at_end = (into.end_time - values.index.end_time).days < DAYS_SHORT
    return values[at_end].groupby(into[at_end]).last()


def interpolate_spline(frequency: str, x: Value) -> pd.Series:
    """Scheme 1: a natural cubic spline that meets each value in its last sub-period."""
    from scipy.interpolate import CubicSpline

    values, index, parts = _coarser(x, frequency, "interpolate_spline", 2)
    time = np.arange(len(index))
    knots = time[parts - 1 :: parts]
    spline = CubicSpline(knots, values, bc_type="natural")
    before = values[0] + spline(knots[0], 1) * (time - knots[0])
    return pd.Series(np.where(time < knots[0], before, spline(time)), index)


def interpolate_quadratic(frequency: str, x: Value) -> pd.Series:
    """Scheme 2: in each period, the quadratic whose means match that value and its neighbours."""
    values, index, parts = _coarser(x, frequency, "interpolate_quadratic", 3)
    powers = np.vander(np.arange(3.0 * parts), 3).reshape(3, parts, 3)
    weights = powers @ np.linalg.inv(powers.mean(axis=1))
    firsts = np.clip(np.arange(len(values)) - 1, 0, len(values) - 3)
    filled = [weights[i - first] @ values[first : first + 3] for i, first in enumerate(firsts)]
    return pd.Series(np.concatenate(filled), index)


def interpolate_seasonal(frequency: str, x: Value, like: Value, *outliers: str) -> pd.Series:
    """Scheme 3: each value, plus the mean by which `like` exceeds it at that time of year."""
    values, index, parts = _coarser(x, frequency, "interpolate_seasonal", 1)
    flat = pd.Series(np.repeat(values, parts), index)
    season = np.arange(len(index)) % (12 // _MONTHS[frequency])
    excess = series(like).reindex(index) - flat
    usual = excess.mask(index.isin([period(text, frequency) for text in outliers]))
    means = usual.groupby(season).transform("mean")
    if means.isna().any():
        raise InputError("interpolate_seasonal needs its two series to overlap by a whole year")
    return flat + means


def _finer(x: Value, frequency: str, function: str) -> tuple[pd.Series, pd.PeriodIndex]:
    values = series(x).dropna()
    if values.empty:
        raise InputError(f"{function} was given no values")
    into = values.index.start_time.to_period(frequency)
    if months_in(values) > _MONTHS[frequency]:
        raise InputError(f"{function} needs a series that is finer than the view")
    return values, into


def _coarser(
    x: Value, frequency: str, function: str, least: int
) -> tuple[np.ndarray, pd.PeriodIndex, int]:
    """The values, the view's periods that they cover, and how many of those go to each."""
    if months_in(series(x)) < _MONTHS[frequency]:
        raise InputError(f"{function} needs a series that is coarser than the view")
    values = unbroken(x, function, least)
    index = pd.period_range(values.index[0].start_time, values.index[-1].end_time, freq=frequency)
    return values.to_numpy(), index, len(index) // len(values)
