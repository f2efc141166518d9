"""The same table, saved in every format and encoding."""

import datetime as dt
import gzip
import io
import json
import zipfile
from pathlib import Path

import pandas as pd
import pytest
import xlsxwriter

from dashboard.compute.errors import InputError
from dashboard.library.read import Question, read_file, sheet_names

FILES = Path(__file__).parent / "files"
FRAME = pd.DataFrame({"date": pd.to_datetime(["2020-01-31", "2020-02-29"]), "rate": [4.125, 4.375]})
CSV = FRAME.to_csv(index=False)
RATE = {"rate": {"2020-01": 4.125, "2020-02": 4.375}}
RECORDS = [{"date": "2020-01", "rate": 4.125}, {"date": "2020-02", "rate": 4.375}]


def zipped(parts):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(sheets, **options):
    options |= {"in_memory": True, "default_date_format": "d mmm yy"}
    with xlsxwriter.Workbook(buffer := io.BytesIO(), options) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for i, row in enumerate(rows):
                sheet.write_row(i, 0, row)
    return buffer.getvalue()


TYPED = [["date", "rate"], [dt.date(2020, 1, 31), 4.125], [dt.date(2020, 2, 29), 4.375]]
FORMS = {
    **{x: lambda x=x: CSV.encode(x) for x in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "spaces": lambda: "date     rate\n2020-01  4.1250\n2020-02  4.3750\n",
    "pipes in a cell": lambda: "date,rate,tags\n2020-01,4.125,a|b\n2020-02,4.375,c|d\n",
    "decimal commas": lambda: CSV.replace(",", ";").replace(".", ","),
    "gzip": lambda: gzip.compress(CSV.encode()),
    "zip": lambda: zipped({"README.txt": "About", "monthly.csv": CSV}),
    "xlsx": lambda: workbook({"Cover": [["About"]], "Data": TYPED}),
    "xlsx from 1904": lambda: workbook({"Data": TYPED}, date_1904=True),
    "parquet": lambda: FRAME.to_parquet(),
    "parquet by period": lambda: FRAME.set_index("date").to_period("M").astype("f4").to_parquet(),
    "json": lambda: json.dumps(RECORDS),
    "json in a reply": lambda: json.dumps({"ok": True, "result": {"size": 2, "records": RECORDS}}),
    "json lines": lambda: "\n".join(map(json.dumps, RECORDS)),
    "json by date": lambda: json.dumps({"rate": RATE["rate"]}),
    "json pairs": lambda: json.dumps(
        {"months": [[x["date"], {"rate": x["rate"]}] for x in RECORDS]}
    ),
    "json rows": lambda: json.dumps([["date", "rate"], ["2020-01", 4.125], ["2020-02", 4.375]]),
    "json columns": lambda: json.dumps({"date": ["2020-01", "2020-02"], "rate": [4.125, 4.375]}),
    "json by series": lambda: json.dumps(
        [{"id": "rate", "points": [{"date": x["date"], "value": x["rate"]} for x in RECORDS]}]
    ),
    "json of pandas": lambda: FRAME.to_json(date_format="iso"),
    "json split": lambda: FRAME.to_json(orient="split", date_format="iso"),
    "json by row": lambda: FRAME.to_json(orient="index", date_format="iso"),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_format_is_judged_by_content(values, form):
    assert values(FORMS[form]()) == RATE


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods", "xml"])
def test_workbooks_give_what_their_authors_see(kind):
    """Per cent formats, true dates, merged cells, a formula, an error and two sheets."""
    found = {x.name: x for x in read_file(FILES / f"rates.{kind}").series}
    assert {name: (x.periods(), x.values.tolist()) for name, x in found.items()} == {
        "Mortgages": (["2020-01", "2020-02"], [4.125, 5.7]),
        "Balance": (["2020-01", "2020-02"], [1.234, 2.468]),
        "Cards": (["2020-02"], [19]),
        "North": (["2020Q1", "2020Q2"], [1, 3]),
        "South": (["2020Q1", "2020Q2"], [2, 4]),
    }
    assert (found["Mortgages"].unit, sheet_names(FILES / f"rates.{kind}")) == (
        "%",
        ["Rates", "Banks"],
    )


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Prêts à l’habitat (£m)", "cp1252"),
        ("Cartão de crédito, operações", "cp1252"),
        ("贷款市场报价利率", "gbk"),
        ("利率", "gbk"),
        ("贷款利率", "gbk"),
        ("最優惠貸款利率", "big5"),
        ("利率", "big5"),
        ("貸出約定平均金利", "cp932"),
    ],
)
def test_code_pages_are_inferred_and_named(reading, name, encoding):
    found = reading(CSV.replace("rate", f'"{name}"').encode(encoding))
    assert found.series[0].name == name
    assert "is not UTF-8" in found.warnings[0]


