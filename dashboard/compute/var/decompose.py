"""Variance and historical decompositions, both by Cholesky shocks so that the parts add up."""

import numpy as np
import pandas as pd

from dashboard.compute.var.estimate import VarFit
from dashboard.compute.var.responses import impulse_responses, propagate


def variance_shares(fit: VarFit, horizon: int) -> np.ndarray:
    """[step, response, shock]: shares of the forecast error's variance, from 1 step ahead."""
    responses = impulse_responses(fit.slopes, fit.regression.covariance, "cholesky", horizon - 1)
    variance = np.cumsum(responses**2, axis=0)
    return variance / variance.sum(axis=-1, keepdims=True)


def history(fit: VarFit) -> pd.DataFrame:
    """The first series as the sum of a baseline, each dummy's effect and each shock's.

    The baseline is the path from the first observations with the constant alone.
    """
    factor = np.linalg.cholesky(fit.regression.covariance)
    shocks = np.linalg.solve(factor, fit.regression.residuals.T)
    terms = fit.regression.coefficients.iloc[: fit.deterministic.shape[1]]
    pushes = [*zip(fit.deterministic.T, terms.to_numpy(), strict=True)]
    pushes += zip(shocks, factor.T, strict=True)
    first = fit.data.to_numpy()[: fit.lags]
    parts = [
        propagate(fit.slopes, first * (position == 0), np.outer(size, effect))[:, 0]
        for position, (size, effect) in enumerate(pushes)
    ]
    names = ["baseline", *terms.index[1:], *fit.data.columns]
    return pd.DataFrame(np.transpose(parts), fit.data.index[fit.lags :], names)
