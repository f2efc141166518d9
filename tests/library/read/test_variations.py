"""The layouts of the other tests, as other publishers vary them."""

import datetime as dt

import pandas as pd
import pytest

from dashboard.compute.errors import InputError
from dashboard.library.intake.doubts import OpenChoice
from dashboard.library.intake.proposals import kind_of
from dashboard.library.read import Question, ReadOptions, read_file

DAYS = ["2023-12-28", "2023-12-29", "2024-01-02"]
VALUES = [1.5, 2.5, 3.5]


def lines(text):
    return text.replace(" | ", "\n")


def dated(cells, heading="date"):
    return "\n".join([f"{heading},x", *(f"{x},{i + 1}.5" for i, x in enumerate(cells))])


def at(periods):
    return {"x": dict(zip(periods, VALUES, strict=True))}


@pytest.mark.parametrize(
    "content",
    [
        "Year,Quarter,Month,Day,x | 2023,4,12,28,1.5 | 2023,4,12,29,2.5 | 2024,1,1,2,3.5",
        "Year,x,Month,Day | 2023,1.5,12,28 | 2023,2.5,12,29 | 2024,3.5,1,2",
        "obs_year,obs_month,obs_day,x | 2023,12,28,1.5 | 2023,12,29,2.5 | 2024,1,2,3.5",
        "Rok,Miesiąc,Dzień,x | 2023,12,28,1.5 | 2023,12,29,2.5 | 2024,1,2,3.5",
        "Date,x | 2023, | 28 Dec,1.5 | 29 Dec,2.5 | 2024, | 2 Jan,3.5",
        "Year,Date,x | 2023,Dec 28,1.5 | ,Dec 29,2.5 | 2024,Jan 2,3.5",
        "date,x | 28DEC2023:00:00:00,1.5 | 29DEC2023:00:00:00,2.5 | 02JAN2024:00:00:00,3.5",
    ],
)
def test_days_written_in_other_ways(values, content):
    assert values(lines(content)) == at(DAYS)


def test_a_day_and_month_take_the_year_beside_them(values):
    decisions = "Year,Date,x | 2022,10 Feb,1.5 | ,14 Apr,2.5 | 2023,12 Jan,3.5"
    assert values(lines(decisions)) == at(["2022-02-10", "2022-04-14", "2023-01-12"])
    months = "Year,Date,x | 2022,Nov-22,1.5 | 2022,Dec-22,2.5 | 2023,Jan-23,3.5"
    assert values(lines(months)) == at(["2022-11", "2022-12", "2023-01"])


@pytest.mark.parametrize(
    "content",
    [
        "fiscal_year,fiscal_quarter,x | 2024,3,1.5 | 2024,4,2.5 | 2025,1,3.5",
        "Year,Fiscal quarter,x | 2024,3,1.5 | 2024,4,2.5 | 2025,1,3.5",
        "年度,四半期,x | 2024,Q3,1.5 | 2024,Q4,2.5 | 2025,Q1,3.5",
        "Loans by fiscal quarter,, | Year,Quarter,x | 2024,Q3,1.5 | 2024,Q4,2.5 | 2025,Q1,3.5",
        "Financial years,,, | Item,2024Q3,2024Q4,2025Q1 | x,1.5,2.5,3.5",
        "Period,x | FQ3 2024,1.5 | FQ4 2024,2.5 | FQ1 2025,3.5",
        "Period,x | 2023-24 Q3 (Oct-Dec),1.5 | 2023-24 Q4 (Jan-Mar),2.5 | 2024-25 Q1 (Apr-Jun),3.5",
    ],
)
def test_fiscal_quarters_are_asked_about_wherever_they_are_called_so(values, content):
    with pytest.raises(Question, match="fiscal_start"):
        values(lines(content))
    found = values(lines(content), fiscal_start=4, fiscal_year_named_by="end")
    assert found == at(["2023Q4", "2024Q1", "2024Q2"])


