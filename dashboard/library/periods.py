"""Periods as views write them: 2004, 2004H1, 2004Q2, 2004-06, 2004-06-30 and FY2004."""

import re

import pandas as pd

from dashboard.compute.errors import InputError

CODES = {"monthly": "M", "quarterly": "Q", "annual": "Y"}
MONTHS_IN = {"monthly": 1, "quarterly": 3, "half-yearly": 6, "annual": 12}
FIRST_YEAR, LAST_YEAR = 1600, 2200

_PERIOD = re.compile(r"(\d{4})(?:[ -]?([QH])([1-4])|-(\d\d?)(?:-(\d\d?))?)?", re.ASCII | re.I)


def first_day(text: str) -> tuple[pd.Timestamp, str] | None:
    """A period's first day and its frequency, or None if the text is no period."""
    found = _PERIOD.fullmatch(text.strip())
    if not found or not FIRST_YEAR <= int(found[1]) <= LAST_YEAR:
        return None
    year, letter, part, month, day = found.groups()
    frequency = "daily" if day else "monthly" if month else "annual"
    if letter:
        frequency = "quarterly" if letter.upper() == "Q" else "half-yearly"
        month = (int(part) - 1) * MONTHS_IN[frequency] + 1
    try:
        return pd.Timestamp(int(year), int(month or 1), int(day or 1)), frequency
    except ValueError:
        return None


def period_labels(days: pd.DatetimeIndex, frequency: str) -> list[str]:
    """The periods that hold these days. A fiscal year is named by the year in which it starts."""
    dates = days.to_numpy()
    if frequency not in (*MONTHS_IN, "fiscal"):
        return dates.astype("datetime64[D]").astype(str).tolist()
    if frequency == "monthly":
        return dates.astype("datetime64[M]").astype(str).tolist()
    form = {"quarterly": "{}Q{}", "half-yearly": "{}H{}", "annual": "{}", "fiscal": "FY{}"}
    parts = (days.month - 1) // MONTHS_IN.get(frequency, 12) + 1
    return [form[frequency].format(*pair) for pair in zip(days.year, parts, strict=True)]


def when(period: pd.Period | pd.Timestamp) -> str:
    """Jul 2010, 2010Q3, 2010 or 9 Jul 2010."""
    if isinstance(period, pd.Timestamp) or period.freqstr[0] in "DW":
        return f"{period.day} {period.strftime('%b %Y')}"
    return period.strftime("%b %Y") if period.freqstr[0] == "M" else str(period)


def to_period(text: str, code: str, field: str, *, last: bool = False) -> pd.Period:
    """The first period of frequency `code` within `text`, or the last. `field` is its setting."""
    found = first_day(re.sub(r"(?i)^FY ?(?=\d{4}$)", "", text) if code == "Y" else text)
    if found is None:
        raise InputError(
            f"'{text}' is not a period ({field}). Write it as 2004, 2004Q2 or 2004-06.", field
        )
    day, frequency = found
    if last and frequency in MONTHS_IN:
        day += pd.DateOffset(months=MONTHS_IN[frequency] - 1)
    return day.to_period(code)
