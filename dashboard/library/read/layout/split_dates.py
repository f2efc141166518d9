"""Periods whose year is in one cell and whose quarter, month or day is in another."""

import calendar
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from dashboard.library.read import eras, fiscal
from dashboard.library.read import vocabulary as says
from dashboard.library.read.numbers import is_number, narrow
from dashboard.library.read.spellings import is_date, stamp

DAY_AND_MONTH = "DM"
"""The prefix of a line of cells such as '10 Feb'."""
_YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")
_NUMERALS = {
    numeral: n
    for n, numeral in enumerate(
        ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"), 1
    )
}
_WHOLE_YEAR = re.compile(r"annual|year|-|全年|M13", re.I)


@lru_cache(maxsize=4096)
def part_of_year(text: str, prefix: str = "") -> int:
    """The first month of 'Q2', 'Mar' or 'H1', or of a bare number with a prefix; else 0."""
    if not 0 < len(text) <= 20 or is_date(text) or (is_number(text) and not prefix):
        return 0
    if not prefix and text.lower() in ("first", "second", "third", "fourth"):
        return 0
    return _month_of(_joined("2001", text, prefix))


def without_numerals(parts: Sequence[str], prefix: str = "") -> list[str]:
    """I to IV are quarters, unless the numerals go on.

    Past VI, or under a heading that says so, they are months. Five or six are more likely grades
    of loan, and are marked so that none is read as a period.
    """
    numerals = [text.upper().rstrip(".") for text in parts]
    most = max((_NUMERALS.get(x, 0) for x in numerals), default=0)
    if not {"IV", "V"} <= set(numerals) and prefix != "M":
        return list(parts)
    are_months = most > 6 or prefix == "M"
    return [
        text if x not in _NUMERALS else f"M{_NUMERALS[x]}" if are_months else f"{text}?"
        for text, x in zip(parts, numerals, strict=True)
    ]


def whole_periods(lines: Sequence[Sequence[str]], prefix: str, heading: str = "") -> list[str]:
    """Each period in one text. A part whose year is nowhere to be found is left as it is.

    `lines` has the years, then perhaps their parts, then perhaps the days. With the years alone,
    a cell may also be a part, as in '2004 Q3', 'Q4'. `heading` is that of the years.
    """
    if prefix == DAY_AND_MONTH:
        rows = zip(lines[0], filled_down(lines[0]), lines[1], strict=True)
        return [f"{day} {_bare(year)}" if day else own for own, year, day in rows]
    if prefix == "D":
        dated = zip(lines[0], map(stamp, filled_down(lines[0])), lines[1], strict=True)
        return [f"{x.day:%Y-%m}-{_bare(day)}" if x and day else own for own, x, day in dated]
    blank = [""] * len(lines[0])
    years, parts, days = [*(without_numerals(x, prefix) for x in lines), blank, blank][:3]
    if len(lines) == 1:
        parts = [text if part_of_year(text) else "" for text in years]
        years = ["" if part else text for text, part in zip(years, parts, strict=True)]
    if not any(parts):
        return list(years)
    years = [eras.western(text) for text in eras.written_out(years, heading)]
    for i in range(1, len(days)):
        if days[i] and not parts[i] and not years[i]:  # The month is written on its first day.
            parts[i] = parts[i - 1]
    spans = [fiscal.year_in(text) for text in years]
    months = [
        part_of_year(x, prefix) or (0 if span else _month_of(y))
        for x, y, span in zip(parts, years, spans, strict=True)
    ]
    written = [
        x[0] if len(lines) == 1 and (x := span or _YEAR.search(text)) else text
        for text, span in zip(years, spans, strict=True)
    ]
    is_fiscal = any(spans) or says.is_a(says.FISCAL, heading)
    # A fiscal year's months pass through January, which then starts nothing.
    in_months = any(month % 3 != 1 for month in months if month)
    if is_fiscal and in_months:
        spread = filled_down(text if re.search(r"\d\d", text) else "" for text in written)
    else:
        spread = _spread(written, months)
    texts = []
    for own, year, part, month, day in zip(years, spread, parts, months, days, strict=True):
        if not (part and month):
            texts.append(own if _WHOLE_YEAR.fullmatch(part) else f"{own} {part}".strip())
        elif day:
            texts.append(f"{_bare(year)}-{month}-{_bare(day)}")
        else:
            texts.append(_joined(year, part, prefix).strip())
    return texts


def filled_down(cells: Iterable[str]) -> list[str]:
    """Each empty cell as the one above it."""
    above = ""
    return [above := cell or above for cell in cells]


def _spread(years: Sequence[str], months: Sequence[int]) -> list[str]:
    """A year that is written once covers its run of months, from wherever it stands in the run.

    It may also stand alone, just before the run.
    """
    steps = [b - a for a, b in pairwise(filter(None, months))]
    within_years = [b - a for (a, b), x in zip(pairwise(months), years[1:], strict=True) if not x]
    direction = -1 if (np.sign(steps).sum() or np.sign(within_years).sum()) < 0 else 1
    runs: list[list[int]] = []
    heading, headings = "", []
    for i, month in enumerate(months):
        if not month:
            heading = years[i] if _YEAR.search(years[i]) or fiscal.year_in(years[i]) else heading
            continue
        if heading or not runs or direction * (month - months[runs[-1][-1]]) < 0:
            runs.append([])
            headings.append(heading)
        runs[-1].append(i)
        heading = ""
    spread = list(years)
    for run, heading in zip(runs, headings, strict=True):
        year = next((years[i] for i in run if years[i]), heading)
        for i in run:
            spread[i] = year = years[i] or year
    return spread


def _month_of(text: str) -> int:
    found = stamp(text)
    is_part = found and found.frequency in ("monthly", "quarterly", "half-yearly")
    return found.day.month if found and is_part else 0


def _bare(number: str) -> str:
    return re.sub(r"[年日년일]$|\.0$", "", number)


def _joined(year: str, part: str, prefix: str) -> str:
    if month := re.fullmatch(r"0?([1-9]|1[0-2]) ?[月월]份?", narrow(part)):
        return f"{_bare(year)} {calendar.month_abbr[int(month[1])]}"
    return f"{_bare(year)} {prefix}{_bare(part)}" if is_number(part) else f"{_bare(year)} {part}"
