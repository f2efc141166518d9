"""Banks' capital: against sums worked by hand, identities, and known parameters."""

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import spearmanr

from dashboard.compute.banks import (
    Banks,
    Betas,
    Policy,
    back_test,
    estimate_betas,
    loss_multiples,
    project,
    rank_correlation,
    relative_risk,
    shrink,
    write_offs,
)
from tests.simulated_banks import simulate

SEEDS = st.integers(0, 10**6)


def drawn(seed, lead=0):
    rng, count = np.random.default_rng(seed), 20
    loans = rng.lognormal(5, 1, count)
    banks = Banks(
        capital=loans * rng.uniform(0.05, 0.2, count),
        rwa=loans * rng.uniform(0.6, 1.1, count),
        profit=loans * rng.normal(0.004, 0.004, count),
        rate_exposure=loans * rng.normal(0.1, 0.3, count),
        hurdle=rng.uniform(5, 9, count),
    )
    policy = Policy(*rng.uniform(0, [80, 40, 100, 8]))
    losses = write_offs(rng.uniform(0, 5, 9), rng.lognormal(0, 0.5, count), loans)
    return project(banks, policy, losses, rng.normal(0, 2, 9), 1.3, lead, lead * loans / 1000)


def history(simulated, column):
    return simulated.returns[column].to_numpy().reshape(-1, len(simulated.truth))


def test_two_quarters_by_hand():
    one = Banks(*np.array([[100.0], [1000], [10], [400], [9.5]]))
    run = project(one, Policy(20, 25, 50, 0), np.array([[3.0], [20]]), np.array([-1.0, -2]))
    # 8 − 1 − 3 is a profit, of which three eighths are kept; 8 − 2 − 20 is a loss.
    assert run.capital[:, 0] == approx([100, 101.5, 87.5])
    assert run.shortfall == approx([7.5])
    # At m, 100 + 3/8 (7 − 3m) + 6 − 20m = 95.
    assert run.breaking_multiple == approx([13.625 / 21.125])


@given(SEEDS, st.floats(0, 100))
def test_banks_losses_sum_to_the_systems(seed, persistence):
    rng = np.random.default_rng(seed)
    loans, multiples, path = rng.lognormal(5, 2, 30), rng.normal(1, 1, 30), rng.uniform(0, 5, 9)
    multiples[:5] = np.nan
    losses = write_offs(path, relative_risk(multiples, loans, persistence), loans)
    assert losses.sum(axis=1) == approx(path / 400 * loans.sum())
    assert (losses >= 0).all()


@given(SEEDS, st.integers(0, 4), st.integers(0, 9))
def test_the_waterfall_sums(seed, lead, quarter):
    run = drawn(seed, lead)
    assert run.ratio[0, 3] + sum(run.waterfall(3, quarter).values()) == approx(
        run.ratio[quarter, 3]
    )
    moved = run.system_ratio[quarter] - run.system_ratio[0]
    assert sum(run.waterfall(slice(None), quarter).values()) == approx(moved, abs=1e-9)


@given(SEEDS, st.integers(0, 4))
def test_a_bank_run_at_its_breaking_multiple_just_meets_the_hurdle(seed, lead):
    run = drawn(seed, lead)
    multiple = run.breaking_multiple
    breaks = multiple > 0
    assert run.at(multiple).ratio.min(axis=0)[breaks] == approx(run.banks.hurdle[breaks])
    assert not run.at(multiple).shortfall[breaks].any()
    assert run.at(multiple * 1.001 + 1e-4).shortfall.all()
    assert run.at(0).shortfall[~breaks].all()


def test_a_bank_with_no_loans_never_breaks():
    one = Banks(*np.array([[100.0], [1000], [1], [0], [7]]))
    assert project(one, Policy(), np.zeros((4, 1))).breaking_multiple[0] == np.inf


def test_provisions_bring_losses_forward():
    one = Banks(*np.array([[100.0], [1000], [0], [0], [7]]))
    run = project(one, Policy(), np.array([[1.0], [5], [9], [2]]), lead=2, allowance=2.0)
    # The allowance goes 2, 14, 11, 4, 4, since the last quarter's write-offs hold.
    assert -run.pre_tax_profit[:, 0] == approx([1 + 12, 5 - 3, 9 - 7, 2])
    assert run.write_offs[:, 0] == approx([1, 5, 9, 2])


def test_known_multiples_are_recovered():
    simulated = simulate(banks=40, quarters=80)
    lost, loans = history(simulated, "write_offs").copy(), history(simulated, "loans")
    assert loss_multiples(lost, loans) == approx(simulated.truth["multiple"], rel=0.06)
    lost[:-7, 0] = np.nan
    assert np.isnan(loss_multiples(lost, loans)).tolist() == [True] + [False] * 39


@pytest.mark.parametrize("side", ["income", "expense"])
def test_known_betas_are_recovered_as_statsmodels_estimates_them(side):
    simulated = simulate(banks=40, quarters=80)
    yields = 400 * history(simulated, f"interest_{side}") / history(simulated, "assets")
    yields[:20, 0] = yields[50, 0] = np.nan
    betas = estimate_betas(yields, simulated.policy_rate.to_numpy())
    assert shrink(betas) == approx(simulated.truth[f"{side}_beta"], abs=0.03)

    moves = simulated.policy_rate.diff()
    lags = np.column_stack([moves.shift(lag) for lag in range(4)])[4:]
    fit = sm.OLS(np.diff(yields[:, 0]), sm.add_constant(lags), missing="drop").fit()
    total = fit.t_test([0, 1, 1, 1, 1])
    assert (betas.estimate[0], betas.std_error[0]) == approx((total.effect[0], total.sd[0, 0]))


def test_a_rate_that_never_moved_gives_no_beta():
    yields = np.random.default_rng(0).normal(size=(30, 2))
    assert np.isnan(estimate_betas(yields, np.full(33, 0.25)).estimate).all()


def test_shrinking_noisy_betas_brings_them_nearer_the_truth():
    rng = np.random.default_rng(0)
    truth, error = rng.normal(0.45, 0.08, 400), rng.uniform(0.02, 0.3, 400)
    betas = Betas(rng.normal(truth, error), error)
    assert np.std(shrink(betas) - truth) < 0.45 * np.std(betas.estimate - truth)
    assert shrink(betas, 0) == approx(betas.estimate)
    assert shrink(betas, 100) == approx(0.45, abs=0.02)


def test_the_back_test_sees_nothing_after_its_date():
    simulated = simulate()
    lost, loans = history(simulated, "write_offs").copy(), history(simulated, "loans")
    test = back_test(lost, loans, 19, 9, 100)
    assert test.error < 0.15 * test.error_alike
    assert test.rank_correlation == approx(spearmanr(test.predicted, test.actual)[0])
    lost[20:, 0] *= 10
    assert back_test(lost, loans, 19, 9, 100).relative_risk == approx(test.relative_risk)
    assert np.isnan(rank_correlation(np.ones(12), test.actual))
