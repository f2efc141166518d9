"""From a table's lines to each series' observations."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa

from dashboard.library.read import fiscal, limits, long, ranges
from dashboard.library.read import vocabulary as says
from dashboard.library.read.dates import FREQUENCIES, Dates, read_dates
from dashboard.library.read.grid import TEXT, Positions, distinct, filled
from dashboard.library.read.layout.split_dates import part_of_year, whole_periods, without_numerals
from dashboard.library.read.layout.table import Heading, Line, Table
from dashboard.library.read.numbers import DecimalMark, is_missing, is_number, read_numbers
from dashboard.library.read.options import ReadOptions

_ANNUAL, _FISCAL = FREQUENCIES.index("annual"), FREQUENCIES.index("fiscal")


@dataclass(frozen=True, eq=False)
class Observations:
    """One series' cells. `which` has their positions in the table, for messages."""

    table: Table
    line: Line
    heading: Heading
    which: Positions
    when: Dates
    values: Any
    unread: Any
    notes: tuple[str, ...] = ()
    joined: tuple[Line, ...] = ()
    """In a calendar, the lines of all its months."""

    @property
    def places(self) -> list[int]:
        return [line.position for line in self.joined or [self.line]]

    @property
    def spacing(self) -> int:
        """A rough measure of frequency: the same for two monthly series, however they are dated."""
        days = np.unique(self.when.days[np.isfinite(self.values)])
        return round(np.log2(np.median(np.diff(days).astype(int)))) if len(days) > 1 else 0


def observe(table: Table, options: ReadOptions) -> list[Observations]:
    """Every series that has a value, or a cell that should have been one."""
    numeric, texts = (table.lines, []) if table.across else _sort_columns(table)
    keys = long.find_keys(table, texts, numeric)
    numeric = [line for line in numeric if line not in keys]
    passed = long.passing(table, keys)
    if passed == keys:
        keys, passed = [], []
        numeric, texts = _with_ranges(table, numeric, texts)
    for line in passed:
        table.notes.append(
            f"{table.grid.place}: the text in {table.place_of(line)} changes within a series, so "
            "it is no part of the names."
        )
    limits.check_series(table.grid.place, len(numeric))

    decimal = DecimalMark(options.decimal, table.grid.separator, [line.cells for line in numeric])
    read = {}
    for line in numeric:
        read[line] = read_numbers(
            line.cells, decimal, f"{table.grid.place}, {table.place_of(line)}"
        )
        line.heading.unit = line.heading.unit or "%" * read[line].per_cent
    if keys:
        found = list(long.split(table, keys, passed, texts, numeric))
        table.name_columns = [x.position for x in keys if x not in passed and x.position >= 0]
    else:
        everything = np.arange(len(table.positions))
        found = [(line, line.heading, everything) for line in numeric]
        used = long.describe_all(texts, numeric)
        table.notes += _passed_over(table, [line for line in texts if line not in used])
    parts = [
        Observations(table, line, heading, at, table.when[at], x.values[at], x.unread[at], x.notes)
        for line, heading, at in found
        for x in [read[line]]
    ]
    parts = [part for part in parts if part.unread.any() or np.isfinite(part.values).any()]
    parts = _join_calendar(parts, options)
    if says.is_a(says.FISCAL, table.date_heading) and any(_ANNUAL in x.when.kinds for x in parts):
        table.notes.append(
            f"{table.grid.place}: '{table.date_heading}' is read as calendar years. If the year "
            "does not start in January, write the calendar periods instead."
        )
    return parts


def _with_ranges(
    table: Table, numeric: list[Line], texts: list[Line]
) -> tuple[list[Line], list[Line]]:
    ends = {line: pair for line in (*numeric, *texts) if (pair := ranges.ends_of(line))}
    if ends:
        table.notes.append(
            f"{table.grid.place}: ranges, as in {table.place_of(next(iter(ends)))}, are read as "
            "two series, low and high."
        )
    lines = sorted(dict.fromkeys([*numeric, *ends]), key=lambda x: x.position)
    return [y for x in lines for y in ends.get(x, [x])], [x for x in texts if x not in ends]


def _sort_columns(table: Table) -> tuple[list[Line], list[Line]]:
    """The columns of values, and the others that hold anything."""
    if any(line.pointed for line in table.lines):
        values = {x for x in table.lines if x.pointed and any(map(is_number, _sample(x)))}
        others = [x for x in table.lines if x not in values and filled(x.cells).any()]
        return [line for line in table.lines if line in values], others
    calendar = (says.YEAR, says.MONTH, says.QUARTER, says.DAY)
    lines = [x for x in table.lines if filled(x.cells).any() and not _numbers_the_rows(x)]
    lines = [x for x in lines if not (x.is_a(*calendar) and _is_whole(x))]
    numeric = [line for line in lines if _is_numeric(line)]
    if observed := [x for x in numeric if says.words(x.heading.own) == "obs value"]:
        numeric = observed  # SDMX, whose other numbers are codes
    elif any(line.is_a(says.VALUE) for line in numeric):
        numeric = [x for x in numeric if not (x.is_a(*long.ASIDES) and _is_whole(x))]
        numeric = [x for x in numeric if not x.is_a(says.IDENTIFIER)]
    elif len(numeric) > 1:
        numeric = [x for x in numeric if not (x.is_a(says.MULTIPLIER) and _is_whole(x))]
    values = set(numeric)
    return numeric, [line for line in lines if line not in values]


