"""The fit that a view's settings ask for: its dated terms, the periods left out, and its lags."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import pandas as pd

from dashboard.analyses.stress.settings import AUTO, Settings
from dashboard.charts.kinds import Span
from dashboard.compute.regression import CannotFit
from dashboard.compute.var.estimate import VarFit, fit_var, kept_rows, lag_criteria
from dashboard.compute.var.screening import has_outlying_start, largest_outlier
from dashboard.library.dataset import Dataset
from dashboard.reports.wording import listed, when
from dashboard.work.cache import memoize

PANDEMIC_YEAR = 2020

Periods = tuple[pd.Period, ...]


@dataclass(frozen=True)
class Terms:
    dummies: Periods
    shifts: Periods
    exclude: Periods
    seasonal: bool

    @classmethod
    def of(cls, data: Dataset, settings: Settings) -> "Terms":
        """As the view lists them. A year that is left out stands for all its periods."""
        left_out = {
            period
            for text in settings.exclude
            if text != AUTO
            for period in pd.period_range(
                data.period(text, "exclude"), data.period(text, "exclude", last=True)
            )
        }
        return cls(
            tuple(sorted({data.single_period(text, "dummies") for text in settings.dummies})),
            tuple(sorted({data.single_period(text, "shifts") for text in settings.shifts})),
            tuple(sorted(left_out)),
            settings.seasonal,
        )

    @property
    def keywords(self) -> dict[str, Any]:
        return vars(self)


@memoize(64)
def fitted(frame: pd.DataFrame, lags: int | str, most: int, terms: Terms, auto: bool) -> VarFit:
    """With `auto`, the pandemic is left out too if it holds an outlier and has no dummy."""
    fit, year = _fit(frame, lags, most, terms), pandemic(frame.index)
    untreated = auto and year and not set(year) & set(terms.dummies)
    if untreated and (largest_outlier(fit, year) or has_outlying_start(fit, year)):
        with suppress(CannotFit):  # too little would be left, and the outlier gets its warning
            left_out = tuple(sorted({*terms.exclude, *year}))
            return _fit(frame, lags, most, replace(terms, exclude=left_out))
    return fit


@memoize()
def criteria(frame: pd.DataFrame, most: int, terms: Terms) -> pd.DataFrame:
    """The lag criteria, for as many lags up to `most` as leave each equation room to be wrong."""
    size, dated = frame.shape[1], sum(x in frame.index for x in (*terms.dummies, *terms.shifts))
    seasons = {"Q": 3, "M": 11}.get(frame.index.freqstr[0], 0) * terms.seasonal
    needed = 1 + dated + seasons + 2 * size
    while most > 1 and kept_rows(frame.index, most, terms.exclude).sum() < needed + size * most:
        most -= 1
    return lag_criteria(frame, most, **terms.keywords)


def _fit(frame: pd.DataFrame, lags: int | str, most: int, terms: Terms) -> VarFit:
    if isinstance(lags, str):
        lags = int(criteria(frame, most, terms)[lags].idxmin())
    return fit_var(frame, lags, **terms.keywords)


def pandemic(periods: pd.PeriodIndex) -> Periods:
    return tuple(periods[periods.year == PANDEMIC_YEAR])


def runs(periods: Periods) -> list[tuple[pd.Period, pd.Period]]:
    """The first and last of each unbroken run."""
    groups = groupby(enumerate(periods), lambda pair: pair[1].ordinal - pair[0])
    return [(run[0][1], run[-1][1]) for run in (list(group) for _, group in groups)]


def shading(periods: Periods) -> list[Span]:
    """A lone period has no width on a chart, so its span runs on to the next."""
    return [Span(first, max(last, first + 1), "Left out") for first, last in runs(periods)]


def in_words(periods: Periods) -> str:
    """2008Q4 and 2020."""
    words = []
    for first, last in runs(periods):
        if (first - 1).year < first.year and (last + 1).year > last.year:
            ends = (str(first.year), str(last.year))
        else:
            ends = (when(first), when(last))
        words.append(" to ".join(dict.fromkeys(ends)))
    return listed(words) if len(words) <= 3 else f"{len(periods)} periods"
