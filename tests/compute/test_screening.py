"""Faults planted in simulated data are found, and clean data raises few alarms."""

import pandas as pd
import pytest

from dashboard.compute.diagnostics import exclusion
from dashboard.compute.var import screening
from dashboard.compute.var.estimate import fit_var
from tests.simulated_var import sample

DATE = pd.Period("2005Q2")


def test_an_outlier_is_dated_and_is_no_jump():
    data = sample(130, 0)
    data.loc[DATE, "gap"] -= 9
    found = screening.largest_outlier(fit_var(data, 1))
    assert (found.when, found.series) == (DATE, 1)
    assert screening.largest_outlier(fit_var(data, 1, [DATE, DATE + 1])) is None
    assert screening.level_jumps(data) == []


def test_an_outlier_taints_the_periods_that_lag_it_only_if_the_series_springs_back():
    spike, step, outlier = sample(130, 0), sample(130, 0), screening.Event(DATE, 1, 9)
    spike.loc[DATE, "gap"] -= 9
    step.loc[DATE:, "gap"] -= 9
    assert screening.tainted_periods(fit_var(spike, 2), outlier) == [DATE, DATE + 1, DATE + 2]
    assert screening.tainted_periods(fit_var(step, 2), outlier) == [DATE]


def test_a_step_is_a_jump():
    data = sample(130, 0)
    data.loc[DATE:, "inflation"] += 6
    [found] = screening.level_jumps(data)
    assert (found.when, found.series, found.size) == (DATE, 2, pytest.approx(6, abs=1))


def test_a_shift_is_dated_by_the_f_test_of_a_refit():
    data = sample(130, 0)
    data.loc[DATE:, "write_offs"] += 0.8
    found = screening.largest_shift(fit_var(data, 1))
    assert (found.when, found.series) == (DATE, 0)
    refit = fit_var(data, 1, shifts=[DATE])
    tested = exclusion(refit.regression, "write_offs", [f"shift_{DATE}"])
    assert found.size == pytest.approx(tested.statistic)
    assert screening.largest_shift(refit) is None


@pytest.mark.parametrize("quarters", [45, 130])
def test_clean_samples_seldom_raise_an_alarm(quarters):
    fits = [fit_var(sample(quarters, seed), 1) for seed in range(50)]
    alarms = [
        screening.largest_outlier(x) or screening.largest_shift(x) or screening.level_jumps(x.data)
        for x in fits
    ]
    assert sum(map(bool, alarms)) <= 2


def test_the_worst_swing_keeps_within_its_length():
    series = pd.Series([0, 1, 2, 3, 4, 5, 1, 0, 4, 3.0])
    assert list(screening.worst_swing(series, 9).index) == [0, 1, 2, 3, 4, 5]
    assert list(screening.worst_swing(series, 3).index) == [7, 8]
