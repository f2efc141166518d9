from contextlib import suppress

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard.compute.errors import InputError
from dashboard.library.dataset import Dataset
from dashboard.library.formulas import evaluate
from dashboard.library.views import load_view

CLEAN = "date,x\n2020-01-01,1.5\n2020-02-01,-2\n2020-03-01,3.5\n"


@pytest.fixture
def values(tmp_path):
    def read(content, formula="x", keys=""):
        (tmp_path / "a.csv").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        view = tmp_path / "v.toml"
        view.write_text(f'page="stress"\nfiles=["a.csv"]\n{keys}\n[series]\ny="{formula}"')
        return {str(k): v for k, v in Dataset(load_view(view)).complete(["y"])["y"].items()}

    return read


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-16"),
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        "Rates\n\nDate ; X\n31.03.2020;3,5\n29.02.2020;−2\n31.01.2020;1,5\nSource: made up\n",
        "x\tmonth\n1.5%\tJan 2020\n(2)\tFeb 2020\n3.5%\tMar 2020\n.\tApr 2020\n",
        "date,x\n1/31/2020,1.5\n2/29/2020,-2\n3/31/2020,3.5\n",
    ],
)
def test_files_as_people_save_them(values, content):
    assert values(content) == {"2020-01": 1.5, "2020-02": -2, "2020-03": 3.5}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("date,x\n01/02/2020,1\n01/03/2020,2\n", "day or the month first"),
        ('date,x\n2020-01,"1,234"\n', "thousands separator"),
        (CLEAN + "2020-04-01,abc\n", "row 5, column 'x'"),
        (CLEAN + "2020-03-01,9\n", "rows 4 and 5"),
        (CLEAN + "2020-04-01,1,5\n", "more cells than headings"),
        (CLEAN + "2020-05-01,1\n", "gap inside the model's sample.*2020-04"),
        ("", "no rows"),
    ],
)
def test_what_is_uncertain_is_refused_with_its_cause(values, content, cause):
    with pytest.raises(InputError, match=cause):
        values(content)


def test_frequencies(values):
    assert values(CLEAN, keys='frequency="quarterly"') == {"2020Q1": 1}
    once_a_quarter = "date,x\n2020-02-01,4\n2020-03-01,\n2020-05-01,7\n"
    assert list(values(once_a_quarter, keys='frequency="monthly"').values()) == [4] * 3 + [7] * 3
    changes = "date,x\n2021-04-01,1\n2021-04-21,4\n2021-06-11,7\n"
    assert values(changes, keys='frequency="monthly"') == {"2021-04": 2, "2021-05": 4, "2021-06": 6}


def notes_of(tmp_path, content, keys):
    (tmp_path / "a.csv").write_text(content)
    (tmp_path / "v.toml").write_text(f'page="stress"\nfiles=["a.csv"]\n{keys}')
    data = Dataset(view := load_view(tmp_path / "v.toml"))
    data.overlap(list(view.series))
    return data.notes


def test_periods_averaged_from_a_part_are_named_if_they_are_in_the_sample(tmp_path):
    months = pd.period_range("2015-02", "2021-04", freq="M").drop(pd.Period("2020-05"))
    rows = "".join(f"{x},1,{1 if x.year == 2020 else ''}\n" for x in months)
    keys = 'frequency="quarterly"\n[series]\na="long_one"\nb="short"\n[labels]\na="Arrears"'
    assert notes_of(tmp_path, "date,long_one,short\n" + rows, keys) == [
        "The sample starts in 2020Q1, where the data for 'B' starts.",
        "The sample ends in 2020Q4, where the data for 'B' ends.",
        "'Arrears' covers only part of 2020Q2, so that part is averaged.",
        "'short' covers only part of 2020Q2, so that part is averaged.",
    ]


@pytest.mark.parametrize(
    ("step", "hole", "frequency", "named"),
    [
        ("B", ("2020-02-06", "2020-02-26"), "monthly", "Feb 2020"),
        ("B", ("2020-02-06", "2020-02-26"), "quarterly", "2020Q1"),
        ("B", ("2020-02-15", "2020-04-20"), "monthly", "Apr 2020 and of 1 earlier period"),
        ("B", ("2020-02-10", "2020-03-03"), "monthly", "Feb 2020"),
        ("B", ("2020-02-01", "2020-02-29"), "quarterly", "2020Q1"),
        ("B", ("2020-02-01", "2020-02-29"), "monthly", None),  # a gap, of which nothing is averaged
        ("B", ("2020-04-10", "2020-04-13"), "monthly", None),  # Easter
        ("W-FRI", ("2020-05-08", "2020-05-08"), "monthly", "May 2020"),
        ("W-FRI", ("2020-05-09", "2020-05-14"), "monthly", None),
    ],
)
def test_a_hole_among_days_or_weeks_is_named(tmp_path, step, hole, frequency, named):
    days = pd.date_range("2020-01-01", "2020-06-30", freq=step).difference(pd.date_range(*hole))
    content = "date,x\n" + "".join(f"{day:%F},1\n" for day in days)
    expected = [f"'x' covers only part of {named}, so that part is averaged."] if named else []
    assert notes_of(tmp_path, content, f'frequency="{frequency}"\n[series]\na="x"') == expected


def test_a_list_of_changes_that_lapses_in_mid_period_is_named(tmp_path):
    content = "effective date,x,y\n2021-01-01,1,1\n2021-02-11,,2\n2021-04-01,4,3\n2021-04-20,5,3\n"
    notes = notes_of(tmp_path, content, 'frequency="monthly"\n[series]\na="x"')
    assert notes[-1] == "'x' covers only part of Feb 2021, so that part is averaged."


def test_a_daily_total_with_weeks_missing_is_a_gap(values):
    days = pd.date_range("2020-01-01", "2020-03-31")
    rows = "".join(f"{x:%F},1\n" for x in days if not (x.month == 2 and 5 < x.day < 25))
    with pytest.raises(InputError, match=r"gap inside the model's sample.*2020-02"):
        values("date,x\n" + rows, "sum(x)")
    weekdays = "".join(f"{x:%F},1\n" for x in days if x.day_of_week < 5)
    assert list(values("date,x\n" + weekdays, "sum(x)").values()) == [23, 20, 22]


def test_fiscal_years_make_a_view_annual(values):
    assert values("year,x\n2019-20,1\n2020-21,2\n") == {"2019": 1, "2020": 2}


def test_a_formula_sees_history_before_the_start(values):
    window = 'start="2020-02"\nend="2020-03"'
    assert values(CLEAN, "2 * lag(a.`x`, n=1) + 1e1", window) == {"2020-02": 13, "2020-03": 6}
    assert values("year,x\n2019,80\n2020,100\n", "yoy(a)") == {"2020": 25}


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("xx", "Did you mean 'x'"),
        ("lagg(x)", "Did you mean 'lag'"),
        ("log(x)", "no finite value in 2020-02"),
        ("x * 9**9**9**9", "no finite value"),
        ("lag(x, -1)", "whole number"),
        ("open(x)", "no function"),
        ("[x]", "only numbers"),
    ],
)
def test_bad_formulas(values, formula, cause):
    with pytest.raises(InputError, match=cause):
        values(CLEAN, formula)


@given(st.lists(st.sampled_from([*"x12.+-*/(),`' ", "**", "lag(", "yoy(", "n="])).map("".join))
def test_any_jumble_of_symbols_gives_a_value_or_a_message(formula):
    x = pd.Series([1.0, 2.0], pd.period_range("2020", "2021", freq="Y"))
    with suppress(InputError):
        assert isinstance(evaluate(formula, lambda _: x), pd.Series | float)
