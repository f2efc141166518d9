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

    The baseline is the path from the first observations with the constant alone. The seasonal
    dummies' effects are one part, `seasons`. The errors of rows that the fit leaves out are not
    shocks of this model, and are one part, `excluded`.
    """
    factor = impact_matrix(fit.regression.covariance, order or "cholesky")
    values, coefficients = fit.data.to_numpy(), fit.regression.coefficients
    shocks = np.linalg.solve(factor, np.nan_to_num(fit.residuals.to_numpy()).T)
    terms = coefficients.iloc[: len(fit.lasting)]
    by_term = fit.deterministic.T[:, :, None] * terms.to_numpy()[:, None]
    dated = len(terms) - fit.seasonal_terms
    names, pushes = ["baseline", *terms.index[1:dated]], [*by_term[:dated]]
    if fit.seasonal_terms:
        names.append("seasons")
        pushes.append(by_term[dated:].sum(axis=0))
    if not fit.kept.all():
        errors = values[fit.lags :] - fit.regressors @ coefficients.to_numpy()
        names.append("excluded")
        pushes.append(errors * ~fit.kept[:, None])
    pushes += [*(shocks[:, :, None] * factor.T[:, None])]
    first = values[: fit.lags]
    parts = propagate(fit.slopes, 0 * first, np.array(pushes))
    parts[0] = propagate(fit.slopes, first, pushes[0])
    return pd.DataFrame(parts[..., series].T, fit.residuals.index, [*names, *fit.data.columns])
