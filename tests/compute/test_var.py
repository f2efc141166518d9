"""Against gretl, R and statsmodels, and on data simulated from known parameters.

Several tests are for faults that other programs have had: bands without width, dummies that slip
in a refit or hide among the shocks, and a transposed factor.
"""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.api import VAR

from dashboard.compute.regression import regress
from dashboard.compute.var.bias import is_stable, without_bias
from dashboard.compute.var.bootstrap import band, bootstrap_models
from dashboard.compute.var.decompose import history, variance_shares
from dashboard.compute.var.estimate import companion, fit_var, lag_criteria
from dashboard.compute.var.responses import impact_matrix, impulse_responses
from tests.simulated_var import NAMES, TRUTH, sample

DUMMIES = [pd.Period("2008Q4")]


def drawn(fit, identification="cholesky", horizon=12, draws=1000, bands="percentile"):
    models = bootstrap_models(fit, draws, np.random.default_rng(0), bands)
    return impulse_responses(models, identification, horizon)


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
    ours = impulse_responses(fit.model, kind, 12)
    assert_allclose(ours, expected[f"irf_{kind}"], rtol=0, atol=1e-7)


@pytest.mark.parametrize(("draws", "worst"), [(1000, 0.16), (20_000, 0.04)])
def test_bands_agree_with_gretl(reference, draws, worst):
    fit, expected = reference
    ours = band(drawn(fit, draws=draws), 95)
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
    for series in range(4):
        theirs = np.column_stack([np.array(column)[:, series] for column in columns])
        assert_allclose(history(fit, series=series), theirs, rtol=0, atol=1e-7)


def test_error_correction_regression(reference):
    fit, expected = reference
    before, change = fit.data.shift(), fit.data.diff()
    terms = {"const": 1.0, "d_infl": change.infl, "tbill.l1": before.tbill, "infl.l1": before.infl}
    ours = regress(change[["tbill"]][1:], pd.DataFrame(terms)[1:])
    assert dict(ours.coefficients.tbill) == pytest.approx(expected["ecm"]["coefficients"], abs=1e-7)
    assert dict(ours.std_errors.tbill) == pytest.approx(
        expected["ecm"]["standard_errors"], abs=1e-7
    )


@pytest.mark.parametrize("dummies", [[], ["1995Q1"], ["1995Q1", "2001Q3"]])
def test_history_sums_to_the_data_with_each_dummy_apart(dummies):
    data, dates = sample(80, 3), [pd.Period(when) for when in dummies]
    parts = history(fit_var(data, 2, dates, [pd.Period("2000Q1")]), (2, 0, 3, 1))
    assert list(parts) == ["baseline", *(f"dummy_{x}" for x in dummies), "shift_2000Q1", *NAMES]
    assert_allclose(parts.sum(axis=1), data["write_offs"][2:], atol=1e-10)
    for date in dates:
        effect = parts[f"dummy_{date}"]
        assert not effect[: date - 1].any() and effect[date:][:4].all()


def test_a_two_lag_var_is_recovered_and_agrees_with_statsmodels():
    rng, slopes = np.random.default_rng(1), np.array([[0.5, 0.2, -0.2, 0], [0, 0.4, 0.1, 0.3]])
    y = rng.normal(size=(3000, 2)) @ [[1, 0.5], [0, 1]]
    for t in range(2, len(y)):
        y[t] += slopes @ np.r_[y[t - 1], y[t - 2]]
    fit = fit_var(pd.DataFrame(y, columns=["a", "b"]), 2)
    assert_allclose(fit.slopes, slopes, atol=0.06)
    peer = VAR(y).fit(2)
    assert_allclose(np.abs(fit.roots), np.sort(1 / np.abs(peer.roots))[::-1])
    assert_allclose(impulse_responses(fit.model, "cholesky", 8), peer.irf(8).orth_irfs, atol=1e-10)
    # In a long sample the bootstrap's spread is the asymptotic standard error.
    spread = drawn(fit, horizon=8, draws=500).std(axis=0)
    assert_allclose(spread[1:], peer.irf(8).stderr(orth=True)[1:], rtol=0.12)


def test_variance_shares_generalised_responses_and_lag_choice_agree_with_statsmodels():
    """The comparisons with gretl above are skipped wherever the reference files are absent."""
    data = sample(80, 3)
    fit, model = fit_var(data, 2), VAR(data.to_numpy())
    peer = model.fit(2)
    assert_allclose(variance_shares(fit, 6), peer.fevd(6).decomp.transpose(1, 0, 2), atol=1e-10)
    generalised = peer.ma_rep(6) @ peer.sigma_u / np.sqrt(np.diag(peer.sigma_u))
    assert_allclose(impulse_responses(fit.model, "generalised", 6), generalised, atol=1e-10)
    # The programs' criteria differ by a constant, which does not affect the choice.
    ours, theirs = lag_criteria(data, 4), model.select_order(4).ics
    for name, called in (("aic", "aic"), ("hq", "hqic"), ("sc", "bic")):
        assert_allclose(np.diff(ours[name]), np.diff(theirs[called][1:]), atol=1e-10)


