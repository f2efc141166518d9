"""Fitting a VAR with a constant and one-period dummies, and choosing its lags."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.compute.regression import Regression, regress


@dataclass(frozen=True)
class VarFit:
    data: pd.DataFrame
    lags: int
    deterministic: np.ndarray
    """The constant and the dummies, for each fitted period."""
    regression: Regression

    @property
    def slopes(self) -> np.ndarray:
        """[A_1 … A_p]: equations by lagged variables."""
        return self.regression.coefficients.to_numpy()[self.deterministic.shape[1] :].T

    @property
    def largest_root(self) -> float:
        """The companion matrix's largest modulus. From 1 upward, responses never die out."""
        size, width = self.slopes.shape
        companion = np.vstack([self.slopes, np.eye(width - size, width)])
        return float(np.abs(np.linalg.eigvals(companion)).max())


def fit_var(data: pd.DataFrame, lags: int, dummies: Sequence[pd.Period] = ()) -> VarFit:
    """Least squares. A dummy outside the fitted periods has no effect and gets no term."""
    fitted = data.index[lags:]
    fixed = {"constant": np.ones(len(fitted))}
    fixed |= {f"dummy_{when}": 1.0 * (fitted == when) for when in dummies if when in fitted}
    lagged = {
        f"{name}.l{j}": data[name].shift(j).to_numpy()[lags:]
        for j in range(1, lags + 1)
        for name in data
    }
    regression = regress(data.iloc[lags:], pd.DataFrame(fixed | lagged, index=fitted))
    return VarFit(data, lags, np.column_stack(list(fixed.values())), regression)


def lag_criteria(data: pd.DataFrame, most: int, dummies: Sequence[pd.Period] = ()) -> pd.DataFrame:
    """AIC, HQ and SC for 1 to `most` lags, all fitted to the same periods."""
    fits = {p: fit_var(data.iloc[most - p :], p, dummies) for p in range(1, most + 1)}
    names = ("aic", "hq", "sc")
    return pd.DataFrame(
        {c: {p: fit.regression.criterion(c) for p, fit in fits.items()} for c in names}
    )
