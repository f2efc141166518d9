"""Carrying slow series forward, so that a result can be as recent as its fast ones."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from dashboard.library.periods import MONTHS_IN


@dataclass(frozen=True)
class Carrying:
    months: int
    """How long a last value may be held after the end of its own period."""
    leading: Sequence[str]
    """The roles that set the frequency, if the view states none, and that are never carried."""
    slow: Sequence[str]
    slow_if_coarser: Sequence[str] = ()
    """Market prices, which are carried only if they are published less often than the view."""


def carried_forward(values: pd.Series, months: int, frequency: str, until: pd.Period) -> pd.Series:
    """With its last value repeated for the whole periods in `months`, but not beyond `until`."""
    last = min(values.index[-1] + months // MONTHS_IN[frequency], until)
    if last <= values.index[-1]:
        return values
    later = pd.period_range(values.index[-1] + 1, last)
    return pd.concat([values, pd.Series(values.iloc[-1], later)])