def _sample(line: Line) -> list[str]:
    """The first cells that are not missing, however far down they are."""
    texts = [text for text in line.cells[:60].to_pylist() if not is_missing(text)]
    if len(texts) < 30 < len(line.cells) / 2:
        texts = [x for x in distinct(line.cells)[0][:60].to_pylist() if not is_missing(x)]
    return texts


def _is_numeric(line: Line) -> bool:
    """Numbers, or something like them, in a third of the cells make the rest mistakes."""
    if line.is_a(says.REMARK):
        return all(map(is_number, _sample(line)))
    for texts in (_sample(line), None):
        texts = texts or [x for x in distinct(line.cells)[0][:60].to_pylist() if not is_missing(x)]
        like = sum(is_number(x) or bool(re.fullmatch(r"[-+<>~(]*\d[\d.,' ]*\)?", x)) for x in texts)
        if 3 * like >= len(texts) > 0:
            return True
    return False


def _is_whole(line: Line) -> bool:
    return all(re.fullmatch(r"\d+(\.0)?", x) or not is_number(x) for x in _sample(line))


def _numbers_the_rows(line: Line) -> bool:
    """The index that pandas and R write down the left."""
    if not re.fullmatch(r"|unnamed 0|no|row|index level 0", says.words(line.heading.own)):
        return False
    texts = line.cells[:100].to_pylist()
    counts = any(texts == [str(start + i) for i in range(len(texts))] for start in (0, 1))
    return (counts and line.position == 0) or line.heading.own == "__index_level_0__"


def _passed_over(table: Table, texts: list[Line]) -> list[str]:
    notes = []
    if ignored := [table.place_of(line) for line in texts if _sample(line)]:
        more = " and others" * (len(ignored) > 5)
        notes.append(f"{table.grid.place}: the text in {', '.join(ignored[:5])}{more} is not read.")
    if table.sections is not None:
        last = table.sections[-1].as_py()[:60]
        notes.append(f"{table.grid.place}: the same series are read on, past the line '{last}'.")
    return notes


def _join_calendar(parts: list[Observations], options: ReadOptions) -> list[Observations]:
    """Years one way and months or quarters the other make one series, not twelve."""
    groups: dict[tuple[str, ...], list[Observations]] = {}
    names = dict(zip(parts, without_numerals([x.heading.own for x in parts]), strict=True))
    for part in parts:
        if part.when.kinds.min(initial=_ANNUAL) >= _ANNUAL and part_of_year(names[part]):
            groups.setdefault(part.heading.path[:-1], []).append(part)
    whole = []
    for path, group in groups.items():
        # A message names one line, so it reports the first that has an unreadable cell.
        line = next((x.line for x in group if x.unread.any()), group[0].line)
        joined = replace(
            group[0],
            line=line,
            joined=tuple(x.line for x in group),
            heading=Heading(path),
            when=_calendar_dates(group, [names[x] for x in group], options),
            which=np.concatenate([x.which for x in group]),
            values=np.concatenate([x.values for x in group]),
            unread=np.concatenate([x.unread & (x.line is line) for x in group]),
        )
        whole.append(joined)
    used = {part for group in groups.values() for part in group}
    return whole + [part for part in parts if part not in used]


def _calendar_dates(group: list[Observations], names: list[str], options: ReadOptions) -> Dates:
    """Months that run from April to March make a fiscal year, and show where it starts."""
    table, months = group[0].table, [part_of_year(name) for name in names]
    wraps = sum(b < a for a, b in pairwise(months))
    if crosses := len(months) > 2 and months[-1] < months[0] and wraps == 1:
        options = options.model_copy(update={"fiscal_start": months[0]})
    written = fiscal.year_in(table.first_date)
    is_fiscal = crosses or _FISCAL in table.when.kinds or says.is_a(says.FISCAL, table.date_heading)
    form = "{}-{}" if written and written["first"] else "FY{}" if is_fiscal else "{}"
    days = np.concatenate([x.when.days for x in group])
    years = [form.format(x, x + 1) for x in (days.astype("datetime64[Y]").astype(int) + 1970)]
    parts = [name for name, x in zip(names, group, strict=True) for _ in x.which]
    dates = read_dates(pa.array(whole_periods([years, parts], ""), TEXT), options, table.grid.place)
    table.notes += dates.notes
    return dates
