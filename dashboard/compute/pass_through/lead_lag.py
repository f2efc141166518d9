"""Whether one rate's changes come before another's: HKMA (2005), Annex II."""

import numpy as np
import pandas as pd

from dashboard.compute.diagnostics import UNDEFINED, Outcome, exclusion
from dashboard.compute.errors import InputError
from dashboard.compute.regression import regress
from dashboard.compute.statistics import chi_squared_tail


def cross_correlations(leader: pd.Series, follower: pd.Series, lags: int) -> np.ndarray:
    """corr(leader(t − k), follower(t)) for k = 0 to `lags`."""
    a, b = ((x - x.mean()).to_numpy() for x in (leader, follower))
    products = [a[: len(a) - k] @ b[k:] for k in range(lags + 1)]
    return np.array(products) / np.sqrt((a @ a) * (b @ b))


def joint_correlation(leader: pd.Series, follower: pd.Series, lags: int) -> Outcome:
    """Q = n(n + 2) Σ r(k)² / (n − k) over k = 1 to `lags`, against chi-squared."""
    n, k = len(leader), np.arange(1, lags + 1)
    q = n * (n + 2) * (cross_correlations(leader, follower, lags)[1:] ** 2 / (n - k)).sum()
    return Outcome(float(q), chi_squared_tail(q, lags))


def granger(leader: pd.Series, follower: pd.Series, lags: int) -> Outcome:
    """The F test that the leader's past adds nothing to the follower's own."""
    past = {f"leader{k}": leader.shift(k) for k in range(1, lags + 1)}
    own = {f"follower{k}": follower.shift(k) for k in range(1, lags + 1)}
    terms = pd.DataFrame({"constant": 1.0} | own | past).iloc[lags:]
    try:
        return exclusion(regress(follower.iloc[lags:].to_frame("y"), terms), "y", list(past))
    except InputError:  # a rate that hardly moves leaves its lags collinear
        return UNDEFINED
