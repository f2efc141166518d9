from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from dashboard.compute.decomposition.margin import margin_parts
from dashboard.compute.decomposition.price import (
    Assumptions,
    Market,
    WeightBand,
    costs,
    decompose,
    default_ratio,
    funding_parts,
    loss_given_default,
    mark_up,
    risk_weights,
)
from dashboard.compute.decomposition.sensitivity import all_at_once, break_even, one_at_a_time
from dashboard.compute.dispersion.outliers import outside_pack, run_lengths
from dashboard.compute.dispersion.quantiles import QUANTILES, mean, quantiles
from dashboard.compute.dispersion.turnover import balanced, turnover

NAN = np.nan
BASEL = pd.period_range("2006-12", "2007-01", freq="M")
MORTGAGE = Assumptions(ltv=75, recovery=65, pd_scale=0.7)
PERSONAL = Assumptions(ltv=None, recovery=10, pd_scale=1)
ONE_MONTH = Market(BASEL[1:], np.array([3.0]), 1.0, 1.5)

rates = st.floats(-2, 30)
markets = st.builds(
    Market,
    st.just(BASEL),
    arrays(float, 2, elements=rates),
    rates,
    st.floats(0, 100),
    st.floats(0, 3),
    rates,
    arrays(float, 2, elements=rates),
)
assumptions = st.builds(
    Assumptions,
    st.none() | st.floats(20, 150),
    st.floats(10, 90),
    st.floats(0, 5),
    retail_share=st.floats(0, 100),
    add_ons_bp=st.floats(0, 100),
    funding_shift_bp=st.floats(-100, 100),
    operating_cost_bp=st.floats(0, 100),
    fee_income_bp=st.floats(0, 100),
)
panels = arrays(float, (5, 7), elements=st.floats(-50, 50) | st.just(NAN), fill=st.nothing())
shares = arrays(float, (5, 7), elements=st.floats(0.01, 100), fill=st.nothing())


def test_the_papers_losses_given_default():
    assert loss_given_default(65, 75) == pytest.approx(0.1333, abs=5e-5)
    assert loss_given_default(10) == pytest.approx(0.9)


@pytest.mark.parametrize(
    ("loan", "loss_bp", "charges_bp"),
    [
        (MORTGAGE, 0.7 * 13.3333, [40, 28]),
        (replace(MORTGAGE, cost_of_capital=15), 0.7 * 13.3333, [60, 42]),
        (replace(MORTGAGE, ltv=80), 0.7 * 18.75, [40, 40]),
        (replace(MORTGAGE, ltv=60), 0, [40, 28]),
        (PERSONAL, 90, [80, 80]),
        (replace(PERSONAL, cost_of_capital=15), 90, [120, 120]),
    ],
)
def test_the_papers_costs_either_side_of_basel_ii(loan, loss_bp, charges_bp):
    parts = 100 * pd.DataFrame(decompose(5.0, Market(BASEL, 3.0, 1.0, arrears=1.0), loan))
    assert parts["capital_charge"].tolist() == pytest.approx(charges_bp)
    assert parts["expected_loss"].tolist() == pytest.approx([loss_bp] * 2, abs=1e-3)


def test_a_probability_of_default_stops_at_one():
    shocked = replace(PERSONAL, pd_multiplier=500)
    assert costs(ONE_MONTH, shocked)["expected_loss"] == pytest.approx(90)


def test_epsilon_is_the_ratio_of_write_off_rates_where_that_means_something():
    ratio = default_ratio(np.array([3, 3, -1, 0]), np.array([6, 0, 6, 6]))
    np.testing.assert_array_equal(ratio, [0.5, NAN, NAN, 0])


def test_a_schedule_replaces_the_standard_weights_from_its_first_date():
    years = pd.period_range("2006", "2009", freq="Y")
    bands = [(years[2], 60, 20), (years[2], 80, 30), (years[2], np.inf, 70), (years[3], 70, 25)]
    loan = replace(MORTGAGE, schedule=[WeightBand(*band) for band in bands])
    np.testing.assert_array_equal(risk_weights(years, loan), [50, 35, 30, NAN])
    np.testing.assert_array_equal(risk_weights(years, replace(loan, ltv=60)), [50, 35, 30, 25])
    np.testing.assert_array_equal(risk_weights(years, replace(loan, ltv=None)), [100, 100, 70, NAN])
    np.testing.assert_array_equal(risk_weights(years, replace(loan, risk_weight=9)), [9] * 4)


