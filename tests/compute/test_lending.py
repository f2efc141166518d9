import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard.compute.dispersion import QUANTILES, fan
from dashboard.reports.lending_costs import CostSettings


@pytest.mark.parametrize(
    ("settings", "loss_bp", "charges_bp"),
    [
        ({}, 0.7 * 13.3333, [40, 28]),
        ({"cost_of_capital": 15}, 0.7 * 13.3333, [60, 42]),
        ({"ltv": 80}, 0.7 * 18.75, [40, 40]),
        ({"ltv": 60}, 0, [40, 28]),
        ({"product": "unsecured"}, 90, [80, 80]),
        ({"product": "unsecured", "cost_of_capital": 15}, 90, [120, 120]),
    ],
)
def test_the_papers_costs_either_side_of_basel_ii(settings, loss_bp, charges_bp):
    arrears = pd.DataFrame({"arrears": 1.0}, pd.period_range("2006-12", "2007-01", freq="M"))
    costs = 100 * CostSettings(**settings).risk_costs(arrears)
    assert costs["capital_charge"].tolist() == pytest.approx(charges_bp)
    assert costs["expected_loss"].tolist() == pytest.approx([loss_bp] * 2, abs=1e-3)


@given(st.lists(st.floats(-50, 50), min_size=1, max_size=20), st.integers(0, 3))
def test_quantiles_are_numpys_whoever_is_absent(values, absent):
    row = fan(pd.DataFrame([[np.nan] * absent + values])).iloc[0]
    assert row["lenders"] == len(values)
    expected = np.quantile(values, list(QUANTILES.values()))
    assert row[list(QUANTILES)].tolist() == pytest.approx(expected, abs=1e-9)


def test_the_mean_is_weighted_and_never_guesses_a_weight():
    weights = pd.DataFrame([[3, 1, 50], [3, np.nan, 50]])
    means = fan(pd.DataFrame([[1, 5, np.nan]] * 2), weights)["mean"]
    assert means[0] == 2
    assert np.isnan(means[1])
