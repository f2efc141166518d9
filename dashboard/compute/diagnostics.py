"""Tests on time series and on the residuals of a regression."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from dashboard.compute.regression import Regression
from dashboard.compute.statistics import chi_squared_tail

UnitRootTest = Literal["adf", "pp", "kpss"]
Deterministic = Literal["n", "c", "ct"]
"""No term, a constant, or a constant and a linear trend."""


@dataclass(frozen=True)
class Outcome:
    """Both figures are NaN where the test cannot be run."""

    statistic: float
    p_value: float


UNDEFINED = Outcome(np.nan, np.nan)


def unit_root(
    values: ArrayLike, test: UnitRootTest, deterministic: Deterministic = "c", lags: int = 4
) -> Outcome:
    """The null is a unit root for ADF and Phillips–Perron (Z-tau), and stationarity for KPSS.

    `lags` is the ADF's number of lagged differences, and the others' Bartlett bandwidth. KPSS has
    no case without a constant, and no test is run on a series that is very short or exactly linear.
    """
    from arch.unitroot import ADF, KPSS, PhillipsPerron
    from arch.utility.exceptions import InfeasibleTestException

    x = np.asarray(values, dtype=float)
    if (test, deterministic) == ("kpss", "n") or len(x) < 2 * lags + 10:
        return UNDEFINED
    if np.ptp(np.diff(x)) <= 1e-12 * np.abs(x).max():
        return UNDEFINED
    kind = {"adf": ADF, "pp": PhillipsPerron, "kpss": KPSS}[test]
    try:
        with warnings.catch_warnings(action="ignore"):
            result = kind(x, lags=lags, trend=deterministic)
            return Outcome(float(result.stat), float(result.pvalue))
    except InfeasibleTestException:
        return UNDEFINED


def ljung_box(residuals: ArrayLike, lags: int = 4, fitted_lags: int = 0) -> Outcome:
    """Q = T(T + 2) Σ r_j² / (T − j), against chi-squared with `lags` − `fitted_lags` degrees.

    A period that was left out is NaN, and T − j is then the number of pairs that remain.
    """
    x, n, pairs = _centred(np.asarray(residuals, dtype=float), lags)
    if not fitted_lags < lags < n or not x.any() or not all(pairs):
        return UNDEFINED
    q = n * (n + 2) * sum((x[j:] @ x[:-j] / (x @ x)) ** 2 / m for j, m in enumerate(pairs, 1))
    return Outcome(float(q), chi_squared_tail(q, lags - fitted_lags))


def portmanteau(residuals: np.ndarray, lags: int, fitted_lags: int) -> Outcome:
    """The Ljung–Box test for a system: T² Σ tr(C_j' C_0⁻¹ C_j C_0⁻¹) / (T − j).

    It is chi-squared with K²(`lags` − `fitted_lags`) degrees of freedom.
    """
    x, n, pairs = _centred(residuals, lags)
    if not fitted_lags < lags < n or not all(pairs):
        return UNDEFINED
    white = np.linalg.qr(x).Q
    q = n**2 * sum(np.sum((white[j:].T @ white[:-j]) ** 2) / m for j, m in enumerate(pairs, 1))
    return Outcome(float(q), chi_squared_tail(q, x.shape[1] ** 2 * (lags - fitted_lags)))


def _centred(residuals: np.ndarray, lags: int) -> tuple[np.ndarray, int, list[int]]:
    """With zero for NaN; the rows that are known; and the pairs of them at each lag from 1."""
    known = ~np.isnan(residuals).reshape(len(residuals), -1).any(axis=1)
    pairs = [int(np.sum(known[j:] & known[:-j])) for j in range(1, lags + 1)]
    return np.nan_to_num(residuals - residuals[known].mean(axis=0)), int(known.sum()), pairs


def exclusion(regression: Regression, equation: str, terms: Sequence[str]) -> Outcome:
    """The F test that `terms` all have a coefficient of zero in one equation.

    With the lags of one series as the terms, this is Granger's test that it does not help to
    predict the other.
    """
    from scipy.special import fdtrc

    table = regression.coefficients
    rows, column = table.index.get_indexer(terms), table.columns.get_loc(equation)
    estimates = table.to_numpy()[rows, column]
    variance = regression.covariance[column, column] * regression.inverse_moments[rows][:, rows]
    f = estimates @ np.linalg.solve(variance, estimates) / len(rows)
    return Outcome(float(f), float(fdtrc(len(rows), len(regression.residuals) - len(table), f)))
