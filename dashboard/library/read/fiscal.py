"""Quarters and months of fiscal years, as the calendar periods that they are."""

import calendar
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from dashboard.compute.errors import InputError
from dashboard.library.periods import MONTHS_IN
from dashboard.library.read import eras
from dashboard.library.read import vocabulary as says
from dashboard.library.read.numbers import narrow
from dashboard.library.read.options import Question, ReadOptions
from dashboard.library.read.spellings import MONTHS, is_date, stamp

_YEAR = re.compile(
    r"(?:fy ?'?)?(?<![\d/-])(?P<first>\d{4}|\d\d) ?[-/–] ?(?P<second>\d{4}|\d\d)(?!\d)"
    r"|fy ?'?(?P<after>\d{4}|\d\d)(?!\d)|(?P<before>\d{4}) ?(?:fy|年度)",
    re.I,
)
_USUAL_STARTS = (4, 7, 10, 1)
_IN_TITLE = re.compile(r"(?!.*calendar).*\b(fiscal|financial) (year|quarter)", re.I)
_MAX_MONTHS = 2_400


class Part(NamedTuple):
    year: int
    """As it is written, or the first of the two."""
    spans: bool
    """Whether both years are written, as in 2023-24."""
    frequency: str
    month: int
    """Its first month, if the year began in January."""
    counted_from: str
    """`january` or `fiscal`; or nothing, for a month's number that could be either."""


def year_in(text: str) -> re.Match[str] | None:
    """The fiscal year in a text: FY24, 2024年度, or two years running."""
    found = _YEAR.search(text)
    is_broken = found and found["first"] and (int(found["second"]) - int(found["first"])) % 100 != 1
    return None if is_broken else found


@lru_cache(maxsize=4096)
def part_of(text: str) -> Part | None:
    """'Q1 FY20', '2019-20 Apr' or 'FY2020 P01' in its parts."""
    text = eras.western(narrow(text)).lower() if 5 < len(text) < 40 else ""
    text = re.sub(r" ?\([a-z]+ ?[-–] ?[a-z]+\)$", "", text) if re.search(r"q\d", text) else text
    text = re.sub(r"^fq ?([1-4])[ -]'?(?=\d+$)", r"q\1 fy", text)
    if not (found := year_in(text)) or is_date(text):
        return None
    rest = f"{text[: found.start()]} 2001 {text[found.end() :]}".strip(" -/,:")
    rest, periods = re.subn(
        r"\bp(?:eriod)? ?(?=\d)", "m", re.sub(r"2001 (?=\d+月)", "2001年", rest)
    )
    part = stamp(re.sub(r"[()]", "", rest))
    if not part or part.frequency not in ("monthly", "quarterly", "half-yearly"):
        return None
    year = int(found["first"] or found["after"] or found["before"])
    year = year if year > 99 else 1950 + (year - 1950) % 100
    counted_from = "fiscal" if periods else _counted_from(rest, part.frequency)
    return Part(year, bool(found["first"]), part.frequency, part.day.month, counted_from)


def _counted_from(text: str, frequency: str) -> str:
    if "月" in text or any(word in MONTHS for word in re.findall(r"[^\W\d_]+", text.lower())):
        return "january"
    return "" if frequency == "monthly" else "fiscal"


def _under_heading(text: str, heading: str) -> Part | None:
    """2023 Q1 is a fiscal quarter if it is headed so."""
    found = stamp(text)
    names_year = bool(re.search(r"\b(fy|year|yr)\b", says.words(heading)))
    if not found or found.frequency not in ("quarterly", "half-yearly", "monthly" * names_year):
        return None
    counted_from = _counted_from(text, found.frequency)
    return Part(found.day.year, False, found.frequency, found.day.month, counted_from)


def heading_under(titles: Iterable[str], heading: str, first: str) -> str:
    """The dates' heading. It says that quarters are fiscal if a line above the table does."""
    found = stamp(first)
    is_numbered = found and found.frequency == "quarterly" and _counted_from(first, "") == "fiscal"
    is_fiscal = is_numbered and any(_IN_TITLE.match(title[:300]) for title in titles)
    return f"{heading} fiscal quarter" if is_fiscal else heading


def _year_turns_late(texts: Sequence[str]) -> bool:
    """Whether months keep their year from December to January, and change it later on."""
    if len(texts) > _MAX_MONTHS or not any(_under_heading(text, "fy") for text in texts[:3]):
        return False
    parts = [part for text in texts if (part := _under_heading(text, "fy"))]
    kept = [a.year == b.year for a, b in _month_steps(parts) if b.month == 1]
    # One mistyped January or December would look like a start in February or December.
    return bool(kept) and all(kept) and 2 < _start_shown(parts) < 12


