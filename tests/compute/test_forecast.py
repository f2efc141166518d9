"""Conditional forecasts and reverse stress, against statsmodels and closed forms."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize
from statsmodels.tsa.api import VAR

from dashboard.compute.var.bootstrap import bootstrap_models
from dashboard.compute.var.estimate import Model, fit_var
from dashboard.compute.var.forecast import baseline_forecast, conditional_forecast, forecast_draws
from dashboard.compute.var.responses import impact_matrix
from dashboard.compute.var.reverse import reverse_stress
from tests.simulated_var import sample

FREE = np.full((6, 2), np.nan)


@pytest.fixture(scope="module")
def fit():
    y = np.random.default_rng(4).normal(size=(2000, 2)) @ [[1, 0.6], [0, 1]]
    for t in range(2, len(y)):
        y[t] += [3, 1] + y[t - 1] @ [[0.5, 0.1], [-0.2, 0.4]] + 0.2 * y[t - 2]
    return fit_var(pd.DataFrame(y, columns=["a", "b"]), 2)


def futures(fit, fixed, draws):
    rng = np.random.default_rng(0)
    return forecast_draws(fit, bootstrap_models(fit, draws, rng), fixed, rng)


def run_through(fit, errors):
    """The model's equations, written out."""
    y = list(fit.data.to_numpy()[-fit.lags :])
    for error in errors:
        y.append(fit.model.constant + fit.slopes @ np.concatenate(y[::-1][: fit.lags]) + error)
    return np.array(y[fit.lags :])


def test_with_nothing_fixed_it_is_statsmodels_forecast(fit):
    data = fit.data.to_numpy()
    peer, ours = VAR(data).fit(2), conditional_forecast(fit, FREE)
    variances = np.diagonal(peer.mse(6), axis1=1, axis2=2)
    assert_allclose(ours.scenario, peer.forecast(data[-2:], 6), atol=1e-9)
    assert_allclose(ours.spread**2, variances)
    assert_allclose(futures(fit, FREE, 1000).var(axis=0), variances, rtol=0.15)


def test_a_forecast_drops_the_dummies_and_keeps_the_shifts():
    data, dummy, shift = sample(80, 1), pd.Period("2009Q4"), pd.Period("2000Q1")
    terms = np.column_stack([data.index == dummy, data.index >= shift]).astype(float)
    peer = VAR(data.to_numpy(), exog=terms).fit(2)
    theirs = peer.forecast(data.to_numpy()[-2:], 5, exog_future=np.tile([0.0, 1.0], (5, 1)))
    assert_allclose(baseline_forecast(fit_var(data, 2, [dummy], [shift]), 5), theirs)


def test_conditioning_on_the_baseline_returns_it(fit):
    baseline, fixed = baseline_forecast(fit, 6), FREE.copy()
    fixed[:4, 1] = baseline[:4, 1]
    result = conditional_forecast(fit, fixed)
    assert_allclose(result.scenario, baseline, atol=1e-9)
    assert result.distance == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("cells", [[1, 5, 8], [0, 1, 3, 4, 5, 7, 9, 10], range(12)])
def test_mean_and_variance_are_those_of_the_conditional_normal(fit, cells):
    """From the joint covariance of all future values, which needs no Cholesky factor."""
    fixed, baseline = FREE.copy(), baseline_forecast(fit, 6)
    fixed.flat[cells] = baseline.flat[cells] + np.resize([-3, -4, 2], len(cells))
    loadings = np.array(
        [(run_through(fit, e.reshape(6, 2)) - baseline).ravel() for e in np.eye(12)]
    )
    joint = loadings.T @ np.kron(np.eye(6), fit.regression.covariance) @ loadings
    held = np.isfinite(fixed).ravel()
    miss, inverse = (fixed - baseline).ravel()[held], np.linalg.inv(joint[held][:, held])
    gain = joint[:, held] @ inverse

    result = conditional_forecast(fit, fixed)
    assert_allclose((result.scenario - baseline).ravel(), gain @ miss, atol=1e-9)
    assert result.distance == pytest.approx(miss @ inverse @ miss)
    known = Model(*(np.repeat(x[None], 20_000, axis=0) for x in vars(fit.model).values()))
    drawn = forecast_draws(fit, known, fixed, np.random.default_rng(0)).reshape(20_000, -1)
    assert_allclose(np.cov(drawn.T), joint - gain @ joint[held], atol=0.06)


def test_every_draw_meets_the_fixed_path(fit):
    fixed = FREE.copy()
    fixed[:3, 1] = [-2, -4, -5]
    assert_allclose(futures(fit, fixed, 100)[:, :3, 1], np.tile([-2, -4, -5], (100, 1)), atol=1e-9)


def test_doubt_about_the_parameters_widens_the_fan():
    fit, fixed = fit_var(sample(45, 2), 1), np.full((8, 4), np.nan)
    fixed[:, 1] = -6
    known = Model(*(np.repeat(x[None], 1000, axis=0) for x in vars(fit.model).values()))
    narrow = forecast_draws(fit, known, fixed, np.random.default_rng(0))
    assert futures(fit, fixed, 1000)[:, -1, 0].std() > 1.5 * narrow[:, -1, 0].std()


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (3, 1, 0, 2)])
def test_reverse_stress_gives_the_named_loss_by_the_smallest_shocks(order):
    fit = fit_var(sample(130, 5), 2, [pd.Period("1995Q4")])
    factor, baseline = impact_matrix(fit.regression.covariance, order), baseline_forecast(fit, 6)

    def change(shocks):
        return run_through(fit, shocks.reshape(6, 4) @ factor.T) - baseline

    result = reverse_stress(fit.model, 2.5, 6, order)
    assert not result.shocks[:, 0].any()
    assert_allclose(change(result.shocks), result.change, atol=1e-10)
    assert change(result.shocks)[:, 0].sum() == pytest.approx(2.5)
    assert change(result.shocks * [0, 1, 0, 0])[:, 0].sum() == pytest.approx(2.5 * result.shares[1])

    conditions = {"type": "eq", "fun": lambda e: np.r_[change(e)[:, 0].sum() - 2.5, e[::4]]}
    searched = minimize(lambda e: e @ e, np.zeros(24), constraints=conditions, tol=1e-12)
    assert_allclose(result.shocks.ravel(), searched.x, atol=1e-4)
