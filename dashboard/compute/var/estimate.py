"""Fitting a VAR with a constant, dummies, shifts and seasons, and choosing its lags."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from dashboard.compute.regression import Regression, regress


@dataclass(frozen=True)
class Model:
    """The law of motion after the sample. Leading axes, if any, hold a stack of models."""

    constant: np.ndarray
    slopes: np.ndarray
    """[A_1 … A_p]: equations by lagged variables."""
    covariance: np.ndarray
    seasons: np.ndarray = field(default_factory=lambda: np.empty((0, 0)))
    """The coefficients of the seasonal dummies, if there are any: terms by equations."""

    def __getitem__(self, index: slice | None) -> "Model":
        parts = (self.constant, self.slopes, self.covariance, self.seasons)
        return Model(*(part[index] for part in parts))


@dataclass(frozen=True)
class VarFit:
    data: pd.DataFrame
    lags: int
    deterministic: np.ndarray
    """The constant, dummies, shifts and seasons, for each period after the first `lags`."""
    lasting: np.ndarray
    """Their average values after the sample: 1 for the constant or a shift, else 0."""
    regression: Regression
    """Of the rows that are `kept`."""
    excluded: tuple[pd.Period, ...] = ()
    seasonal_terms: int = 0
    """How many of the last deterministic terms are seasonal dummies."""

    @cached_property
    def kept(self) -> np.ndarray:
        """For each period after the first `lags`, whether its row is fitted."""
        return kept_rows(self.data.index, self.lags, self.excluded)

    @cached_property
    def regressors(self) -> np.ndarray:
        """[period, term], for each period after the first `lags`."""
        return np.hstack([self.deterministic, lagged_values(self.data.to_numpy(), self.lags)])

    @cached_property
    def residuals(self) -> pd.DataFrame:
        """For each period after the first `lags`, and NaN where its row is left out."""
        values = np.full((len(self.kept), self.data.shape[1]), np.nan)
        values[self.kept] = self.regression.residuals
        return pd.DataFrame(values, self.data.index[self.lags :], self.data.columns)

    @cached_property
    def slopes(self) -> np.ndarray:
        return self.regression.coefficients.to_numpy()[len(self.lasting) :].T

    @cached_property
    def model(self) -> Model:
        terms = self.regression.coefficients.to_numpy()[: len(self.lasting)]
        seasons = terms[len(terms) - self.seasonal_terms :]
        return Model(self.lasting @ terms, self.slopes, self.regression.covariance, seasons)

    @cached_property
    def roots(self) -> np.ndarray:
        """The companion matrix's eigenvalues, largest in modulus first."""
        values = np.linalg.eigvals(companion(self.slopes))
        return values[np.argsort(-np.abs(values), kind="stable")]

    @cached_property
    def largest_root(self) -> float:
        """From 1 upward, responses never die out."""
        return float(np.abs(self.roots[0]))


def companion(slopes: np.ndarray) -> np.ndarray:
    """The slopes of the same model written with one lag."""
    *stack, size, width = slopes.shape
    older = np.broadcast_to(np.eye(width - size, width), (*stack, width - size, width))
    return np.concatenate([slopes, older], axis=-2)


def lagged_values(values: np.ndarray, lags: int) -> np.ndarray:
    """Rows y(t−1) … y(t−p), for each period after the first `lags`."""
    rows = max(len(values) - lags, 0)
    return np.hstack([values[lags - j :][:rows] for j in range(1, lags + 1)])


def kept_rows(periods: pd.Index, lags: int, exclude: Sequence[pd.Period]) -> np.ndarray:
    """For each period after the first `lags`, whether neither it nor a lag of it is excluded."""
    if not len(exclude):
        return np.ones(len(periods[lags:]), dtype=bool)
    listed = periods.isin(exclude)
    return ~(listed[lags:] | lagged_values(listed[:, None], lags).any(axis=1))


def seasonal_dummies(periods: pd.PeriodIndex) -> np.ndarray:
    """[period, season from the second]: 1 in its quarter or month, less its mean over a year.

    Annual periods have none.
    """
    seasons = {"Q": 4, "M": 12}.get(periods.freqstr[0], 1)
    return (periods.asi8[:, None] % seasons == np.arange(1, seasons)) - 1 / seasons


def fit_var(
    data: pd.DataFrame,
    lags: int,
    dummies: Sequence[pd.Period] = (),
    shifts: Sequence[pd.Period] = (),
    exclude: Sequence[pd.Period] = (),
    seasonal: bool = False,
) -> VarFit:
    """Least squares on `data` [period, series], whose periods are consecutive.

    A dummy is 1 in its period, and a shift from its period on. One that is constant over the fitted
    periods has no effect and gets no term. A row is left out if its own period or one of its lags
    is in `exclude`. `seasonal` adds centred seasonal dummies.
    """
    periods, kept = data.index[lags:], kept_rows(data.index, lags, exclude)
    fitted = periods[kept]
    fixed = {"constant": np.ones(len(periods))}
    fixed |= {f"dummy_{when}": 1.0 * (periods == when) for when in dummies if when in fitted}
    fixed |= {
        f"shift_{when}": 1.0 * (periods >= when)
        for when in shifts
        if len(fitted) and fitted[0] < when <= fitted[-1]
    }
    seasons = seasonal_dummies(periods).T if seasonal else ()
    fixed |= {f"season_{number}": column for number, column in enumerate(seasons, 2)}
    deterministic = np.column_stack(list(fixed.values()))
    terms = [*fixed, *(f"{name}.l{j}" for j in range(1, lags + 1) for name in data)]
    regressors = np.hstack([deterministic, lagged_values(data.to_numpy(dtype=float), lags)])
    regression = regress(data.iloc[lags:][kept], pd.DataFrame(regressors[kept], fitted, terms))
    lasting = np.array([term.startswith(("constant", "shift")) for term in fixed], dtype=float)
    excluded = tuple(sorted(when for when in set(exclude) if when in data.index))
    return VarFit(data, lags, deterministic, lasting, regression, excluded, len(seasons))


def lag_criteria(
    data: pd.DataFrame,
    most: int,
    dummies: Sequence[pd.Period] = (),
    shifts: Sequence[pd.Period] = (),
    exclude: Sequence[pd.Period] = (),
    seasonal: bool = False,
) -> pd.DataFrame:
    """AIC, HQ and SC for 1 to `most` lags, all fitted to the rows that `most` lags keep."""
    longest = fit_var(data, most, dummies, shifts, exclude, seasonal)
    outcomes, terms = data.iloc[most:][longest.kept], longest.regression.coefficients.index
    regressors = pd.DataFrame(longest.regressors[longest.kept], outcomes.index, terms)
    fits = {
        p: regress(outcomes, regressors.iloc[:, : len(longest.lasting) + p * data.shape[1]])
        for p in range(1, most)
    } | {most: longest.regression}
    return pd.DataFrame(
        {name: {p: fit.criterion(name) for p, fit in fits.items()} for name in ("aic", "hq", "sc")}
    )
