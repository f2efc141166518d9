"""How a retail rate y follows HIBOR = LIBOR + premium: HKMA (2005), Annex V.

Δy(t) = constant + adjustment × (y(t−1) − long_run × HIBOR(t−1)) + libor × ΔLIBOR(t)
        + premium × Δpremium(t) + crisis × D(t) + Σ lag_j × Δy(t−j) + e(t)
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

Coefficients = Mapping[str, Any]
"""The equation multiplied out, so that `hibor`, on HIBOR(t−1), stands in for `long_run`.

Each is a number, or an array with one value for each of many models.
"""


@dataclass(frozen=True)
class Fit:
    """The least squares behind an estimated model, over the months that it fitted."""

    regressors: pd.DataFrame
    change: pd.Series
    residuals: pd.Series

    @property
    def degrees_of_freedom(self) -> int:
        return len(self.regressors) - self.regressors.shape[1]

    @property
    def adjusted_r_squared(self) -> float:
        return float(1 - (self.residuals**2).sum() / self.degrees_of_freedom / self.change.var())

    @property
    def durbin_watson(self) -> float:
        return float((self.residuals.diff() ** 2).sum() / (self.residuals**2).sum())


@dataclass(frozen=True)
class ErrorCorrection:
    estimates: Mapping[str, float]
    std_errors: Mapping[str, float]
    fit: Fit | None = None
    """Absent from a model that was published rather than estimated."""

    @property
    def lags(self) -> list[float]:
        return _lags(self.estimates)

    @property
    def settles(self) -> bool:
        """Whether the pull back towards HIBOR is significant enough to give a long run."""
        return bool(self.estimates["adjustment"] < -2 * self.std_errors["adjustment"])

    @property
    def coefficients(self) -> Coefficients:
        b = dict(self.estimates)
        return b | {"hibor": -b["adjustment"] * b["long_run"]}


def simulate(
    model: ErrorCorrection | Coefficients,
    history: Sequence[float] | np.ndarray,
    libor: np.ndarray,
    premium: np.ndarray,
    shocks: np.ndarray | None = None,
    floor: float | None = None,
) -> np.ndarray:
    """The rate along these paths, which start at month 0, the last of `history`.

    Months run along the last axis, and `shocks` start at month 1. Any axes before it hold many
    scenarios or models at once. The crisis dummy is 0, and the rate is taken not to have changed
    before `history` begins. A floored rate goes on from the floor.
    Rates, the premium, the shocks and the floor are all in per cent.
    """
    b = model.coefficients if isinstance(model, ErrorCorrection) else model
    lags = _lags(b)
    past = [history[max(t, 0)] for t in range(len(history) - len(lags) - 1, len(history))]
    # In levels, y(t) = pushes(t) + Σ weights × earlier values, and only that sum needs a loop.
    hibor = libor + premium
    drivers = {"hibor": hibor[..., :-1], "libor": np.diff(libor), "premium": np.diff(premium)}
    pushes = np.asarray(b["constant"])[..., None] + (0.0 if shocks is None else shocks)
    for term, values in drivers.items():
        # In this order each month's values lie together in memory, which the loop needs for speed.
        pushes = pushes + np.multiply(np.asarray(b[term])[..., None], values, order="F")
    weights = _level_weights(b)
    path = np.empty((len(past) + pushes.shape[-1], *pushes.shape[:-1]))
    path[: len(past)].T[...] = past
    for t, level in enumerate(np.moveaxis(pushes, -1, 0), len(past)):
        for j, weight in enumerate(weights, 1):
            level = level + weight * path[t - j]
        path[t] = level if floor is None else np.maximum(level, floor)
    return np.moveaxis(path[len(lags) :], 0, -1)


def pass_through(model: ErrorCorrection | Coefficients, months: int, source: str) -> np.ndarray:
    """The share of a lasting rise in `libor` or `premium` passed on after 0, 1, ... months.

    Shares are fractions.
    """
    b = model.coefficients if isinstance(model, ErrorCorrection) else model
    still, step = np.zeros(months + 1), np.minimum(np.arange(months + 1.0), 1)
    paths = (step, still) if source == "libor" else (still, step)
    return simulate({**b, "constant": 0.0}, [0.0], *paths)


def largest_root(b: Coefficients) -> np.ndarray:
    """Of each model as an autoregression in levels. Above 1, a disturbance grows without end."""
    weights = np.transpose(_level_weights(b))
    order = weights.shape[-1]
    companion = np.zeros((*weights.shape[:-1], order, order)) + np.eye(order, k=-1)
    companion[..., 0, :] = weights
    return np.abs(np.linalg.eigvals(companion)).max(axis=-1)


def _level_weights(b: Coefficients) -> list[Any]:
    """On y(t−1), y(t−2), ..., when the model is written for y(t) and not for its change."""
    lags = _lags(b)
    return [x - y for x, y in zip([*lags, 0], [-1 - b["adjustment"], *lags], strict=True)]


def _lags(b: Coefficients) -> list[Any]:
    return [value for term, value in b.items() if term.startswith("lag")]
