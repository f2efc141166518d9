"""Stata, SAS and SPSS files, and Excel's binary workbooks."""

import datetime as dt
import io
import struct
import zipfile

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from dashboard.compute.errors import InputError

DAYS = pd.to_datetime(["2022-01-01", "2022-04-01", "2022-07-01"])
RATES = {"2022Q1": 0.1, "2022Q2": 1.234, "2022Q3": 2.5}


def stata(frame, **keys):
    frame.to_stata(buffer := io.BytesIO(), write_index=False, **keys)
    return buffer.getvalue()


@pytest.mark.parametrize("version", [114, 118])
@pytest.mark.parametrize("unit", ["tq", "tm", "td", "tc"])
def test_stata_dates_and_single_precision(values, unit, version):
    frame = pd.DataFrame({"when": DAYS, "rate": np.float32(list(RATES.values()))})
    assert values(stata(frame, convert_dates={"when": unit}, version=version)) == {"rate": RATES}


def test_labels_of_columns_and_of_values(reading):
    frame = pd.DataFrame(
        {
            "country": pd.Categorical(["Peru", "Peru", "Chile", "Chile"]),
            "year": [2020, 2021] * 2,
            "npl": [1, np.nan, 3, 4],
        }
    )
    found = reading(stata(frame, variable_labels={"npl": "Bad loans"})).series
    assert [(x.name, x.label, x.values.tolist()) for x in found] == [
        ("Peru", "Bad loans", [1]),
        ("Chile", "Bad loans", [3, 4]),
    ]


@pytest.mark.parametrize(
    ("kind", "written_as", "first_day", "per_day"),
    [
        ("xport", "YYQ6.", dt.date(1960, 1, 1), 1),
        ("xport", "DATETIME20.", dt.date(1960, 1, 1), 86_400),
        ("sav", "QYR8", dt.date(1582, 10, 14), 86_400),
    ],
)
def test_sas_and_spss_dates(values, tmp_path, kind, written_as, first_day, per_day):
    counts = [float(per_day * (day.date() - first_day).days) for day in DAYS]
    frame = pd.DataFrame({"when": counts, "rate": RATES.values()})
    write = getattr(pyreadstat, f"write_{kind}")
    write(frame, file := tmp_path / "made", variable_format={"when": written_as})
    assert values(file.read_bytes()) == {"rate": pytest.approx(RATES, rel=1e-14)}


def test_a_truncated_file_is_refused(values):
    content = stata(pd.DataFrame({"year": range(1900, 2000), "x": 1.5}), version=118)
    with pytest.raises(InputError, match="damaged or incomplete Stata file"):
        values(content[:-600])


def record(kind, data=b""):
    assert len(data) < 128
    return (bytes([kind]) if kind < 128 else bytes([kind % 128 + 128, kind // 128])) + (
        bytes([len(data)]) + data
    )


def text(words):
    return struct.pack("<I", len(words)) + words.encode("utf-16-le")


def binary_workbook(rows, extra=b""):
    """A cell is a text, or a number with its style: 0 plain, 1 a date, 2 a percentage."""
    cells = b""
    for i, row in enumerate(rows):
        cells += record(0, struct.pack("<I", i) + bytes(13))
        for j, cell in enumerate(row):
            if isinstance(cell, str):
                cells += record(6, struct.pack("<II", j, 0) + text(cell))
            else:
                cells += record(5, struct.pack("<IId", j, cell[1], cell[0]))
    size = record(148, struct.pack("<IIII", 0, len(rows) - 1, 0, len(rows[0]) - 1))
    styles = b"".join(record(47, struct.pack("<HH", 0, x) + bytes(12)) for x in (0, 14, 10))
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"
    parts = {
        "xl/_rels/workbook.bin.rels": (
            f'<Relationships><Relationship Id="r1" Type="{kind}" Target="worksheets/s.bin"/>'
            "</Relationships>"
        ),
        "xl/workbook.bin": record(131)
        + record(156, struct.pack("<II", 0, 1) + text("r1") + text("Rates"))
        + record(144)
        + record(132),
        "xl/styles.bin": record(617, struct.pack("<I", 3)) + styles + record(618),
        "xl/worksheets/s.bin": record(129) + size + record(145) + cells + extra + record(146),
    }
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return buffer.getvalue()


ROWS = [
    ["date", "rate", "loans"],
    [(43861, 1), (0.045, 2), (1.234, 0)],
    [(43890, 1), (0.05, 2), (7, 0)],
]


def test_a_binary_workbook_is_read_as_it_is_shown(values):
    assert values(binary_workbook(ROWS)) == {
        "rate": {"2020-01": 4.5, "2020-02": 5},
        "loans": {"2020-01": 1.234, "2020-02": 7},
    }


def test_a_cell_without_its_column_is_not_lost_or_left_a_fraction(values):
    rows = [["date", "rate"], [(43861, 1), (0.045, 2)], [(43890, 1)]]
    content = binary_workbook(rows, record(16, struct.pack("<Id", 2, 0.05)))
    assert values(content) == {"rate": {"2020-01": 4.5, "2020-02": 5}}
