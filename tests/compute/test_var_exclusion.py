"""Periods left out, seasonal dummies, logs and local projections, against plain least squares."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize
from statsmodels.api import OLS
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.api import VAR

from dashboard.compute import var
from dashboard.compute.diagnostics import ljung_box, portmanteau
from dashboard.compute.var.bias import without_bias
from dashboard.compute.var.estimate import companion
from dashboard.compute.var.screening import worst_swing
from tests.simulated_var import NAMES, sample, with_pandemic

YEAR = list(pd.period_range("2020Q1", "2020Q4", freq="Q"))
DATA = with_pandemic(sample(144, 0))


def lagged(data, lags):
    return pd.concat([data.shift(j) for j in range(1, lags + 1)], axis=1).assign(constant=1.0)


def blanked(data, periods):
    return data.drop(periods).reindex(data.index)


def seasons(index):
    number = index.quarter if index.freqstr[0] == "Q" else index.month
    return pd.get_dummies(number, drop_first=True).to_numpy(float)


@pytest.mark.parametrize("frequency", ["Q", "M"])
def test_a_row_is_left_out_if_it_or_a_lag_is_excluded(frequency):
    data = DATA.set_axis(pd.period_range(end="2025-12", periods=144, freq=frequency))
    year = list(data.index[data.index.year == 2020])
    fit, gappy = var.fit_var(data, 2, exclude=year, seasonal=True), blanked(data, year)
    regressors = np.column_stack([lagged(gappy, 2), seasons(data.index)])
    for i, name in enumerate(data):
        peer = OLS(gappy[name].to_numpy(), regressors, missing="drop").fit()
        assert peer.nobs == fit.kept.sum() == 144 - 2 - len(year) - 2
        assert_allclose(fit.slopes[i], peer.params[:8])
        assert fit.model.covariance[i, i] == pytest.approx(peer.scale)


def test_lag_criteria_use_the_rows_that_the_longest_lag_keeps():
    gappy = blanked(DATA, YEAR)
    rows = pd.concat([gappy, lagged(gappy, 4)], axis=1).dropna().index
    for lags, ours in var.lag_criteria(DATA, 4, exclude=YEAR)["sc"].items():
        errors = OLS(DATA.loc[rows].to_numpy(), lagged(DATA, lags).loc[rows].to_numpy()).fit().resid
        n, count = len(rows), 4 * (4 * lags + 1)
        expected = np.linalg.slogdet(errors.T @ errors / n)[1] + np.log(n) * count / n
        assert ours == pytest.approx(expected)


@pytest.mark.parametrize("bands", ["percentile", "bias_corrected"])
def test_what_an_excluded_period_holds_changes_no_draw_and_no_forecast(bands):
    fits = [var.fit_var(x, 2, exclude=YEAR) for x in (DATA, sample(144, 0))]
    one, other = (var.bootstrap_models(x, 50, np.random.default_rng(0), bands) for x in fits)
    for part, values in vars(one).items():
        assert_allclose(values, getattr(other, part), atol=1e-9)
    assert_allclose(*(var.baseline_forecast(x, 8) for x in fits))


def test_each_draw_starts_afresh_after_the_gap_and_is_its_samples_plain_refit():
    fit = var.fit_var(DATA, 2, exclude=YEAR, seasonal=True)
    models = var.bootstrap_models(fit, 3, np.random.default_rng(0))
    for draw, rows in enumerate(np.random.default_rng(0).integers(136, size=(3, 144))):
        y = DATA.to_numpy().copy()
        for t in 2 + np.flatnonzero(fit.kept):
            terms = np.r_[fit.deterministic[t - 2], y[t - 1], y[t - 2]]
            y[t] = terms @ fit.regression.coefficients + fit.regression.residuals[rows[t]]
        plain = var.fit_var(pd.DataFrame(y, DATA.index, NAMES), 2, exclude=YEAR, seasonal=True)
        for part, values in vars(plain.model).items():
            assert_allclose(getattr(models, part)[draw], values, rtol=1e-6, atol=1e-8)


def test_history_sums_to_the_data_and_the_gap_holds_no_shock():
    parts = var.history(var.fit_var(DATA, 1, exclude=YEAR, seasonal=True), series=1)
    assert list(parts) == ["baseline", "seasons", "excluded", *NAMES]
    assert_allclose(parts.sum(axis=1), DATA["gap"][1:], atol=1e-10)
    assert parts["excluded"]["2020Q2"] < -10 and not parts["excluded"][:"2019Q4"].any()


def test_seasonal_forecasts_and_the_test_for_seasons_agree_with_statsmodels():
    data = sample(81, 1)
    data.loc[data.index.quarter == 4, "write_offs"] += 0.6
    ahead = pd.period_range(data.index[-1] + 1, periods=6)
    peer = VAR(data.to_numpy(), exog=seasons(data.index)).fit(1)
    expected = peer.forecast(data.to_numpy()[-1:], 6, exog_future=seasons(ahead))
    fit = var.fit_var(data, 1, seasonal=True)
    assert_allclose(var.baseline_forecast(fit, 6), expected)
    for free in ([0], [0, 1], [1, 2, 3]):  # each of the three ways to meet the fixed values
        fixed = expected.copy()
        fixed[:, free], fixed[0, free[-1]] = np.nan, expected[0, 1] if free == [0, 1] else np.nan
        assert_allclose(var.conditional_forecast(fit, fixed).scenario, expected)

    y, x = data["write_offs"].to_numpy()[1:], lagged(data, 1).to_numpy()[1:]
    f, p, _ = OLS(y, np.c_[x, seasons(data.index)[1:]]).fit().compare_f_test(OLS(y, x).fit())
    found = var.seasonality(var.fit_var(data, 1))[0]
    assert (found.statistic, found.p_value) == pytest.approx((f, p))


def test_autocorrelation_pairs_no_residuals_across_a_gap():
    x = np.random.default_rng(0).normal(size=(40, 1))
    x[[19, 20]] = 9
    x -= x.mean()
    split, joined = np.insert(x, 20, np.nan, axis=0), acorr_ljungbox(x[:, 0], [1])["lb_stat"][1]
    r = (x[1:20].T @ x[:19] + x[21:].T @ x[20:-1]).item() / np.sum(x**2)
    assert ljung_box(split[:, 0], 1).statistic == pytest.approx(40 * 42 * r**2 / 38)
    assert portmanteau(split, 1, 0).statistic == pytest.approx(40 * 40 * r**2 / 38)
    assert ljung_box(split[:, 0], 1).statistic < joined / 5


def test_the_worst_swing_does_not_span_a_gap():
    assert list(worst_swing(pd.Series([0, 2, 1, np.nan, 9, 8]), 4).index) == [0, 1]


def test_the_correction_takes_the_first_share_whose_roots_are_all_stable():
    rng = np.random.default_rng(0)
    slopes = np.c_[0.85 * np.eye(3), np.zeros((3, 3))] + rng.normal(0, 0.04, (300, 3, 6))
    bias, shares = -0.06 * np.eye(3, 6), [*np.cumprod(np.arange(1, 0.6, -0.01)), 0]

    def stable(x):
        return np.abs(np.linalg.eigvals(companion(x))).max() < 1

    used = [next(s for s in shares if stable(x - s * bias)) if stable(x) else 0 for x in slopes]
    assert len(set(used)) > 10
    assert_allclose(without_bias(slopes, bias), slopes - np.array(used)[:, None, None] * bias)


def test_a_local_projection_is_least_squares_on_rows_clear_of_the_gap():
    ours = var.local_projection(var.fit_var(DATA, 2, exclude=YEAR), 1, [0], 4, 95)
    gappy = blanked(DATA, YEAR)
    future = pd.concat({h: gappy["write_offs"].shift(-h) for h in range(5)}, axis=1).dropna()
    x = (
        pd.concat([gappy[["gap", "write_offs"]], lagged(gappy, 2)], axis=1)
        .loc[future.index]
        .dropna()
    )
    expected = OLS(future.loc[x.index].to_numpy(), x.to_numpy()).fit().params[0]
    assert_allclose(ours[0], expected, atol=1e-9)
    assert (ours[1, 1:] < ours[0, 1:]).all() and (ours[0, 1:] < ours[2, 1:]).all()


@pytest.mark.parametrize("scale", [var.Scale("log"), var.Scale("logit", unit=100)])
def test_a_reverse_stress_in_logs_is_the_constrained_minimum(scale):
    fit = var.fit_var(sample(80, 1), 1)
    start, irf = (
        var.baseline_forecast(fit, 4)[:, 0],
        var.impulse_responses(fit.model, "cholesky", 3),
    )

    def miss(e):
        path = sum(np.convolve(irf[:, 0, i], e.reshape(4, 4)[:, i])[:4] for i in range(4))
        return (scale.back(start + path) - scale.back(start)).sum() - 6

    peer = minimize(
        lambda e: e @ e, np.zeros(16), constraints={"type": "eq", "fun": miss}, tol=1e-12
    )
    ours = var.reverse_stress(fit.model, 6, 4, own_shocks=True, scale=scale, baseline=start)
    assert_allclose(ours.shocks.ravel(), peer.x, atol=1e-4)