@given(rates, rates, markets, assumptions)
def test_components_sum_to_the_rate_and_funding_to_its_blend(rate, policy, market, loan):
    parts, retail = pd.DataFrame(decompose(rate, market, loan)), loan.retail_share / 100
    blend = (1 - retail) * (market.reference_rate + market.credit_spread)
    blend += retail * market.retail_rate + market.swap_cost
    blend += (loan.add_ons_bp + loan.funding_shift_bp) / 100
    assert parts["funding"].tolist() == pytest.approx(blend, abs=1e-9)
    assert sum(funding_parts(market, loan, policy).values()) == pytest.approx(blend, abs=1e-9)
    assert parts.eval("funding + expected_loss + capital_charge + residual").tolist() == (
        pytest.approx([rate] * 2, abs=1e-9)
    )
    assert parts.eval("operating_cost - fee_income + mark_up").tolist() == (
        pytest.approx(parts["residual"].tolist(), abs=1e-9)
    )


@given(markets, assumptions, arrays(float, 5, elements=st.floats(0, 1)))
def test_no_mix_of_assumptions_within_their_ranges_leaves_the_band(market, loan, mix):
    ranges = {
        "recovery": (loan.recovery - 10, loan.recovery + 10),
        "pd_scale": (0, 5),
        "risk_weight_shift": (-10, 10),
        "retail_share": (0, 100),
        "fee_income_bp": (0, 100),
    }
    lowest, highest = all_at_once(5.0, market, loan, ranges)
    inside = {
        name: low + x * (high - low)
        for (name, (low, high)), x in zip(ranges.items(), mix, strict=True)
    }
    singly = one_at_a_time(5.0, market, loan, ranges).values()
    for left in (mark_up(5.0, market, replace(loan, **inside)), *singly):
        assert (lowest - 1e-9 <= left).all()
        assert (left <= highest + 1e-9).all()


def test_break_even_values_are_the_closed_forms():
    # Funding is 4, expected loss 1.05 × 2/15 = 0.14 and capital 0.28, so 5 leaves 0.58.
    def solved(name, limits, rate=5.0):
        return break_even(rate, ONE_MONTH, MORTGAGE, name, limits)

    assert solved("funding_shift_bp", (-1e4, 1e4)) == pytest.approx(58)
    assert solved("cost_of_capital", (0, 100)) == pytest.approx(10 * 0.86 / 0.28)
    assert solved("pd_scale", (0, 20)) == pytest.approx(0.7 * 0.72 / 0.14)
    assert solved("recovery", (0, 100)) == pytest.approx(75 * (1 - 0.72 / 1.05))
    assert solved("ltv", (1, 200)) == pytest.approx(65 / (1 - 0.60 / 1.05))
    assert solved("ltv", (1, 200), rate=4.52) == pytest.approx(80)  # the risk weight jumps
    assert solved("cost_of_capital", (0, 100), rate=4.28) == pytest.approx(5)
    assert np.isnan(solved("pd_scale", (0, 20), rate=4.0))


@given(arrays(float, (3, 5), elements=rates, fill=st.nothing()), st.floats(0, 100))
def test_the_margins_parts_sum_to_interest_received_less_interest_paid(values, share):
    frame = pd.DataFrame(values, columns=["existing", "new", "policy", "deposit", "wholesale"])
    paid = (share * frame["deposit"] + (100 - share) * frame["wholesale"]) / 100
    margin = margin_parts(frame, share)["margin"]
    assert margin.tolist() == pytest.approx((frame["existing"] - paid).tolist(), abs=1e-9)


def test_the_margins_parts_by_hand():
    given = {"existing": 4, "new": 5, "policy": 2, "deposit": 1, "wholesale": 3.5}
    assert margin_parts(given, 80) == pytest.approx(
        {
            "endowment": 0.8,
            "back_book": -1,
            "new_lending_spread": 3,
            "wholesale_funding": -0.3,
            "margin": 2.5,
        }
    )


