"""Numbers and dates as people write them."""

import pytest

from dashboard.compute.errors import InputError
from dashboard.library.read import Question


def with_numbers(*cells, separator="\t"):
    rows = [f'2020-{i:02}{separator}"{cell}"' for i, cell in enumerate(cells, 1)]
    return "\n".join([f"date{separator}x", *rows])


def with_dates(cells, heading="date"):
    return "\n".join([f"{heading}\tx", *(f"{x}\t{i}.5" for i, x in enumerate(cells.split("|")))])


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("1,234.5|-2|+3.", [1234.5, -2, 3]),
        ("1.234,5|2,25|1.000", [1234.5, 2.25, 1000]),
        ("1 234,5|1\u202f000|1'234", [1234.5, 1000, 1234]),
        ("1,234,567|1,234|12,34,567", [1234567, 1234, 1234567]),
        ("987|1,234", [987, 1234]),
        ("1,5|2,25|3", [1.5, 2.25, 3]),
        ("0,125|1,125", [0.125, 1.125]),
        ("4.5%|(2.5%)|(1) %| 3 % ", [4.5, -2.5, -1, 3]),
        ("−1.5|–2|3.5-|- 4", [-1.5, -2, -3.5, -4]),
        ("１２．５|－３|٤٫٥", [12.5, -3, 4.5]),
        ("£1,200.50|-£3|(HK$4)|5 €", [1200.5, -3, -4, 5]),
        ("1.5E-03|2e2|'7.5", [0.0015, 200, 7.5]),
        ("4.5 p|4.6*|4.7²|4.8 (r)|4.9[a]", [4.5, 4.6, 4.7, 4.8, 4.9]),
        ("1.5|.|..|-|—|N/A|n.a.|#N/A|NaN|NULL|2", [1.5, 2]),
        ("1.5|ND|:|[x]|#DIV/0!|: c|Series discontinued|2", [1.5, 2]),
    ],
)
def test_numbers(values, cells, expected):
    assert list(values(with_numbers(*cells.split("|")))["x"].values()) == expected


@pytest.mark.parametrize(
    "cell",
    [
        "abc",
        "1,5",
        "1,375",
        "1.2.3",
        "inf",
        "1e999",
        "<0.1",
        "2-3",
        "5m",
        "25bp",
        "--1",
        "(-1)",
        "####",
        "0x10",
        "1 5",
    ],
)
def test_an_unreadable_cell_is_reported_with_its_row(values, cell):
    with pytest.raises(InputError, match="row 3, column 'x'"):
        values(with_numbers("1.25", cell, "2.5"))


@pytest.mark.parametrize(("cell", "separator"), [("1.234", ";"), ("1.234", "\t"), ("1,234", ",")])
def test_an_open_decimal_mark_is_asked_about(values, cell, separator):
    content = with_numbers(cell, separator=separator)
    with pytest.raises(Question) as asked:
        values(content)
    answers = {values(content, decimal=x)["x"]["2020-01"] for x in asked.value.choices.values()}
    assert (asked.value.field, answers) == ("decimal", {1.234, 1234})


def test_other_columns_settle_the_decimal_mark(values, told):
    content = "date;rate;amount\n2020-01;4,5;1.234\n2020-02;4,25;2.500"
    assert values(content)["amount"] == {"2020-01": 1234, "2020-02": 2500}
    assert "'1.234' is read as 1234" in told(content)


def test_an_option_never_overrules_what_the_file_proves(values):
    content = "date,x\n1/2/2020,1.5\n1/13/2020,2.5"
    assert values(content, day_first=True, decimal=",")["x"] == {
        "2020-01-02": 1.5,
        "2020-01-13": 2.5,
    }


