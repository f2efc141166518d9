"""What publishers put round their tables: metadata, legends, footers and other sheets."""

import io

import pytest
import xlsxwriter

from dashboard.compute.errors import InputError
from dashboard.library.read import Question
from tests.library.read.test_layouts import AB, lines

TABLE = "date,a,b | 2020Q1,1,3 | 2020Q2,2,4"


def workbook(sheets, hidden=()):
    with xlsxwriter.Workbook(buffer := io.BytesIO(), {"in_memory": True}) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for i, row in enumerate(text.split(" | ")):
                sheet.write_row(i, 0, row.split(","))
            if name in hidden:
                sheet.hide()
            else:
                sheet.activate()
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        ",a,b | Series Start,2019Q1,2019Q3 | Series End,2020Q2,2020Q2 | No. Obs,6,4"
        " | 2020Q1,1,3 | 2020Q2,2,4",
        "Date,a,b | First observation,1990-01-01,1991-01-01 | Weight,3,7 | 2020Q1,1,3 | 2020Q2,2,4",
        "From,2001-01,2001-02 | To,2020-06,2020-07 | Date,a,b | 2020Q1,1,3 | 2020Q2,2,4",
        "Name,Start,End,No. obs,2020Q1,2020Q2 | a,1990Q1,2020Q2,122,1,2 | b,1991Q1,2020Q3,9,3,4",
        f"{TABLE} | Level to use from 2033 onwards,2.9,",
        f"{TABLE} | Change 2019-2020,1,1 | Growth over 5 years,2,2",
        f"{TABLE} |  | ,7,8",
        f"{TABLE} | 2010-19,7,8",
        "a,b, | 2019Q1,2019Q3,Series Start | 2020Q2,2020Q2,Series End | 6,4,No. Obs | a,b,Series ID"
        " | 1,3,2020Q1 | 2,4,2020Q2",
        "Date,a,b,Remark | A,1,2,B | 2020Q1,1,3, | 2020Q2,2,4,",
        "Code,a,b | Startdatum,2001-01,2002-01 | Enddatum,2020-06,2020-06 | Anzahl,5,6"
        " | 2020Q1,1,3 | 2020Q2,2,4",
        f"{TABLE} | Notes | Base period,2015,100 | Revised on,2021-03-04,12",
        ",2020Q1,2020Q2 | a,1,2 | b,3,4 | Notes: | Weight in the index,0.4",
        "Date,a,b | ,1,2 | 2020Q1,1,3 | 2020Q2,2,4",
        "Date,a,b | 1,2,3 | 2020Q1,1,3 | 2020Q2,2,4",
        "Date,a,b | (1),(2),(3) | 2020Q1,1,3 | 2020Q2,2,4",
        "date,country,regime,x | 2020Q1,a,peg,1 | 2020Q2,a,own,2 | 2020Q1,b,peg,3 | 2020Q2,b,peg,4",
        "round name,date,bank,x | I,2020Q1,a,1 | I,2020Q1,b,3 | II,2020Q2,a,2 | II,2020Q2,b,4",
    ],
)
def test_what_stands_round_a_table_is_no_data(values, content):
    assert values(lines(content)) == AB


def test_start_dates_under_any_label_lose_to_a_longer_and_more_even_column(values):
    rows = "".join(f" | 2020Q{n},{n},{n},{n},{n}" for n in range(1, 5))
    content = lines(f",a,b,c,d | Alku,2019Q3,2001Q1,2019Q3,2010Q2{rows}")
    assert list(values(content)) == ["a", "b", "c", "d"]
    turned = "\n".join(
        map(",".join, zip(*(x.split(",") for x in content.split("\n")), strict=True))
    )
    assert {tuple(x) for x in values(turned).values()} == {("2020Q1", "2020Q2", "2020Q3", "2020Q4")}


def test_a_question_about_one_sheet_leaves_the_others(reading):
    found = reading(workbook({"Rates": TABLE, "Cohorts": "x,2020,2021 | 2018,1,2 | 2019,3,4"}))
    (problem,) = found.problems
    assert [x.name for x in found.series] == ["a", "b"]
    assert isinstance(problem.question, Question) and "--layout" in problem.message


def test_maturities_that_count_up_are_still_names(values):
    content = ",Swap rates,, | Date,1,2,3 | 2020Q1,1.5,1.6,1.7 | 2020Q2,1.5,1.6,1.7"
    assert list(values(lines(content))) == ["1", "2", "3"]


