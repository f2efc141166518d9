"""Dates in bare digits that would pass for other dates: 1911 for November 2019, and its kin.

Each is written out as YYYYMM or YYYYMMDD, which the rest of the reader knows.
"""

import re
from collections.abc import Sequence

from dashboard.library.read import vocabulary as says

_MONTH_AFTER_YEAR = re.compile(r"\d?\d(0[1-9]|1[0-2])", re.ASCII)
_UNPADDED = re.compile(r"(19|20)\d\d([1-9]|1[0-2])", re.ASCII)


def written_out(texts: Sequence[str], heading: str, first_year: int = 1950) -> dict[str, str]:
    """The full form of each such cell, if the column or its heading shows what they are.

    A cell among them that is no such date comes back as text that no one can read as one.
    """
    numbers = {text for text in texts if text.isascii() and text.isdigit()}
    lengths = set(map(len, numbers))
    if lengths == {5, 6} and all(map(_UNPADDED.fullmatch, numbers)):
        return {text: f"{text[:4]}{text[4:]:0>2}" for text in numbers}
    # A spreadsheet drops the first zero of 0912.
    width = 4 if lengths <= {3, 4} else 6
    if not {width} <= lengths <= {width - 1, width} or 2 * len(numbers) < len(set(texts)) - 10:
        return {}
    padded = {text: text.zfill(width) for text in numbers}
    dates = {text: x for text, x in padded.items() if _MONTH_AFTER_YEAR.fullmatch(x[:4])}
    if len(dates) < 0.9 * len(numbers) or not _start_with_years(dates, numbers, heading, width):
        return {}
    return {text: f"{text}?" for text in numbers} | {
        text: f"{first_year + (int(x[:2]) - first_year) % 100}{x[2:]}" for text, x in dates.items()
    }


def _start_with_years(dates: dict[str, str], numbers: set[str], heading: str, width: int) -> bool:
    """Whether the first two digits are a year, and not a century."""
    starts = {x[:2] for x in dates.values()}
    as_years = {x[:4] for x in dates.values()}
    words = says.words(heading)
    if len(starts) > 1:  # No list of years skips from 1912 to 2001.
        return len(as_years) > (6 if says.is_a(says.YEAR, heading) else 2)
    if len(dates) < len(numbers) or says.is_a(says.YEAR, heading):
        return False
    if re.search(r"\byymm" + "dd" * (width == 6) + r"\b", words):
        return True
    if not says.names_dates(heading):
        return False
    is_monthly = width == 4 and says.is_a(says.MONTH, words.split()[-1])
    return is_monthly or (starts != {"20"} and len(as_years) > 2)


def may_be_months(texts: Sequence[str], heading: str) -> bool:
    """2001 to 2012 are twelve years, or else the twelve months of 2020."""
    twelve = set(texts) - {""} == {str(year) for year in range(2001, 2013)}
    return twelve and not says.is_a(says.YEAR, heading)
