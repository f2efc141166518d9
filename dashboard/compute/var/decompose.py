"""Variance and historical decompositions, both by Cholesky shocks so that the parts add up."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from dashboard.compute.var.estimate import VarFit
from dashboard.compute.var.responses import impact_matrix, impulse_responses, propagate


def variance_shares(fit: VarFit, horizon: int, order: Sequence[int] = ()) -> np.ndarray:
    """[step, response, shock]: shares of the forecast error's variance, from 1 step ahead.

    Shares are fractions.
    """
    responses = impulse_responses(fit.model, order or "cholesky", horizon - 1)
    variance = np.cumsum(responses**2, axis=0)
    return variance / variance.sum(axis=-1, keepdims=True)


def history(fit: VarFit, order: Sequence[int] = (), series: int = 0) -> pd.DataFrame:
    """One series as the sum of a baseline, each dummy's or shift's effect, and each shock's.

    The baseline is the path from the first observations with the constant alone.
    """
    factor = impact_matrix(fit.regression.covariance, order or "cholesky")
    shocks = np.linalg.solve(factor, fit.regression.residuals.T)
    terms = fit.regression.coefficients.iloc[: len(fit.lasting)]
    sizes, effects = np.vstack([fit.deterministic.T, shocks]), np.vstack([terms, factor.T])
    pushes = sizes[:, :, None] * effects[:, None]
    first = fit.data.to_numpy()[: fit.lags]
    parts = propagate(fit.slopes, 0 * first, pushes)
    parts[0] = propagate(fit.slopes, first, pushes[0])
    names = ["baseline", *terms.index[1:], *fit.data.columns]
    return pd.DataFrame(parts[..., series].T, fit.data.index[fit.lags :], names)
