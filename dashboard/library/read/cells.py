"""Columns of text as numbers and dates. A column is judged whole, never cell by cell."""

import re
from collections.abc import Callable
from typing import NoReturn

import pandas as pd

from dashboard.compute.errors import InputError
from dashboard.library.periods import first_day

MISSING = frozenset(
    [
        "",
        ".",
        "..",
        "...",
        "-",
        "--",
        "–",
        "—",
        ":",
        "na",
        "n/a",
        "n.a.",
        "#n/a",
        "nan",
        "null",
        "nd",
        "none",
    ]
)
_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {
    name[:length]: number for number, name in enumerate(_MONTHS.split(), 1) for length in (3, 4, 9)
}
_TIME = re.compile(r"[ T]\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[AP]M)?(Z|[+-]\d\d:?\d\d)?$", re.I)
_YEAR_LAST = re.compile(r"(\d\d?)[/.-](\d\d?)[/.-](\d{4})", re.ASCII)


def _number_pattern(decimal: str) -> re.Pattern[str]:
    group = r"[. ']" if decimal == "," else r"[, ']"
    whole = rf"([1-9]\d{{0,2}}({group}\d{{3}})+|\d+)"
    point = re.escape(decimal)
    return re.compile(rf"[+-]?({whole}({point}\d*)?|{point}\d+)([eE][+-]?\d\d?)?", re.ASCII)


_NUMBERS = {decimal: _number_pattern(decimal) for decimal in ".,"}


def number(text: str, decimal: str) -> float | None:
    """A cell's value with this decimal mark, NaN if it is marked missing, or else None."""
    if text.lower() in MISSING:
        return float("nan")
    text = text.replace("−", "-").replace("%", "").strip()
    if text.startswith("(") and text.endswith(")"):
        text = f"-{text[1:-1]}"
    if len(text) > 60 or not _NUMBERS[decimal].fullmatch(text):
        return None
    return float(re.sub(r"[. ']" if decimal == "," else r"[, ']", "", text).replace(",", "."))


def numbers(column: pd.Series, file: str, decimal: str) -> pd.Series:
    return _convert(column, lambda text: number(text, decimal), file, "a number").astype(float)


def period(text: str, day_first: bool = True) -> tuple[pd.Timestamp, str] | None:
    """A cell's first day and frequency. Years need four digits, or the century is a guess."""
    text = _TIME.sub("", text[:60])
    parts = re.findall(r"[a-z]+|\d+", text.lower(), re.ASCII)
    months = [_MONTH_NUMBERS[part] for part in parts if part in _MONTH_NUMBERS]
    years = [part for part in parts if len(part) == 4 and part.isdigit()]
    if found := _YEAR_LAST.fullmatch(text):
        day, month = (found[1], found[2]) if day_first else (found[2], found[1])
        text = f"{found[3]}-{month}-{day}"
    elif len(months) == len(years) == 1:
        days = [part for part in parts if part not in _MONTH_NUMBERS and part not in years]
        text = "-".join([years[0], str(months[0]), *days])
    elif re.fullmatch(r"[QH]\d[ /-]?\d{4}|\d\d?/\d{4}", text, re.I):
        text = f"{text[-4:]}-{text[:-4].strip(' /-')}"
    elif re.fullmatch(r"\d{8}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    elif re.fullmatch(r"\d{4}([/.]\d\d?){2}|\d{4} ?M\d\d?", text, re.I):
        text = "-".join(part for part in parts if part != "m")
    return first_day(text)


def periods(column: pd.Series, file: str, day_first: bool | None) -> pd.DataFrame:
    """Each cell's `date` and `frequency`."""
    order = _day_first(column, file) if day_first is None else day_first
    found = _convert(column, lambda text: period(text, order), file, "a date such as 2004-06-30")
    return pd.DataFrame(found.tolist(), index=column.index, columns=["date", "frequency"])


def _day_first(column: pd.Series, file: str) -> bool:
    matches = (_YEAR_LAST.fullmatch(_TIME.sub("", text[:60])) for text in column.unique())
    doubtful = [found for found in matches if found and int(found[1]) != int(found[2])]
    if not doubtful or any(int(found[1]) > 12 for found in doubtful):
        return True
    if any(int(found[2]) > 12 for found in doubtful):
        return False
    raise InputError(
        f"{file}: '{doubtful[0][0]}' could have the day or the month first, and no other date "
        "settles it. Say which in the view: [read] day_first = true (or false)."
    )


def _convert(column: pd.Series, read: Callable[[str], object], file: str, kind: str) -> pd.Series:
    values = {text: read(text) for text in column.unique()}
    if unread := [text for text, value in values.items() if value is None]:
        _refuse(column[column.isin(unread)], file, kind)
    return column.map(values)


def _refuse(cells: pd.Series, file: str, kind: str) -> NoReturn:
    others = f" Nor are {len(cells) - 1:,} more cells." if len(cells) > 1 else ""
    raise InputError(
        f"{file}, row {cells.index[0]}, column '{cells.name}': '{cells.iloc[0][:60]}' is not "
        f"{kind}.{others} Correct the file and try again."
    )
