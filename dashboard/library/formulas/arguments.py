"""What a formula's functions are given, and the checks that they share."""

from typing import TypeAlias

import pandas as pd

from dashboard.compute.errors import InputError
from dashboard.library.periods import first_day

Value: TypeAlias = pd.Series | float
"""A series has a `PeriodIndex`, and NaN for a gap."""


def series(x: Value) -> pd.Series:
    if not isinstance(x, pd.Series):
        raise InputError("a function was given a number where it needs a series")
    return x


def every_period(values: pd.Series) -> pd.Series:
    """With a row for each period of its span. Days are left as they are."""
    if values.empty or not months_in(values):
        return values
    index = values.index
    return values.reindex(pd.period_range(index[0], index[-1], freq=index.freq))


def unbroken(x: Value, function: str, least: int) -> pd.Series:
    """From the first value to the last, for a function that can bridge no gap."""
    values = series(x)
    values = values.loc[values.first_valid_index() : values.last_valid_index()]
    if values.count() < least:
        raise InputError(f"{function} needs at least {least} values, and has {values.count()}")
    whole = every_period(values)
    if (bad := whole.isna() | (whole.abs() == float("inf"))).any():
        raise InputError(
            f"{function} needs a series without gaps; {bad.idxmax()} has no value. Fill the gap, "
            f"end the view before it, or start the view after {bad[::-1].idxmax()}"
        )
    return whole


def count(n: Value, least: int = 0) -> int:
    if isinstance(n, pd.Series) or not least <= n <= 1000 or n != int(n):
        raise InputError(f"a number of periods should be a whole number from {least} to 1,000")
    return int(n)


def number(x: Value, name: str, low: float, high: float) -> float:
    if isinstance(x, pd.Series) or not low <= x <= high:
        raise InputError(f"{name} should be a number from {low:,g} to {high:,.0f}")
    return float(x)


def period(text: object, frequency: str) -> pd.Period:
    """Only text is a period: unquoted, 2008-09 would be a subtraction."""
    found = first_day(text) if isinstance(text, str) else None
    if found is None:
        raise InputError("write a period in quotes, as '2008', '2008Q3' or '2008-09'")
    return found[0].to_period(frequency)


def months_in(x: pd.Series) -> int:
    """The length of the series' periods; 0 for days."""
    frequency = x.index.freq
    return frequency.n * {"D": 0, "M": 1, "Q": 3, "Y": 12}[frequency.rule_code[0]]


def per_year(x: Value) -> int:
    if not (months := months_in(series(x))):
        raise InputError("a daily or weekly series has no lags or trend: convert it first")
    return 12 // months