@given(st.lists(st.floats(-50, 50), min_size=1, max_size=20), st.integers(0, 3), st.booleans())
def test_quantiles_are_numpys_whoever_is_absent_and_with_equal_weights(values, absent, weighted):
    row = np.array([[NAN] * absent + values])
    levels = quantiles(row, np.full_like(row, 7.0) if weighted else None)[0]
    assert levels == pytest.approx(np.quantile(values, list(QUANTILES.values())), abs=1e-9)


@given(panels, st.none() | shares)
def test_quantiles_are_ordered(values, weights):
    levels = quantiles(values, weights)[~np.isnan(values).all(axis=1)]
    assert (np.diff(levels, axis=1) >= 0).all()


def test_weighted_quantiles_by_hand_and_against_numpy_in_a_large_sample():
    # Shares of 3/4 and 1/4 make 1.6 effective lenders. The median's slice, 3/16 to 13/16, is
    # nine tenths in the first.
    assert quantiles(np.array([[5.0, 1.0]]), np.array([[1.0, 3.0]]))[0, 3] == pytest.approx(1.4)
    rng = np.random.default_rng(1)
    values = rng.uniform(size=20_000)
    expected = np.quantile(values, [0.1, 0.5, 0.9], weights=values, method="inverted_cdf")
    assert quantiles(values[None], values[None])[0, [1, 3, 5]] == pytest.approx(expected, abs=1e-3)


def test_a_missing_weight_is_never_guessed():
    weights = np.array([[3, 1, 50], [3, NAN, 50]])
    values = np.array([[1, 5, NAN]] * 2)
    np.testing.assert_array_equal(mean(values, weights), [2, NAN])
    assert np.isnan(quantiles(values, weights)[1, 1:-1]).all()


def test_an_exit_is_told_from_repricing():
    values = np.array([[1, 2, 3, 9], [1, 2, 3, NAN], [2, 3, 4, NAN], [5, 6, 7, 7.2]])
    split = turnover(values, quantiles(values))
    assert (split.entered.tolist(), split.left.tolist()) == ([0, 0, 0, 1], [0, 1, 0, 0])
    np.testing.assert_allclose(split.composition[:, 3], [NAN, -0.5, 0, 0.5])
    np.testing.assert_allclose(split.repricing[:, 3], [NAN, 0, 1, 3])
    assert split.decisive(0.1).any(axis=1).tolist() == [False, True, False, False]
    assert balanced(~np.isnan(values)).tolist() == [True, True, True, False]


@given(panels, st.none() | shares)
def test_entry_and_exit_move_nothing_in_a_balanced_panel(values, weights):
    values = np.nan_to_num(values)
    assert not turnover(values, quantiles(values, weights), weights).composition[1:].any()


@given(panels, st.none() | shares, arrays(float, 5, elements=rates))
def test_a_cost_common_to_all_lenders_can_be_added_after_the_split(values, weights, common):
    values[2, :4] = values[3, 4:] = NAN  # Nobody stays from the third period to the fourth.
    moved = values + common[:, None]
    first = turnover(moved, quantiles(moved, weights), weights)
    after = turnover(values, quantiles(values, weights), weights).shifted(common)
    np.testing.assert_allclose(after.repricing, first.repricing, atol=1e-9)
    np.testing.assert_allclose(after.composition, first.composition, atol=1e-9)


def test_tukeys_fences_need_a_pack_and_a_real_gap():
    values = np.array([[1, 4, 5, 6, 9.1], [5, 5, 5, 5, 5.1], [5, 5, 9, NAN, NAN]])
    levels = quantiles(values)
    sides = outside_pack(values, levels[:, 2], levels[:, 4], 1.5)
    assert sides.tolist() == [[0, 0, 0, 0, 1], [0] * 5, [0] * 5]


def test_a_break_ends_a_run():
    flags = np.array([[True, True, False, True]]).T
    assert run_lengths(flags).ravel().tolist() == [1, 2, 0, 1]
