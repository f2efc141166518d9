"""Regimes and the back-test, on synthetic rates whose break is known."""

import numpy as np
import pandas as pd
import pytest

from dashboard.compute.pass_through import back_test, fit_error_correction, latest_regime, simulate


def market(seed, shares):
    """The lending rate settles at 3 plus each month's share of HIBOR."""
    rng, months = np.random.default_rng(seed), len(shares)
    libor = 4 + rng.normal(0, 0.2, months).cumsum()
    hibor, rate = libor + rng.normal(0, 0.15, months), np.full(months, 3 + shares[0] * libor[0])
    for t in range(1, months):
        pull = 0.2 * (3 + shares[t] * hibor[t - 1] - rate[t - 1])
        rate[t] = rate[t - 1] + pull + shares[t] * (libor[t] - libor[t - 1]) + rng.normal(0, 0.04)
    index = pd.period_range("2000-01", periods=months, freq="M")
    return pd.DataFrame({"lending_rate": rate, "hibor": hibor, "libor": libor}, index)


def calm(rates):
    return pd.Series(False, rates.index)


def regime_of(rates):
    return latest_regime(rates["lending_rate"], rates["hibor"], rates["libor"], calm(rates))


@pytest.mark.parametrize("seed", range(5))
def test_the_last_break_is_found_and_none_is_made_up(seed):
    assert regime_of(market(seed, [0.8] * 300)) is None
    rates = market(seed, [0.3] * 100 + [0.9] * 110 + [0.4] * 90)
    found = regime_of(rates)
    assert found.cause == "break"
    assert abs(found.start.ordinal - rates.index[210].ordinal) <= 3


def test_a_long_standstill_ends_a_regime_once_there_is_enough_after_it():
    rates = market(0, [0.8] * 240)
    rates.iloc[80:160, 0] = rates.iloc[160, 0]
    assert (regime_of(rates).start, regime_of(rates).cause) == (rates.index[160], "standstill")
    assert regime_of(rates.iloc[:180]) is None


@pytest.mark.parametrize("two_step", [False, True])
def test_a_back_test_uses_the_pages_model_and_nothing_after_its_origin(two_step):
    def run(rates):
        rng = np.random.default_rng(0)
        return back_test(rates, calm(rates), {"lending_rate": 2}, 6, rng, two_step=two_step)

    rates = market(1, [0.8] * 90)
    test, past, ahead = run(rates), rates.iloc[:-6], rates.iloc[-7:]
    model = fit_error_correction(*(past[x] for x in past), calm(past), 2, two_step)
    drivers = ahead["libor"].to_numpy(), (ahead["hibor"] - ahead["libor"]).to_numpy()
    central = simulate(model, past["lending_rate"].to_numpy(), *drivers)[-1]
    assert test.origins[-1] == past.index[-1]
    assert test.simulated["lending_rate"][:, -1].mean() == pytest.approx(central, abs=0.012)

    rates.iloc[-6:, 0] += 1
    moved = run(rates)
    assert np.array_equal(moved.simulated["lending_rate"], test.simulated["lending_rate"])
    assert moved.actual["lending_rate"][-1] == test.actual["lending_rate"][-1] + 1
