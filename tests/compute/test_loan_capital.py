import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from dashboard.compute.errors import InputError
from dashboard.compute.loans.capital import allocate
from dashboard.compute.loans.factors import Factors, checked_correlation
from dashboard.compute.loans.irb import corporate_capital, retail_capital
from dashboard.compute.loans.losses import Portfolio
from dashboard.compute.loans.portfolios import Exposures, Simulation, by_borrower, economic_capital
from dashboard.compute.loans.schedules import Runoff
from tests.loan_peers import book_of, exact_defaults, plain_simulation, sector_portfolio

ONE_FACTOR = Factors(np.array([0.45]), np.eye(1))


def run(portfolio, factors=ONE_FACTOR, seed=0, confidence=0.999, **options):
    return allocate(portfolio, factors, confidence, np.random.default_rng(seed), **options)


def portfolio_of(loss, pd, pool=False):
    loss, pd, pool = (np.array(x) for x in np.broadcast_arrays(loss, pd, pool))
    return Portfolio(loss.astype(float), pd, np.zeros(len(loss), int), pool)


def vasicek(pd, loading):
    return stats.norm.cdf((stats.norm.ppf(pd) + loading * 3.0902323) / np.sqrt(1 - loading**2))


def test_pools_on_one_factor_have_vasiceks_capital():
    pds = np.array([0.0003, 0.01, 0.2])
    found = run(portfolio_of([5, 3, 1], pds, pool=True))
    np.testing.assert_allclose(found.capital, vasicek(pds, 0.45) - pds, rtol=0.005)


@pytest.mark.parametrize("count", [1, 20, 200, 3000])
def test_identical_borrowers_lose_the_quantile_of_their_binomial_mixture(count):
    found = run(portfolio_of(np.ones(count), 0.01))
    assert found.value_at_risk == pytest.approx(exact_defaults(count, 0.01, 0.45), rel=0.02)


def test_a_small_concentrated_portfolio_on_three_factors_agrees_with_plain_simulation():
    portfolio, factors = sector_portfolio(25, 3, 1.0)
    portfolio.pool[0] = True
    losses, defaults = plain_simulation(portfolio, factors, 500_000, 10_000, seed=0)
    level, beyond = losses[5000], defaults[:5000].mean(axis=0)
    # Among so few borrowers, a loss of exactly v all but names who defaulted, so shares are defined
    # only over a band around v. The method's is 2%. The other checks here depend on no band.
    at_level = np.average(defaults, axis=0, weights=stats.norm.pdf(losses, level, 0.02 * level))
    found = run(portfolio, factors, confidence=0.99)
    assert found.value_at_risk == pytest.approx(level, rel=0.015)
    # A default rate from 1,000 trials has a standard error of at most 0.016.
    np.testing.assert_allclose(found.capital + portfolio.pd, at_level, atol=0.05)

    shortfall = run(portfolio, factors, confidence=0.99, by_shortfall=True).capital
    scale = (level - portfolio.loss @ portfolio.pd) / (portfolio.loss @ (beyond - portfolio.pd))
    np.testing.assert_allclose(shortfall, scale * (beyond - portfolio.pd), atol=0.02)
    for shares in (found.capital, shortfall):
        total = portfolio.loss @ (shares + portfolio.pd)
        assert total == pytest.approx(found.value_at_risk, rel=1e-12)


def test_a_granular_book_has_no_negative_part_and_its_errors_match_the_scatter_of_seeds():
    portfolio, factors = sector_portfolio(5000, 13, 1.2)
    runs = [run(portfolio, factors, seed, trials=512) for seed in range(20)]
    assert min(found.capital.min() for found in runs) > 0
    scatter = np.std([found.value_at_risk for found in runs], ddof=1)
    assert 0.6 < np.mean([found.error for found in runs]) / scatter < 1.6
    scatters = np.std([found.capital for found in runs], axis=0, ddof=1)
    assert 0.6 < np.median(np.mean([found.errors for found in runs], axis=0) / scatters) < 1.6


def test_a_slump_in_one_unrelated_sector_is_not_missed():
    portfolio = Portfolio(
        np.array([1.0, 0.45]), np.array([0.05, 0.002]), np.arange(2), np.ones(2, bool)
    )
    factors = Factors(np.array([0.3, 0.95]), np.eye(2))
    state = np.linspace(-7, 7, 14001)
    second = 0.45 * stats.norm.cdf((stats.norm.ppf(0.002) + 0.95 * state) / np.sqrt(1 - 0.95**2))

    def tail(loss):
        needed = np.sqrt(1 - 0.3**2) * stats.norm.ppf(np.clip(loss - second, 0, 1))
        return stats.norm.sf((needed - stats.norm.ppf(0.05)) / 0.3) @ stats.norm.pdf(state) / 1000

    exact = optimize.brentq(lambda loss: tail(loss) - 0.001, 0.1, 0.9)
    for seed in range(3):
        assert run(portfolio, factors, seed).value_at_risk == pytest.approx(exact, rel=0.02)


