"""Dates in bare digits that would pass for other dates: 1911 for November 2019, and its kin.

Each is written out as YYYYMM, YYYYMMDD or YYYY.MM, which the rest of the reader knows.
"""

import re
from bisect import bisect
from collections.abc import Sequence

from dashboard.library.read import vocabulary as says
from dashboard.library.read.spellings import MONTHS

_MONTH_AFTER_YEAR = re.compile(r"\d?\d(0[1-9]|1[0-2])", re.ASCII)
_UNPADDED = re.compile(r"(19|20)\d\d([1-9]|1[0-2])", re.ASCII)
_DAY_OF_MONTH = re.compile(r"(\d\d?)(?:st|nd|rd|th)?\.?[ -](\w+)\.?|(\w+)\.?[ -](\d\d?)")
_STATA = re.compile(r"(m|mo|q) ?date|date ?([mq])|y([mq])")
_DOTTED = re.compile(r"((?:1[89]|20)\d\d)(?:[.,](\d+))?", re.ASCII)


def is_whole(text: str) -> bool:
    return text.isascii() and text.removesuffix(".0").isdigit()


def written_out(texts: Sequence[str], heading: str, first_year: int = 1950) -> dict[str, str]:
    """The full form of each such cell, if the column or its heading shows what they are.

    A cell among them that is no such date comes back as text that no one can read as one.
    """
    numbers = {text: text.removesuffix(".0") for text in texts if is_whole(text)}
    lengths = set(map(len, numbers.values()))
    if lengths == {5, 6} and all(map(_UNPADDED.fullmatch, numbers.values())):
        return {text: f"{x[:4]}{x[4:]:0>2}" for text, x in numbers.items()}
    # A spreadsheet drops the first zero of 0912.
    width = 4 if lengths <= {3, 4} else 6
    if not {width} <= lengths <= {width - 1, width} or 2 * len(numbers) < len(set(texts)) - 10:
        return {}
    padded = {text: x.zfill(width) for text, x in numbers.items()}
    dates = {text: x for text, x in padded.items() if _MONTH_AFTER_YEAR.fullmatch(x[:4])}
    if len(dates) < 0.9 * len(numbers) or not _start_with_years(
        dates, len(numbers), heading, width
    ):
        return {}
    return {text: f"{text}?" for text in numbers} | {
        text: f"{first_year + (int(x[:2]) - first_year) % 100}{x[2:]}" for text, x in dates.items()
    }


def _start_with_years(dates: dict[str, str], count: int, heading: str, width: int) -> bool:
    """Whether the first two digits are a year, and not a century. `count` is of all numbers."""
    starts = {x[:2] for x in dates.values()}
    as_years = {x[:4] for x in dates.values()}
    words = says.words(heading)
    if len(starts) > 1:  # No list of years skips from 1912 to 2001.
        return len(as_years) > (6 if says.is_a(says.YEAR, heading) else 2)
    if len(dates) < count or says.is_a(says.YEAR, heading):
        return False
    if re.search(r"\byymm" + "dd" * (width == 6) + r"\b", words):
        return True
    if not says.names_dates(heading):
        return False
    is_monthly = width == 4 and says.is_a(says.MONTH, words.split()[-1])
    return is_monthly or (starts != {"20"} and len(as_years) > 2)


def may_be_months(texts: Sequence[str], heading: str) -> bool:
    """2001 to 2012 are twelve years, or else the twelve months of 2020."""
    twelve = {x.removesuffix(".0") for x in texts if x} == {str(year) for year in range(2001, 2013)}
    return twelve and not says.is_a(says.YEAR, heading)


def are_days_of_months(cells: Sequence[str], years: Sequence[str]) -> bool:
    """Whether '10 Feb' is a day. It is February 2010 if the year beside it is about that."""
    pairs = [(x, y[:4]) for x, y in zip(cells, years, strict=False) if x]
    days = [
        (int(x[1] or x[4]), int(year) % 100)
        for cell, year in pairs
        if year.isdecimal() and (x := _DAY_OF_MONTH.fullmatch(cell))
        if (x[2] or x[3]).lower() in MONTHS
    ]
    if len(days) <= 0.8 * len(pairs) or not all(1 <= day <= 31 for day, _ in days):
        return False
    return 2 * sum(abs(day - year) > 1 for day, year in days) > len(days)