def test_a_year_that_changes_in_april_is_fiscal(values):
    content = dated(["2023,Dec", "2023,Jan", "2023,Feb", "2023,Mar", "2024,Apr"], "Year,Month")
    with pytest.raises(Question, match="starts in April"):
        values(content)
    found = values(content, fiscal_year_named_by="start")["x"]
    assert (found["2023-12"], found["2024-01"], found["2024-04"]) == (1.5, 2.5, 5.5)


@pytest.mark.parametrize("start", ["1958-01", "1965-01", "1980-01"])
def test_day_counts_of_fewer_than_five_digits(values, start):
    months = pd.period_range(start, periods=120, freq="M")
    counts = (months.to_timestamp() - pd.Timestamp("1960-01-01")).days
    found = values(dated(counts), days_since=1960)
    assert found == {"x": {str(x): i + 1.5 for i, x in enumerate(months)}}


def test_seconds_that_would_lie_in_the_future_are_asked_about(values):
    year = dt.date.today().year - 1
    content = dated(86_400 * (dt.date(year, n, 1) - dt.date(1960, 1, 1)).days for n in (1, 2, 3))
    with pytest.raises(Question, match="count of seconds"):
        values(content)
    assert values(content, days_since=1960) == at([f"{year}-0{n}" for n in (1, 2, 3)])


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("平成29年度 30 令和元年度", "FY2017 FY2018 FY2019"),
        ("111年底 112年底 113年底", "2022 2023 2024"),
        ("令和5年3月末 令和5年4月末 令和5年5月末", "2023-03 2023-04 2023-05"),
        ("令和5年1-3月期 令和5年4～6月期 令和5年7-9月期", "2023Q1 2023Q2 2023Q3"),
    ],
)
def test_ends_and_quarters_in_eras(values, cells, expected):
    assert values(dated(cells.split(), "年月")) == at(expected.split())


@pytest.mark.parametrize(
    "between",
    [
        ",12,13,14",
        ",1,2,4",
        ",(a),(b),(c)",
        ",I,II,III",
        "Coverage begins,1990,1995,2000 | Coverage ends,2021,2022,2023 | Year,,,",
        "First Obs. Date,2001-01-01,2005-01-01,2003-01-01 | Mean,1.2,2.2,3.2 | Max,4.4,5.5,6.6",
    ],
)
def test_rows_under_the_headings_that_name_nothing(reading, between):
    content = f",Loans,Deposits,Net | {between} | 2020,1.5,2.5,3.5 | 2021,1.6,2.6,3.6"
    found = [(x.name, x.unit, x.frequency, *x.values) for x in reading(lines(content)).series]
    assert found == [
        ("Loans", "", "annual", 1.5, 1.6),
        ("Deposits", "", "annual", 2.5, 2.6),
        ("Net", "", "annual", 3.5, 3.6),
    ]


@pytest.mark.parametrize(("title", "earlier"), [("No.", "1 / A"), ("Rank", "1 / A"), ("ID", "1")])
def test_a_rows_number_is_no_part_of_its_name(reading, title, earlier):
    first, second = reading(lines(f"{title},Bank,2020,2021 | 1,A,1.5,2.5 | 2,B,3.5,4.5")).series
    assert (first.name, second.name) == ("A", "B")
    assert earlier in first.earlier_names


def test_notes_name_no_row_but_a_country_on_the_right_does(values):
    noted = "Country,Series-specific notes,2020,2021 | A,Revised in May,1.5,2.5 | B,New,3.5,4.5"
    assert list(values(lines(noted))) == ["A", "B"]
    right = "Code,2020,2021,Country | FR.L,1.5,2.5,A | FR.L,3.5,4.5,B"
    assert list(values(lines(right))) == ["A / FR.L", "B / FR.L"]