def written_out(
    texts: Sequence[str], options: ReadOptions, place: str, heading: str, notes: list[str]
) -> dict[str, str]:
    """The calendar period of each such text. A stray one among calendar dates is left unread."""
    heading = "fy" if _year_turns_late(texts) else heading
    is_headed = says.is_a(says.FISCAL, heading)
    parts = {
        text: part
        for text in texts
        if is_headed or text.strip("0123456789-/.")
        if (part := part_of(text) or (_under_heading(text, heading) if is_headed else None))
    }
    if not parts:
        return {}
    others = (stamp(text) for text in texts if text not in parts and not year_in(text))
    if len(parts) < sum(bool(x and x.frequency != "annual") for x in others):
        return {}
    example = next(iter(parts))
    start = _start_shown(list(parts.values())) or options.fiscal_start
    if not start:
        months = [*_USUAL_STARTS, *(x for x in range(1, 13) if x not in _USUAL_STARTS)]
        raise Question(
            f"{place}: '{example}' is part of a fiscal year, and the file does not say in which "
            "month that year starts.",
            "fiscal_start",
            {calendar.month_name[month]: month for month in months},
        )
    if start > 1:
        _check_answers(parts, start, options, place)
    wraps = _wraps(list(parts.values()))
    periods = {text: _period(part, start, options, wraps) for text, part in parts.items()}
    nearest = ", the calendar quarter that holds most of it" * (
        start % 3 != 1 and parts[example].frequency == "quarterly"
    )
    notes.append(
        f"{place}: the fiscal year starts in {calendar.month_name[start]}, so '{example}' is read "
        f"as {periods[example]}{nearest}."
    )
    return periods


def _month_steps(parts: Sequence[Part]) -> list[tuple[Part, Part]]:
    """The neighbours that are one month apart, each pair in order of time."""
    months = [x for x in parts if x.frequency == "monthly"]
    forward = [(a, b) for a, b in pairwise(months) if (b.month - a.month) % 12 == 1]
    back = [(b, a) for a, b in pairwise(months) if (a.month - b.month) % 12 == 1]
    return max(forward, back, key=len)


def _wraps(parts: Sequence[Part]) -> bool:
    """Whether month 1 follows month 12 within a year, which shows that they are the calendar's."""
    return any(b.month == 1 and a.year == b.year for a, b in _month_steps(parts))


def _start_shown(parts: Sequence[Part]) -> int:
    """The month at which a list of months moves to the next fiscal year, or 0."""
    starts = {b.month for a, b in _month_steps(parts) if b.year == a.year + 1}
    return starts.pop() if len(starts) == 1 and 1 not in starts else 0


def _check_answers(parts: dict[str, Part], start: int, options: ReadOptions, place: str) -> None:
    month = calendar.month_name[start]
    for text, part in parts.items():
        if part.frequency == "half-yearly" and start != 7:
            raise InputError(
                f"{place}: '{text}' is half of a year that starts in {month}, which is no half of "
                "a calendar year. Date each value by its last month, such as 2004-09."
            )
        if not part.spans and not options.fiscal_year_named_by:
            raise Question(
                f"{place}: a year that starts in {month} spans two calendar years, and '{text}' "
                "could name either.",
                "fiscal_year_named_by",
                {
                    f"It starts in {month} {part.year - 1}": "end",
                    f"It starts in {month} {part.year}": "start",
                },
            )
    unclear = next((text for text, part in parts.items() if not part.counted_from), "")
    if unclear and not options.months_from and not _wraps(list(parts.values())):
        raise Question(
            f"{place}: '{unclear}' numbers a month, in a year that starts in {month}.",
            "months_from",
            {"Month 1 is January": "january", f"Month 1 is {month}": "fiscal"},
        )


def _period(part: Part, start: int, options: ReadOptions, wraps: bool) -> str:
    is_named_by_end = not part.spans and start > 1 and options.fiscal_year_named_by == "end"
    counted_from = part.counted_from or ("january" if wraps else options.months_from)
    into_year = (part.month - start) % 12 if counted_from == "january" else part.month - 1
    size = MONTHS_IN[part.frequency]
    # A quarter that straddles two of the calendar's goes to the one with its middle month.
    year, month = divmod(12 * (part.year - is_named_by_end) + start - 1 + into_year + size // 2, 12)
    letter = {1: "M", 3: "Q", 6: "H"}[size]
    return f"{year}-{month + 1:02}" if size == 1 else f"{year}{letter}{month // size + 1}"
