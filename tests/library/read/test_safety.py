"""Any bytes give a result or a clear error, within the limits, and with progress."""

import gzip
import io
import json
import pickle
import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from dashboard.compute.errors import InputError
from dashboard.library.read import Question, limits, read_file, read_sheet
from dashboard.server.routes.table_file import cells_of

FILES = Path(__file__).parent / "files"
CSV = b"date,bank,rate\n2020-01-31,A,1.5\n2020-02-29,A,2\n2020-01-31,B,3\n"
SEEDS = [
    CSV,
    gzip.compress(CSV, mtime=0),
    pd.read_csv(io.BytesIO(CSV)).to_parquet(),
    *(file.read_bytes() for file in sorted(FILES.iterdir())),
]
WORDS = "||||date|Year|Quarter|value|series|Unit|Total|a|b|%|-|n/a|é|利率|Q1|Q2|Jan|Feb"
VALUES = '1|2|-3.5|1,5|1.234|2019|2020|2020Q1|2020-01|2020-21|2020-01-31|01/02/03|13/1/2020|43831|"'
CELLS = st.sampled_from(f"{WORDS}|{VALUES}".split("|"))
JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | CELLS,
    lambda inner: (
        st.lists(inner, max_size=4)
        | st.dictionaries(CELLS | st.sampled_from(["columns", "data", "0"]), inner, max_size=4)
    ),
)
reusing_one_file = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])


def result_or_message(file):
    with suppress(InputError):
        for series in read_file(file).series:
            assert len(series.periods()) == len(set(series.periods())) > 0
            assert series.name and np.isfinite(series.values).all()
            assert series.values.index.is_monotonic_increasing
            assert len(series.at("annual"))
    with suppress(InputError):
        sheet = read_sheet(file)
        for heading in sheet.text:
            with suppress(InputError):
                assert len(sheet.try_numbers(sheet.column(heading)).values) == len(sheet.text)
                assert len(sheet.try_periods(sheet.column(heading)).values) == len(sheet.text)


def latest(file):
    return {x.name: (x.periods()[-1], x.values.iloc[-1]) for x in read_file(file).series}


@reusing_one_file
@given(st.binary() | st.text().map(str.encode))
def test_any_bytes(saved, content):
    result_or_message(saved(content))
    # The same bytes in a remark leave the numbers beside it as they are.
    remark = content.decode("latin-1").replace("\0", "").replace('"', '""')
    table = f'date,rate,note\n2020-01,1.5,a\n2020-02,2.5,"see {remark}"\n'
    assert latest(saved(table.encode("utf-8-sig"))) == {"rate": ("2020-02", 2.5)}


@reusing_one_file
@given(st.lists(st.lists(CELLS, min_size=1, max_size=5), max_size=8), st.sampled_from(",;\t"))
def test_any_table(saved, rows, separator):
    result_or_message(saved("\n".join(map(separator.join, rows))))
    # The same cells in a column of remarks leave the table as it is.
    remarks = ["see " + " ".join(row).replace('"', "").replace(",", "") for row in [[], *rows]]
    table = [("year", "rate", "note")]
    table += [(str(2020 - i), f"{i}.5", remark) for i, remark in enumerate(remarks)]
    assert latest(saved("\n".join(map(separator.join, table)))) == {"rate": ("2020", 0.5)}


@reusing_one_file
@given(JSON)
def test_any_json(saved, document):
    result_or_message(saved(json.dumps(document)))
    records = [{"date": f"2020-0{month}", "rate": month + 0.5} for month in (1, 2, 3)]
    with_records = {"about": json.dumps(document), "records": records}
    assert latest(saved(json.dumps(with_records))) == {"rate": ("2020-03", 3.5)}


@reusing_one_file
@given(
    st.sampled_from(SEEDS), st.dictionaries(st.integers(0, 20_000), st.integers(0, 255), max_size=6)
)
def test_any_damage_to_a_good_file(saved, seed, changes):
    name, value = ("A", 2) if seed in SEEDS[:3] else ("Mortgages", 5.7)
    assert latest(saved(seed))[name] == ("2020-02", value)
    content = bytearray(seed)
    for at, byte in changes.items():
        content[at % len(content)] = byte
    result_or_message(saved(bytes(content)))


@reusing_one_file
@given(
    st.lists(st.floats(-1e9, 1e9).map(lambda x: round(x, 2)), min_size=3, max_size=8),
    st.sampled_from(
        ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d %b %y", "%B %Y", "%Y%m%d", "%d.%m.%Y"]
    ),
    st.sampled_from([",.", ".,", " ,", "'."]),
    st.sampled_from(["-{}", "({})", "−{}", "{}-"]),
    st.sampled_from(["utf-8-sig", "utf-16"]),
    st.booleans(),
)
def test_a_resaved_table_gives_the_same_values(
    values, numbers, date, marks, minus, encoding, across
):
    days = pd.date_range("2019-11-30", periods=len(numbers), freq="ME")
    written = [f"{abs(x):,.2f}".translate(str.maketrans(",.", marks)) for x in numbers]
    cells = [
        minus.format(text) if x < 0 else text for x, text in zip(numbers, written, strict=True)
    ]
    rows = [("Date", "x"), *zip(days.strftime(date), cells, strict=True)]
    content = "\r\n".join(map(";".join, zip(*rows, strict=True) if across else rows))
    assert values(content.encode(encoding)) == {
        "x": dict(zip(days.strftime("%Y-%m"), numbers, strict=True))
    }


