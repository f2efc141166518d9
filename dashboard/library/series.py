"""A series as it was read, and the same series at a view's frequency."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.library.periods import CODES, MONTHS_IN


@dataclass(frozen=True, eq=False)
class Series:
    values: pd.Series
    """With no gaps, by date, in order. A month, quarter or year stands at its first day."""
    frequency: str
    """daily, weekly, monthly, quarterly, half-yearly, annual, or changes (dated, held between)."""

    def is_coarser_than(self, frequency: str) -> bool:
        return MONTHS_IN.get(self.frequency, 0) > MONTHS_IN[frequency]

    def at(self, frequency: str) -> pd.Series:
        """Averaged if finer than `frequency`, and held flat if coarser. Gaps are NaN."""
        values, code = self.values, CODES[frequency]
        if self.frequency == "changes":
            last = values.index[-1].to_period(code).end_time.normalize()
            values = values.reindex(pd.date_range(values.index[0], last), method="ffill")
        elif self.is_coarser_than(frequency):
            months = range(MONTHS_IN[self.frequency])
            values = pd.concat([values.shift(month, freq="MS") for month in months])
        means = values.groupby(values.index.to_period(code)).mean()
        return means.reindex(pd.period_range(means.index[0], means.index[-1]))

    def partial_periods(self, frequency: str) -> pd.PeriodIndex:
        """The first and last periods at `frequency`, if the observations cover only part."""
        dates, code = self.values.index, CODES[frequency]
        first, last = dates[0].to_period(code), dates[-1].to_period(code)
        slack = {"daily": 5, "weekly": 8}.get(self.frequency)
        if self.frequency in MONTHS_IN and MONTHS_IN[self.frequency] < MONTHS_IN[frequency]:
            slack = 31 * MONTHS_IN[self.frequency] + 2
            late = dates[0] > first.start_time
        else:
            late = slack is not None and (dates[0] - first.start_time).days > slack
        early = slack is not None and (last.end_time - dates[-1]).days > slack
        return pd.PeriodIndex([first] * late + [last] * early, freq=code)


def dated(values: pd.Series) -> tuple[pd.Series, str]:
    """Values by day, with the frequency that their dates imply and each at its period's start."""
    dates = values.index
    months = np.diff(dates.year * 12 + dates.month)
    near_end = dates.days_in_month - dates.day <= 3
    if (months > 0).all() and (
        dates.day.nunique() == 1 or near_end.all() or (dates.day <= 4).all()
    ):
        step = int(np.gcd.reduce(months)) if len(months) else 1
        frequency = next(name for name, size in reversed(MONTHS_IN.items()) if step % size == 0)
        month = dates.month - (dates.month - 1) % MONTHS_IN[frequency]
        starts = pd.to_datetime({"year": dates.year, "month": month, "day": 1})
        return values.set_axis(pd.DatetimeIndex(starts)), frequency
    days = np.median(np.diff(dates).astype("timedelta64[D]").astype(int)) if len(dates) > 1 else 1
    if days <= 10:
        return values, "daily" if days <= 4 else "weekly"
    return values, "changes"