@pytest.mark.parametrize(
    ("cells", "words"),
    [("4.5%|0.046", "some do not"), ("4.5|-999", "If it means missing"), ("4.5 p|4", "footnote")],
)
def test_doubtful_numbers_are_pointed_out(told, cells, words):
    assert words in told(with_numbers(*cells.split("|")))


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("2004-06-14|2004/6/15|2004.06.16|20040617", "2004-06-14 2004-06-15 2004-06-16 2004-06-17"),
        (
            "14 Jun 2004|15-JUN-04|June 16th, 2004|Thu, 17 Jun 2004",
            "2004-06-14 2004-06-15 2004-06-16 2004-06-17",
        ),
        (
            "14. März 2004|15 de marzo de 2004|2004年3月16日|17MAR2004",
            "2004-03-14 2004-03-15 2004-03-16 2004-03-17",
        ),
        ("2004-06-14T00:00:00Z|6/15/2004 12:00:00 AM", "2004-06-14 2004-06-15"),
        ("12/06/2004|13/06/2004", "2004-06-12 2004-06-13"),
        ("06/12/2004|06/13/2004", "2004-06-12 2004-06-13"),
        ("20-01-31|20-02-29|20-03-31", "2020-01 2020-02 2020-03"),
        ("31/01/20|29/02/20|31/03/20", "2020-01 2020-02 2020-03"),
        ("99-12-31|00-01-31", "1999-12 2000-01"),
        ("38168|38199|38230.5", "2004-06 2004-07 2004-08"),
        ("1086048000000|1088640000000", "2004-06 2004-07"),
        (
            "2004M01|2004 FEB|Mar-04|2004Apr|05/2004|2004年6月|juil. 2004",
            "2004-01 2004-02 2004-03 2004-04 2004-05 2004-06 2004-07",
        ),
        ("200411|200412|200501", "2004-11 2004-12 2005-01"),
        ("20049|200410|200411", "2004-09 2004-10 2004-11"),
        ("1911|1912|2001|2002", "2019-11 2019-12 2020-01 2020-02"),
        ("1911.0|1912.0|2001.0", "2019-11 2019-12 2020-01"),
        ("9911|9912|0001", "1999-11 1999-12 2000-01"),
        ("911|912|1001", "2009-11 2009-12 2010-01"),
        ("2301|2302|2303", "2023-01 2023-02 2023-03"),
        ("1909|1912|2003", "2019Q3 2019Q4 2020Q1"),
        ("191101|191201|200101", "2019-11 2019-12 2020-01"),
        ("2001|2002|2003", "2001 2002 2003"),
        ("1911|1912|1913", "1911 1912 1913"),
        (
            "2004Q1|Q2 2004|3Q04|2004-q4|2005:I|2nd quarter 2005|T3 2005|2005年第四季度",
            "2004Q1 2004Q2 2004Q3 2004Q4 2005Q1 2005Q2 2005Q3 2005Q4",
        ),
        ("2004.3|2004.4|2005.1", "2004Q3 2004Q4 2005Q1"),
        ("20043|20044|20051", "2004Q3 2004Q4 2005Q1"),
        ("Mar-04|Jun-04|Sep-04", "2004Q1 2004Q2 2004Q3"),
        ("2004 Q3|Q4|2005 Q1|Q2", "2004Q3 2004Q4 2005Q1 2005Q2"),
        ("2004 Nov|Dec|Jan|2005 Feb", "2004-11 2004-12 2005-01 2005-02"),
        ("Jan-Mar 2004|Apr-Jun 2004", "2004Q1 2004Q2"),
        ("2004H1|H2 2004|2005-S1", "2004H1 2004H2 2005H1"),
        ("2004|2005.0|2006*|2007 (p)|2008f", "2004 2005 2006 2007 2008"),
        ("2004-05|2005-06|2006/07", "FY2004 FY2005 FY2006"),
        ("1999-00|2000-01|FY2001|FY02", "FY1999 FY2000 FY2001 FY2002"),
        ("2004-04|2004-05|2004-06", "2004-04 2004-05 2004-06"),
        ("Dec-48|Dec-49|Dec-50|Dec-51", "1948 1949 1950 1951"),
        ("31 Dec 99|31 Dec 00|31 Dec 01", "1999 2000 2001"),
        ("2004-01-30|2004-02-27|2004-03-31", "2004-01 2004-02 2004-03"),
        ("2004-01-01|2004-04-01|2004-07-01", "2004Q1 2004Q2 2004Q3"),
        (
            "2004-01-31|2004-02-29|2004-03-31|2004-04-30|2004-05-31|2004-06-14",
            "2004-01 2004-02 2004-03 2004-04 2004-05 2004-06",
        ),
    ],
)
def test_dates(values, cells, expected):
    assert list(values(with_dates(cells))["x"]) == expected.split()


@pytest.mark.parametrize(
    ("heading", "cells", "expected"),
    [
        ("Month", "2001|2002|2003", "2020-01 2020-02 2020-03"),
        ("YYMM", "2001|2002", "2020-01 2020-02"),
        ("Year", "1901|1902|1903", "1901 1902 1903"),
        ("Quarter", "2019-01|2019-02|2019-03", "2019Q1 2019Q2 2019Q3"),
        ("Quarter", "2019-01|2019-04|2019-07", "2019Q1 2019Q2 2019Q3"),
    ],
)
def test_a_heading_settles_bare_digits(values, heading, cells, expected):
    assert list(values(with_dates(cells, heading))["x"]) == expected.split()


