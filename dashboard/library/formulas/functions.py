"""The functions that a formula may call. A series has a row for every period of its span."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
import pandas as pd

from dashboard.compute.errors import InputError

Value: TypeAlias = pd.Series | float


def lag(x: Value, n: Value = 1) -> pd.Series:
    return _series(x).set_axis(_series(x).index + _count(n))


def diff(x: Value, n: Value = 1) -> pd.Series:
    return x - lag(x, n)


def log(x: Value) -> Value:
    # Infinity, unlike NaN, is not taken for a gap, so the period is reported if it is used.
    return np.log(np.maximum(x, 0))


def yoy(x: Value) -> pd.Series:
    """Per cent change on a year earlier."""
    per_year = {"M": 12, "Q": 4, "Y": 1}[_series(x).index.freqstr[0]]
    return 100 * (x / lag(x, per_year) - 1)


def _series(x: Value) -> pd.Series:
    if not isinstance(x, pd.Series):
        raise InputError("a function was given a number where it needs a series")
    return x


def _count(n: Value) -> int:
    if isinstance(n, pd.Series) or not 0 <= n <= 1000 or n != int(n):
        raise InputError("a number of periods should be a whole number from 0 to 1,000")
    return int(n)


FUNCTIONS: dict[str, Callable[..., Value]] = {f.__name__: f for f in (lag, diff, log, yoy)}
