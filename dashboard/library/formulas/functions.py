"""The functions that keep a series' frequency and need no more than its neighbouring values."""

from functools import reduce

import numpy as np
import pandas as pd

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
    """Per cent change on a year earlier."""
    return 100 * (x / lag(x, per_year(x)) - 1)


def rolling_mean(x: Value, n: Value) -> pd.Series:
    """The mean of this period and the n − 1 before it."""
    per_year(x)
    return series(x).rolling(count(n, 1)).mean()


def smallest(a: Value, b: Value, *more: Value) -> Value:
    return reduce(np.minimum, (a, b, *more))


def largest(a: Value, b: Value, *more: Value) -> Value:
    return reduce(np.maximum, (a, b, *more))


def splice(old: Value, new: Value, at: str | None = None) -> pd.Series:
    """`old` before `at` and `new` from it; by default, `new` from its first value."""
    old, new = series(old), series(new)
    join = new.first_valid_index() if at is None else period(at, new.index.freq)
    if join is None:
        return old
    return pd.concat([old[old.index < join], new[new.index >= join]])


def step(frequency: str, at: str, before: Value = 0.0, after: Value = 1.0) -> pd.Series:
    """`before` until the period `at`, and `after` from it."""
    # Inside a conversion a series keeps its own frequency, which the other side must then share.
    own = (x.index.freq for x in (before, after) if isinstance(x, pd.Series))
    always = pd.period_range("1700-01", "2200-12", freq=next(own, frequency))
    old, new = (x if isinstance(x, pd.Series) else pd.Series(x, always) for x in (before, after))
    return splice(old, new, at)