def with_part(file, part, change):
    with zipfile.ZipFile(file) as old, zipfile.ZipFile(buffer := io.BytesIO(), "w", 8) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return buffer.getvalue()


def one_text_in_many_cells():
    with xlsxwriter.Workbook(buffer := io.BytesIO(), {"in_memory": True}) as book:
        book.add_worksheet().write_column(0, 0, ["a" * 30_000] * 50)
    return buffer.getvalue()


def padded_workbook():
    return with_part(FILES / "rates.xlsx", "xl/worksheets/sheet1.xml", lambda x: x + b" " * 2**21)


@pytest.mark.parametrize(
    "content",
    [
        padded_workbook,
        one_text_in_many_cells,
        lambda: gzip.compress(CSV + b"\n" * 2**21),
        lambda: pd.DataFrame({"x": pd.Categorical(["a" * 1000] * 3000)}).to_parquet(),
    ],
)
def test_a_bomb_is_refused(values, monkeypatch, content):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2**20)
    with pytest.raises(InputError, match="unpacks to over the limit of 1 MB"):
        values(content())


def test_a_bomb_that_hides_its_size_is_refused(values):
    content = padded_workbook()
    size = zipfile.ZipFile(io.BytesIO(content)).getinfo("xl/worksheets/sheet1.xml").file_size
    with pytest.raises(InputError, match="damaged"):
        values(content.replace(size.to_bytes(4, "little"), (100).to_bytes(4, "little")))


def test_a_binary_workbook_whose_sectors_loop_is_refused(values):
    content = bytearray((FILES / "rates.xls").read_bytes())
    table = 512 * (int.from_bytes(content[60:64], "little") + 1)
    content[table + 4 : table + 8] = bytes(4)  # the second short sector leads back to the first
    with pytest.raises(InputError, match="damaged"):
        values(bytes(content))


def far_cell():
    with xlsxwriter.Workbook(buffer := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD1048576", 1)
    return buffer.getvalue()


def repeated_rows():
    row = b"<table:table-row "
    many = row + b'table:number-rows-repeated="900000000" '
    return with_part(FILES / "rates.ods", "content.xml", lambda x: x.replace(row, many, 1))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (far_cell, "30,000,000 cells"),
        (repeated_rows, "30,000,000 cells"),
        (lambda: "date" + ",x" * 30_000, "20,000 columns"),
        (lambda: "date" + ",x" * 300_000, "20,000 columns"),
        (
            lambda: "date,id,value\n" + "".join(f"2020,a{i},1\n" for i in range(20_001)),
            "20,000 series",
        ),
        (lambda: "[" * 100_000, "nested too deeply"),
        (lambda: "date,x\n2020," + "1" * 200_000, "row 2: a cell is far too long"),
    ],
)
def test_limits(values, content, cause):
    with pytest.raises(InputError, match=cause):
        values(content())


def test_a_banner_of_slashes_is_no_comment_to_puzzle_over(values):
    assert values("/" * 500 + "\nyear,rate\n2020,1\n2021,2\n") == {"rate": {"2020": 1, "2021": 2}}


def test_a_table_for_typing_is_held_to_its_own_size_before_it_is_unpacked():
    with pytest.raises(InputError, match="unpacks to over the limit of 16 MB"):
        cells_of(gzip.compress(b"1,2\n" * 5_000_000), "curve.csv.gz")
    with pytest.raises(InputError, match="limit of 200,000 cells"):
        cells_of(gzip.compress(b"1,2\n" * 500_000), "curve.csv.gz")


def test_a_file_over_the_limit_is_refused_unread(tmp_path):
    with (file := tmp_path / "large.csv").open("wb") as stream:
        stream.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(InputError, match="is over the limit of 1,024 MB"):
        read_file(file)


@pytest.mark.parametrize("read", [read_file, read_sheet])
def test_progress_rises_to_one(saved, read):
    seen = []
    read(saved(CSV + b"2020-01-31,B,3\n" * 20_000), progress=seen.append)
    assert seen == sorted(seen) and 0 < seen[0] < 0.5 and seen[-1] == 1


@pytest.mark.parametrize("seed", [0, 2, 3, 4, 5])
def test_progress_can_cancel(saved, seed):
    class Cancelled(Exception):
        pass

    def cancel(_):
        raise Cancelled

    with pytest.raises(Cancelled):
        read_file(saved(SEEDS[seed]), progress=cancel)


def test_a_question_can_come_back_from_a_scripts_process_pool():
    question = pickle.loads(pickle.dumps(Question("Which?", "sheet", {"A": "A"})))
    assert (question.field, question.choices) == ("sheet", {"A": "A"})
