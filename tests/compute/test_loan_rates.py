from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard.compute.errors import InputError
from dashboard.compute.loans.curves import Curves, checked_transitions, later_survival
from dashboard.compute.loans.rates import break_even_rates, cash_flows, loan_rates
from dashboard.compute.loans.schedules import Runoff
from tests.loan_peers import book_of, mixed_book, rates_by_root_finder

MATRIX = np.array([[0.9, 0.09, 0.01], [0.2, 0.7, 0.1], [0, 0, 1]])


def day(text):
    return int(np.datetime64(text, "D").astype(int))


def stacked(rates):
    return np.column_stack([rates.net_interest, rates.expected_loss, rates.average_maturity])


def agrees(book, survival=None):
    ours = stacked(loan_rates(book))
    peer = [rates_by_root_finder(book, row, survival) for row in range(len(ours))]
    np.testing.assert_allclose(ours, peer, atol=1e-9)


def test_a_one_year_bullet_loses_its_rate_and_principal_times_pd_times_lgd():
    rates = loan_rates(book_of(1, rate=0.05, pd=0.02, lgd=0.4))
    assert rates.net_interest[0] == pytest.approx(0.05 + 0.001)
    assert rates.expected_loss[0] == pytest.approx(1.05 * 0.02 * 0.4)


def test_loans_of_every_kind_agree_with_a_root_finder():
    agrees(mixed_book(300))


def test_dated_loans_from_a_day_to_fifty_years_agree_with_a_root_finder():
    draw, count = np.random.default_rng(1), 120
    days = np.rint(np.exp(draw.uniform(0, np.log(18262), count)))
    days[:2] = 1, 18262
    agrees(
        book_of(
            count,
            dated=True,
            years=days / 365,
            start=day("2019-12-20") + draw.integers(80, size=count),
            per_year=draw.choice([0.0, 0.5, 1, 4, 12, 26, 52], count),
            repayment=draw.integers(3, size=count),
            floating=draw.random(count) < 0.4,
        )
    )


@given(
    months=st.floats(0.1, 600),
    per_year=st.sampled_from([0.0, 1, 3, 12, 52]),
    repayment=st.integers(0, 2),
    rate=st.floats(-0.01, 0.45),
    pd=st.floats(0, 0.8),
    lgd=st.floats(0, 1),
)
def test_both_equations_hold_for_any_loan(months, per_year, repayment, rate, pd, lgd):
    book = book_of(
        1, years=months / 12, per_year=per_year, repayment=repayment, rate=rate, pd=pd, lgd=lgd
    )
    rates, (flows, losses) = loan_rates(book), cash_flows(book)
    base = 1 + book.funding_curves.at(flows.years, book.funding) + rates.net_interest
    assert (flows.cash / base**flows.years).sum() == pytest.approx(1)
    if np.isnan(rates.expected_loss[0]):  # only when next to nothing is expected back
        assert (flows.cash - losses).sum() < 1e-6
    else:
        expected = (flows.cash - losses) / (base - rates.expected_loss) ** flows.years
        assert expected.sum() == pytest.approx(1, abs=1e-4 * max(1, np.abs(expected).max()))
        assert rates.expected_loss[0] > -1e-10


def test_a_broken_period_runs_to_maturity_and_month_ends_stay_in_their_month():
    start = day("2020-01-31")
    book = book_of(1, dated=True, start=start, years=(day("2020-04-10") - start) / 365, per_year=12)
    flows, _ = cash_flows(book)
    assert (flows.years[:, 0] * 365).round().tolist() == [29, 60, 70]
    np.testing.assert_allclose(flows.cash[:, 0], np.array([29, 31, 10]) * 0.03 / 365 + [0, 0, 1])


def test_a_floating_loan_with_no_spread_earns_nothing_over_its_own_curve():
    book = book_of(3, years=7.0, per_year=4.0, repayment=[0, 1, 2], floating=True, rate=0.0)
    np.testing.assert_allclose(loan_rates(book).net_interest, 0, atol=1e-12)
    dearer = replace(book, funding_curves=book.funding_curves.shifted(0.005))
    np.testing.assert_allclose(loan_rates(dearer).net_interest, -0.005)


def test_each_loan_is_discounted_on_its_own_curve():
    curves = Curves([np.array([1.0]), np.array([0.5, 2])], [np.array([0.01]), np.array([0, 0.03])])
    book = replace(book_of(2), funding_curves=curves, funding=np.array([1, 0]))
    np.testing.assert_allclose(loan_rates(book).net_interest, [0.02, 0.02])


def test_later_years_default_at_the_rates_of_the_matrix_powers():
    def survival(years):
        alive = [1 - np.linalg.matrix_power(MATRIX, n)[1, 2] for n in range(1, 12)]
        return np.exp(np.interp(years, range(12), np.log([1, *(0.97 * np.divide(alive, 0.9))])))

    book = book_of(3, years=[0.5, 3.5, 10], per_year=4.0, repayment=[0, 1, 2], pd=0.03)
    agrees(replace(book, survival_curves=later_survival(MATRIX), rating=np.ones(3, int)), survival)


def test_a_stress_scales_the_later_years_default_rates_by_hand():
    # Of the second rating, 90% survive a year and 0.2 × 0.01 + 0.7 × 0.1 default in the next.
    logs = later_survival(MATRIX, 2).at(np.array([1.0, 2.0]), np.ones(2, int))
    assert np.exp(logs) == pytest.approx([1, 1 - 2 * 0.072 / 0.9])


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([[90, 5], [0, 100]], "row of A sums to 95"),
        ([[101, -1], [0, 100]], "from A to D is negative"),
        ([[90, 10], [50, 50]], "must be default"),
    ],
)
def test_an_invalid_transition_matrix_is_refused_with_its_cause(rows, cause):
    with pytest.raises(InputError, match=cause):
        checked_transitions(np.array(rows, float), ["A", "D"])


def test_at_its_break_even_rate_a_loan_has_no_excess_return():
    book, kept, charge = mixed_book(60, seed=2), np.full(60, 0.8), np.full(60, 0.004)
    kept[0] = 0
    found = break_even_rates(book, loan_rates(book), kept, charge)
    assert np.isnan(found[0])
    repriced = replace(book, contracts=replace(book.contracts, rate=found))
    for row in range(1, 60):
        interest, loss, _ = rates_by_root_finder(repriced, row)
        assert 0.8 * interest - loss - 0.004 == pytest.approx(0, abs=1e-8)


def test_the_balance_of_earlier_loans_follows_their_schedules():
    book = book_of(3, years=2.0, per_year=4.0, repayment=[0, 1, 2], rate=0.08)
    runoff = Runoff.of(book.contracts)
    payment = 0.02 / (1 - 1.02**-8)
    annuity = (1.02 - payment) * 1.02 - payment
    seven_months_on = runoff.share(np.arange(3), runoff.first_month[0] + 7)
    np.testing.assert_allclose(seven_months_on, [1, annuity, 0.75])
    assert (runoff.last_month - runoff.first_month).tolist() == [24] * 3