@pytest.mark.parametrize(("name", "encoding"), [("Ставка", "cp1251"), ("국민은행", "cp949")])
def test_an_open_code_page_is_asked_about(values, name, encoding):
    content = CSV.replace("rate", name).encode(encoding)
    with pytest.raises(Question) as asked:
        values(content)
    assert encoding in asked.value.choices.values()
    assert list(values(content, encoding=encoding)) == [name]


def test_an_xml_workbook_is_read_in_the_code_page_that_it_declares(values):
    text = (FILES / "rates.xml").read_text().replace("Cards", "Ставка")
    assert "Ставка" in values(text.replace("UTF-8", "windows-1251").encode("cp1251"))


def test_sheets_tell_series_apart(reading, values):
    other = [["date", "rate"], ["2020Q1", 7], ["2020Q2", 8]]
    assert list(values(workbook({"UK": TYPED, "US": other}))) == ["UK / rate", "US / rate"]
    assert list(values(workbook({"Monthly": TYPED, "Quarterly": other}))) == ["rate"]
    assert values(workbook({"UK": TYPED, "US": other}), sheet="uk") == RATE
    found = reading(workbook({"UK": TYPED, "US": [*other, ["2020Q9", 1]]}))
    assert "UK" in found.series[0].aliases
    assert "sheet 'US', row 4" in found.problems[0].message


def test_a_series_is_warned_only_of_its_own_sheet(reading):
    found = reading(workbook({"UK": TYPED, "US": [*TYPED, ["Total", 8.5]]}))
    assert found.warnings_for("UK / rate") == ()
    assert found.warnings_for("US / rate") == found.warnings != ()


def test_a_tape_on_several_sheets_is_asked_about(sheet):
    assert len(sheet(workbook({"Cover": [["About"], ["us"]], "Data": TYPED})).text) == 2
    with pytest.raises(Question) as asked:
        sheet(workbook({"2019": TYPED, "2020": TYPED}))
    assert (asked.value.field, list(asked.value.choices)) == ("sheet", ["2019", "2020"])


def test_text_in_a_per_cent_format_is_pointed_out(told):
    with xlsxwriter.Workbook(buffer := io.BytesIO(), {"in_memory": True}) as book:
        book.add_worksheet().write_row(0, 0, ["2020Q1", "0.04"], book.add_format({"num_format": 9}))
    assert "not multiplied by 100" in told(buffer.getvalue())


def test_formulas_with_no_saved_result_are_pointed_out(told):
    with zipfile.ZipFile(io.BytesIO(workbook({"Data": [*TYPED, ["2020-03-31", "=B3"]]}))) as book:
        parts = {x: book.read(x).replace(b"<v>0</v>", b"<v/>") for x in book.namelist()}
    assert "row 4: formulas have no saved result" in told(zipped(parts))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: "", "is empty"),
        (lambda: b"%PDF-1.7", "PDF document"),
        (lambda: "<!DOCTYPE html><p>Sorry", "web page"),
        (lambda: bytes(range(256)), "neither text nor a workbook"),
        (lambda: workbook({"Data": TYPED})[:-200], "damaged"),
        (lambda: (FILES / "rates.xls").read_bytes()[:2000], "damaged"),
        (lambda: (FILES / "rates.xml").read_bytes()[:-200], "damaged"),
        (lambda: zipped({"xl/workbook.bin": ""}), "damaged"),
        (lambda: FRAME.to_parquet()[:-20], "damaged"),
        (lambda: json.dumps(RECORDS)[:-5], "line 1, character"),
        (lambda: '{"2020-01": 1, "2020-01": 2}', "twice"),
        (lambda: '{"error": "no such series"}', "no records"),
        (lambda: "date,ééééé\n2020,1\n".encode() + b"\xe9", "row 3: the text is not UTF-8"),
    ],
)
def test_other_files_are_refused_with_their_cause(values, content, cause):
    with pytest.raises(InputError, match=cause):
        values(content())