def test_unrelated_sectors_beside_household_pools_get_steady_and_positive_capital():
    firms, _ = sector_portfolio(2000, 5, 1.0)
    portfolio = Portfolio(
        np.append(firms.loss, [firms.loss.sum()] * 2),
        np.append(firms.pd, [0.02, 0.02]),
        np.append(firms.sector, [5, 6]),
        np.append(firms.pool, [True, True]),
    )
    runs = [run(portfolio, Factors(np.full(7, 0.4), np.eye(7)), seed) for seed in range(4)]
    capital = [found.value_at_risk - portfolio.loss @ portfolio.pd for found in runs]
    assert np.ptp(capital) < 0.02 * np.mean(capital)
    assert min(found.capital.min() for found in runs) > 0
    # The two pools are alike, so their capital must be.
    assert np.mean([found.capital[-1] / found.capital[-2] for found in runs]) == pytest.approx(
        1, abs=0.03
    )


def test_one_dominant_borrower_does_not_hide_the_capital_of_the_rest():
    portfolio = portfolio_of([1.0, 1.0], [0.5, 0.01], pool=[False, True])
    losses, _ = plain_simulation(portfolio, ONE_FACTOR, 1_000_000, 1001, seed=0)
    assert run(portfolio).capital[1] == pytest.approx(losses[-1] - 1.01, rel=0.03)


def test_a_huge_safe_loan_has_a_negative_part_but_not_by_shortfall():
    portfolio = portfolio_of([5000, *[1] * 1000], [0.0002, *[0.01] * 1000])
    assert run(portfolio).capital[0] == pytest.approx(-0.0002, rel=0.02)
    assert run(portfolio, by_shortfall=True).capital.min() > 0


def test_a_portfolio_that_cannot_lose_needs_no_capital():
    assert run(portfolio_of([1, 0], [0, 0.1])).value_at_risk == 0
    assert run(portfolio_of([1], 0.0001)).value_at_risk == pytest.approx(0, abs=1e-6)


def exposures(count, **columns):
    usual = {"bank": 0, "month": 590, "borrower": np.arange(count), "sector": 0, "amount": 1.0}
    usual |= {"pd": 0.01, "lgd": 0.5, "pool": False}
    return Exposures(**{key: np.resize(value, count) for key, value in (usual | columns).items()})


def test_loans_to_one_borrower_default_together():
    runoff = Runoff.of(book_of(100).contracts)
    together = economic_capital(exposures(100, borrower=7), runoff, None, Simulation(ONE_FACTOR))
    np.testing.assert_allclose(together.share, 0.5 * 0.99, rtol=1e-4)
    assert together.portfolios["var"][0] == pytest.approx(50, rel=1e-4)


def test_a_borrowers_pd_by_hand_keeps_the_expected_loss_of_its_loans():
    loans = exposures(3, borrower=[7, 7, 8], amount=[60, 20, 10], pd=[0.01, 0.05, 0.2])
    portfolio, borrower = by_borrower(loans)
    assert (portfolio.loss.tolist(), borrower.tolist()) == ([40, 5], [0, 0, 1])
    assert portfolio.pd == pytest.approx([(0.3 + 0.5) / 40, 0.2])


def test_a_portfolio_is_the_stock_where_given_and_else_the_loans_still_owed():
    start = np.array(["2019-03-15", "2019-03-15", "2019-06-15"], "datetime64[D]").astype(int)
    book = book_of(3, start=start, years=[0.25, 1, 1], per_year=12.0, repayment=2)
    new, runoff = exposures(3, month=[590, 590, 593], amount=100.0), Runoff.of(book.contracts)
    own = economic_capital(new, runoff, None, Simulation(ONE_FACTOR)).portfolios
    assert own["exposure"].tolist() == [200, 175]
    assert own["new_capital"][0] == pytest.approx(own["capital"][0])

    stock = replace(exposures(1, month=593, amount=1e6), pool=np.array([True]))
    found = economic_capital(new, runoff, stock, Simulation(ONE_FACTOR))
    assert found.portfolios["exposure"].tolist() == [200, 1_000_100]
    assert found.portfolios["from_stock"].tolist() == [False, True]
    assert found.share[2] == pytest.approx(0.5 * (vasicek(0.01, 0.45) - 0.01), rel=0.01)


