import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter
from scipy.stats import norm
from statsmodels.stats.sandwich_covariance import cov_hac
from statsmodels.tsa.stattools import adfuller, ccf, coint, grangercausalitytests

from dashboard.compute.errors import InputError
from dashboard.compute.pass_through import fit_error_correction, lead_lag, simulate
from dashboard.compute.pass_through.break_even import first_negative, nearest_zero, zero_line
from dashboard.compute.pass_through.cycles import compare_phases, tightening
from dashboard.compute.pass_through.estimate import (
    broken_down,
    equal_long_run,
    rolling_pass_through,
)
from dashboard.compute.pass_through.integration import cointegration, dickey_fuller
from dashboard.compute.pass_through.model import ErrorCorrection, largest_root, pass_through
from dashboard.compute.pass_through.mortgage import rebate_cost_bp
from dashboard.compute.pass_through.uncertainty import draw

TRUTH = {
    "constant": 0.5,
    "adjustment": -0.15,
    "libor": 0.4,
    "premium": 0.25,
    "crisis": 0.1,
    "lag1": 0.2,
    "lag2": -0.15,
    "long_run": 0.75,
}


def market(months, seed=0, noise=0.05, premium_long_run=TRUTH["long_run"]):
    """The rate, HIBOR, LIBOR and crisis, with the model solved by a linear filter."""
    rng, b = np.random.default_rng(seed), TRUTH
    index = pd.period_range("1800-01", periods=months + 100, freq="M")
    libor = pd.Series(np.cumsum(rng.normal(0, 0.2, len(index))), index)
    premium = pd.Series(lfilter([1], [1, -0.9], rng.normal(0, 0.2, len(index))), index)
    crisis = pd.Series((np.arange(len(index)) - 130) // 12 == 0, index)
    target = b["long_run"] * libor + premium_long_run * premium
    pushes = b["constant"] - b["adjustment"] * target.shift() + b["crisis"] * crisis
    pushes += b["libor"] * libor.diff() + b["premium"] * premium.diff()
    pushes += rng.normal(0, noise, len(index))
    own = [1, -(1 + b["adjustment"] + b["lag1"]), b["lag1"] - b["lag2"], b["lag2"]]
    rate = pd.Series(lfilter([1], own, pushes.fillna(0)), index)
    return tuple(x.iloc[100:] for x in (rate, libor + premium, libor, crisis))


def least_squares(rate, hibor, libor, crisis, **extra):
    change = rate.diff()
    terms = {
        "constant": 1.0,
        "adjustment": rate.shift(),
        "hibor": hibor.shift(),
        "libor": libor.diff(),
        "premium": (hibor - libor).diff(),
        "crisis": crisis * 1.0,
        "lag1": change.shift(),
        "lag2": change.shift(2),
    }
    return sm.OLS(change, pd.DataFrame(terms | extra), missing="drop").fit()


@pytest.mark.parametrize("two_step", [False, True])
def test_known_parameters_and_lags_are_recovered(two_step):
    model = fit_error_correction(*market(3000, noise=0.02), lags=None, two_step=two_step)
    assert model.estimates == pytest.approx(TRUTH, abs=0.02)


def test_the_long_runs_interval_covers_the_truth_95_times_in_100():
    fits = [fit_error_correction(*market(240, seed), lags=2) for seed in range(120)]
    t = [(x.estimates["long_run"] - TRUTH["long_run"]) / x.std_errors["long_run"] for x in fits]
    assert 0.89 <= np.mean(np.abs(t) < 1.96) <= 0.99


def test_the_fit_is_statsmodels():
    data = market(200)
    model, peer = fit_error_correction(*data, lags=2), least_squares(*data)
    for term in peer.params.index.drop("hibor"):
        assert model.estimates[term] == pytest.approx(peer.params[term])
        assert model.std_errors[term] == pytest.approx(peer.bse[term])
    assert model.fit.adjusted_r_squared == pytest.approx(peer.rsquared_adj)
    assert model.fit.durbin_watson == pytest.approx(sm.stats.durbin_watson(peer.resid))


@pytest.mark.parametrize(("premium_long_run", "rejected"), [(0.75, False), (0.3, True)])
def test_equal_long_run_coefficients(premium_long_run, rejected):
    rate, hibor, libor, crisis = data = market(600, noise=0.01, premium_long_run=premium_long_run)
    test = equal_long_run(*data, lags=2)
    assert (test.p_value < 0.05) == rejected
    assert (test.libor, test.premium) == pytest.approx((0.75, premium_long_run), abs=0.02)
    apart = least_squares(
        rate, libor, libor, crisis, premium=(hibor - libor).diff(), level=(hibor - libor).shift()
    )
    assert test.p_value == pytest.approx(float(apart.t_test("hibor = level").pvalue))


def test_a_rate_that_never_moved_says_so_and_one_late_move_still_fits():
    rate, *others = market(60)
    still = rate * 0 + 5
    with pytest.raises(InputError, match="never moved from 5%"):
        fit_error_correction(still, *others, lags=None)
    still.iloc[-2:] = 5.125
    assert len(fit_error_correction(still, *others, lags=None).lags) <= 1


def test_rolling_windows_are_separate_fits_and_reveal_a_standstill():
    rate, *others = market(300)
    rate.iloc[200:] = rate.iloc[200]
    shares = rolling_pass_through(rate, *others, lags=2, window=60)
    alone = fit_error_correction(*(x.iloc[100:163] for x in (rate, *others)), lags=2)
    assert shares.loc[rate.index[162], "first_year"] == pytest.approx(
        pass_through(alone, 12, "libor")[12]
    )
    assert shares.iloc[-1].tolist() == [0, 0, False]
    broken = broken_down(shares)
    assert broken[rate.index[260] :].all()
    assert not broken[: rate.index[200]].any()


def test_pass_through_follows_its_closed_form():
    b = {"constant": 9, "adjustment": -0.2, "libor": 0.4, "premium": 0.1, "long_run": 0.8}
    months = np.arange(1, 25)
    for source in ("libor", "premium"):
        expected = 0.8 - (0.8 - b[source]) * 0.8 ** (months - 1)
        assert pass_through(ErrorCorrection(b, {}), 24, source)[1:] == pytest.approx(expected)


def test_the_largest_root_is_that_of_the_lag_polynomial():
    b = {"adjustment": np.array([-0.2, 0.1]), "lag1": np.array([0.5, -0.3])}
    expected = [np.abs(np.roots(x)).max() for x in ([1, -1.3, 0.5], [1, -0.8, -0.3])]
    assert largest_root(b) == pytest.approx(expected)
    assert largest_root({"adjustment": np.array([-0.2])}) == pytest.approx([0.8])


def test_a_floored_rate_rises_from_the_floor_not_from_below_it():
    b = {"constant": 0, "adjustment": 0, "hibor": 0, "libor": 1, "premium": 0}
    path = simulate(b, [0.5], np.array([3.0, 2, 1, 2]), np.zeros(4), floor=0)
    assert path.tolist() == [0.5, 0, 0, 1]


def test_drawn_coefficients_have_whites_covariance_and_equations_err_together():
    data = market(240)
    models = {name: fit_error_correction(*data, lags=2) for name in "ab"}
    draws = draw(models, 3, 20_000, np.random.default_rng(1))
    for term, error in least_squares(*data).HC1_se.items():
        assert draws["a"].coefficients[term].std() == pytest.approx(error, rel=0.03)
    assert np.array_equal(draws["a"].shocks, draws["b"].shocks)
    assert np.array_equal(draws["a"].coefficients["libor"], draws["b"].coefficients["libor"])


def test_a_90_per_cent_band_holds_what_then_happens_90_times_in_100():
    inside = []
    for seed in range(150):
        rate, hibor, libor, _ = data = market(212, seed)
        model = fit_error_correction(*(x.iloc[:200] for x in data), lags=2)
        one = draw({"": model}, 12, 400, np.random.default_rng(seed))[""]
        ahead = libor.iloc[199:].to_numpy(), (hibor - libor).iloc[199:].to_numpy()
        ends = simulate(one.coefficients, rate.iloc[:200].tolist(), *ahead, one.shocks)[:, -1]
        inside.append(np.percentile(ends, 5) < rate.iloc[-1] < np.percentile(ends, 95))
    assert 0.83 <= np.mean(inside) <= 0.96


def test_unit_roots_and_cointegration_are_statsmodels():
    rate, hibor, *_ = market(240)
    for trend in ("c", "ct"):
        ours, peer = (
            dickey_fuller(rate, trend, 12),
            adfuller(rate, 12, trend, "BIC", result_object=False),
        )
        assert ours.statistic == pytest.approx(peer[0])
        # The two libraries approximate the distribution with different response surfaces.
        assert ours.p_value == pytest.approx(peer[1], abs=0.005)
        assert ours.critical_value == pytest.approx(peer[4]["5%"], abs=1e-3)
    ours, peer = cointegration(rate, hibor, 12), coint(rate, hibor, maxlag=12, autolag="bic")
    assert ours.statistic == pytest.approx(peer[0])
    assert ours.critical_value == pytest.approx(peer[2][1], abs=0.01)
    assert ours.critical_value < dickey_fuller(rate, "c", 12).critical_value - 0.4


def test_lead_and_lag_are_statsmodels():
    rate, _, libor, _ = (x.diff().iloc[1:] for x in market(240))
    correlations = ccf(rate, libor, adjusted=False, nlags=13)
    assert lead_lag.cross_correlations(libor, rate, 12) == pytest.approx(correlations)
    peer = grangercausalitytests(np.column_stack([rate, libor]), [12])[12][0]["ssr_ftest"]
    ours = lead_lag.granger(libor, rate, 12)
    assert (ours.statistic, ours.p_value) == pytest.approx(peer[:2])
    # With itself as the leader, the joint test is Ljung and Box's.
    box = sm.stats.acorr_ljungbox(rate, [12]).iloc[0]
    ours = lead_lag.joint_correlation(rate, rate, 12)
    assert [ours.statistic, ours.p_value] == pytest.approx(box.tolist())


def test_phases_follow_the_last_policy_move_and_else_libor():
    months = pd.period_range("2000-01", periods=12, freq="M")
    libor = pd.Series([1, 1, 1, 1, 1, 1, 2, 0, 0, 0, 2, 1.0], months)
    policy = pd.Series([3, 3, 4, 4, 4, 3, 3, 3, 4.0], months[:9])
    assert tightening(libor).fillna(-1).tolist() == [-1] * 6 + [1, 0, 0, 0, 1, 0]
    assert tightening(libor, policy).fillna(-1).tolist() == [-1, -1, 1, 1, 1, 0, 0, 0, 1, 0, 1, 0]


def test_the_phase_test_allows_for_autocorrelation_and_leaves_months_out():
    phase = pd.Series(np.arange(400) // 25 % 2, dtype=float)
    spread = 310 - 60 * phase + lfilter([1], [1, -0.8], np.random.default_rng(0).normal(0, 9, 400))
    test, plain = compare_phases(spread, phase), sm.OLS(spread, sm.add_constant(phase)).fit()
    assert (test.easing, test.tightening) == pytest.approx((310, 250), abs=8)
    assert test.std_error == pytest.approx(np.sqrt(cov_hac(plain, 12, use_correction=False)[1, 1]))
    assert test.std_error > 1.5 * plain.bse.iloc[1]
    slight = compare_phases(spread + 55 * phase, phase)
    assert slight.p_value == pytest.approx(
        2 * norm.sf(abs(plain.params.iloc[1] + 55) / test.std_error)
    )
    calm = phase.mask(phase.index < 50)
    assert compare_phases(spread.mask(calm.isna(), 9999), calm).easing < 320
    assert compare_phases(spread[:28], phase[:28]) is None


def test_a_rebate_is_written_off_in_full_and_then_stops():
    cost = rebate_cost_bp(1, 3, 60)
    assert cost[1:].sum() / 12 == pytest.approx(100)
    assert (cost[36], cost[37]) == pytest.approx((33.333, 0), abs=1e-3)


@given(st.floats(-2, 2), st.floats(0.1, 2), st.floats(-0.05, 0.05))
def test_the_zero_line_of_a_plane_is_exact(a, b, c):
    axis = np.linspace(-1, 1, 9)
    x, y = zero_line(axis, axis, a * axis + b * axis[:, None] + c)
    assert np.isfinite(x).sum() >= 2
    assert np.nanmax(np.abs(a * x + b * y + c)) < 1e-9


def test_break_even_points():
    x = np.arange(-10.0, 11)
    assert [nearest_zero(x, 2.5 - np.abs(x), near) for near in (-9, 1)] == [-2.5, 2.5]
    assert np.isnan(nearest_zero(x, x**2 + 1, 0))
    assert [first_negative(np.array(m)) for m in ([5, 0, -1, 3], [-1, 2], [1, 0])] == [2, 0, None]
