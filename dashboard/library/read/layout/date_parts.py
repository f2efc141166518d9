"""Which lines beside the years hold their quarters, months and days."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise

from dashboard.library.read import vocabulary as says
from dashboard.library.read.layout.split_dates import (
    DAY_AND_MONTH,
    filled_down,
    part_of_year,
    without_numerals,
)
from dashboard.library.read.numbers import is_number
from dashboard.library.read.short_dates import are_days_of_months
from dashboard.library.read.spellings import Style, stamp

_MOSTLY = 0.6
"""Of the steps along a line. The others are where a long table starts its next series."""


class Neighbours:
    """The lines within two of the line `at`, whose dates start at `first`."""

    def __init__(
        self, at: int, lines: Mapping[int, Sequence[str]], first: int, spare: Collection[int]
    ) -> None:
        self._at, self._lines, self._first = at, lines, first
        self._body = {i: cells[first:] for i, cells in lines.items()}
        self._spare = spare

    def heading(self, i: int) -> str:
        return self._lines[i][self._first - 1] if self._first else ""

    def parts_of(self, dates: Sequence[str]) -> tuple[tuple[int, ...], str]:
        """The lines that complete these dates, and the prefix that their bare numbers need."""
        stamps = [x for text in dates if (x := stamp(text, Style(fiscal=True)))]
        kinds = {x.frequency for x in stamps}
        if kinds == {"monthly"}:
            beside = [i for i in self._lines if abs(i - self._at) == 1]
            # With one row a month, an unheaded line of small numbers may as well be values.
            is_daily = any(len(set(stamps)) < sum(map(bool, self._body[i])) for i in beside)
            days = [i for i in beside if is_daily and self._is_day(i, dates)]
            return tuple(days[:1]), "D"
        if not stamps or not kinds <= {"annual", "fiscal"}:
            return (), ""
        if kinds == {"annual"}:
            years = filled_down(dates)
            for i in self._lines:
                if abs(i - self._at) == 1 and are_days_of_months(self._body[i], years):
                    return (i,), DAY_AND_MONTH
        longest = max((sum(map(bool, cells)) for cells in self._body.values()), default=0)
        found = self._worded() or (len(set(stamps)) < longest and self._numbered())
        if not found:
            return ((self._at + 1, self._at + 2), "M") if self._count_days(dates) else ((), "")
        return (found[0], *self._days(found[0])[:1]), found[1]

    def _count_days(self, years: Sequence[str]) -> bool:
        """Whether the next two lines, however they are headed, run on as months and days do."""
        months, days = (self._body.get(self._at + n, ()) for n in (1, 2))
        if not _whole_numbers(months, 12) or max(_whole_numbers(days, 31), default=0) < 28:
            return False
        rows = zip(filled_down(years), filled_down(months), days, strict=True)
        dates = [stamp("-".join(row)) for row in rows if row[2]]
        steps = [(b.day - a.day).days for a, b in pairwise(dates) if a and b]
        runs_on = any(all(0 < way * step <= 31 for step in steps) for way in (1, -1))
        return all(dates) and runs_on and len(set(filter(None, months))) > 1

    def _is_headed(self, i: int, kind: re.Pattern[str]) -> bool:
        return any(says.is_a(kind, cell) for cell in self._lines[i][: self._first][-3:])

    def _is_unheaded(self, i: int) -> bool:
        """Such a line shares the year's heading, or the year shares its heading."""
        return i in self._spare or not self.heading(i) or says.is_a(says.DATE, self.heading(i))

    def _is_day(self, i: int, months: Sequence[str]) -> bool:
        if self._is_headed(i, says.DAY):
            return bool(_whole_numbers(self._body[i], 31))
        return self._is_unheaded(i) and _are_days(self._body[i], months)

    def _days(self, month: int) -> list[int]:
        headed = [i for i in self._lines if self._is_headed(i, says.DAY)]
        adjoining = (i for i in self._lines if i != month and _adjoin(self._at, month, i))
        return headed or [i for i in adjoining if self._is_day(i, self._body[month])]

    def _worded(self) -> tuple[int, str] | None:
        """The line whose cells or heading say that it holds quarters, months or half-years."""
        found: list[tuple[int, bool, int, int, str]] = []
        for i, body in self._body.items():
            cells = [text for text in body if text]
            prefix = next((x for x, y in says.CALENDAR_PARTS.items() if self._is_headed(i, y)), "")
            months = [x for y in without_numerals(cells, prefix) if (x := part_of_year(y, prefix))]
            if len(months) > len(cells) / 2:
                found.append((len(set(months)), prefix == "M", -len(found), i, prefix))
        return max(found)[3:] if found else None

    def _numbered(self) -> tuple[int, str] | None:
        """The line of bare numbers that steps through the months or the quarters."""
        found = []
        for i in filter(self._is_unheaded, self._lines):
            if not (numbers := _whole_numbers(self._body[i], 12)):
                continue
            steps = Counter((b - a) % 12 for a, b in pairwise(numbers) if a != b)
            is_even = max(steps.values(), default=0) >= _MOSTLY * steps.total()
            if self._days(i):
                found.append((True, -steps.total(), i, "M"))
            elif abs(i - self._at) == 1 and max(numbers) == 4 and set(steps) in ({1, 9}, {3, 11}):
                found.append((False, 0, i, "Q"))
            elif abs(i - self._at) == 1 and max(numbers) > 4 and steps and is_even:
                found.append((False, 0, i, "M"))
        return max(found)[2:] if found else None


def _adjoin(*lines: int) -> bool:
    return max(lines) - min(lines) == len(lines) - 1


def _whole_numbers(cells: Sequence[str], most: int) -> list[int]:
    """The line's numbers, if it has little else and they all run from 1 to `most`."""
    numbers = [int(x[1]) for text in cells if (x := re.fullmatch(r"(\d\d?)(\.0|日)?", text))]
    is_all = len(numbers) >= max(sum(map(is_number, cells)), 0.8 * sum(map(bool, cells)), 1)
    return numbers if is_all and 1 <= min(numbers) <= max(numbers) <= most else []


def _are_days(cells: Sequence[str], months: Sequence[str]) -> bool:
    """Days rise, or fall, through each month. Where a month has one row, they are at its edge."""
    if not _whole_numbers(cells, 31):
        return False
    pairs = zip(filled_down(months), cells, strict=True)
    days = [(month, day[0]) for month, cell in pairs if (day := _whole_numbers([cell], 31))]
    rises = [b[1] > a[1] for a, b in pairwise(days) if a[0] == b[0] and a[1] != b[1]]
    if not rises:
        return all(day == 1 for _, day in days) or all(day >= 26 for _, day in days)
    return max(sum(rises), len(rises) - sum(rises)) >= _MOSTLY * len(rises)
