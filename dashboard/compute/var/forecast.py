"""Forecasts with some paths fixed: Waggoner and Zha (1999).

Future values are baseline + M e, with e the standard normal shocks of every series and period.
Fixing some values sets R e = r, so e is normal with mean R'(RR')⁻¹r and variance I − R'(RR')⁻¹R.
All shocks take part, which makes the result independent of the order of the series.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.compute.var.estimate import Model, VarFit, seasonal_dummies
from dashboard.compute.var.responses import impact_matrix, impulse_responses, propagate

_BATCH_CELLS = 500_000


@dataclass(frozen=True)
class Forecast:
    """Arrays [period, series]."""

    baseline: np.ndarray
    scenario: np.ndarray
    spread: np.ndarray
    """The standard deviation of the baseline's error."""
    distance: float
    """r'(RR')⁻¹r: in the model, chi-squared with a degree of freedom for each fixed value."""


def baseline_forecast(fit: VarFit, periods: int) -> np.ndarray:
    """[period, series]: the mean path after the sample, in the series' own units."""
    return _future(fit, fit.model, np.zeros((periods, fit.data.shape[1])))


def long_run_level(fit: VarFit) -> np.ndarray:
    """By series: where a stable model's forecasts settle, apart from the seasons."""
    size = fit.data.shape[1]
    persistence = fit.slopes.reshape(size, fit.lags, size).sum(axis=1)
    return np.linalg.solve(np.eye(size) - persistence, fit.model.constant)


def pull_of_the_start(fit: VarFit, levels: np.ndarray, periods: int) -> np.ndarray:
    """By series: what starting away from `levels` adds to the first's forecast `periods` ahead."""
    size, away = len(levels), fit.data.to_numpy()[-fit.lags :] - levels
    calm = np.zeros((periods, size))
    return np.array([propagate(fit.slopes, away * one, calm)[-1, 0] for one in np.eye(size)])


def conditional_forecast(fit: VarFit, fixed: np.ndarray) -> Forecast:
    """The means at the estimated coefficients. `fixed` is [period, series], and NaN where free.

    Levels are in the series' own units.
    """
    [scenario], [shocks] = _condition(fit, fit.model[None], fixed, np.zeros((1, *fixed.shape)))
    responses = impulse_responses(fit.model, "cholesky", len(fixed) - 1)
    spread = np.sqrt(np.sum(responses**2, axis=-1).cumsum(axis=0))
    return Forecast(baseline_forecast(fit, len(fixed)), scenario, spread, float(np.sum(shocks**2)))


def forecast_draws(
    fit: VarFit,
    models: Model,
    fixed: np.ndarray,
    rng: np.random.Generator,
    progress: Callable[[float], None] = lambda _: None,
) -> np.ndarray:
    """[draw, period, series]: one future for each of a stack of models."""
    shocks = rng.standard_normal((len(models.constant), *fixed.shape))
    return futures_after(fit, models, fixed, shocks, progress)


def futures_after(
    fit: VarFit,
    models: Model,
    fixed: np.ndarray,
    shocks: np.ndarray,
    progress: Callable[[float], None],
) -> np.ndarray:
    """As `forecast_draws`, from standard normal shocks of the same shape as the result."""
    draws = len(shocks)
    batch = 1 + _BATCH_CELLS // (fixed.size * (fixed.shape[1] + _dense_unknowns(fit, fixed)))
    futures = []
    for done in range(0, draws, batch):
        progress(done / draws)
        part = slice(done, done + batch)
        futures.append(_condition(fit, models[part], fixed, shocks[part])[0])
    return np.concatenate(futures)


def unknowns(fixed: np.ndarray) -> int:
    """The size of the system that each future solves."""
    free = int(np.isnan(fixed).sum())
    return min(free, fixed.size - free)


def _one_series_is_free(fit: VarFit, fixed: np.ndarray) -> bool:
    free = np.isnan(fixed)
    return bool(free.sum() == len(fixed) > fit.lags and free.all(axis=0).any())


def _dense_unknowns(fit: VarFit, fixed: np.ndarray) -> int:
    return 0 if _one_series_is_free(fit, fixed) else unknowns(fixed)


