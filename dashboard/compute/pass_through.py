"""How a retail rate y follows HIBOR = LIBOR + premium: HKMA (2005), Annex V.

Δy(t) = constant + adjustment × (y(t−1) − long_run × HIBOR(t−1)) + libor × ΔLIBOR(t)
        + premium × Δpremium(t) + crisis × D(t) + Σ lag_j × Δy(t−j) + e(t)
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.compute.errors import InputError
from dashboard.compute.regression import Regression, regress

MOST_LAGS = 6


@dataclass(frozen=True)
class ErrorCorrection:
    estimates: Mapping[str, float]
    std_errors: Mapping[str, float]

    @property
    def lags(self) -> list[float]:
        return [value for term, value in self.estimates.items() if term.startswith("lag")]


def fit_error_correction(
    rate: pd.Series, hibor: pd.Series, libor: pd.Series, crisis: pd.Series, lags: int | None
) -> ErrorCorrection:
    """One-step least squares. With `lags` None, the Schwarz criterion picks from 0 to 6."""
    if rate.nunique() == 1 and len(rate) > 1:
        raise InputError(
            f"It never moved from {rate.iloc[0]:g}% between {rate.index[0]} and {rate.index[-1]}, "
            "so there is no pass-through to estimate. Choose another period."
        )

    def fit(count: int, skipped: int) -> Regression:
        terms = {
            "constant": 1.0,
            "adjustment": rate.shift(),
            "hibor": hibor.shift(),
            "libor": libor.diff(),
            "premium": (hibor - libor).diff(),
        }
        if crisis.iloc[skipped + 1 :].any():
            terms["crisis"] = crisis.astype(float)
        terms |= {f"lag{j}": rate.diff().shift(j) for j in range(1, count + 1)}
        rows = slice(skipped + 1, None)
        return regress(rate.diff().to_frame("change").iloc[rows], pd.DataFrame(terms).iloc[rows])

    if lags is None:
        lags = min(range(MOST_LAGS + 1), key=lambda count: fit(count, MOST_LAGS).criterion("sc"))
    result = fit(lags, lags)
    estimates, errors = dict(result.coefficients["change"]), dict(result.std_errors["change"])
    own, market = estimates["adjustment"], estimates.pop("hibor")
    del errors["hibor"]
    # Delta method for long_run = −market / own.
    gradient = np.array([market / own**2, -1 / own])
    variance = result.covariance[0, 0] * gradient @ result.inverse_moments[1:3, 1:3] @ gradient
    return ErrorCorrection(
        estimates | {"long_run": -market / own}, errors | {"long_run": float(np.sqrt(variance))}
    )


def simulate(
    model: ErrorCorrection, history: Sequence[float], libor: np.ndarray, premium: np.ndarray
) -> np.ndarray:
    """The rate along these paths, which start at month 0, the last of `history`.

    The crisis dummy is 0, and the rate is taken not to have changed before `history` begins.
    """
    b, lags = model.estimates, model.lags
    path = [history[0]] * len(lags) + list(history)
    for t in range(1, len(libor)):
        gap = path[-1] - b["long_run"] * (libor[t - 1] + premium[t - 1])
        change = b["constant"] + b["adjustment"] * gap
        change += b["libor"] * (libor[t] - libor[t - 1])
        change += b["premium"] * (premium[t] - premium[t - 1])
        change += sum(weight * (path[-j] - path[-j - 1]) for j, weight in enumerate(lags, 1))
        path.append(path[-1] + change)
    return np.array(path[-len(libor) :])


def net_margin_bp(lending_rate: pd.Series, funding_rate: pd.Series, costs_bp: float) -> pd.Series:
    """`costs_bp` is the discount on the lending rate plus every cost other than interest."""
    return 100 * (lending_rate - funding_rate) - costs_bp