def test_short_months_across_a_row_and_in_a_panel(values, sheet):
    assert list(values("name,2211,2212,2301\nx,1,2,3")["x"]) == ["2022-11", "2022-12", "2023-01"]
    panel = sheet("date,bank,rate\n1911,A,1\n1912,A,2\n2001,A,3")
    assert panel.periods(panel.column("date"))["date"].dt.year.tolist() == [2019, 2019, 2020]


def test_values_that_look_like_short_months_stay_values(values):
    found = values("date,x\n2001-01,2311\n2001-02,2312\n2001-03,2401")
    assert list(found["x"].values()) == [2311, 2312, 2401]


def test_months_and_fiscal_years_in_one_column(values):
    found = values(with_dates("2004-04|2004-05|2004-06|2011-12|2012-13"))["x"]
    assert found == {"2004-04": 0.5, "2004-05": 1.5, "2004-06": 2.5, "FY2011": 3.5, "FY2012": 4.5}


def test_an_open_order_of_day_and_month_is_asked_about(values):
    content = with_dates("01/02/2020|01/03/2020|01/04/2020")
    with pytest.raises(Question, match="--day-first or --month-first") as asked:
        values(content)
    assert asked.value.choices == {
        "Day first: 1 February 2020": True,
        "Month first: 2 January 2020": False,
    }
    assert list(values(content, day_first=True)["x"]) == ["2020-02", "2020-03", "2020-04"]
    assert list(values(content, day_first=False)["x"]) == ["2020-01-02", "2020-01-03", "2020-01-04"]


def test_the_whole_column_decides_the_order(values):
    cells = [
        f"{day}/{month}/{year}"
        for year in range(2000, 2005)
        for month in range(1, 13)
        for day in range(1, 13)
    ]
    assert values(with_dates("|".join([*cells, "13/12/2004"])))["x"]["2000-01-02"] == 1.5


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ("13/01/2020|14/01/2020|01/15/2020", "row 4, column 'date': '01/15/2020'"),
        ("29/01/20|30/01/20|31/01/20|31/02/20", "row 5, column 'date'"),
        ("2020-13-01|2020-01-02|2020-01-03", "row 2, column 'date'"),
        ("soon|2020-01-02|2020-01-03", "row 2, column 'date'"),
        ("2020-02-28|2020-02-30|2020-03-02", "row 3, column 'date'"),
        ("2020-01|2020-02|2020-3x", "row 4, column 'date'"),
        ("2020-01||2020-03", "row 3, column 'date': the date is missing"),
        ("2020-01|2020-02|40000|2020-04", "row 4"),
        ("1908|1909|1910|1911|1912|2001|2002|2003|2004|2013", "row 11, column 'date': '2013'"),
        ("Q1 FY20|Q2 FY20", "'Q1 FY20' is part of a fiscal year"),
        ("2019Q1|2019Q2|2019-20 Q2|2019Q4", "row 4, column 'date': '2019-20 Q2' is part of a fis"),
        ("2004 Oct|Nov|Dec|Jan|Feb", "rows 5 and 6"),
        ("27-Jan|28-Jan|29-Jan|30-Jan|31-Jan|01-Feb|02-Feb", "have no year"),
        ("2020-10-01|2020-11-01|2020-12-01|13/01/2020|14/01/2020|15/01/2020", "swapped"),
        ("2020-01|2020-02|2020-01", "rows 2 and 4: 'x' has two values"),
        ("2020-01|2020-02|2020-01-31|2020-02-29", "rows 2 and 4: 'x' has two values"),
    ],
)
def test_doubtful_dates_are_refused(values, cells, cause):
    with pytest.raises(InputError, match=cause):
        values(with_dates(cells))


def test_what_is_inferred_about_dates_is_said(told):
    assert "'31 Dec 75' is read as 31 December 1975" in told(with_dates("31 Dec 75|31 Dec 25"))
    assert "'38168' is read as 30 June 2004" in told(with_dates("38168|38199"))
    assert "'1911' is read as November 2019" in told(with_dates("1911|1912|2001"))
    assert "months of 2020" in told(with_dates("|".join(map(str, range(2001, 2013)))))
