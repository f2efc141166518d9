"""Dates that are counts of days. Excel counts from 1900, SAS and Stata from 1960, R from 1970."""

import datetime as dt
import re
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from statistics import median

from dashboard.library.read import vocabulary as says
from dashboard.library.read.grid import Cells
from dashboard.library.read.options import Question, ReadOptions
from dashboard.library.read.spellings import stamp

Beside = Callable[[], Iterable[tuple[str, Cells]]]
"""Gives the headings and cells of the table's other columns."""

_EPOCHS = {
    1900: (dt.date(1899, 12, 30), "Excel"),
    1904: (dt.date(1904, 1, 1), "Excel's 1904 system"),
    1960: (dt.date(1960, 1, 1), "SAS or Stata"),
    1970: (dt.date(1970, 1, 1), "R or Python"),
}
_RIVALS = (1960, 1970, 1900)
_SURELY_EXCEL = 29_221
"""1980 in Excel. From 1960 it would be 2040, which only a date of maturity could be."""
_COUNT = re.compile(r"(-?\d{1,5})([.,]\d+)?", re.ASCII)
_SAMPLE = 500


def written_out(
    texts: Sequence[str],
    options: ReadOptions,
    place: str,
    heading: str,
    beside: Beside,
    notes: list[str],
) -> dict[str, str]:
    """Each count as a date, or nothing if there are none or they are Excel's usual ones."""
    counts = _counts(texts)
    if not counts:
        return _seconds_from_1960(texts, options, place, heading, notes)
    example = next(iter(counts))
    epoch: int | None = options.days_since
    why = ""
    if epoch and _day(min(counts.values()), epoch).year > 2070:
        epoch = None  # The option was meant for another of the view's files.
    if not epoch:
        epoch, why = _epoch(list(counts.values()), heading, beside)
    if not epoch:
        raise Question(
            f"{place}: '{example}' is a count of days, and the file does not show from when.",
            "days_since",
            {f"{_EPOCHS[x][1]}: {_in_words(counts[example], x)}": x for x in _RIVALS},
        )
    if epoch == 1900 and min(counts.values()) > 9999:
        return {}
    notes.append(
        f"{place}: the dates are days since {epoch}, as in {_EPOCHS[epoch][1]}{why}. "
        f"'{example}' is read as {_in_words(counts[example], epoch)}."
    )
    return {text: _day(count, epoch).isoformat() for text, count in counts.items()}


def _seconds_from_1960(
    texts: Sequence[str], options: ReadOptions, place: str, heading: str, notes: list[str]
) -> dict[str, str]:
    """SAS counts seconds from 1960. Taken for Unix times, recent ones lie in the future."""
    counts = {x: int(x) // 86_400 for x in texts if len(x) in (9, 10) and x.isdecimal()}
    if 2 * len(counts) <= len(texts) or says.is_a(says.OTHER_EVENT, heading):
        return {}
    example, last = next(iter(counts)), max(counts.values())
    in_doubt = _day(last, 1960) <= dt.date.today() < _day(last - 366, 1970)
    if not in_doubt and options.days_since != 1960:
        notes.append(
            f"{place}: '{example}' is read as a Unix time, {_in_words(counts[example], 1970)}. "
            "If the file is from SAS, which counts from 1960, set days_since to 1960."
        )
        return {}
    if options.days_since not in (1960, 1970):
        raise Question(
            f"{place}: '{example}' is a count of seconds, and the file does not show from when.",
            "days_since",
            {f"{_EPOCHS[x][1]}: {_in_words(counts[example], x)}": x for x in (1960, 1970)},
        )
    epoch = options.days_since
    notes.append(f"{place}: '{example}' is read as {_in_words(counts[example], epoch)}.")
    return {text: _day(count, epoch).isoformat() for text, count in counts.items()}


def early_counts(texts: Sequence[str]) -> dict[str, int]:
    """Counts that start with four digits or fewer, which only their steps show to be days."""
    if not any(_COUNT.fullmatch(text) for text in texts[:_SAMPLE]):
        return {}
    counts = {text: int(x[1]) for text in texts if (x := _COUNT.fullmatch(text))}
    days = sorted(set(counts.values()))
    if len(days) < 4 or days[0] > 9999 or len(counts) < len(set(texts)) / 2:
        return {}
    steps = [b - a for a, b in pairwise(days)]
    # Months, quarters and years differ in length, unlike the steps of a term or a count.
    for lengths in (range(28, 32), range(89, 93), range(365, 367)):
        fitting = [step for step in steps if step in lengths]
        if len(fitting) >= 0.9 * len(steps) and len(set(fitting)) > 1:
            return counts
    is_weekly = steps.count(7) >= 0.9 * len(steps)
    has_weekends = len({day % 7 for day in days}) == 5 and median(steps) == 1
    return counts if len(days) >= 20 and (is_weekly or has_weekends) else {}


def _counts(texts: Sequence[str]) -> dict[str, int]:
    """By text, if most of the column is such numbers and some have five digits."""
    if early := early_counts(texts):
        return early
    if not any(len(text) >= 5 and text[:5].isdigit() for text in texts):
        return {}
    counts = {text: int(x[1]) for text in texts if (x := _COUNT.fullmatch(text))}
    has_long = sum(count > 9999 for count in counts.values()) > len(counts) / 10
    return counts if has_long and 2 * len(counts) > sum(map(bool, texts)) else {}


def _day(count: int, epoch: int) -> dt.date:
    return _EPOCHS[epoch][0] + dt.timedelta(count)


def _in_words(count: int, epoch: int) -> str:
    day = _day(count, epoch)
    return f"{day.day} {day:%B %Y}"


def _epoch(counts: list[int], heading: str, beside: Beside) -> tuple[int | None, str]:
    """The year that the counts start from and the evidence for it, or None if it is open."""
    is_later_event = says.is_a(says.OTHER_EVENT, heading)
    if max(counts) >= _SURELY_EXCEL and not is_later_event:
        return 1900, ""
    dated = {
        other: [text for text in cells[:_SAMPLE].to_pylist() if text]
        for other, cells in beside()
        if other != heading and says.is_a(says.DATE_OF_RECORD, other)
        if not any(says.is_a(kind, other) for kind in (says.PUBLICATION, says.OTHER_EVENT))
    }
    # One table has one way of counting, so its other counts speak for these.
    others = [count for texts in dated.values() for count in _counts(texts).values()]
    if max(others, default=0) >= _SURELY_EXCEL or (max(counts) >= _SURELY_EXCEL and not others):
        return 1900, ""
    counts = others if is_later_event and others else counts
    middle = int(median(counts[:_SAMPLE]))
    for other, texts in dated.items():
        years = [x.day.year for text in texts if (x := stamp(text))]
        if 2 * len(years) > len(texts):
            near = [x for x in _RIVALS if abs(_day(middle, x).year - median(years)) <= 2]
            if near:
                return near[0], f", to agree with '{other[:60]}'"
    if len(fitting := [x for x in _RIVALS if _at_month_edges(counts, x)]) == 1:
        return fitting[0], ", since only then are they the first or last days of months"
    return None, ""


def _at_month_edges(counts: list[int], epoch: int) -> bool:
    distinct = set(counts[:_SAMPLE])
    return len(distinct) > 2 and any(
        all(_day(count + after, epoch).day == 1 for count in distinct) for after in (0, 1)
    )