def test_column_numbers_under_merged_headings(reading, sheet):
    content = (
        "Year,Homes,,Firms, | Year,New,Old,New,Old | Year,1,2,3,4 | 2020,5,6,7,8 | 2021,5,6,7,8"
    )
    assert [(x.name, x.earlier_names[0]) for x in reading(lines(content)).series] == [
        ("Homes / New", "1"),
        ("Homes / Old", "2"),
        ("Firms / New", "3"),
        ("Firms / Old", "4"),
    ]
    assert len(sheet(lines("date,bank,rate | 1,2,3 | 2020-01,A,5")).text) == 1


def test_products_that_follow_each_other_stay_apart(values):
    content = "date,bank,product,x | 2019,A,Fixed,1 | 2020,A,Tracker,2 | 2019,B,Fixed,3"
    assert list(values(lines(content))) == ["A / Fixed", "A / Tracker", "B / Fixed"]


@pytest.mark.parametrize(
    "table",
    [
        lambda order: (
            "Country,Series Code,2020,2021"
            + "".join(f" | {x},XX.LON.RATE.ZS,{len(x)},1" for x in order)
        ),
        lambda order: (
            f"Country,{','.join(order)} | Series ID,R,R"
            f" | 2020,{len(order[0])},{len(order[1])} | 2021,1,1"
        ),
        lambda order: (
            f"Country,{','.join(order)} | Date,Rate,Rate"
            f" | 2020,{len(order[0])},{len(order[1])} | 2021,1,1"
        ),
    ],
)
def test_a_name_does_not_depend_on_its_place(values, table):
    one, other = (values(lines(table(x))) for x in (["Peru", "Chile"], ["Chile", "Peru"]))
    assert one == other
    assert {name.split(" / ")[0]: x["2020"] for name, x in one.items()} == {"Peru": 4, "Chile": 5}


@pytest.mark.parametrize(
    ("content", "unit"),
    [
        ("REF_DATE,UOM,SCALAR_FACTOR,VECTOR,VALUE | 2020,Euro,millions,v1,1", "Euro, millions"),
        ("REF_DATE,UOM,SCALAR_FACTOR,VECTOR,VALUE | 2020,Euro,units,v1,1", "Euro"),
        ("date,unit,scale,loans | 2020,Euro,Billions,1 | 2021,Euro,Billions,2", "Euro, Billions"),
        ("date,series,unit,scale,value | 2020,a,Euro,1000,1 | 2020,b,Euro,1000,1", "Euro × 1000"),
        ("Subject,Units,Scale,2020,2021 | GDP,Euro,Billions,1,2", "Euro, Billions"),
        ("Loans (in millions of euro) |  | date,homes | 2020,1 | 2021,2", "millions of euro"),
        ("£ million |  | date,growth rate | 2020,1 | 2021,2", ""),
    ],
)
def test_the_scale_is_part_of_the_unit(reading, content, unit):
    assert reading(lines(content)).series[0].unit == unit


@pytest.mark.parametrize(
    "content",
    [
        lambda: lines(f"id,label,description | a,Prime,Loans | b,Base, |  | {TABLE}"),
        lambda: lines(f'{TABLE} |  | "a = Prime, Loans" | b: Base'),
        lambda: workbook({"Data": TABLE, "Key": "Name,Definition,Code | Prime,Loans,a | Base,,b"}),
    ],
)
def test_a_legend_gives_labels_wherever_it_stands(reading, content):
    assert [x.label for x in reading(content()).series] == ["Prime, Loans", "Base"]


@pytest.mark.parametrize(
    "listing",
    [
        "Item,Code,Series Start,No. Obs. | First,a,2020Q1,2 | Second,b,2020Q1,2",
        "Code,Last updated,Latest | a,2020-08-01,2 | b,2020-08-02,4",
        "Sheet,Released,Rows | Data,2020-08-01,2",
    ],
)
def test_a_list_of_contents_gives_no_series(values, told, listing):
    content = workbook({"First": listing, "Data": TABLE})
    assert values(content) == AB
    assert "lists the contents" in told(content)


def test_a_hidden_sheet_is_read_only_if_it_is_chosen_or_alone(values, sheet):
    old = "date,c | 2019,1 | 2020,2"
    content = workbook({"Data": TABLE, "Old": old}, hidden=["Old"])
    assert values(content) == AB
    assert list(sheet(content).text) == ["date", "a", "b"]
    assert list(values(content, sheet="Old")) == ["c"]
    assert list(values(workbook({"Cover": "Rates", "Old": old}, hidden=["Old"]))) == ["c"]


