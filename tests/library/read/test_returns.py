"""Layouts of regulatory returns and statistical bulletins that invite a misreading."""

import pytest

from dashboard.compute.errors import InputError

PAGE = """<html><head><meta charset="windows-1251"><style>td {}</style></head><body>
<h1>Rates</h1><table>
<tr><th rowspan=2>Bank<th colspan=2>2023Q1<th colspan=2>2023Q2
<tr><th>Loans<th>Rate<th>Loans<th>Rate
<tr><td>Банк<td>1&nbsp;000<td>4.5<sup>1</sup><td>900<td><span style="display:none">7</span>4.6
</table><p>1 Provisional</p></body></html>"""
NUMERALS = "Year,I,II,III,IV,V,VI,VII,VIII,IX,X,XI,XII"


def test_a_web_page_is_read_as_it_is_shown(values):
    assert values(PAGE.encode("cp1251")) == {
        "Банк / Loans": {"2023Q1": 1000, "2023Q2": 900},
        "Банк / Rate": {"2023Q1": 4.5, "2023Q2": 4.6},
    }
    with pytest.raises(InputError, match="middle of a table"):
        values(PAGE[: PAGE.index("00<td><span")])


def test_periods_repeat_under_upper_headings(values):
    assert values(",Homes,,Cards,\nBank,2022,2023,2022,2023\nA,1,2,8,9\n") == {
        "A / Homes": {"2022": 1, "2023": 2},
        "A / Cards": {"2022": 8, "2023": 9},
    }


def test_a_heading_that_changes_the_measure_divides_a_row_and_any_other_is_told(values, told):
    table = ",Level,,% change\nItem,2021,2022,2023\nGDP,100,101,1.5\n"
    assert values(table)["GDP / % change"] == {"2023": 1.5}
    assert "both 'Level' and 'Forecast'" in told(table.replace("% change", "Forecast"))


def test_column_codes_are_no_series(values):
    assert list(values("Item,2022Q4,2023Q1\n,010,020\nLoans,100,110\n")) == ["Loans"]


def test_roman_numerals_are_quarters_months_or_grades(values):
    def read(count):
        cells = "".join(f",{n}" for n in range(1, count + 1))
        return values(",".join(NUMERALS.split(",")[: count + 1]) + f"\n2022{cells}\n2023{cells}\n")

    assert read(4)["rates"]["2022Q2"] == read(12)["rates"]["2022-02"] == 2
    assert read(5)["II"] == {"2022": 2, "2023": 2}


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Year,Month,r\n2022-23,Apr,1\n,May,2\n2023-24,Apr,3\n", "'2022-23 Apr' is part of a"),
        ("Year,Nov,Dec,Jan,Feb\n2022,1,2,3,4\n2023,5,6,7,8\n", "two calendar years"),
    ],
)
def test_months_of_a_fiscal_year_are_not_misdated(values, table, words):
    with pytest.raises(InputError, match=words):
        values(table)


def test_parts_that_run_from_01_to_04_are_quarters(values):
    table = "period,r\n202001,1\n202002,2\n202003,3\n202004,4\n202101,5\n"
    assert values(table)["r"]["2020Q4"] == 4


def test_the_reference_period_dates_a_return(values, told):
    table = "Report date,Reference period,NPL\n2023-05-15,2023Q1,1\n2023-08-15,2023Q2,2\n"
    assert values(table) == {"NPL": {"2023Q1": 1, "2023Q2": 2}}
    assert "not from 'Report date'" in told(table)


def test_a_change_of_unit_and_midnights_in_utc_are_told(told):
    assert "from '3' to '6'" in told("date,series,unit_mult,value\n2022,L,3,1\n2023,L,6,2\n")
    assert "a day early" in told("time,r\n2023-03-31T23:00:00Z,1\n2023-04-30T23:00:00Z,2\n")


@pytest.mark.parametrize("years", [(2045, 2050, 2055), (2027, 2060), (1998, 2024), (1978, 1982)])
def test_a_tapes_two_digit_years_reach_into_the_future(sheet, years):
    tape = sheet("id,maturity\n" + "".join(f"L{x},15-Jun-{x % 100}\n" for x in years))
    assert tuple(tape.periods(tape.column("maturity"))["date"].dt.year) == years
