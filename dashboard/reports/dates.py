"""Periods as the lending pages use them: to pick from, to count and to line series up by."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np
import pandas as pd

from dashboard.reports.model import Hint
from dashboard.reports.wording import when


def period_word(periods: pd.PeriodIndex) -> str:
    """month, quarter or year."""
    return {"M": "month", "Q": "quarter", "Y": "year"}[periods.freqstr[0]]


def year_before(date: pd.Period) -> pd.Period:
    return (date.asfreq("M") - 12).asfreq(date.freq)


def over(values: pd.Series | float, periods: pd.PeriodIndex) -> np.ndarray:
    """A series over `periods`, NaN where it has no value. Reindexing is too slow for a slider."""
    if not isinstance(values, pd.Series):
        return np.full(len(periods), float(values))
    known, wanted = values.index.asi8, periods.asi8
    rows = np.searchsorted(known, wanted).clip(max=len(known) - 1)
    return np.where(known[rows] == wanted, values.to_numpy(float)[rows], np.nan)


def date_hint(periods: pd.PeriodIndex, chosen: pd.Period) -> Hint:
    """A list of periods to pick from, the latest first."""
    return Hint(str(chosen), _date_options(periods.asi8.tobytes(), periods.freqstr))


@lru_cache(maxsize=32)
def _date_options(ordinals: bytes, code: str) -> Mapping[str, str]:
    latest_first = pd.PeriodIndex.from_ordinals(np.frombuffer(ordinals, np.int64)[::-1], freq=code)
    return {str(period): when(period) for period in latest_first}