def test_each_draw_is_the_plain_refit_of_its_sample_with_dummies_on_their_dates():
    data, dates = sample(60, 2) + 1000, ([pd.Period("1995Q4")], [pd.Period("2000Q1")])
    fit = fit_var(data, 3, *dates)
    models = bootstrap_models(fit, 4, np.random.default_rng(0))
    picks = np.random.default_rng(0).integers(57, size=(4, 60))
    for draw, rows in enumerate(picks):
        y = data.to_numpy().copy()
        for t in range(3, 60):
            terms = np.r_[fit.deterministic[t - 3], y[t - 1], y[t - 2], y[t - 3]]
            y[t] = terms @ fit.regression.coefficients + fit.regression.residuals[rows[t]]
        plain = fit_var(pd.DataFrame(y, data.index, NAMES), 3, *dates).model
        for part, values in vars(plain).items():
            assert_allclose(getattr(models, part)[draw], values, rtol=1e-6, atol=1e-8)


@pytest.mark.parametrize("bands", ["percentile", "bias_corrected"])
def test_seeded_bands_repeat_and_have_width(bands):
    fit = fit_var(sample(60, 1), 1, [pd.Period("1995Q4")])
    first, again = (band(drawn(fit, draws=200, bands=bands), 95) for _ in range(2))
    assert (first == again).all()
    assert (first[1, 1:] > first[0, 1:]).all()


def test_band_is_numpys_quantile():
    values = np.random.default_rng(0).normal(size=(137, 3, 2))
    assert_allclose(band(values, 68), np.quantile(values, [0.16, 0.84], axis=0))


def test_a_factor_rebuilds_the_covariance_with_its_zeros_where_the_order_puts_them():
    order = [2, 0, 3, 1]
    factor = impact_matrix(TRUTH.covariance, order)
    assert_allclose(factor @ factor.T, TRUTH.covariance, atol=1e-15)
    assert not np.triu(factor[np.ix_(order, order)], 1).any()
    assert (np.diag(factor) > 0).all()


def test_an_order_is_the_same_as_reordering_the_data_and_generalised_bands_ignore_it():
    data, order = sample(80, 4), [2, 0, 3, 1]
    fit, moved = fit_var(data, 2), fit_var(data.iloc[:, order], 2)
    for ours, theirs in ((order, "cholesky"), ("generalised", "generalised")):
        edges = band(drawn(fit, ours, draws=100), 90)[..., order, :][..., order]
        assert_allclose(edges, band(drawn(moved, theirs, draws=100), 90), atol=1e-9)


def test_the_correction_undoes_the_known_bias_of_an_autoregression():
    """Least squares understates ρ by about (1 + 3ρ) / T (Kendall, 1954)."""
    y = np.random.default_rng(6).normal(size=(100, 1))
    for t in range(1, 100):
        y[t] += 0.6 * y[t - 1]
    fit = fit_var(pd.DataFrame(y, columns=["a"]), 1)
    rho, rng = fit.slopes.item(), np.random.default_rng(0)
    bias = (1 + 3 * rho) / 99
    for bands, expected in (("percentile", rho - bias), ("bias_corrected", rho + bias)):
        models = bootstrap_models(fit, 10_000, rng, bands)
        assert models.slopes.mean() == pytest.approx(expected, abs=0.006)
        assert np.median(models.constant / (1 - models.slopes[:, 0])) == pytest.approx(
            y.mean(), abs=0.05
        )


def test_the_correction_stops_short_of_a_unit_root_and_leaves_an_unstable_model_alone():
    slopes = np.array([0.5, 0.98, 1.02]).reshape(3, 1, 1)
    free, shrunk, left = without_bias(slopes, np.array([[-0.05]])).ravel()
    assert (free, left) == pytest.approx((0.55, 1.02))
    assert 0.995 < shrunk < 1


def test_stability_by_squaring_agrees_with_the_roots():
    slopes = np.random.default_rng(0).normal(0, 0.33, (2000, 3, 6))
    expected = np.abs(np.linalg.eigvals(companion(slopes))).max(axis=1) < 1
    assert 0.2 < expected.mean() < 0.8
    assert (is_stable(slopes) == expected).all()


def test_no_refit_to_seven_observations_has_a_singular_covariance():
    rng = np.random.default_rng(0)
    quarters = pd.period_range("2020Q3", periods=8, freq="Q")
    data = pd.DataFrame(rng.normal(size=(8, 2)), quarters, ["losses", "gap"])
    models = bootstrap_models(fit_var(data, 1), 5000, rng)
    assert np.linalg.eigvalsh(models.covariance).min() > 1e-9
