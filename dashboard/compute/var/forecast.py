"""Forecasts with some paths fixed: Waggoner and Zha (1999).

Future values are baseline + M e, with e the standard normal shocks of every series and period.
Fixing some values sets R e = r, so e is normal with mean R'(RR')⁻¹r and variance I − R'(RR')⁻¹R.
All shocks take part, which makes the result independent of the order of the series.
"""

from dataclasses import dataclass

import numpy as np

from dashboard.compute.var.bootstrap import bootstrap_models
from dashboard.compute.var.estimate import VarFit
from dashboard.compute.var.responses import impulse_responses, propagate


@dataclass(frozen=True)
class Forecast:
    """Arrays [period, series]."""

    baseline: np.ndarray
    scenario: np.ndarray
    distance: float
    """r'(RR')⁻¹r: in the model, chi-squared with a degree of freedom for each fixed value."""


def conditional_forecast(fit: VarFit, fixed: np.ndarray) -> Forecast:
    """The means at the estimated coefficients. `fixed` is [period, series], and NaN where free."""
    model = (fit.regression.coefficients.to_numpy()[0], fit.slopes, fit.regression.covariance)
    return _condition(fit, *model, fixed, np.zeros(fixed.shape))


def forecast_draws(
    fit: VarFit, fixed: np.ndarray, draws: int, rng: np.random.Generator
) -> np.ndarray:
    """[draw, period, series]: one future for each bootstrap refit of the model."""
    futures = [
        _condition(fit, constant, slopes, covariance, fixed, rng.standard_normal(fixed.shape))
        for constant, slopes, covariance in zip(*bootstrap_models(fit, draws, rng), strict=True)
    ]
    return np.array([future.scenario for future in futures])


def _condition(
    fit: VarFit,
    constant: np.ndarray,
    slopes: np.ndarray,
    covariance: np.ndarray,
    fixed: np.ndarray,
    shocks: np.ndarray,
) -> Forecast:
    """The future under `shocks`, moved the shortest way that meets the fixed values."""
    before, (periods, size) = fit.data.to_numpy()[-fit.lags :], fixed.shape
    responses = impulse_responses(slopes, covariance, "cholesky", periods - 1)
    baseline = propagate(slopes, before, np.broadcast_to(constant, fixed.shape))
    when, which = np.nonzero(~np.isnan(fixed))
    age = when[:, None] - np.arange(periods)
    rows = np.where((age >= 0)[..., None], responses[np.maximum(age, 0), which[:, None]], 0)
    restrictions = rows.reshape(len(when), periods * size)
    miss = (fixed - baseline)[when, which] - restrictions @ shocks.ravel()
    weights = np.linalg.solve(restrictions @ restrictions.T, miss)
    moved = shocks + (weights @ restrictions).reshape(fixed.shape)
    scenario = propagate(slopes, before, constant + moved @ responses[0].T)
    return Forecast(baseline, scenario, float(miss @ weights))
