"""The residual bootstrap, with the draws simulated and refitted in batches.

Whole rows of residuals are drawn, uninflated. Each draw starts from the actual first
observations and keeps the dummies on their dates. Rows that the fit leaves out keep their actual
values, so a draw starts afresh after them, and its refit leaves them out too.
"""

from collections.abc import Callable
from typing import Literal

import numpy as np

from dashboard.compute.statistics import central_band
from dashboard.compute.var.bias import without_bias
from dashboard.compute.var.estimate import Model, VarFit, lagged_values
from dashboard.compute.var.responses import oldest_first

Bands = Literal["percentile", "bias_corrected"]

_BATCH_CELLS = 125_000  # of samples and moments: few enough to stay in the processor's cache
_STRETCH_CELLS = 32


def bootstrap_models(
    fit: VarFit,
    draws: int,
    rng: np.random.Generator,
    bands: Bands = "percentile",
    progress: Callable[[float], None] = lambda _: None,
) -> Model:
    """The model refitted to resampled data, as a stack.

    `bias_corrected` is Kilian's (1998) bootstrap after bootstrap: a first round measures the bias
    of the slopes; the second draws from the corrected model, and corrects each refit by as much.
    """
    if bands == "percentile":
        return _round(fit, fit.slopes, None, draws, rng, progress)
    first = _round(fit, fit.slopes, None, draws, rng, lambda done: progress(done / 3))
    bias = first.slopes.mean(axis=0) - fit.slopes
    corrected = without_bias(fit.slopes[None], bias)[0]
    return _round(fit, corrected, bias, draws, rng, lambda done: progress((1 + 2 * done) / 3))


def band(draws: np.ndarray, level: float) -> np.ndarray:
    """The lower and upper percentiles that hold `level` per cent of the draws."""
    return central_band(draws, level)


