"""Dermine (2013) against closed forms, a numerical optimiser and the paper's own example."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import brentq, minimize

from dashboard.compute.errors import InputError
from dashboard.compute.ftp.asset_risk import Funding
from dashboard.compute.ftp.buffer import Buffer, economic_profit
from dashboard.compute.ftp.curve import Curve
from dashboard.compute.ftp.layers import Position
from dashboard.compute.ftp.matched import ladder, split_margin
from dashboard.compute.ftp.own_credit import RiskyBank
from dashboard.compute.ftp.separation import Lines
from dashboard.compute.ftp.sticky import Sticky, effective_maturity, estimate_persistence, run_off

PAR = Curve((0.25, 1, 2, 10), (0.03, 0.032, 0.036, 0.045))
ZERO = Curve(PAR.years, PAR.rates, "zero")
LINES = Lines(0.07, 0.0002, 0.01, 0.00025)
rates, shares, amounts = st.floats(-0.01, 0.2), st.floats(0, 1), st.floats(0, 1000)


@given(st.floats(0.01, 40))
def test_a_bullet_costs_the_swap_rate_of_its_maturity(years):
    assert ladder(PAR, years).price == approx(np.interp(years, PAR.years, PAR.rates))


@pytest.mark.parametrize("per_year", [1, 12])
def test_an_amortising_loan_at_its_price_is_worth_par(per_year):
    count = 8 * per_year
    times = np.arange(1, count + 1) / per_year
    discount = (1 + np.interp(times, ZERO.years, ZERO.rates)) ** -times

    def annuity(rate):
        return rate / per_year / (1 - (1 + rate / per_year) ** -count)

    def linear(rate):
        return 1 / count + rate / per_year * (1 - np.arange(count) / count)

    for flows in (annuity, linear):
        expected = brentq(lambda r, flows=flows: (flows(r) * discount).sum() - 1, 0.001, 0.2)
        assert ladder(ZERO, 8, flows.__name__, per_year).price == approx(expected, abs=1e-10)


def test_a_loan_that_resets_costs_the_rate_to_its_reset():
    assert ladder(PAR, 10).until(0.25).price == approx(0.03)
    assert ladder(PAR, 10).until(2).price == approx(0.036)


def test_rates_that_no_market_could_have_are_refused():
    with pytest.raises(InputError, match="worth nothing"):
        Curve((1, 30), (0.01, 0.6)).discount(30)


@given(amounts, amounts, st.tuples(*[rates] * 5))
def test_the_margin_split_sums_to_net_interest_income(loans, deposits, five):
    loan, deposit, market, charged, credited = five
    split = split_margin(
        loans=loans,
        loan_rate=loan,
        loan_price=charged,
        deposits=deposits,
        deposit_rate=deposit,
        deposit_price=credited,
        interbank_rate=market,
    )
    income = loans * loan - deposits * deposit + (deposits - loans) * market
    assert split.lending + split.deposit_taking + split.treasury == approx(income, abs=1e-9)
    assert split.whole == approx(income, abs=1e-9)


@pytest.mark.parametrize("cap", [None, 0.05, 0.8, 1, 1.3, 5])
@pytest.mark.parametrize("market", [0.005, 0.03, 0.05, 0.08])
def test_the_optimum_agrees_with_a_numerical_optimiser(market, cap):
    def loss(volumes):
        loans, deposits = volumes
        income, cost = 7 * loans - 0.01 * loans**2, deposits + 0.0125 * deposits**2
        return cost + 100 * market * (loans - deposits) - income

    limits = [{"type": "ineq", "fun": lambda v: cap * v[1] - v[0]}] if cap else []
    found = minimize(
        loss, [1, 50], method="SLSQP", bounds=[(0, None)] * 2, constraints=limits, tol=1e-13
    )
    best = LINES.optimum(market, market, cap)
    assert [best.loans, best.deposits] == approx(found.x, abs=1e-3)
    assert best.profit == approx(-found.fun / 100, abs=1e-8)


def test_shut_out_of_the_market_there_is_one_price_where_the_lines_cross():
    best = LINES.optimum(0.03, 0.03, cap=1)
    assert best.loan_price == best.deposit_price == approx(0.07 - 0.0002 * 0.06 / 0.00045)


def test_the_rule_of_thumb_by_hand():
    assert effective_maturity(0.8, 5, 0.25) == approx(4.05)


def test_two_periods_give_the_papers_formula():
    prices = Sticky(np.array([0.03, 0.05]), 0.8).prices(0.01)
    assert prices == approx([0.03, 0.03 + 0.8 * (0.05 - 0.01) / 1.05])


@given(rates, rates)
def test_footnote_7_a_fixed_rate_and_full_persistence_break_even_at_the_par_rate(first, second):
    one, two = 1 / (1 + first), 1 / (1 + first) / (1 + second)
    par = (1 - two) / (one + two)
    deposit = Sticky(np.array([first, second]), persistence=1)
    assert deposit.break_even_rates()[-1] == approx(par)
    assert deposit.prices(par)[-1] == approx(par)


@given(shares, shares)
def test_many_periods_value_the_margins_on_what_is_left(persistence, pass_through):
    market = PAR.forwards(10)
    deposit = Sticky(market, persistence, pass_through)
    value = 0.0
    for rate in market[:0:-1]:
        margin = rate - 0.01 - pass_through * (rate - market[0])
        value = persistence * (margin + value) / (1 + rate)
    assert deposit.prices(0.01)[-1] == approx(market[0] + value)
    fixed = Sticky(market, persistence)
    assert fixed.break_even_rates()[-1] == approx(run_off(PAR, persistence, 10).price)


@pytest.mark.parametrize(("per_year", "truth"), [(4, 0.6), (12, 0.5), (1, 0.7)])
def test_known_persistence_is_recovered_from_simulated_balances(per_year, truth):
    rng, count = np.random.default_rng(3), 30 * max(per_year, 2)
    gaps = rng.normal(0, 0.01, (count + 100, 300))
    for t in range(1, len(gaps)):
        gaps[t] += truth ** (1 / per_year) * gaps[t - 1]
    balances = 50 * np.exp(gaps[100:].T + 0.004 * np.arange(count))
    fits = [estimate_persistence(x, per_year) for x in balances]
    assert np.mean([fit.persistence for fit in fits]) == approx(truth, abs=0.03)
    assert 0.88 < np.mean([fit.lower < truth < fit.upper for fit in fits]) < 0.99


@pytest.mark.parametrize(
    ("balances", "cause"),
    [(np.ones(8), "at least 12"), (np.arange(20.0), "zero or negative"), (np.ones(20), "trend")],
)
def test_balances_that_say_nothing_are_refused(balances, cause):
    with pytest.raises(InputError, match=cause):
        estimate_persistence(balances, 4)


@given(st.tuples(*[amounts] * 3), st.tuples(*[rates] * 6), shares, shares)
def test_the_buffers_split_sums_to_profit_from_the_income_statement(funds, six, alpha, beta):
    (deposits, interbank, equity), (loan, deposit, market, bond, debt, hurdle) = funds, six
    loans, bonds = sum(funds), alpha * deposits + beta * interbank
    income = loan * loans + bond * bonds
    direct = income - deposit * deposits - market * interbank - debt * bonds - hurdle * equity
    split = economic_profit(
        Buffer(alpha, beta, debt - bond),
        interbank_rate=market,
        loans=loans,
        loan_rate=loan,
        deposits=deposits,
        deposit_rate=deposit,
        equity=equity,
        cost_of_equity=hurdle,
    )
    assert split.from_loans + split.from_deposits + split.from_equity == approx(direct, abs=1e-9)
    assert (split.whole, split.size) == approx((direct, bonds), abs=1e-9)


def test_the_papers_safe_loan_is_rejected_by_one_approach_and_accepted_by_the_other():
    bank = Funding(equity=0.02, cost_of_debt=0.056, cost_of_equity=0.1, tax_rate=0.4)
    assert 100 * bank.foundation_profit(0.055) == approx(-0.1928)
    assert 100 * bank.advanced_profit(0.055, 0.05) == approx(0.26)
    assert bank.advanced_profit(0.055, bank.break_even_risk(0.055)) == approx(0)
    assert bank.advanced_profit(bank.advanced_hurdle(0.05), 0.05) == approx(0)
    assert bank.foundation_profit(bank.foundation_hurdle) == approx(0)


@given(st.floats(0.01, 1), shares, st.floats(0, 0.99), rates, rates, rates)
def test_both_approaches_to_own_default_give_one_decision(p, share, equity, debt, hurdle, asset):
    bank = RiskyBank(p, share * ((1 - equity) * (1 + debt)), equity, debt, hurdle)
    conditional = asset - bank.conditional_cost
    unconditional = bank.expected_return(asset) - bank.unconditional_cost
    to_shareholders = p * (1 + asset - (1 - equity) * (1 + debt)) - equity * (1 + hurdle)
    assert unconditional == approx(to_shareholders, abs=1e-12)
    assert bank.expected_return(bank.conditional_cost) == approx(bank.unconditional_cost)
    assume(abs(conditional) > 1e-9)
    assert (conditional > 0) == (unconditional > 0)


def test_no_cost_is_counted_twice():
    spreads = Curve((1, 5), (0.009, 0.013))
    bank = Position(Buffer(0.1, 0.4, 0.01), spreads, credit_spread=0.005)
    short, long = ladder(PAR, 1), ladder(PAR, 5)
    assert bank.add_ons("loan", short).total == approx(0.005 + 0.4 * 0.01)
    assert bank.add_ons("deposit", short).total == approx(0.005 + 0.3 * 0.01)
    # A long loan costs what the bank's own bonds cost, and no more.
    assert bank.add_ons("loan", long).total == approx(0.013)
    # Shut out of the market, with no buffer, the lines alone set the price.
    for spread in (0, 0.005, 0.01):
        shut = Position(credit_spread=spread).rationed(LINES, 1, 0.03, short, short)
        assert 0.03 + shut.add_ons("loan", long).total == approx(0.07 - 0.0002 * 0.06 / 0.00045)
