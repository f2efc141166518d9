import numpy as np
import pytest

from dashboard.compute.disclosure import (
    Records,
    Rules,
    Slices,
    publishable_groups,
    published_count,
    splits_off_few,
    summarise_panel,
    to_significant,
)


def each_its_own(amounts):
    return Records([np.arange(len(amounts))], [np.array(amounts, float)])


@pytest.mark.parametrize(
    ("amounts", "met"),
    [
        ([1, 1, 1, 1, 1], True),
        ([1, 1, 1, 1], False),
        ([75, 10, 5, 5, 5], True),
        ([76, 6, 6, 6, 6], False),
        ([45, 45, 4, 3, 3], True),
        ([46, 46, 4, 2, 2], False),
    ],
)
def test_the_threshold_and_the_dominance_rule(amounts, met):
    assert Rules().met_by(each_its_own(amounts)) is met
    assert Rules().met_by_rows(np.array([[*amounts, 0, np.nan]])).tolist() == [met]


def test_a_borrower_with_many_loans_counts_once_and_with_all_of_them():
    borrower = np.array([0] * 20 + [1, 2, 3, 4])
    assert not Rules().met_by(Records([borrower], [np.ones(24)]))
    assert not Rules().met_by(Records([borrower[:-1]]))


@pytest.mark.parametrize("count", range(3, 40))
def test_a_percentile_is_the_mean_of_three_or_four_lenders_centred_on_it(count):
    values = 2.0 ** np.arange(count)  # a sum of these tells who went into it
    found = summarise_panel(values[None], Rules(3)).levels[0]
    assert np.isnan(found).tolist() == [
        True, count < 11, count < 9, False, count < 9, count < 11, True
    ]  # fmt: skip
    for level, share in zip(found[1:-1], (0.1, 0.25, 0.5, 0.75, 0.9), strict=True):
        if not np.isnan(level):
            place = share * (count - 1)
            runs = [(a, n) for n in (3, 4) for a in range(count - n + 1)]
            ((first, size),) = [(a, n) for a, n in runs if values[a : a + n].mean() == level]
            assert abs(first + (size - 1) / 2 - place) <= 0.5 + 1e-9


def test_a_mean_that_would_give_back_the_lender_in_no_percentile_is_withheld():
    values = np.array([[1.0, 2, 3, 9]])
    summary = summarise_panel(values, Rules(3), np.array([[2.0, 1, 1, 1]]))
    # The median is the mean of all four, and the weighted mean counts the first twice.
    assert summary.levels[0, 3] == 3.75
    assert np.isnan(summary.mean).all()


def test_a_slice_is_its_weighted_mean_unless_one_borrower_fills_it():
    values = np.arange(200.0)
    even = Slices(values, np.ones(200), each_its_own(values), Rules())
    assert even.percentiles([0.5]) == pytest.approx(np.mean([98, 99, 100, 101]))
    weights = np.where(values == 100, 300.0, 1)
    lumpy = Slices(values, weights, each_its_own(weights), Rules())
    assert np.isnan(lumpy.percentiles([0.1, 0.25, 0.5, 0.75, 0.9])).tolist() == [0, 1, 1, 1, 0]
    assert lumpy.histogram() is None


def test_two_sums_that_differ_by_one_record_do_not_both_stand():
    # Sectors 0 and 1 together are ratings 0 and 1 together, but for one record.
    sector = np.repeat([0, 0, 1, 1, 2, 2, 3, 3], 6)
    rating = np.repeat([0, 1, 0, 1, 2, 3, 2, 3], 6)
    tables = {"sector": sector, "rating": rating}
    records = each_its_own(np.ones(48))
    assert all(x.all() for x in publishable_groups(Rules(), records, tables).values())
    rating[0] = 2
    found = publishable_groups(Rules(), records, tables)
    assert found["sector"].all()
    assert not found["rating"][:2].all() and not found["rating"][2:].all()
    assert splits_off_few(Rules(), records, sector < 2, rating)
    assert not splits_off_few(Rules(), records, sector == 0, rating)


def test_counts_and_amounts_as_published():
    counts = published_count(np.arange(9), np.full(9, 8))
    np.testing.assert_array_equal(counts, [np.nan, np.nan, np.nan, 3, 4, 5, 6, 6, 6])
    rounded = to_significant(np.array([3.14159, -1234567, np.inf, np.nan]), 2)
    np.testing.assert_array_equal(rounded, [3.14, -1230000, np.inf, np.nan])
