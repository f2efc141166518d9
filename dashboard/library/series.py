"""A series as it was read, and the same series at a view's frequency."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.compute.errors import InputError
from dashboard.library.periods import CODES, MONTHS_IN, period_labels

DAYS_SHORT = 7
"""Daily or weekly data that misses this many days running does not cover its period."""


@dataclass(frozen=True, eq=False)
class Series:
    values: pd.Series
    """With no gaps, by date, in order. A month, quarter or year stands at its first day."""
    frequency: str
    """daily, weekly, monthly, quarterly, half-yearly, annual, fiscal (years, each at 1 January of
    the year in which it starts), or changes (dated, and held in between)."""
    name: str = ""
    label: str = ""
    unit: str = ""
    source: str = ""
    aliases: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    """What its user should know about how it was read."""
    stops: tuple[pd.Timestamp, ...] = ()
    """In a list of changes, the days from which no value is in force."""
    month_of_period: int = 0
    """From 0, the month in mid-period that its file dates it by, as a survey each February."""
    earlier_names: tuple[str, ...] = ()
    """What earlier versions of the reader called it, and what views may therefore still call it."""

    def periods(self) -> list[str]:
        """Each value's period, as views write it."""
        if self.month_of_period:
            return period_labels(self.values.index.shift(self.month_of_period, "MS"), "monthly")
        return period_labels(self.values.index, self.frequency)

    def is_coarser_than(self, frequency: str) -> bool:
        return MONTHS_IN.get(self.frequency, 0) > MONTHS_IN[frequency]

    def at(self, frequency: str, until: pd.Period | None = None) -> pd.Series:
        """Averaged if finer than `frequency`, and held flat if coarser. Gaps are NaN.

        The last of a list of changes holds to the end of its period, or of `until` if later.
        """
        values, code = self.values, CODES[frequency]
        if self.frequency == "fiscal" and frequency != "annual":
            raise InputError(
                f"'{self.name or 'The series'}' is in fiscal years, whose first month its file "
                f"does not give, so it cannot be made {frequency}. Use it in an annual view."
            )
        if self.frequency == "changes":
            values = self.in_force(code, until)
        elif self.is_coarser_than(frequency):
            months = range(MONTHS_IN[self.frequency])
            values = pd.concat([values.shift(month, freq="MS") for month in months])
        means = values.groupby(values.index.to_period(code)).mean()
        return means.reindex(pd.period_range(means.index[0], means.index[-1]))

    def in_force(self, code: str, until: pd.Period | None) -> pd.Series:
        """The value on each calendar day on which there is one."""
        values = self.values
        if self.stops:
            values = pd.concat(
                [values, pd.Series(np.nan, pd.DatetimeIndex(self.stops))]
            ).sort_index()
        last = values.index[-1].to_period(code).end_time
        last = max(last, until.end_time) if until is not None else last
        return values.reindex(
            pd.date_range(values.index[0], last.normalize()), method="ffill"
        ).dropna()

    def partial_periods(self, frequency: str) -> pd.PeriodIndex:
        """The periods at `frequency` that are averaged from only a part of their span."""
        dates, code = self.values.index, CODES[frequency]
        if self.frequency in MONTHS_IN:
            counts = dates.to_period(code).value_counts().sort_index()
            return counts.index[counts < MONTHS_IN[frequency] // MONTHS_IN[self.frequency]]
        if self.frequency == "changes":
            counts = self.in_force(code, None).index.to_period(code).value_counts().sort_index()
            return counts.index[counts <= (counts.index.end_time - counts.index.start_time).days]
        periods = dates.to_period(code)
        if (slack := {"daily": 5, "weekly": 8}.get(self.frequency)) is None:
            return periods[:0]
        partial = _beside_holes(dates, periods)
        partial[0] |= (dates[0] - periods[0].start_time).days > slack
        partial[-1] |= (periods[-1].end_time - dates[-1]).days > slack
        return periods[partial].unique()


def _beside_holes(dates: pd.DatetimeIndex, periods: pd.PeriodIndex) -> np.ndarray:
    """The observations next to a hole that takes a week or more out of their own period.

    A hole is well over the usual step, so that neither a holiday nor a sparse series makes one.
    """
    beside, steps = np.zeros(len(dates), bool), (dates[1:] - dates[:-1]).days.to_numpy()
    usual = float(np.median(steps)) if len(steps) else 0.0
    least = max(DAYS_SHORT, usual)
    before = np.flatnonzero((steps > 1.5 * usual) & (steps > least))
    after = before + 1
    beside[before] = (periods[before].end_time - dates[before]).days >= least
    beside[after] |= (dates[after] - periods[after].start_time).days >= least
    return beside


def nearest(forms: Iterable[Series], frequency: str) -> Series:
    """The view's own frequency if the series has it, else the nearest finer, else coarser.

    Fiscal years come last, since they match no calendar period.
    """

    def distance(series: Series) -> tuple[bool, bool, int]:
        months = MONTHS_IN.get(series.frequency, 0) - MONTHS_IN[frequency]
        return series.frequency == "fiscal", months > 0, abs(months)

    return min(forms, key=distance)