def _round(
    fit: VarFit,
    slopes: np.ndarray,
    bias: np.ndarray | None,
    draws: int,
    rng: np.random.Generator,
    progress: Callable[[float], None],
) -> Model:
    """Refits to samples drawn from the model with these slopes."""
    lags, (size, width) = fit.lags, slopes.shape
    # Centring, which the constant absorbs, keeps the normal equations well conditioned.
    centre = fit.data.to_numpy().mean(axis=0)
    data = fit.data.to_numpy() - centre
    terms, residuals = fit.deterministic * fit.kept[:, None], fit.regression.residuals
    basis, inverse = np.linalg.qr(terms).Q, np.linalg.pinv(terms)
    fixed = basis @ (basis.T @ (data[lags:] - lagged_values(data, lags) @ slopes.T))
    carried = 1 + fit.seasonal_terms  # the constant after the sample, and the seasons
    weights = np.vstack([fit.lasting @ inverse, inverse[len(inverse) + 1 - carried :], basis.T])
    freedom = len(residuals) - len(fit.regression.coefficients)
    left_out, stretches = lags + np.flatnonzero(~fit.kept), _stretches(fit, slopes)

    shapes = ((size,), (size, width), (size, size), (fit.seasonal_terms, size))
    models = Model(*(np.empty((draws, *shape)) for shape in shapes))
    means = np.empty((draws, carried, size + width))
    batch = max(64, _BATCH_CELLS // (data.size + (size + width) ** 2))
    for done in range(0, draws, batch):
        progress(done / draws)
        part = models[done : done + batch]
        picks = _picks(fit, len(part.constant), rng)
        samples = _simulate(fit, data, fixed, stretches, picks)
        sums = _weighted_sums(samples, weights, lags)
        moments = _moments(samples, lags) - sums[:, carried:].mT @ sums[:, carried:]
        if len(left_out):
            rows = samples[:, left_out[:, None] - np.arange(lags + 1)]
            rows = rows.reshape(len(samples), len(left_out), -1)
            moments -= rows.mT @ rows
        refitted = np.linalg.solve(moments[:, size:, size:], moments[:, size:, :size]).mT
        squares = moments[:, :size, :size] - refitted @ moments[:, size:, :size]
        part.covariance[:] = squares / freedom
        part.slopes[:], means[done : done + batch] = refitted, sums[:, :carried]
    if bias is not None:
        models.slopes[:] = without_bias(models.slopes, bias)
    means[:, 0] += np.tile(centre, lags + 1)
    levels = means[..., :size] - means[..., size:] @ models.slopes.mT
    models.constant[:], models.seasons[:] = levels[:, 0], levels[:, 1:]
    return models


def _picks(fit: VarFit, draws: int, rng: np.random.Generator) -> np.ndarray:
    """The rows of residuals for each draw and period.

    In a very short sample a draw can hold no more different rows than there are series. Its
    covariance is then singular, and only rounding would decide whether that is noticed. Such a
    draw is made again.
    """
    (rows, size), periods = fit.regression.residuals.shape, len(fit.data)
    picks = rng.integers(rows, size=(draws, periods))
    while rows <= 4 * size + 8:  # Beyond that the chance is below one in a billion.
        fitted = np.sort(picks[:, fit.lags :][:, fit.kept])
        singular = np.count_nonzero(np.diff(fitted), axis=1) < size
        if not singular.any():
            break
        picks[singular] = rng.integers(rows, size=(singular.sum(), periods))
    return picks


def _stretches(fit: VarFit, slopes: np.ndarray) -> list[tuple[int, np.ndarray]]:
    """The fitted periods a few at a time, which is far quicker to simulate than one by one.

    Each has its first period, and the matrix that turns its lags and pushes into its values.
    """
    (size, width), by_age = slopes.shape, oldest_first(slopes)
    longest = max(4, _STRETCH_CELLS // size)
    paths = np.eye(width + longest * size)
    for at in range(width, len(paths), size):
        paths[:, at : at + size] += paths[:, at - width : at] @ by_age.T
    stretches = []
    for first, end in np.flatnonzero(np.diff(np.r_[0, fit.kept, 0])).reshape(-1, 2).tolist():
        for row in range(first, end, longest):
            cells = width + min(longest, end - row) * size
            stretches.append((fit.lags + row, paths[:cells, width:cells].copy()))
    return stretches


def _simulate(
    fit: VarFit,
    data: np.ndarray,
    fixed: np.ndarray,
    stretches: list[tuple[int, np.ndarray]],
    picks: np.ndarray,
) -> np.ndarray:
    """Samples [draw, period, series], from the rows of residuals picked for each."""
    samples, size = fit.regression.residuals.take(picks, axis=0), data.shape[1]
    samples[:, fit.lags :] += fixed
    actual = np.flatnonzero(np.r_[np.ones(fit.lags), ~fit.kept])
    samples[:, actual] = data[actual]
    flat = samples.reshape(len(samples), -1)
    for period, matrix in stretches:
        start, end = period * size, period * size + matrix.shape[1]
        flat[:, start:end] = flat[:, end - len(matrix) : end] @ matrix
    return samples


def _weighted_sums(samples: np.ndarray, weights: np.ndarray, lags: int) -> np.ndarray:
    """W Z for each draw, where a row of Z is y(t), y(t−1) … y(t−p)."""
    shifted = np.zeros((len(weights), lags + 1, samples.shape[1]))
    for j in range(lags + 1):
        shifted[:, j, lags - j : samples.shape[1] - j] = weights
    return (shifted.reshape(-1, samples.shape[1]) @ samples).reshape(len(samples), len(weights), -1)


def _moments(samples: np.ndarray, lags: int) -> np.ndarray:
    """Z'Z for each draw.

    Only the first row of blocks is summed. Each other block is the one above and to its left with
    the window a period earlier, so it gains one product and loses one.
    """
    draws, periods, size = samples.shape
    moments = np.empty((draws, size * (lags + 1), size * (lags + 1)))
    now = samples[:, lags:].mT
    for j in range(lags + 1):
        moments[:, :size, j * size : (j + 1) * size] = now @ samples[:, lags - j : periods - j]
    moments[:, size:, :size] = moments[:, :size, size:].mT
    ends = np.stack([samples[:, :lags], samples[:, -lags:]], axis=1)[:, :, ::-1]
    ends = ends.reshape(draws, 2, -1)
    moved = ends.mT @ (ends * [[1], [-1]])
    for at in range(0, size * lags, size):
        above = moments[:, at : at + size, :-size]
        np.add(above, moved[:, at : at + size], out=moments[:, at + size : at + 2 * size, size:])
    return moments
