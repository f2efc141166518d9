"""Formulas and dates whose result could be computed, and would have misled."""

import numpy as np
import pandas as pd
import pytest

from dashboard import InputError, analyse, read_file
from dashboard.library.dataset import Dataset
from dashboard.library.views import load_view


@pytest.fixture
def data(tmp_path):
    def of(formula, dates, values, keys='frequency = "quarterly"'):
        pd.DataFrame({"date": dates, "x": values}).to_csv(tmp_path / "x.csv", index=False)
        text = f'page = "stress"\nfiles = ["x.csv"]\n{keys}\n[series]\ny = "{formula}"'
        (tmp_path / "v.toml").write_text(text)
        return Dataset(load_view(tmp_path / "v.toml"))

    return of


@pytest.mark.parametrize(
    ("day", "frequency", "peak"),
    [
        ("03-31", "quarterly", "2020Q1"),
        ("07-01", "quarterly", "2020Q3"),
        ("09-30", "monthly", "2020-09"),
        ("12-31", "quarterly", "2020Q4"),
    ],
)
def test_a_spline_meets_a_yearly_value_at_its_own_date(data, day, frequency, peak):
    from scipy.interpolate import CubicSpline

    values, dates = [1, 1, 4, 2, 1], [f"{year}-{day}" for year in range(2018, 2023)]
    found = data("interpolate_spline(x)", dates, values, f'frequency = "{frequency}"').values("y")
    step = 4 if frequency == "quarterly" else 12
    spline = CubicSpline(step * np.arange(-2, 3), values, bc_type="natural")
    assert found[peak:].to_numpy() == pytest.approx(spline(np.arange(2 * step + 1)))


def test_a_financial_year_is_the_mean_of_the_quarters_that_end_with_it(data):
    dates = [f"{year}-03-31" for year in range(2018, 2022)]
    found = data("interpolate_quadratic(x)", dates, [1, 2, 5, 3]).values("y")
    assert found["2019Q2":"2020Q1"].mean() == pytest.approx(5)
    flat = data("x", dates, [1, 2, 5, 3])
    flat.values("y")
    assert "dated March, stands for its calendar year" in flat.notes[0]


@pytest.mark.parametrize(
    ("last", "step", "months", "note"),
    [
        ("2024-01-25", "B", 2, "Jan 2024 is left out"),
        ("2024-01-30", "B", 3, "Jan 2024 is taken as it then stood"),  # It may be a holiday.
        ("2024-01-30", "D", 2, "Jan 2024 is left out"),
        ("2023-12-29", "B", 2, ""),  # A Friday, before the month's last weekend.
        ("2024-01-26", "W-FRI", 3, ""),
    ],
)
def test_a_sum_leaves_out_a_month_in_which_its_file_stops(data, last, step, months, note):
    days = pd.date_range("2023-11-01", last, freq=step)
    found = data("sum(x)", days, 1.0 + np.arange(len(days)), 'frequency = "monthly"')
    assert len(found.values("y")) == months
    assert [text.partition(", so ")[2] for text in found.notes] == [f"{note}."] * bool(note)


def test_holidays_at_the_views_end_are_not_the_files_end(data):
    days = pd.bdate_range("2024-01-01", "2024-03-29").drop(pd.bdate_range("2024-02-27", periods=3))
    found = data("sum(x)", days, 1, 'frequency = "monthly"\nend = "2024-02"')
    assert found.values("y").tolist() == [23, 18]


def test_interpolation_below_zero_is_queried_and_can_be_floored(data):
    given = ([str(year) for year in range(2000, 2006)], [0.5, 0.1, 0.02, 0.02, 3, 1])
    found = data("2 * interpolate_spline((x + `x`) / 2)", *given)
    first = (found.values("y") < 0).idxmax()
    [doubt] = found.doubts("y")
    assert f"below zero, first in {first}" in doubt.text
    assert doubt.mended == "2 * max(interpolate_spline((x + `x`) / 2), 0)"
    assert not data(doubt.mended, *given).doubts("y")
    assert not data("interpolate_spline(x - 0.1)", *given).doubts("y")


