"""The distribution across lenders, period by period."""

import numpy as np

QUANTILES = {"min": 0, "p10": 0.1, "p25": 0.25, "median": 0.5, "p75": 0.75, "p90": 0.9, "max": 1}
_LEVELS = np.array(list(QUANTILES.values()))


def mean(values: np.ndarray, weights: np.ndarray | None = None) -> np.ndarray:
    """Each row's mean. It is missing where a lender with a value has no weight.

    Both arrays are periods by lenders. Weights have any scale, and the mean has the unit of
    `values`.
    """
    absent = np.isnan(values)
    shares = np.where(absent, 0.0, 1.0 if weights is None else weights)
    with np.errstate(invalid="ignore"):
        return (np.where(absent, 0.0, values) * shares).sum(axis=1) / shares.sum(axis=1)


def quantiles(values: np.ndarray, weights: np.ndarray | None = None) -> np.ndarray:
    """Rows by `QUANTILES`. Quantile q of n values lies at position 1 + q(n − 1), interpolated.

    With `weights`, a lender whose weight is nil is in none of them, not even the extremes.
    """
    if weights is not None:
        values = np.where(weights == 0, np.nan, values)
    # np.nanquantile loops over rows in Python, which is too slow behind a slider.
    ordered, counts = np.sort(values, axis=1), (~np.isnan(values)).sum(axis=1)
    rank = np.maximum(counts - 1, 0)[:, None] * _LEVELS
    below = np.take_along_axis(ordered, np.floor(rank).astype(int), axis=1)
    above = np.take_along_axis(ordered, np.ceil(rank).astype(int), axis=1)
    levels = below + (rank % 1) * (above - below)
    if weights is not None:
        # One NaN would take argsort off its vectorised path.
        order = np.argsort(np.where(np.isnan(values), np.inf, values), axis=1)
        inner = _weighted(ordered, np.take_along_axis(weights, order, axis=1))
        # Rounding must not put the quantiles out of order.
        inner = np.clip(inner, levels[:, :1], levels[:, -1:])
        levels[:, 1:-1] = np.maximum.accumulate(inner, axis=1)
    return levels


def _weighted(ordered: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The mean value of the slice of lending from q(1 − 1/m) to q(1 − 1/m) + 1/m.

    m = 1 / Σ share² is the effective number of lenders. With equal weights m = n, and this is the
    unweighted quantile exactly.
    """
    absent = np.isnan(ordered)
    shares, ordered = np.where(absent, 0.0, weights), np.where(absent, 0.0, ordered)
    with np.errstate(invalid="ignore", divide="ignore"):
        shares = shares / shares.sum(axis=1, keepdims=True)
        effective = 1 / (shares**2).sum(axis=1, keepdims=True)
    reached = effective * shares.cumsum(axis=1)
    slices = (np.clip(reached - level * (effective - 1), 0, 1) for level in _LEVELS[1:-1])
    # Summing by parts takes differences of the values once, not of every slice.
    steps = -np.diff(ordered, axis=1, append=0)
    return np.column_stack([np.einsum("ij,ij->i", x, steps) for x in slices])
