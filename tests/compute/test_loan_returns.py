import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from dashboard.compute.loans import weighted_fit
from dashboard.compute.loans.rates import loan_rates
from dashboard.compute.loans.returns import density, equity_return, horizon_weights
from tests.loan_peers import book_of


def test_the_papers_one_month_and_five_year_loans_weigh_1_and_60_in_61():
    rates = loan_rates(book_of(2, years=[1 / 12, 5], per_year=0.0))
    for horizon, shares in ((np.inf, [1, 60]), (1, [1, 12]), (0, [1, 1])):
        found = horizon_weights(np.ones(2), rates.average_maturity, horizon)
        np.testing.assert_allclose(found, np.divide(shares, sum(shares)))


def test_equity_earns_its_cost_plus_the_excess_return_on_capital():
    found = equity_return(np.array([0.11, 0.11]), np.array([2.7, -0.2]), 0.08)
    assert found[0] == pytest.approx(0.121, abs=0.0005)
    assert np.isnan(found[1])


def test_the_density_agrees_with_scipys():
    draw = np.random.default_rng(0)
    values, weights = draw.standard_t(4, 2000), draw.lognormal(size=2000)
    peer = stats.gaussian_kde(values, weights=weights)
    x, ours = density(values, weights, -3, 3, peer.covariance[0, 0] ** 0.5)
    np.testing.assert_allclose(ours, peer(x), atol=0.002)


def test_the_regression_agrees_with_statsmodels(monkeypatch):
    monkeypatch.setattr(weighted_fit, "_CHUNK", 150)
    draw, count = np.random.default_rng(0), 500
    bank, weights = draw.integers(4, size=count), draw.lognormal(size=count)
    x = pd.DataFrame({"pd": draw.lognormal(size=count), "trade": draw.random(count) < 0.3})
    y = (bank - 0.3 * x["pd"] + x["trade"] + x["pd"] * draw.standard_normal(count)).to_numpy()
    repeats = x.assign(same=12.0, twice=2 * x["pd"] + bank).items()
    ours = weighted_fit.fit_weighted(y, {k: v.to_numpy() for k, v in repeats}, weights, bank)

    design = np.column_stack([x.astype(float), np.eye(4)[bank]])
    peer = sm.WLS(y, design, weights=weights / weights.mean()).fit(cov_type="HC1")
    mean_effect = np.append([0, 0], np.bincount(bank, weights) / weights.sum())
    wanted = peer.t_test(np.vstack([np.eye(6)[:2], mean_effect]))
    np.testing.assert_allclose(ours.terms["estimate"], wanted.effect)
    np.testing.assert_allclose(ours.terms["std_error"], wanted.sd)
    assert ours.dropped == ["same", "twice"]
    assert ours.r_squared == pytest.approx(peer.rsquared)
    assert ours.adjusted_r_squared == pytest.approx(peer.rsquared_adj)
    assert ours.bic == pytest.approx(peer.bic + np.log(weights / weights.mean()).sum())