def test_growth_from_a_negative_value_keeps_its_sign_and_is_queried(data):
    given = (["2012", "2013", "2014", "2015"], [20, -10, 15, 30])
    found = data("yoy(x)", *given, "")
    assert found.values("y").tolist() == [-150, 250, 100]
    assert "negative value in 2013" in found.doubts("y")[0].text
    assert not data("yoy(x)", *given, 'start = "2015"').doubts("y")


@pytest.mark.parametrize(
    ("formula", "expected", "typed"),
    [
        ("splice(0.6, x)", [0.6, 1, 2, 3, np.nan], False),
        ("splice(x, 0.6)", [np.nan, 1, 2, 3, 0.6], True),
        ("splice(x, 0.6, '2003')", [np.nan, 1, 2, 0.6, 0.6], True),
        ("splice(0.5, new=0.6, at='2002')", [0.5, 0.5, 0.6, 0.6, 0.6], True),
    ],
)
def test_splice_takes_a_number(data, formula, expected, typed):
    found = data(formula, ["2001", "2002", "2003"], [1, 2, 3], 'frequency = "annual"')
    years = pd.period_range("2000", "2004", freq="Y")
    assert found.values("y").reindex(years).tolist() == pytest.approx(expected, nan_ok=True)
    assert found.is_typed("y") == typed


def test_a_filter_starts_after_a_gap_that_lies_before_the_sample(data):
    from statsmodels.tsa.filters.hp_filter import hpfilter

    quarters = pd.period_range("2000Q1", periods=30, freq="Q")
    levels = 100 * np.exp(np.cumsum(np.random.default_rng(1).normal(0.005, 0.01, 30)))
    levels[2] = np.nan
    found = data("hp_gap(x)", quarters, levels, 'start = "2002Q1"')
    assert found.values("y").to_numpy() == pytest.approx(hpfilter(100 * np.log(levels[3:]))[0][5:])
    assert "no value in 2000Q3, before the sample" in found.notes[0]
    with pytest.raises(InputError, match="start the view after 2000Q3"):
        data("hp_gap(x)", quarters, levels).values("y")


def instants(days, zone, written):
    times = pd.DatetimeIndex(days).tz_localize(zone).tz_convert("UTC")
    if written == "iso":
        return times.strftime("%Y-%m-%dT%H:%M:%SZ")
    return times.as_unit(written).asi8


@pytest.mark.parametrize("written", ["s", "ms", "iso"])
@pytest.mark.parametrize("zone", ["Asia/Kolkata", "Europe/Paris", "Pacific/Auckland", "UTC"])
@pytest.mark.parametrize("step", ["MS", "ME", "QS", "B"])
def test_local_midnights_keep_their_own_days(tmp_path, written, zone, step):
    days = pd.date_range("2023-01-01", periods=12, freq=step)
    for name, dates in (("plain", days), ("utc", instants(days, zone, written))):
        pd.DataFrame({"date": dates, "x": range(12)}).to_csv(tmp_path / f"{name}.csv", index=False)
    plain, utc = (read_file(tmp_path / f"{x}.csv").series[0] for x in ("plain", "utc"))
    assert utc.periods() == plain.periods()


@pytest.mark.parametrize(("step", "doubted"), [("B", False), ("BME", False), ("W-THU", True)])
def test_closing_times_are_not_taken_for_midnights(tmp_path, step, doubted):
    days = pd.date_range("2023-01-01", periods=14, freq=step)
    closes = instants(days + pd.Timedelta(hours=16), "America/New_York", "s")
    pd.DataFrame({"date": closes, "x": range(14)}).to_csv(tmp_path / "x.csv", index=False)
    reading = read_file(tmp_path / "x.csv")
    assert reading.series[0].periods()[0] in str(days[0])
    assert any("a day early" in text for text in reading.warnings_for("x")) == doubted


def test_a_formulas_doubt_stands_by_the_result_with_its_remedy():
    formula = "interpolate_spline(step('2010', 0, mortgage_arrears))"
    notices = analyse("decomposition-tracker", {"series.swap_cost": formula}).section().notices
    [remedy] = next(x.remedies for x in notices if "below zero" in x.text and x.level == "warning")
    assert remedy.changes == {"series.swap_cost": f"max({formula}, 0)"}