def days_under_years(cells: Sequence[str]) -> Sequence[str]:
    """The line with '10 Feb' in full, where each year is written once, above its days."""
    if not any(map(_DAY_OF_MONTH.fullmatch, cells[:100])):
        return cells
    year = ""
    years = [year := x if re.fullmatch(r"(19|20)\d\d", x) else year for x in cells]
    days = [
        x if y and _DAY_OF_MONTH.fullmatch(x) else "" for x, y in zip(cells, years, strict=True)
    ]
    is_first = not any(_DAY_OF_MONTH.fullmatch(x) for x in cells[: years.count("")])
    if not (is_first and are_days_of_months(days, years)):
        return cells
    return [f"{day} {y}" if day else x for x, day, y in zip(cells, days, years, strict=True)]


def stata_periods(cells: Sequence[str], heading: str) -> Sequence[str]:
    """The line with counts of months or quarters since 1960 in full, if it is headed as one."""
    if not (named := _STATA.fullmatch(says.words(heading))):
        return cells
    counts = {x: int(x.removesuffix(".0")) for x in cells if is_whole(x)}
    unit = next(filter(None, named.groups()))[0].upper()
    in_year, base = (12, 100) if unit == "M" else (4, 10)
    # 701 to 712 may as well be the months of 2007, and 231 to 234 the quarters of 2023.
    is_in_years = all(1 <= n % base <= in_year for n in counts.values())
    if is_in_years or max(counts.values()) > 99 * in_year:
        return cells
    periods = {x: f"{1960 + n // in_year}{unit}{n % in_year + 1}" for x, n in counts.items()}
    return [periods.get(cell, cell) for cell in cells]


def dotted_months(cells: Sequence[str]) -> Sequence[str]:
    """The line with 2021.1 as 2021.10 where it is October, and 2021.25 as 2021.04.

    A spreadsheet drops the last zero of 2021.10, and R and MATLAB write fractions of a year.
    """
    if not any(cell[4:5] in (".", ",") for cell in cells):
        return cells
    found = {i: x for i, cell in enumerate(cells) if (x := _DOTTED.fullmatch(cell))}
    parts = {x[2] or "0" for x in found.values()}
    twelfths = {part: 12 * float(f"0.{part}") for part in parts}
    is_fraction = all(abs(x - round(x)) < 0.05 and x < 11.5 for x in twelfths.values())
    if is_fraction and any(len(part) > 1 and int(part) > 12 for part in parts):
        months = {i: round(twelfths[x[2] or "0"]) + 1 for i, x in found.items()}
    else:
        months = {i: int(x[2]) for i, x in found.items() if x[2]}
        least = 0 if {"1", "01"} <= parts else 4
        if not months or not least < max(months.values()) <= 12 or min(months.values()) < 1:
            return cells  # Parts that stop at 4 may be quarters.
        if "10" not in parts:
            is_padded = any(re.fullmatch(r"0\d", part) for part in parts)
            ones = [i for i in months if found[i][2] == "1"]
            months |= dict.fromkeys(ones, 10) if is_padded else _octobers(found, months, ones)
    return [
        f"{found[i][1]}.{months[i]:02}" if i in months else cell for i, cell in enumerate(cells)
    ]


def _octobers(
    found: dict[int, re.Match[str]], months: dict[int, int], ones: list[int]
) -> dict[int, int]:
    """Where January is 2021.1 too, each is whichever lies closer to the dates on either side."""
    others = sorted(months.keys() - set(ones))
    chosen = {}
    for i in ones:
        at = bisect(others, i)
        near = [12 * int(found[j][1]) + months[j] for j in others[max(at - 1, 0) : at + 1]]
        gaps = {x: min(abs(12 * int(found[i][1]) + x - y) for y in near) for x in (1, 10)}
        chosen[i] = min(gaps, key=gaps.__getitem__)
    return chosen
