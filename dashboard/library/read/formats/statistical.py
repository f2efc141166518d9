"""The data files of Stata, SAS and SPSS, through ReadStat."""

import io
import re
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from dashboard.library.read import limits
from dashboard.library.read.formats.parquet import typed_text
from dashboard.library.read.grid import TEXT, Cells, Grid, tidy

# How each kind of file starts, and ReadStat's name for it.
_KINDS = (
    (rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00", "Stata file", "dta"),
    (rb"\x00{12}\xc2\xea\x81\x60\xb3\x14\x11\xcf", "SAS file", "sas7bdat"),
    (rb"HEADER RECORD\*{7}LIB", "SAS transport file", "xport"),
    (rb"\$FL[23]@\(#\)", "SPSS file", "sav"),
)
_SAS_INSTANT = re.compile(r"DATETIME|DATEAMPM|DT[A-Z]|[BE]8601D[NTZX]|IS8601D[NTZ]|NLDATM|MDYAMPM")
_SAS_DAY = re.compile(
    r"DATE|DDMMYY|MMDDYY|YYMM|MMYY|MONYY|YYMON|YYQ|YEAR|WEEKDAT|WORDDAT|JULIAN|NLDATE|EURDF"
    r"|[BE]8601DA|IS8601DA|NENGO|MINGUO"
)
_SPSS_DATE = re.compile(r"[AEJS]?DATE|QYR|MOYR|WKYR|YMDHMS")
_DAYS_FROM_1582_TO_1960 = 137_775


def kind_of(content: bytes) -> tuple[str, str] | None:
    """The kind of file in words, and its usual extension."""
    return next(((kind, x) for start, kind, x in _KINDS if re.match(start, content)), None)


def read(content: bytes, name: str, extension: str) -> Grid:
    import pyreadstat

    load = getattr(pyreadstat, f"read_{extension}")
    _, about = load(io.BytesIO(content), metadataonly=True)
    rows = about.number_rows or 0
    limits.check_shape(name, rows, about.number_columns, limits.MAX_WORKBOOK_CELLS)
    limits.check_unpacked(name, rows * sum(about.variable_storage_width.values()))
    # A file need not say how many rows it has.
    most = limits.MAX_WORKBOOK_CELLS // max(about.number_columns, 1) + 1
    table, about = load(io.BytesIO(content), disable_datetime_conversion=True, row_limit=most)
    limits.check_shape(name, len(table), about.number_columns, limits.MAX_WORKBOOK_CELLS)
    columns = [
        pa.concat_arrays([tidy(pa.array([heading], TEXT)), _cells(values, about, extension)])
        for heading, values in table.items()
    ]
    labels = {x: " ".join(y.split()) for x, y in about.column_names_to_labels.items() if y}
    return Grid.of(name, "", columns, labels=labels)


def _cells(values: pd.Series, about: Any, extension: str) -> Cells:
    stored = about.readstat_variable_types[values.name]
    if stored == "string":
        return tidy(pa.array(values.astype("str").to_numpy(object, na_value=""), TEXT))
    numbers = values.astype(float).to_numpy()
    known = np.isfinite(numbers)
    written_as = about.original_variable_types.get(values.name) or ""
    if (dates := _dates(np.where(known, numbers, 0), written_as, extension)) is not None:
        return pa.array(np.where(known, dates, "").tolist(), TEXT)
    # A country or a bank is often stored as a number, with its name as the label of that value.
    names = about.variable_value_labels.get(values.name, {})
    if names and set(np.unique(numbers[known])) <= names.keys():
        return tidy(pa.array([names.get(x, "") for x in numbers.tolist()], TEXT))
    # In single precision 0.1 is 0.10000000149, which its author never saw.
    return typed_text(pa.array(numbers.astype("f4" if stored == "float" else "f8"), mask=~known))


def _dates(numbers: Any, written_as: str, extension: str) -> Any:
    """As text, if the column's display format is one for dates. Each package counts its own way."""
    if extension == "dta":
        unit = re.match(r"%-?(?:t([cCdwmqh])|d)", written_as)
        return _stata_dates(numbers, (unit[1] or "d").lower()) if unit else None
    if extension == "sav":
        is_date = _SPSS_DATE.match(written_as)
        return _days(numbers // 86_400 - _DAYS_FROM_1582_TO_1960) if is_date else None
    if _SAS_INSTANT.match(written_as.upper()):
        return _days(numbers // 86_400)
    return _days(numbers) if _SAS_DAY.match(written_as.upper()) else None


def _stata_dates(numbers: Any, unit: str) -> Any:
    if unit in "cd":
        return _days(numbers // 86_400_000 if unit == "c" else numbers)
    years, parts = np.divmod(numbers.astype(int), {"w": 52, "m": 12, "q": 4, "h": 2}[unit])
    if unit == "w":  # Week 1 starts on 1 January.
        first_days = (years - 10).astype("datetime64[Y]").astype("datetime64[D]")
        return (first_days + (7 * parts).astype("timedelta64[D]")).astype(str)
    return [f"{1960 + x}{unit.upper()}{y + 1}" for x, y in zip(years, parts, strict=True)]


def _days(since_1960: Any) -> Any:
    return (np.datetime64("1960-01-01") + np.floor(since_1960).astype("timedelta64[D]")).astype(str)
