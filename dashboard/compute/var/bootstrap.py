"""The residual bootstrap, with the draws simulated and refitted in batches."""

import numpy as np

from dashboard.compute.var.estimate import VarFit
from dashboard.compute.var.responses import Identification, impulse_responses

_BATCH_CELLS = 400_000  # of regressors: small enough for the processor's cache


def bootstrap_responses(
    fit: VarFit, identification: Identification, horizon: int, draws: int, rng: np.random.Generator
) -> np.ndarray:
    """Responses [draw, horizon, response, shock] of the refitted models."""
    _, slopes, covariance = bootstrap_models(fit, draws, rng)
    return impulse_responses(slopes, covariance, identification, horizon)


def bootstrap_models(fit: VarFit, draws: int, rng: np.random.Generator) -> list[np.ndarray]:
    """The constants, slopes and covariances of the model refitted to resampled data.

    Whole rows of residuals are drawn, uninflated. Each draw starts from the actual first
    observations and keeps the dummies on their dates.
    """
    periods, size = fit.regression.residuals.shape
    batch = max(50, _BATCH_CELLS // (periods * size * (fit.lags + 1)))
    counts = [min(batch, draws - done) for done in range(0, draws, batch)]
    refits = [_refit(fit, _simulate(fit, count, rng)) for count in counts]
    return [np.concatenate(part) for part in zip(*refits, strict=True)]


def band(draws: np.ndarray, level: float) -> np.ndarray:
    """The lower and upper percentiles that hold `level` per cent of the draws."""
    tail = (100 - level) / 200
    # Sorting contiguous rows first makes the quantile several times quicker.
    ordered = np.sort(np.ascontiguousarray(np.moveaxis(draws, 0, -1)))
    return np.quantile(ordered, [tail, 1 - tail], axis=-1, overwrite_input=True)


def _simulate(fit: VarFit, count: int, rng: np.random.Generator) -> np.ndarray:
    """Samples [period, draw, variable]."""
    residuals, lags = fit.regression.residuals, fit.lags
    periods, size = residuals.shape
    fixed = fit.deterministic @ fit.regression.coefficients.to_numpy()[: fit.deterministic.shape[1]]
    samples = np.empty((lags + periods, count, size))
    samples[:lags] = fit.data.to_numpy()[:lags, None]
    samples[lags:] = residuals.take(rng.integers(periods, size=(periods, count)), axis=0)
    samples[lags:] += fixed[:, None]
    by_lag = [np.ascontiguousarray(a.T) for a in np.hsplit(fit.slopes, lags)]
    for t in range(lags, lags + periods):
        for j, slope in enumerate(by_lag, 1):
            samples[t] += samples[t - j] @ slope
    return samples


def _refit(fit: VarFit, samples: np.ndarray) -> tuple[np.ndarray, ...]:
    """Each sample's constant, slopes and covariance. Deterministic terms are partialled out."""
    (periods, size), lags = fit.regression.residuals.shape, fit.lags
    # Centring, which the constant absorbs, keeps the normal equations well conditioned.
    centre = fit.data.to_numpy().mean(axis=0)
    by_draw = (samples - centre).transpose(1, 2, 0)
    stacked = np.empty((len(by_draw), size * (lags + 1), periods))
    for j in range(lags + 1):
        stacked[:, j * size : (j + 1) * size] = by_draw[..., lags - j : lags - j + periods]
    explained = stacked @ np.linalg.qr(fit.deterministic).Q
    moments = stacked @ stacked.mT - explained @ explained.mT
    slopes = np.linalg.solve(moments[:, size:, size:], moments[:, size:, :size]).mT
    squares = moments[:, :size, :size] - slopes @ moments[:, size:, :size]
    levels = stacked @ np.linalg.pinv(fit.deterministic)[0] + np.tile(centre, lags + 1)
    constant = levels[:, :size] - np.matvec(slopes, levels[:, size:])
    return constant, slopes, squares / (periods - len(fit.regression.coefficients))
