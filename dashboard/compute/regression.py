"""Least squares that refuses, by name, what cannot be estimated.

It is ours rather than statsmodels' because that takes longer to import than a page to open.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.compute.errors import InputError


class CannotFit(InputError):
    """The sample does not hold enough to estimate the model."""


@dataclass(frozen=True)
class Regression:
    """One or more equations on the same regressors."""

    coefficients: pd.DataFrame
    """Terms by equations."""
    residuals: np.ndarray
    covariance: np.ndarray
    """Of the residuals, divided by T − k."""
    inverse_moments: np.ndarray
    """(X'X)⁻¹."""

    @property
    def std_errors(self) -> pd.DataFrame:
        variances = np.outer(np.diag(self.inverse_moments), np.diag(self.covariance))
        return pd.DataFrame(np.sqrt(variances), self.coefficients.index, self.coefficients.columns)

    def criterion(self, name: str) -> float:
        """ln det(U'U / N) + c × coefficients / N, with c = 2 (aic), 2 ln ln N (hq), ln N (sc)."""
        n = len(self.residuals)
        penalty = {"aic": 2, "hq": 2 * np.log(np.log(n)), "sc": np.log(n)}[name]
        fit = np.linalg.slogdet(self.residuals.T @ self.residuals / n)[1]
        return float(fit + penalty * self.coefficients.size / n)


def regress(outcomes: pd.DataFrame, regressors: pd.DataFrame) -> Regression:
    """Each column of `outcomes` on all of `regressors`. Both have a row for each observation."""
    (rows, terms), equations = regressors.shape, outcomes.shape[1]
    if rows <= terms + equations:
        raise CannotFit(
            f"The sample is too short for the model: it leaves {rows} observations to fit, and "
            f"{terms} terms in each equation need at least {terms + equations + 1}. "
            "Lengthen the period, or use fewer lags or series."
        )
    if names := _dependent(regressors):
        raise CannotFit(
            f"These terms are collinear, so their effects cannot be told apart: {names}. Remove a "
            "series that repeats the others, or choose a period in which each one moves."
        )
    if names := _dependent(pd.concat([regressors, outcomes], axis=1)):
        raise CannotFit(
            f"These terms are collinear, so the model would fit without error: {names}. "
            "Remove a series that the others determine exactly."
        )
    y, x = outcomes.to_numpy(dtype=float), regressors.to_numpy(dtype=float)
    lengths = np.linalg.norm(x, axis=0)
    inverse = np.linalg.pinv(x / lengths) / lengths[:, None]
    coefficients = inverse @ y
    residuals = y - x @ coefficients
    return Regression(
        pd.DataFrame(coefficients, regressors.columns, outcomes.columns),
        residuals,
        residuals.T @ residuals / (rows - terms),
        inverse @ inverse.T,
    )


def _dependent(columns: pd.DataFrame) -> str:
    """The names of columns of which one is a combination of the others, if there are any."""
    x = columns.to_numpy(dtype=float)
    lengths = np.linalg.norm(x, axis=0)
    _, sizes, directions = np.linalg.svd(x / np.where(lengths, lengths, 1), full_matrices=False)
    if sizes[-1] > 1e-7 * sizes[0]:
        return ""
    return ", ".join(columns.columns[np.abs(directions[-1]) > 1e-4])
