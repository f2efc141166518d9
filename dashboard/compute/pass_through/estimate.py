"""The error-correction model from monthly data: in one step or two, and over rolling windows."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.compute.errors import InputError
from dashboard.compute.pass_through.model import ErrorCorrection, Fit, largest_root, pass_through
from dashboard.compute.regression import Regression, regress

MAX_LAGS = 6
_EXPLOSIVE_ROOT = 1.02


def fit_error_correction(
    rate: pd.Series,
    hibor: pd.Series,
    libor: pd.Series,
    crisis: pd.Series,
    lags: int | None,
    two_step: bool = False,
) -> ErrorCorrection:
    """Least squares. With `lags` None, the Schwarz criterion picks from 0 to 6.

    In one step, `long_run` is a ratio of two coefficients. In Engle and Granger's two, it is the
    slope of the rate on HIBOR in levels, whose usual standard error is invalid and is left blank.
    The three rates are monthly, in per cent, and `crisis` is true in the months of the dummy.
    """
    if len(rate) > 1 and np.ptp(rate) < 1e-9:
        raise InputError(
            f"It never moved from {rate.iloc[0]:g}% between {rate.index[0]} and {rate.index[-1]}, "
            "so there is no pass-through to estimate. Choose another period."
        )
    slope = None
    if two_step:
        levels = regress(rate.to_frame("rate"), pd.DataFrame({"constant": 1.0, "hibor": hibor}))
        slope = float(levels.coefficients.at["hibor", "rate"])

    def design(count: int, skipped: int) -> pd.DataFrame:
        terms = regressors(rate, hibor, libor, crisis, count, skipped)
        if slope is not None:
            terms["adjustment"] -= slope * terms.pop("hibor")
        return terms

    if lags is None:
        lags = _schwarz_lags(rate, [design(count, MAX_LAGS) for count in range(MAX_LAGS + 1)])
    terms = design(lags, lags)
    result = _regress_change(rate, terms)
    estimates, errors = dict(result.coefficients["change"]), dict(result.std_errors["change"])
    if slope is None:
        own, market = estimates["adjustment"], estimates.pop("hibor")
        del errors["hibor"]
        # Delta method for long_run = −market / own.
        gradient = np.array([market / own**2, -1 / own])
        variance = result.covariance[0, 0] * gradient @ result.inverse_moments[1:3, 1:3] @ gradient
        estimates["long_run"], errors["long_run"] = -market / own, float(np.sqrt(variance))
    else:
        estimates["long_run"], errors["long_run"] = slope, np.nan
    residuals = pd.Series(result.residuals[:, 0], terms.index)
    return ErrorCorrection(estimates, errors, Fit(terms, rate.diff()[terms.index], residuals))


@dataclass(frozen=True)
class LongRunTest:
    """The long-run pass-through of each part of HIBOR, and the t-test that the two are equal."""

    libor: float
    premium: float
    statistic: float
    p_value: float


def equal_long_run(
    rate: pd.Series, hibor: pd.Series, libor: pd.Series, crisis: pd.Series, lags: int
) -> LongRunTest:
    """Footnote 34's test: beside HIBOR(t−1), premium(t−1) has no coefficient of its own.

    Its arguments are those of `fit_error_correction`.
    """
    from scipy.special import stdtr

    terms = regressors(rate, hibor, libor, crisis, lags, lags)
    terms["extra"] = (hibor - libor).shift()
    result = _regress_change(rate, terms)
    b = result.coefficients["change"]
    statistic = b["extra"] / result.std_errors.at["extra", "change"]
    return LongRunTest(
        -b["hibor"] / b["adjustment"],
        -(b["hibor"] + b["extra"]) / b["adjustment"],
        statistic,
        2 * stdtr(len(terms) - terms.shape[1], -abs(statistic)),
    )


def rolling_pass_through(
    rate: pd.Series, hibor: pd.Series, libor: pd.Series, crisis: pd.Series, lags: int, window: int
) -> pd.DataFrame:
    """The one-step model on each `window` of fitted months, by the window's last month.

    It gives the share of a lasting rise in LIBOR passed on in the `first_month` and the
    `first_year`. The long run would not serve: it is a ratio whose divisor goes to zero just when
    pass-through breaks down. Where the rate never `moved`, both shares are zero. Where the fitted
    model is explosive, as after a lone move that ends a standstill, they are NaN.
    Rates are in per cent, and the shares are fractions.
    """
    terms = regressors(rate, hibor, libor, crisis, lags, lags)
    if len(terms) < window:
        return pd.DataFrame(columns=["first_month", "first_year", "moved"])
    slide = np.lib.stride_tricks.sliding_window_view
    x = slide(terms.to_numpy(), window, axis=0).transpose(0, 2, 1)
    y = slide(rate.diff()[terms.index].to_numpy(), window)
    # The pseudo-inverse gives no weight to a term that is zero throughout a window.
    b = np.einsum("wkn,wn->kw", np.linalg.pinv(x, rcond=1e-10), y)
    moved = np.abs(y).max(axis=1) > 1e-9
    models = dict(zip(terms, b * moved, strict=True))
    shares = pass_through(models, 12, "libor")
    shares[largest_root(models) > _EXPLOSIVE_ROOT] = np.nan
    return pd.DataFrame(
        {"first_month": shares[:, 1], "first_year": shares[:, 12], "moved": moved},
        terms.index[window - 1 :],
    )


def broken_down(rolling: pd.DataFrame) -> pd.Series:
    """Windows with a standstill, no stable model, or under a third of the upper quartile."""
    enough = rolling["first_year"] >= strong_pass_through(rolling) / 3
    return ~rolling["moved"].astype(bool) | ~enough


def strong_pass_through(rolling: pd.DataFrame) -> float:
    """The upper quartile, across windows, of the fraction of a rise passed on in a year."""
    return rolling["first_year"].quantile(0.75)


def regressors(
    rate: pd.Series, hibor: pd.Series, libor: pd.Series, crisis: pd.Series, lags: int, skipped: int
) -> pd.DataFrame:
    """The one-step model's terms by month, without the first `skipped` + 1."""
    terms = {
        "constant": 1.0,
        "adjustment": rate.shift(),
        "hibor": hibor.shift(),
        "libor": libor.diff(),
        "premium": (hibor - libor).diff(),
    }
    if crisis.iloc[skipped + 1 :].any():
        terms["crisis"] = crisis.astype(float)
    terms |= {f"lag{j}": rate.diff().shift(j) for j in range(1, lags + 1)}
    return pd.DataFrame(terms).iloc[skipped + 1 :]


def _regress_change(rate: pd.Series, terms: pd.DataFrame) -> Regression:
    return regress(rate.diff()[terms.index].to_frame("change"), terms)


def _schwarz_lags(rate: pd.Series, designs: list[pd.DataFrame]) -> int:
    """A short sample, or a rate that moved only at its end, cannot bear every lag."""
    scores = {}
    for count, terms in enumerate(designs):
        try:
            scores[count] = _regress_change(rate, terms).criterion("sc")
        except InputError:
            break
    return min(scores, key=scores.__getitem__, default=0)
