"""The functions that keep a series' frequency and need no more than its neighbouring values."""

from functools import reduce

import numpy as np
import pandas as pd

from dashboard.compute.errors import InputError
from dashboard.library.formulas.arguments import Value, count, per_year, period, series


def lag(x: Value, n: Value = 1) -> pd.Series:
    per_year(x)
    return series(x).set_axis(series(x).index + count(n))


def diff(x: Value, n: Value = 1) -> pd.Series:
    return x - lag(x, n)


def log(x: Value) -> Value:
    # Infinity, unlike NaN, is not taken for a gap, so the period is reported if it is used.
    return np.log(np.maximum(x, 0))


def logit(x: Value) -> Value:
    """The log odds of a rate in per cent."""
    return log(x) - log(100 - x)


def yoy(x: Value) -> pd.Series:
    """Per cent change on a year earlier. From a negative value too, a rise is positive."""
    base = lag(x, per_year(x))
    return 100 * (x - base) / base.abs()


def rolling_mean(x: Value, n: Value) -> pd.Series:
    """The mean of this period and the n − 1 before it."""
    per_year(x)
    return series(x).rolling(count(n, 1)).mean()


def smallest(a: Value, b: Value, *more: Value) -> Value:
    return reduce(np.minimum, (a, b, *more))


def largest(a: Value, b: Value, *more: Value) -> Value:
    return reduce(np.maximum, (a, b, *more))


def splice(frequency: str, old: Value, new: Value, at: str | None = None) -> pd.Series:
    """`old` before `at` and `new` from it. Either may be a number.

    By default `new` starts with its first value or, if it is a number, after the last of `old`.
    """
    if at is not None:
        return step(frequency, at, old, new)
    if isinstance(new, pd.Series):
        join = new.first_valid_index()
    elif isinstance(old, pd.Series):
        join = old.last_valid_index() + 1 if old.count() else None
    else:
        raise InputError("to splice two numbers, give the period from which the second holds")
    before, after = _as_series(frequency, old, new)
    return before if join is None else _joined(before, after, join)


def step(frequency: str, at: str, before: Value = 0.0, after: Value = 1.0) -> pd.Series:
    """`before` until the period `at`, and `after` from it."""
    old, new = _as_series(frequency, before, after)
    return _joined(old, new, period(at, new.index.freq))


def _as_series(frequency: str, *values: Value) -> list[pd.Series]:
    """A number holds at every date."""
    if all(isinstance(x, pd.Series) for x in values):
        return list(values)
    # Inside a conversion a series keeps its own frequency, which the other side must then share.
    own = next((x.index for x in values if isinstance(x, pd.Series)), None)
    always = pd.period_range("1700-01", "2200-12", freq=frequency if own is None else own.freq)
    if own is not None and len(own):  # In step with it, where its years end in March, say.
        shift = (own.asi8[0] - always.asi8[0]) % always.freq.n
        always = pd.PeriodIndex.from_ordinals(always.asi8 + shift, freq=always.freq)
    return [x if isinstance(x, pd.Series) else pd.Series(x, always) for x in values]


def _joined(old: pd.Series, new: pd.Series, join: pd.Period) -> pd.Series:
    return pd.concat([old[old.index < join], new[new.index >= join]])
