"""Where the table is, and what its series are called."""

import pandas as pd
import pytest

from dashboard.compute.errors import InputError
from dashboard.library.read import Question
from dashboard.library.series import nearest

AB = {"a": {"2020Q1": 1, "2020Q2": 2}, "b": {"2020Q1": 3, "2020Q2": 4}}


def lines(text):
    return text.replace(" | ", "\n")


@pytest.mark.parametrize(
    "content",
    [
        "date,a,b | 2020Q2,2,4 | 2020Q1,1,3",
        "Rates | Printed,2021-05-04 |  | date,a,b | ,%,% | 2020Q1,1,3 |  | 2020Q2,2,4"
        " | Total,3,7 | Source: us",
        "June 2020,, | date,a,b | 2020Q1,1,3 | 2020Q2,2,4 | Last updated,4 May 2021",
        ",,, | ,date,a,b | ,2020Q1,1,3 | ,date,a,b | ,2020Q2,2,4",
        ",b,a,when | 0,3,1,2020Q1 | 1,4,2,2020Q2",
        "date,year,a,b,remark | 2020-03-31,2020,1,3,fine | 2020-06-30,2020,2,4,",
        "Year,Quarter,a,b | 2020,1,1,3 | ,2,2,4",
        "Quarter,Year,a,b | Q1,2020,1,3 | Q2,2020,2,4",
        "Year,Month,Day,a,b | 2020,3,31,1,3 | 2020,6,30,2,4",
        "date,series,value | 2020Q1,a,1 | 2020Q2,A,2 | 2020Q1,b,3 | 2020Q2,b,4",
        "bank,date,rate,status | a,2020Q1,1,final | b,2020Q1,3,final | a,2020Q2,2,draft"
        " | b,2020Q2,4,final",
        "date,bank,rate | 2020Q1,a,1 | ,b,3 | 2020Q2,a,2 | ,b,4",
        "bank,date,rate | a,2020Q1,1 | ,2020Q2,2 | b,2020Q1,3 | ,2020Q2,4",
        "KEY,FREQ,TIME_PERIOD,OBS_VALUE,DECIMALS | a,Q,2020-Q1,1,2 | a,Q,2020-Q2,2,2"
        " | b,Q,2020-Q1,3,2 | b,Q,2020-Q2,4,2",
        "SERIES,DESCRIPTION | a,The first, of two rates | b,The second rate |  | DATE,a,b"
        " | 31 Mar 2020,1,3 | 30 Jun 2020,2,4",
        "Title,First,Second | CDID,a,b | Release date,12-05-2021,13-05-2021 | 2020 Q1,1,3"
        " | 2020 Q2,2,4",
        "Series Description,First,Second | Unit:,Percent,Percent | Multiplier:,1,1"
        " | Time Period,a,b | 2020Q1,1,3 | 2020Q2,2,4",
        "date,a,,date,b | 2020Q1,1,,2020Q2,4 | 2020Q2,2,,2020Q1,3",
        "day a,a,day b,b | 2020Q1,1,2020Q2,4 | 2020Q2,2,2020Q1,3",
        "date,a | 2020Q1,1 | 2020Q2,2 |  | date,b | 2020Q1,3 | 2020Q2,4",
        "date,rate | a | 2020Q1,1 | 2020Q2,2 | b | 2020Q1,3 | 2020Q2,4",
        "Rates | ,2020Q1,2020Q2 | a,1,2 | b,3,4 | Source: us",
        "name,unit,2020Q2,2020Q1,Change | a,%,2,1,1 | b,%,4,3,1",
        ",2020, | ,Q1,Q2 | Loans | a,1,2 | b,3,4",
        ",,2020 | ,Q1,Q2 | a,1,2 | b,3,4",
        "date,a,b | 2020 | Q1,1,3 | Q2,2,4",
        "id,label,description | a,First,One | b,Second,Two |  | date,a,b | 2020Q1,1,3 | 2020Q2,2,4",
        "REF_DATE,GEO,UOM_ID,VECTOR,VALUE | 2020Q1,X,9,a,1 | 2020Q2,X,9,a,2 | 2020Q1,X,9,b,3"
        " | 2020Q2,X,9,b,4",
        "2020Q1,2020Q2,name | 1,2,a | 3,4,b",
        ",2020Q1,2020Q2 | a,1,2 |  | ,2020Q2,2020Q1 | b,4,3",
        ",2020Q1,2020Q2 | a,1,2 |  | date,b | 2020Q1,3 | 2020Q2,4",
        "date,b | 2020Q1,3 | 2020Q2,4 |  | ,2020Q1,2020Q2 | a,1,2",
    ],
)
def test_layouts(values, content):
    assert values(lines(content)) == AB