@pytest.mark.parametrize(
    "content",
    [
        "Year,x | 2020,1.5 | 2021,2.5 | 2022,3.5 | , | Notes, | 1,Break | 2,2021",
        "Item,2020,2021,2022 | x,1.5,2.5,3.5 | ,,, | Source: a,,, | Telephone,555,, | Page,1,of,3",
    ],
)
def test_numbered_notes_and_page_numbers_are_a_footer(values, content):
    assert values(lines(content)) == at(["2020", "2021", "2022"])


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("regime,state,year,x | p,A,2021,1 | f,A,2022,2 | f,B,2021,3 | p,B,2022,4", "AB"),
        ("bank,year,x | 7,2021,1 | 7,2022,2 | 9,2021,3 | 9,2022,4", "79"),
    ],
)
def test_what_names_the_members_of_a_panel(values, content, names):
    first, second = names
    assert values(lines(content)) == {first: {"2021": 1, "2022": 2}, second: {"2021": 3, "2022": 4}}


@pytest.mark.parametrize("scale", ["$'000", "Mio. €"])
def test_a_legend_in_comments_and_a_short_scale(reading, scale):
    content = f"# L1: Home loans | {scale} | Date,L1,L2 | 2020,1.5,2.5 | 2021,1.6,2.6"
    first = reading(lines(content)).series[0]
    assert (first.label, first.unit) == ("Home loans", scale)


def test_a_block_that_starts_below_its_year_keeps_its_dates(values, told):
    content = (
        "Value date,,,Publication date,x | 2023,Dec,27,28 Dec 2023,0.5 | ,,28,29 Dec 2023,1.5"
        " | ,,29,02 Jan 2024,2.5 | 2024,Jan,02,03 Jan 2024,3.5"
    )
    assert values(lines(content), values="E3:E5") == at(DAYS)
    assert "rows 4 and 5: the dates beyond E3:E3" in told(lines(content), values="E3:E3")


@pytest.mark.parametrize(
    ("headings", "row"),
    [
        ("Vertrag,Beginn,Ende,Betrag,Zinssatz", "V{n},2020-{n:02}-11,2027-{n:02}-11,{n}000,3.{n}"),
        ("id,issue_d,funded_amnt,int_rate", "{n},2020-{mixed:02}-11,{n}000,3.{n}"),
        ("Borrower,Date,Amount,Rate,Years", "Firm {n},2020-{mixed:02}-11,{n}000,3.{n},5"),
    ],
)
def test_a_list_of_loans_under_unknown_headings_is_asked_about(sheet, headings, row):
    rows = (row.format(n=n, mixed=5 * n % 12 + 1) for n in range(1, 13))
    with pytest.raises(OpenChoice, match="What does it hold"):
        kind_of(sheet("\n".join([headings, *rows])))


def test_series_with_a_reference_for_each_row_are_no_loans(sheet):
    rows = (f"R{n},2020-{n:02}-11,3.{n}" for n in range(1, 13))
    assert kind_of(sheet("\n".join(["Notice,Date,Rate", *rows]))) == "series"


@pytest.mark.parametrize(
    ("heading", "cells", "expected"),
    [
        ("mdate", "719 720 721", "2019-12 2020-01 2020-02"),
        ("yq", "239 240 241", "2019Q4 2020Q1 2020Q2"),
        ("Month", "2021.1 2022.01 2022.04", "2021Q4 2022Q1 2022Q2"),
    ],
)
def test_months_and_quarters_as_numbers(values, heading, cells, expected):
    assert values(dated(cells.split(), heading)) == at(expected.split())


def test_a_short_year_with_its_quarter_is_no_count_of_quarters(values):
    with pytest.raises(InputError, match="no rows with a date"):
        values(dated([233, 234, 241], "yq"))


def test_seconds_that_could_be_from_sas_are_not_taken_for_unix_times_in_silence(tmp_path):
    (file := tmp_path / "old.csv").write_text(
        "date,rate\n1262304000,1\n1262390400,2\n1262476800,3\n"
    )
    unix = read_file(file)
    assert str(unix.series[0].values.index[0].date()) == "2010-01-01"
    assert any("set days_since to 1960" in text for text in unix.warnings)
    sas = read_file(file, ReadOptions(days_since=1960))
    assert str(sas.series[0].values.index[0].date()) == "2000-01-01"