@pytest.mark.parametrize(
    ("trials", "correlation", "at_once"), [(32768, 1, 4), (2048, 0, 4), (2048, 1, 6)]
)
def test_only_a_few_large_simulations_hold_memory_at_once(
    monkeypatch, trials, correlation, at_once
):
    """Unrelated sectors make a simulation large, since they take eight times the trials."""
    entered, go = threading.Semaphore(0), threading.Event()

    def waiting(*_):
        entered.release()
        go.wait()
        raise InterruptedError

    monkeypatch.setattr("dashboard.compute.loans.capital._pilot", waiting)
    portfolio = Portfolio(np.ones(2), np.full(2, 0.01), np.arange(2), np.ones(2, bool))
    factors = Factors(np.full(2, 0.4), np.array([[1, correlation], [correlation, 1.0]]))
    with ThreadPoolExecutor(6) as pool:
        for _ in range(6):
            pool.submit(run, portfolio, factors, trials=trials)
        inside = [entered.acquire(timeout=20 if n < at_once else 0.1) for n in range(6)]
        go.set()
    assert sum(inside) == at_once


def test_irb_gives_the_basel_committees_illustrative_risk_weights():
    """Basel II (June 2006), Annex 5: an LGD of 45% and a maturity of 2.5 years."""
    pd, lgd = np.array([0.0005, 0.001, 0.01, 0.025]), np.full(4, 0.45)
    corporate = 1250 * corporate_capital(pd, lgd, np.full(4, 2.5))
    np.testing.assert_allclose(corporate, [19.65, 29.65, 92.32, 122.16], atol=0.011)
    retail = 1250 * retail_capital(pd, lgd)
    np.testing.assert_allclose(retail, [6.63, 11.16, 45.77, 60.90], atol=0.011)


def test_irb_floors_the_pd_and_counts_maturity_from_one_to_five_years():
    floored = np.array(0.0001), np.array(0.45)
    assert 1250 * corporate_capital(*floored, np.array(2.5)) == pytest.approx(19.65, abs=0.011)
    assert 1250 * retail_capital(*floored) == pytest.approx(6.63, abs=0.011)
    # At a PD of 1% the slope b is 0.13749, and the weight at 2.5 years is 92.32.
    weights = 1250 * corporate_capital(np.array(0.01), np.array(0.45), np.array([0.1, 1, 5, 30]))
    expected = 92.32 * (1 + 0.13749 * np.array([-1.5, -1.5, 2.5, 2.5]))
    np.testing.assert_allclose(weights, expected, atol=0.011)


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        ([[1, 0.5, 0], [0.4, 1, 0], [0, 0, 1]], "not symmetric: A with B"),
        ([[1, 0, 0], [0, 0.9, 0], [0, 0, 1]], "B with B is 0.9"),
        ([[1, 0, 50], [0, 1, 0], [50, 0, 1]], "A with C is 50, outside"),
        ([[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]], "not positive semi-definite"),
    ],
)
def test_an_invalid_correlation_matrix_is_refused_with_its_cause(matrix, cause):
    with pytest.raises(InputError, match=cause):
        checked_correlation(np.array(matrix, float), "ABC")


@settings(max_examples=20)
@given(
    borrowers=st.lists(
        st.tuples(
            st.sampled_from([0, 1e-3, 1, 7, 1e3, 1e9]),
            st.sampled_from([0, 1e-7, 0.0004, 0.02, 0.6, 0.99]),
            st.integers(0, 1),
            st.booleans(),
        ),
        min_size=1,
        max_size=8,
    ),
    loading=st.sampled_from([0, 0.4, 0.95]),
    correlation=st.sampled_from([-1, 0, 1]),
    by_shortfall=st.booleans(),
)
def test_any_portfolio_has_a_possible_loss_that_its_parts_add_up_to(
    borrowers, loading, correlation, by_shortfall
):
    loss, *others = map(np.array, zip(*borrowers, strict=True))
    portfolio = Portfolio(loss.astype(float), *others)
    factors = Factors(np.full(2, loading), np.array([[1, correlation], [correlation, 1.0]]))
    found = run(portfolio, factors, trials=256, by_shortfall=by_shortfall)
    assert 0 <= found.value_at_risk <= loss.sum() * (1 + 1e-9)
    total = loss @ (found.capital + portfolio.pd)
    assert total == pytest.approx(found.value_at_risk, abs=1e-6 * loss.sum())
    assert np.isfinite([found.error, *found.errors]).all()
