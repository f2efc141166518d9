"""Fitting a VAR with a constant, dummies and shifts, and choosing its lags."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from dashboard.compute.regression import Regression, regress


@dataclass(frozen=True)
class Model:
    """The law of motion after the sample. Leading axes, if any, hold a stack of models."""

    constant: np.ndarray
    slopes: np.ndarray
    """[A_1 … A_p]: equations by lagged variables."""
    covariance: np.ndarray

    def __getitem__(self, index: slice | None) -> "Model":
        return Model(self.constant[index], self.slopes[index], self.covariance[index])


@dataclass(frozen=True)
class VarFit:
    data: pd.DataFrame
    lags: int
    deterministic: np.ndarray
    """The constant, the dummies and the shifts, for each fitted period."""
    lasting: np.ndarray
    """Their values after the sample: 0 for a dummy, else 1."""
    regression: Regression

    @cached_property
    def slopes(self) -> np.ndarray:
        return self.regression.coefficients.to_numpy()[len(self.lasting) :].T

    @cached_property
    def model(self) -> Model:
        constant = self.lasting @ self.regression.coefficients.to_numpy()[: len(self.lasting)]
        return Model(constant, self.slopes, self.regression.covariance)

    @cached_property
    def roots(self) -> np.ndarray:
        """The companion matrix's eigenvalues, largest in modulus first."""
        values = np.linalg.eigvals(companion(self.slopes))
        return values[np.argsort(-np.abs(values), kind="stable")]

    @cached_property
    def largest_root(self) -> float:
        """From 1 upward, responses never die out."""
        return float(np.abs(self.roots[0]))


def companion(slopes: np.ndarray) -> np.ndarray:
    """The slopes of the same model written with one lag."""
    *stack, size, width = slopes.shape
    older = np.broadcast_to(np.eye(width - size, width), (*stack, width - size, width))
    return np.concatenate([slopes, older], axis=-2)


def fit_var(
    data: pd.DataFrame,
    lags: int,
    dummies: Sequence[pd.Period] = (),
    shifts: Sequence[pd.Period] = (),
) -> VarFit:
    """Least squares. A dummy is 1 in its period, and a shift from its period on.

    One that is constant over the fitted periods has no effect and gets no term.
    `data` has a row for each period, on a PeriodIndex, and a column for each series, in any unit.
    """
    fitted, values = data.index[lags:], data.to_numpy(dtype=float)
    fixed = {"constant": np.ones(len(fitted))}
    fixed |= {f"dummy_{when}": 1.0 * (fitted == when) for when in dummies if when in fitted}
    fixed |= {f"shift_{when}": 1.0 * (fitted >= when) for when in shifts if when in fitted[1:]}
    lagged = {
        f"{name}.l{j}": values[lags - j :, i][: len(fitted)]
        for j in range(1, lags + 1)
        for i, name in enumerate(data)
    }
    terms = fixed | lagged
    regressors = pd.DataFrame(np.column_stack(list(terms.values())), fitted, list(terms))
    lasting = np.array([not term.startswith("dummy") for term in fixed], dtype=float)
    deterministic = np.column_stack(list(fixed.values()))
    return VarFit(data, lags, deterministic, lasting, regress(data.iloc[lags:], regressors))


def lag_criteria(
    data: pd.DataFrame,
    most: int,
    dummies: Sequence[pd.Period] = (),
    shifts: Sequence[pd.Period] = (),
) -> pd.DataFrame:
    """AIC, HQ and SC for 1 to `most` lags, all fitted to the same periods."""
    fits = {p: fit_var(data.iloc[most - p :], p, dummies, shifts) for p in range(1, most + 1)}
    names = ("aic", "hq", "sc")
    return pd.DataFrame(
        {c: {p: fit.regression.criterion(c) for p, fit in fits.items()} for c in names}
    )