@pytest.mark.parametrize(
    "content",
    [
        "Year,Jan,Feb | 2019,1,2 | 2020,3,4",
        "Month,2019,2020 | Jan,1,3 | Feb,2,4",
        "2019-01,1 | 2019-02,2 | 2020-01,3 | 2020-02,4",
        "年份,月份,rates | 2019年,1月,1 | 2019年,2月,2 | 2020年,1月,3 | 2020年,2月,4",
    ],
)
def test_a_series_with_no_heading_takes_the_files_name(values, content):
    assert values(lines(content)) == {
        "rates": {"2019-01": 1, "2019-02": 2, "2020-01": 3, "2020-02": 4}
    }


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            "CDID,a | Release date,13-08-2021 | Next release,1 May 2022 | 2019,2001 | 2020,2002",
            {"a": {"2019": 2001, "2020": 2002}},
        ),
        ("date,bank,rate | 2019,a,1 | 2020,b,2", {"a": {"2019": 1}, "b": {"2020": 2}}),
        ("count,year | 2001,2019 | 1987,2020", {"count": {"2019": 2001, "2020": 1987}}),
        (
            ",2019,2020 | staff,2001,2002 | branches,40,41",
            {"staff": {"2019": 2001, "2020": 2002}, "branches": {"2019": 40, "2020": 41}},
        ),
        (
            "date,1,5 | 2020-01,2,3 | 2020-02,4,5",
            {"1": {"2020-01": 2, "2020-02": 4}, "5": {"2020-01": 3, "2020-02": 5}},
        ),
        (
            "date,2019,2020 | 2020Q1,1,2 | 2020Q2,3,4",
            {"2019": {"2020Q1": 1, "2020Q2": 3}, "2020": {"2020Q1": 2, "2020Q2": 4}},
        ),
        (
            "year,loans,flag | 2019,43831,0 | 2020,43862,1",
            {"loans": {"2019": 43831, "2020": 43862}, "flag": {"2019": 0, "2020": 1}},
        ),
        (
            "date,term,rate | 2020-01,12,2 | 2020-01,24,3",
            {"12": {"2020-01": 2}, "24": {"2020-01": 3}},
        ),
    ],
)
def test_numbers_that_look_like_dates_and_headings_that_are_numbers(values, content, expected):
    assert values(lines(content)) == expected


def test_headings_over_several_rows(reading):
    found = reading(
        lines(",Prices,,, | ,New,,Old, | ,Index,Price,Index,Rent | ,,£,,£ | Q1 2020,1,2,3,4")
    )
    assert [(x.name, x.unit) for x in found.series] == [
        ("New / Index", ""),
        ("Price", "£"),
        ("Old / Index", ""),
        ("Rent", "£"),
    ]
    assert found.series[1].label == "Prices / New / Price"


def test_long_names_join_the_text_columns(values):
    content = "date,bank,product,rate,fee | 2020-01,A,Fixed,1,2 | 2020-01,B,Fixed,3,"
    assert list(values(lines(content))) == [
        "A / Fixed / rate",
        "A / Fixed / fee",
        "B / Fixed / rate",
    ]


@pytest.mark.parametrize(
    ("heading", "name"),
    [
        ("Quoted rate (in percent)   [a] [b]   ABCD123", "ABCD123"),
        ("Loans to firms (XYZ.M.U2.A.1)", "XYZ.M.U2.A.1"),
        ("Spread over EURIBOR", "Spread over EURIBOR"),
    ],
)
def test_a_code_in_the_heading_names_the_series(reading, heading, name):
    (series,) = reading(f"date,{heading}\n2020-01,1").series
    assert series.name == name
    assert {" ".join(heading.split()), "rates"} <= {series.name, *series.aliases}


