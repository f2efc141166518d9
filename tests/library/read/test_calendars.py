"""Dates in several cells, in other calendars, in fiscal years and as counts of days."""

import datetime as dt

import pytest

from dashboard.compute.errors import InputError
from dashboard.library.read import Question

DAYS = ["2023-12-28", "2023-12-29", "2024-01-02", "2024-01-03"]


def lines(text):
    return text.replace(" | ", "\n")


def dated(cells, heading="date"):
    return "\n".join([f"{heading}\tx", *(f"{x}\t{i}.5" for i, x in enumerate(cells.split("|")))])


@pytest.mark.parametrize(
    "content",
    [
        "Value date,,,x | 2023,Dec,28,1.5 | ,,29,2.5 | 2024,Jan,02,3.5 | ,,03,4.5",
        "Date,,,x | 2023,12,28,1.5 | 2023,12,29,2.5 | 2024,1,2,3.5 | 2024,1,3,4.5",
        "Date,,,x | 28,12,2023,1.5 | 29,12,2023,2.5 | 2,1,2024,3.5 | 3,1,2024,4.5",
        "Date,,,x | Dec,28,2023,1.5 | Dec,29,2023,2.5 | Jan,2,2024,3.5 | Jan,3,2024,4.5",
        "Year,Month,Day,x | 2024,1,3,4.5 | ,,2,3.5 | 2023,12,29,2.5 | ,,28,1.5",
        "Month,Day,x | Dec 2023,28,1.5 | ,29,2.5 | Jan 2024,2,3.5 | ,3,4.5",
        "yyyy,mm,dd,x | 2023,12,28,1.5 | 2023,12,29,2.5 | 2024,01,02,3.5 | 2024,01,03,4.5",
        "年,月,日,x | 令和5年,12月,28日,1.5 | ,,29日,2.5 | 6年,1月,2日,3.5 | ,,3日,4.5",
        "民國年,月,日,x | 112,12,28,1.5 | 112,12,29,2.5 | 113,1,2,3.5 | 113,1,3,4.5",
        "Year,2023,,2024, | Month,Dec,,Jan, | Day,28,29,2,3 | x,1.5,2.5,3.5,4.5",
    ],
)
def test_year_month_and_day_in_three_cells(values, content):
    assert values(lines(content)) == {"x": dict(zip(DAYS, [1.5, 2.5, 3.5, 4.5], strict=True))}


def test_small_numbers_under_their_own_heading_are_no_days(values):
    found = values(lines("Year,Month,Defaults | 2023,Jan,3 | ,Feb,7 | ,Mar,12"))
    assert found == {"Defaults": {"2023-01": 3, "2023-02": 7, "2023-03": 12}}


@pytest.mark.parametrize(
    ("heading", "cells", "expected"),
    [
        ("date", "2021.09|2021.1|2021.11", "2021-09 2021-10 2021-11"),
        ("date", "2021,12|2021,11|2021,1", "2021-10 2021-11 2021-12"),
        ("date", "2021.04|2021.07|2021.1|2022.01", "2021Q2 2021Q3 2021Q4 2022Q1"),
        (
            "date",
            "2021.9|2021.1|2021.11|2021.12|2022.1|2022.2",
            "2021-09 2021-10 2021-11 2021-12 2022-01 2022-02",
        ),
        ("date", "2021.5|2021.75|2022|2022.25", "2021Q3 2021Q4 2022Q1 2022Q2"),
        ("time", "2021.917|2022|2022.083", "2021-12 2022-01 2022-02"),
        ("日付", "S64.1.6|H1.1.9|H1.1.10", "1989-01-06 1989-01-09 1989-01-10"),
        ("", "平成31年4月26日|令和元年5月7日|令和元年5月8日", "2019-04-26 2019-05-07 2019-05-08"),
        ("年月", "H31.3|H31.4|R1.5", "2019-03 2019-04 2019-05"),
        ("年", "平成29年|30|令和元年|2", "2017 2018 2019 2020"),
        ("年", "H29|H30|R1|R2", "2017 2018 2019 2020"),
        ("", "平成30年度|令和元年度", "FY2018 FY2019"),
        ("date", "99/12/30|99/12/31|100/01/03", "2010-12-30 2010-12-31 2011-01-03"),
        ("", "民國112年12月|113年1月", "2023-12 2024-01"),
        ("年月", "11211|11212|11301", "2023-11 2023-12 2024-01"),
        ("日期", "1121228|1121229|1130102", "2023-12-28 2023-12-29 2024-01-02"),
        ("", "112Q4|113Q1", "2023Q4 2024Q1"),
        ("年", "110|111|112", "2021 2022 2023"),
    ],
)
def test_other_ways_of_writing_dates(values, heading, cells, expected):
    assert list(values(dated(cells, heading))["x"]) == expected.split()


def test_values_beside_an_era_are_no_years(values):
    found = values(lines("年,a,b | 平成30年,5,112 | 令和元年,7,113"))
    assert found == {"a": {"2018": 5, "2019": 7}, "b": {"2018": 112, "2019": 113}}


