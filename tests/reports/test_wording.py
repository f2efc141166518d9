import pytest

from dashboard.reports.wording import format_number, with_article


@pytest.mark.parametrize(
    ("value", "decimals", "expected"),
    [
        (4.125, 2, "+4.13"),
        (-2.5, 0, "−3"),
        (-0.5, 0, "−1"),
        (-0.004, 2, "0.00"),
        (1234.56, 1, "+1,234.6"),
        (float("nan"), 1, "n/a"),
    ],
)
def test_a_tie_rounds_away_from_zero_and_zero_has_no_sign(value, decimals, expected):
    assert format_number(value, decimals, signed=True) == expected


def test_a_label_takes_the_article_only_where_it_needs_one():
    labels = ["Output gap", "Inflation", "Bank Rate", "Write-off rate, cards", "The policy rate"]
    assert list(map(with_article, labels)) == [
        "the output gap",
        "inflation",
        "Bank Rate",
        "the write-off rate, cards",
        "the policy rate",
    ]
