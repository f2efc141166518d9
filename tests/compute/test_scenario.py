import numpy as np

from dashboard.compute.scenario import deepest_fall, worst_year


def test_the_deepest_fall_by_hand_keeps_within_its_quarters():
    values = np.array([0, -3, 5, 4, 3, -1.0])
    assert [deepest_fall(values, quarters) for quarters in (1, 2, 3)] == [4, 3, 2]


def test_the_worst_year_is_the_last_of_equals_and_no_longer_than_the_horizon():
    assert worst_year(np.array([0, 1, 2, 2, 1, 0, 0.0])) == slice(1, 5)
    assert worst_year(np.zeros(6)) == slice(2, 6)
    assert worst_year(np.ones(2)) == slice(0, 2)