def test_several_frequencies_in_one_column(reading):
    forms = reading(
        lines(
            "CDID,AB12 | Unit,% | 2019,1 | 2020,2 | 2019-20,9 | 2020-21,9 | 2020 Q1,3 | 2020 JAN,4"
        )
    ).series
    assert {(x.name, x.unit) for x in forms} == {("AB12", "%")}
    assert [nearest(forms, x).values.iloc[0] for x in ("annual", "quarterly", "monthly")] == [
        1,
        3,
        4,
    ]
    with pytest.raises(InputError, match="fiscal years"):
        forms[-1].at("quarterly")


def test_a_list_of_changes_holds_until_the_next_or_a_blank(reading):
    content = "effective date,a,b | 2021-04-01,1,1 | 2021-04-21,4,4 | 2021-06-11,7,"
    a, b = reading(lines(content)).series
    assert a.at("monthly", pd.Period("2021-07")).tolist() == [2, 4, 6, 7]
    assert b.at("monthly", pd.Period("2021-07")).tolist() == [2, 4, 4]
    assert reading(lines(content), changes=False).series[0].at("monthly").iloc[0] == 2.5


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("date,a | 2020Q1,1 | Total,1", "row 3: totals"),
        ("date,a | 2020Q1,1 | 2020Q1,1", "row 3: a repeat"),
        ("date,a | 2020Q1,1 | 2020Q2,2 | Highest,2", "row 4: numbers without dates"),
        ("date,a,b | 2020Q1,1,2 | 2020Q2,2", "row 3: there are fewer cells"),
        ("date,a,b | 2020Q1,1,x1 | 2020Q2,2,x2", "column 'b' is not read"),
        ("date,a,a | 2020Q1,1,2", "more than one series is headed 'a'"),
        (",2020Q1,2020Q2,2020Q5 | a,1,2,3", "column D is headed '2020Q5'"),
    ],
)
def test_nothing_is_left_out_in_silence(told, content, words):
    assert words in told(lines(content))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("date,a | 2020Q1,1 | 2020Q2,2,5", "row 3: there are more cells than headings"),
        ("date,a | 2020-01,1 | 2020-02,2 | 2020-03,3 | 2020-04;4", "row 5"),
        ('date,a,b | 2020Q1,1,"x | 2020Q2,2,y', "row 2: a quotation mark is never closed"),
        (",2020Q1,2020Q2,2020Q3 | a,1,two,3", "column C, row 2: 'two'"),
        (",Q1,Q2,2019,Q1,Q2,2020 | ,,,,,, | a,1,2,3,4,5,6", "'Q1' in column B has no year"),
        ("date,a,how | 2019,1,p | 2020,1,p | 2020,2,q | 2021,1,q | 2022,1,q", "rows 3 and 4"),
        ("name,amount | a,1 | b,2", "no rows with a date and a number"),
    ],
)
def test_a_broken_table_is_refused(values, content, cause):
    with pytest.raises(InputError, match=cause):
        values(lines(content))


def test_one_faulty_series_leaves_the_others(reading):
    found = reading(lines("date,a,b | 2020Q1,1,3 | 2020Q2,2,oops | 2020Q3,2,5"))
    assert ([x.name for x in found.series], [x.name for x in found.problems]) == (["a"], ["b"])


def test_options_correct_the_layout(values):
    content = lines("start,end,a | 2020-01-01,2020-02-29,1 | 2020-02-01,2020-03-31,2")
    assert list(values(content)["a"]) == ["2020-01", "2020-02"]
    for column in ("END", "B"):
        assert list(values(content, date_column=column)["a"]) == ["2020-02", "2020-03"]
    square = lines("x,2020Q1,2020Q2 | 2019Q1,1,2 | 2019Q2,3,4")
    with pytest.raises(Question, match="time could run either way"):
        values(square)
    assert values(square, layout="down")["2020Q1"] == {"2019Q1": 1, "2019Q2": 3}
    assert values(square, layout="across")["2019Q1"] == {"2020Q1": 1, "2020Q2": 2}
    assert values(lines("date,x | 2019,5 | date,a | 2020,1"), header_row=3) == {"a": {"2020": 1}}