@pytest.mark.parametrize(
    "content",
    [
        "Year,Quarter,x | 2023-24,Q1,3 | 2022-23,Q4,2 | ,Q3,1",
        "Quarter,x | Q3 2022/23,1 | Q4 2022/23,2 | Q1 2023/24,3",
        "Period,x | 2022-23 | Q3,1 | Q4,2 | 2023-24 | Q1,3",
        ",2022-23,,2023-24 | ,Q3,Q4,Q1 | x,1,2,3",
        "Quarter,x | Q3 FY23,1 | Q4 FY23,2 | 1QFY24,3",
        "Fiscal year,Quarter,x | 2023,3,1 | 2023,4,2 | 2024,1,3",
        "Year,Q1,Q2,Q3,Q4 | 2022-23,,,1,2 | 2023-24,3,,,",
    ],
)
def test_fiscal_quarters_need_the_years_first_month(values, content):
    with pytest.raises(Question, match="--fiscal-start 4") as asked:
        values(lines(content))
    assert asked.value.choices["July"] == 7
    (found,) = values(lines(content), fiscal_start="April", fiscal_year_named_by="end").values()
    assert found == {"2022Q4": 1, "2023Q1": 2, "2023Q2": 3}


def test_a_fiscal_year_with_one_number_could_start_or_end_in_it(values):
    content = dated("Q1 FY24|Q2 FY24")
    with pytest.raises(Question, match="--fiscal-year-named-by"):
        values(content, fiscal_start=10)
    for named_by, first in (("start", "2024Q4"), ("end", "2023Q4")):
        assert min(values(content, fiscal_start=10, fiscal_year_named_by=named_by)["x"]) == first
    assert min(values(content, fiscal_start=1)["x"]) == "2024Q1"


def test_months_show_where_their_fiscal_year_starts(values):
    content = "Year,Month,x | 2022-23,Dec,1 | ,Jan,2 | ,Feb,3 | ,Mar,4 | 2023-24,Apr,5"
    assert " ".join(values(lines(content))["x"]) == "2022-12 2023-01 2023-02 2023-03 2023-04"
    (found,) = values(lines("Year,Nov,Dec,Jan | 2022-23,1,2,3")).values()
    assert found == {"2022-11": 1, "2022-12": 2, "2023-01": 3}


def test_numbered_months_of_a_fiscal_year_are_asked_about(values):
    content = lines("Year,Month,x | 2022-23,1,5 | 2022-23,2,6")
    with pytest.raises(Question, match="--months-from"):
        values(content, fiscal_start=7)
    assert min(values(content, fiscal_start=7, months_from="fiscal")["x"]) == "2022-07"
    assert min(values(content, fiscal_start=7, months_from="january")["x"]) == "2023-01"


def test_fiscal_parts_that_are_no_calendar_periods(values, told):
    assert "as 2023Q2, the calendar quarter" in told(dated("2023-24 Q1|2023-24 Q2"), fiscal_start=3)
    with pytest.raises(InputError, match="no half of a calendar year"):
        values(dated("2023-24 H1|2023-24 H2"), fiscal_start=4)


def counts(epoch, *days):
    return [(dt.date.fromisoformat(day) - dt.date(epoch, 1, 1)).days for day in days]


def test_counts_of_days_that_could_start_in_any_year_are_asked_about(values):
    content = dated("18300|18301|18302")
    with pytest.raises(Question, match="--days-since 1960") as asked:
        values(content)
    assert {
        label: min(values(content, days_since=x)["x"]) for label, x in asked.value.choices.items()
    } == {
        "SAS or Stata: 7 February 2010": "2010-02-07",
        "R or Python: 8 February 2020": "2020-02-08",
        "Excel: 6 February 1950": "1950-02-06",
    }


def test_month_ends_show_where_a_count_starts(values):
    cells = counts(1960, "1987-03-31", "1987-06-30", "1987-09-30", "1987-12-31", "1988-03-31")
    assert " ".join(values(dated("|".join(map(str, cells))))["x"]) == (
        "1987Q1 1987Q2 1987Q3 1987Q4 1988Q1"
    )


@pytest.mark.parametrize("epoch", [1960, 1970])
def test_a_column_of_years_shows_where_a_tapes_counts_start(sheet, epoch):
    start, end = counts(epoch, "2015-03-17", "2045-03-17")
    tape = sheet(f"start_date,maturity,fiscal_year\n{start},{end},2015\n")
    parsed = [tape.try_periods(tape.column(x)) for x in ("start_date", "maturity")]
    assert [str(x.values["date"].iloc[0])[:10] for x in parsed] == ["2015-03-17", "2045-03-17"]
    assert "to agree with 'fiscal_year'" in parsed[0].notes[0]


def test_a_column_of_years_shows_where_a_series_counts_start(values):
    found = values(lines("date,year,x | 18300,2010,1.5 | 18301,2010,2.5"))
    assert found == {"x": {"2010-02-07": 1.5, "2010-02-08": 2.5}}


def test_a_tape_from_excel_is_asked_nothing(sheet):
    tape = sheet("start_date,birth_date\n43831,25569\n")
    assert tape.periods(tape.column("birth_date"))["date"].dt.year.tolist() == [1970]


@pytest.mark.parametrize("second", ["2023,4", ",4"])
def test_a_panels_date_may_be_in_two_columns(sheet, second):
    panel = sheet(lines(f"year,quarter,bank,rate | 2023,3,A,1 | {second},A,2 | 2024,1,A,3"))
    assert panel.headings[-1] == "date"
    assert panel.periods(panel.column("date"))["date"].dt.month.tolist() == [7, 10, 1]
