import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.api import VAR

from dashboard.compute.var.bootstrap import bootstrap_models
from dashboard.compute.var.estimate import fit_var
from dashboard.compute.var.forecast import conditional_forecast, forecast_draws

FREE = np.full((6, 2), np.nan)


@pytest.fixture(scope="module")
def fit():
    y = np.random.default_rng(4).normal(size=(2000, 2)) @ [[1, 0.6], [0, 1]]
    for t in range(2, len(y)):
        y[t] += [3, 1] + y[t - 1] @ [[0.5, 0.1], [-0.2, 0.4]] + 0.2 * y[t - 2]
    return fit_var(pd.DataFrame(y, columns=["a", "b"]), 2)


def test_with_nothing_fixed_it_is_statsmodels_forecast(fit):
    data = fit.data.to_numpy()
    peer = VAR(data).fit(2)
    assert_allclose(
        conditional_forecast(fit, FREE).scenario, peer.forecast(data[-2:], 6), atol=1e-9
    )
    futures = forecast_draws(fit, FREE, 1000, np.random.default_rng(0))
    assert_allclose(futures.var(axis=0), np.diagonal(peer.mse(6), axis1=1, axis2=2), rtol=0.15)


def test_refitted_constants_have_the_estimates_mean_and_standard_error(fit):
    constants = bootstrap_models(fit, 1000, np.random.default_rng(0))[0]
    peer = VAR(fit.data.to_numpy()).fit(2)
    assert (np.abs(constants.mean(axis=0) - peer.params[0]) < peer.stderr[0] / 2).all()
    assert_allclose(constants.std(axis=0), peer.stderr[0], rtol=0.1)


def test_conditioning_on_the_baseline_returns_it(fit):
    baseline, fixed = conditional_forecast(fit, FREE).baseline, FREE.copy()
    fixed[:4, 1] = baseline[:4, 1]
    assert_allclose(conditional_forecast(fit, fixed).scenario, baseline, atol=1e-9)


def test_one_fixed_value_gives_the_conditional_normal(fit):
    baseline, fixed = conditional_forecast(fit, FREE).baseline, FREE.copy()
    fixed[0, 1], sigma = baseline[0, 1] - 3, fit.regression.covariance
    result = conditional_forecast(fit, fixed)
    assert_allclose(result.scenario[0], baseline[0] - 3 * sigma[1] / sigma[1, 1], atol=1e-9)
    assert result.distance == pytest.approx(9 / sigma[1, 1])


def test_every_draw_meets_the_fixed_path(fit):
    fixed = FREE.copy()
    fixed[:3, 1] = [-2, -4, -5]
    futures = forecast_draws(fit, fixed, 100, np.random.default_rng(0))
    assert_allclose(futures[:, :3, 1], np.tile([-2, -4, -5], (100, 1)), atol=1e-9)
