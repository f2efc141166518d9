"""Against scipy's distributions, statsmodels and closed forms."""

import numpy as np
import pytest
from scipy import stats
from statsmodels.nonparametric.bandwidths import bw_silverman
from statsmodels.stats.weightstats import DescrStatsW

from dashboard.compute import statistics


def test_tail_probabilities():
    assert statistics.normal_tail(2.3) == pytest.approx(stats.norm.sf(2.3))
    assert statistics.chi_squared_tail(9.1, 4) == pytest.approx(stats.chi2.sf(9.1, 4))
    assert statistics.two_sided_p_value(-2.1, 7) == pytest.approx(2 * stats.t.sf(2.1, 7))
    assert statistics.two_sided_p_value(-2.1) == pytest.approx(2 * stats.norm.sf(2.1))


@pytest.mark.parametrize(("p_value", "stars"), [(0.11, 0), (0.09, 1), (0.04, 2), (0.009, 3)])
def test_stars(p_value, stars):
    assert statistics.significance_stars(-3 * stats.norm.isf(p_value / 2), 3) == stars


def test_a_band_is_numpys_quantiles():
    draws = np.random.default_rng(1).normal(size=(301, 4))
    assert statistics.central_band(draws, 90) == pytest.approx(np.quantile(draws, [0.05, 0.95], 0))


def test_weighted_moments():
    values, weights = np.random.default_rng(2).uniform(size=(2, 50))
    peer = DescrStatsW(values, weights)
    assert statistics.weighted_moments(values, weights) == pytest.approx((peer.mean, peer.std))


def test_the_bandwidth_of_equal_weights_is_silvermans():
    values = np.random.default_rng(3).laplace(size=400)
    ours = statistics.silverman_bandwidth(stats.iqr(values), np.full(400, 1 / 400))
    # statsmodels divides the range by 1.349, where Silverman's book has 1.34.
    assert ours == pytest.approx(bw_silverman(values) * 1.349 / 1.34)


def test_whiskers_stop_at_the_last_value_within_reach():
    values = np.array([-9.0, -0.5, 2, 3, 4, 6.5, 7.5])
    assert statistics.tukey_box(values, np.array([2, 3, 4])) == (-0.5, 2, 3, 4, 6.5)