def test_ranges_are_two_series(values):
    found = values(lines("date,x | 2020,8.50/10.30 | 2021,9.00 | 2022,9.25-9.75 | 2023,-/-"))
    assert found == {
        "x (low)": {"2020": 8.5, "2021": 9, "2022": 9.25},
        "x (high)": {"2020": 10.3, "2021": 9, "2022": 9.75},
    }


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (f"{TABLE} | 2020Q5,9,9", {"values": "B2:C3"}),
        ("date,a,b,c | 2019Q4,0,0,0 | 2020Q1,1,3,9 | 2020Q2,2,4,9", {"values": "B3:C"}),
        ("n,date,a,b | 7,2020Q1,1,3 | 8,2020Q2,2,4", {"values": "C2"}),
        ("date,x,,date,a,b | 2001,5,,2020Q1,1,3 | 2002,6,,2020Q2,2,4", {"values": "E2:F3"}),
        (f"date,x,y | 2001,5,6 | 2002,7,8 |  | {TABLE}", {"values": "B6:C7"}),
        (
            ",a,b | 2020 basis,7,8 | ,x1,y1 | 2020Q1,1,3 | 2020Q2,2,4",
            {"header_row": 1, "values": "B4"},
        ),
        (",a,b | ,x1,y1 | 2020Q1,1,3 | 2020Q2,2,4", {"header_row": 1}),
        ("Year,Quarter,a,b | 2020,Q1,1,3 | ,Q2,2,4", {"date_column": "B", "values": "C2:D3"}),
        (
            "Tahun,Bulan,Hari,a,b | 2020,3,31,1,3 | 2020,6,30,2,4",
            {"date_column": "A", "values": "D2"},
        ),
        ("date,flag,a,b | 2020Q1,A,1,3 | 2020Q2,A,2,4", {"date_column": "A"}),
        (",2020Q1,2020Q2,2020Q3 | a,1,2,9 | b,3,4,9 | c,9,9,9", {"values": "B2:C3"}),
        (",2020Q1,2020Q2 | x,8,9 | a,1,2 | b,3,4", {"values": "B3:C4"}),
        (",2019Q1,2019Q2 | ,2020Q1,2020Q2 | a,1,2 | b,3,4", {"date_row": 2}),
        (",2020, | ,Q1,Q2 | x,8,9 | a,1,2 | b,3,4", {"date_row": 2, "values": "B4:C5"}),
    ],
)
def test_the_user_has_the_last_word(values, content, options):
    assert values(lines(content), **options) == AB


def test_maturities_above_a_block_still_name_its_columns(values):
    content = lines(",Yields, | Maturity,0.25,1.5 | History | 2020Q1,1,3 | 2020Q2,2,4")
    assert list(values(content, values="B4:C5")) == ["0.25", "1.5"]


def test_dates_beyond_the_block_are_told_of(told):
    assert "row 4: the dates beyond B2:C3" in told(lines(f"{TABLE} | 2020Q3,5,6"), values="B2:C3")


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        (f"{TABLE} | 2020Q5,9,9", {}, "--values"),
        (",a,b,c | Series Start,2001Q1,1990Q1,2001Q1 | t1,1,2,3 | t2,1,2,3", {}, "--date-column"),
        ("name,amount | a,1 | b,2", {}, "--date-column"),
        (TABLE, {"values": "B9:C12"}, "nothing in B9:C12"),
        (TABLE, {"date_row": 1}, "row 1 holds no dates.*--date-row"),
        (TABLE, {"date_column": "C"}, "column C holds no dates"),
    ],
)
def test_a_refusal_names_the_option_that_would_help(values, content, options, words):
    with pytest.raises(InputError, match=words):
        values(lines(content), **options)


def test_codes_that_could_be_half_years_do_not_date_a_table(values):
    found = values("Code,2020,2021\n" + "".join(f"S{n:03},1,2\n" for n in range(80, 140)))
    assert (len(found), found["S120"]) == (60, {"2020": 1, "2021": 2})


def test_a_panels_footer_may_hold_numbers(sheet):
    rows = "date,bank,product,rate | 2020-01,A,x,1 | 2020-01,B,x,2 | 2020-02,A,x,3"
    panel = sheet(lines(f"{rows} |  | Lenders in the survey,,,2 | Coverage,,,85"))
    assert panel.text.index.tolist() == [2, 3, 4]
    assert "rows 6 and 7: left out as notes" in panel.notes[0]
    assert len(sheet(lines(f"{rows} |  | 2020-02,B,,")).text) == 4
