"""Periods as views write them: 2004, 2004H1, 2004Q2, 2004-06 and 2004-06-30."""

import re

import pandas as pd

from dashboard.compute.errors import InputError

CODES = {"monthly": "M", "quarterly": "Q", "annual": "Y"}
MONTHS_IN = {"monthly": 1, "quarterly": 3, "half-yearly": 6, "annual": 12}

_PERIOD = re.compile(r"(\d{4})(?:[ -]?([QH])([1-4])|-(\d\d?)(?:-(\d\d?))?)?", re.ASCII | re.I)


def first_day(text: str) -> tuple[pd.Timestamp, str] | None:
    """A period's first day and its frequency, or None if the text is no period."""
    found = _PERIOD.fullmatch(text.strip())
    if not found or not 1700 <= int(found[1]) <= 2200:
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


def to_period(text: str, code: str, field: str, *, last: bool = False) -> pd.Period:
    """The first period of frequency `code` within `text`, or the last. `field` is its setting."""
    found = first_day(text)
    if found is None:
        raise InputError(
            f"'{text}' is not a period ({field}). Write it as 2004, 2004Q2 or 2004-06.", field
        )
    day, frequency = found
    if last and frequency in MONTHS_IN:
        day += pd.DateOffset(months=MONTHS_IN[frequency] - 1)
    return day.to_period(code)
