"""Balloons and grace periods, against the textbook's level payment."""

import numpy as np
import pytest

from dashboard.compute.loans.curves import Curves
from dashboard.compute.loans.schedules import ANNUITY, Contracts, Runoff, payment_counts, schedule


def test_an_annuity_with_a_balloon_after_a_grace_period():
    months, grace, balloon = np.array([60, 48, 6]), np.array([12, 0, 9]), np.array([0.3, 0.5, 0])
    same = [np.full(3, x) for x in (0, False, 12, ANNUITY, 0.06, False, 0)]
    loans = Contracts(same[0], months / 12, *same[1:], balloon, grace / 12)
    flows = schedule(loans, payment_counts(loans), Curves.single([1], [0]))
    for loan, (count, waiting, last) in enumerate(zip(months, [12, 0, 5], balloon, strict=True)):
        discount = 1.005 ** (waiting - count)
        level = 0.005 * (1 - last * discount) / (1 - discount)
        expected = [0.005] * waiting + [level] * (count - waiting - 1) + [level + last]
        assert flows.cash[:, loan] == pytest.approx(expected + [0] * (60 - count))
    owed = (flows.exposure - flows.cash)[:, :2]
    for month in (6, 30):
        assert Runoff.of(loans).share(np.arange(2), month) == pytest.approx(owed[month - 1])