def _condition(
    fit: VarFit, models: Model, fixed: np.ndarray, shocks: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The futures and their shocks, which are moved the shortest way to meet the fixed values."""
    held = ~np.isnan(fixed)
    factor = impact_matrix(models.covariance, "cholesky")
    if unknowns(fixed) < held.sum() or _one_series_is_free(fit, fixed):
        futures = np.tile(fixed, (len(shocks), 1, 1))
        futures[:, ~held], moved = _solving_for_free_values(fit, models, fixed, shocks, factor)
        return futures, moved
    moved = _solving_for_restrictions(fit, models, fixed, shocks, factor)
    futures = _future(fit, models, moved @ factor.mT)
    # An explosive model's restrictions are too nearly alike to be solved.
    if not np.allclose(futures[:, held], fixed[held], rtol=1e-4, atol=1e-4):
        raise np.linalg.LinAlgError("The fixed values were not met.")
    return futures, moved


def _solving_for_restrictions(
    fit: VarFit, models: Model, fixed: np.ndarray, shocks: np.ndarray, factor: np.ndarray
) -> np.ndarray:
    when, which = np.nonzero(~np.isnan(fixed))
    periods = when.max(initial=0) + 1  # later shocks cannot touch a fixed value
    responses = impulse_responses(models, "cholesky", periods - 1)
    age = when[:, None] - np.arange(periods)
    rows = responses[:, np.maximum(age, 0), which[:, None]] * (age >= 0)[..., None]
    restrictions = rows.reshape(len(shocks), len(when), periods * fixed.shape[1])
    miss = (fixed - _future(fit, models, shocks @ factor.mT))[:, when, which]
    weights = np.linalg.solve(restrictions @ restrictions.mT, miss[..., None])
    moved = shocks.copy()
    moved[:, :periods] += (weights.mT @ restrictions).reshape(len(shocks), periods, -1)
    return moved


def _solving_for_free_values(
    fit: VarFit, models: Model, fixed: np.ndarray, shocks: np.ndarray, factor: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The free values, and the same shocks from a smaller system, where most values are fixed.

    The shocks behind a path are linear in its free values, which least squares then chooses.
    """
    (draws, periods, size), lags = shocks.shape, fit.lags
    standardise = np.linalg.inv(factor)
    pulls = np.concatenate([standardise, -standardise @ models.slopes, 0 * factor], axis=-1)
    path = np.vstack([fit.data.to_numpy()[-lags:], np.nan_to_num(fixed)])
    by_age = np.hstack([path[lags - age : len(path) - age] for age in range(lags + 1)])
    at_zero = by_age @ pulls[..., :-size].mT - _drift(fit, models, periods) @ standardise.mT

    when, which = np.nonzero(np.isnan(fixed))
    if _one_series_is_free(fit, fixed):
        effects = pulls[..., which[0] : -size : size].mT
        free, added = _nearest_with_one_free(effects, shocks - at_zero)
        return free, at_zero + added
    age = np.arange(periods) - when[:, None]
    age[(age < 0) | (age > lags)] = lags + 1
    effects = pulls.mT.take(age * size + which[:, None], axis=1)
    effects = effects.reshape(draws, len(when), periods * size)
    free = np.linalg.solve(effects @ effects.mT, effects @ (shocks - at_zero).reshape(draws, -1, 1))
    return free[..., 0], at_zero + (free.mT @ effects).reshape(shocks.shape)


def _nearest_with_one_free(
    effects: np.ndarray, target: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """One series' values, and the shocks that they add: nearest to `target` [draw, period, shock].

    `effects` is [draw, age, shock]. A value touches only its own and the next few periods, so the
    normal equations of all the draws together are one banded system.
    """
    from scipy.linalg import solveh_banded

    (draws, periods, _), ages = target.shape, effects.shape[1]
    products, projected = effects @ effects.mT, target @ effects.mT
    diagonals, right = np.zeros((ages, draws, periods)), np.zeros((draws, periods))
    for age in range(ages):
        right[:, : periods - age] += projected[:, age:, age]
        for apart in range(age + 1):
            diagonals[apart, :, : periods - age] += products[:, age, age - apart, None]
    free = solveh_banded(diagonals.reshape(ages, -1), right.ravel(), lower=True, check_finite=False)
    free, by_age = free.reshape(draws, periods), np.zeros((draws, periods, ages))
    for age in range(ages):
        by_age[:, age:, age] = free[:, : periods - age]
    return free, by_age @ effects


def _future(fit: VarFit, model: Model, errors: np.ndarray) -> np.ndarray:
    before = fit.data.to_numpy()[-fit.lags :]
    return propagate(model.slopes, before, _drift(fit, model, errors.shape[-2]) + errors)


def _drift(fit: VarFit, model: Model, periods: int) -> np.ndarray:
    """[..., period or 1, series]: the constant and the seasons after the sample."""
    constant = model.constant[..., None, :]
    if not fit.seasonal_terms:
        return constant
    ahead = pd.period_range(fit.data.index[-1] + 1, periods=periods)
    return constant + seasonal_dummies(ahead) @ model.seasons
