"""Against gretl, R and statsmodels, and on data simulated from known parameters."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.api import VAR

from dashboard.compute.pass_through import fit_error_correction
from dashboard.compute.regression import regress
from dashboard.compute.var.bootstrap import band, bootstrap_responses
from dashboard.compute.var.decompose import history, variance_shares
from dashboard.compute.var.estimate import fit_var, lag_criteria
from dashboard.compute.var.responses import impulse_responses

DUMMIES = [pd.Period("2008Q4")]


@pytest.fixture(scope="module")
def reference(shared):
    data = pd.read_csv(shared / "reference/var/open.csv", index_col=0)
    data.index = pd.PeriodIndex(data.index, freq="Q")
    return fit_var(data, 1, DUMMIES), json.loads((shared / "reference/var/open.json").read_text())


def test_coefficients_and_lag_criteria(reference):
    fit, expected = reference
    ours = {
        "coefficients": fit.regression.coefficients,
        "standard_errors": fit.regression.std_errors,
    }
    for key, values in ours.items():
        assert_allclose(values, pd.DataFrame(expected["var"][key]), rtol=0, atol=1e-7)
    for name, values in lag_criteria(fit.data, 4, DUMMIES).items():
        assert_allclose(values, expected["lag_selection"][name], rtol=0, atol=1e-7)


@pytest.mark.parametrize("kind", ["cholesky", "generalised"])
def test_responses(reference, kind):
    fit, expected = reference
    ours = impulse_responses(fit.slopes, fit.regression.covariance, kind, 12)
    assert_allclose(ours, expected[f"irf_{kind}"], rtol=0, atol=1e-7)


@pytest.mark.parametrize(("draws", "worst"), [(1000, 0.16), (20_000, 0.04)])
def test_bands_agree_with_gretl(reference, draws, worst):
    fit, expected = reference
    ours = band(bootstrap_responses(fit, "cholesky", 12, draws, np.random.default_rng(0)), 95)
    theirs = np.array([expected["bands"]["lower"], expected["bands"]["upper"]])
    width = theirs[1] - theirs[0]
    assert (width == 0).sum() == 6
    assert not ours[:, width == 0].any()
    gaps = np.abs(ours - theirs)[:, width > 0] / width[width > 0]
    assert gaps.mean() <= 0.04
    assert gaps.max() <= worst


def test_decompositions(reference):
    fit, expected = reference
    assert_allclose(variance_shares(fit, 13), expected["fevd"], rtol=0, atol=1e-7)
    parts = expected["historical_decomposition"]
    columns = [parts["baseline"], *parts["dummies"].values(), parts["shocks"]]
    theirs = np.column_stack([np.array(column)[:, 0] for column in columns])
    assert_allclose(history(fit), theirs, rtol=0, atol=1e-7)


@pytest.mark.parametrize("dummies", [[], ["2005Q1"], ["2005Q1", "2011Q3"]])
def test_history_sums_to_the_data_with_each_dummy_apart(dummies):
    quarters = pd.period_range("2000Q1", periods=80, freq="Q")
    data = pd.DataFrame(np.random.default_rng(3).normal(5, 1, (80, 3)), quarters, list("abc"))
    parts = history(fit_var(data, 2, [pd.Period(when) for when in dummies]))
    assert list(parts) == ["baseline", *(f"dummy_{when}" for when in dummies), *"abc"]
    assert_allclose(parts.sum(axis=1), data["a"][2:], atol=1e-10)


def test_error_correction_regression(reference):
    fit, expected = reference
    before, change = fit.data.shift(), fit.data.diff()
    terms = {"const": 1.0, "d_infl": change.infl, "tbill.l1": before.tbill, "infl.l1": before.infl}
    ours = regress(change[["tbill"]][1:], pd.DataFrame(terms)[1:])
    assert dict(ours.coefficients.tbill) == pytest.approx(expected["ecm"]["coefficients"], abs=1e-7)
    assert dict(ours.std_errors.tbill) == pytest.approx(
        expected["ecm"]["standard_errors"], abs=1e-7
    )


def test_a_two_lag_var_is_recovered_and_agrees_with_statsmodels():
    rng, slopes = np.random.default_rng(1), np.array([[0.5, 0.2, -0.2, 0], [0, 0.4, 0.1, 0.3]])
    y = rng.normal(size=(3000, 2)) @ [[1, 0.5], [0, 1]]
    for t in range(2, len(y)):
        y[t] += slopes @ np.r_[y[t - 1], y[t - 2]]
    fit = fit_var(pd.DataFrame(y, columns=["a", "b"]), 2)
    assert_allclose(fit.slopes, slopes, atol=0.06)
    peer = VAR(y).fit(2).irf(8)
    ours = impulse_responses(fit.slopes, fit.regression.covariance, "cholesky", 8)
    assert_allclose(ours, peer.orth_irfs, atol=1e-10)
    # In a long sample the bootstrap's spread is the asymptotic standard error.
    drawn = bootstrap_responses(fit, "cholesky", 8, 1000, rng)
    assert_allclose(drawn.std(axis=0)[1:], peer.stderr(orth=True)[1:], rtol=0.12)


def test_an_error_correction_model_is_recovered():
    rng, n = np.random.default_rng(2), 3000
    libor, premium = rng.normal(0, 0.2, (2, n)).cumsum(axis=1)
    y = np.zeros(n)
    for t in range(2, n):
        y[t] = y[t - 1] + 0.4 - 0.1 * (y[t - 1] - 0.75 * (libor[t - 1] + premium[t - 1]))
        y[t] += 0.4 * (libor[t] - libor[t - 1]) + 0.3 * (premium[t] - premium[t - 1])
        y[t] += 0.2 * (y[t - 1] - y[t - 2]) + rng.normal(0, 0.03)
    series = map(pd.Series, (y, libor + premium, libor, np.zeros(n, dtype=bool)))
    truth = {"constant": 0.4, "adjustment": -0.1, "libor": 0.4, "premium": 0.3, "lag1": 0.2}
    found = fit_error_correction(*series, lags=None).estimates
    assert found == pytest.approx(truth | {"long_run": 0.75}, abs=0.02)
