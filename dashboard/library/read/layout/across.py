"""Tables whose periods run across the columns, with a series on each row."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pyarrow as pa

from dashboard.library.read import fiscal, limits
from dashboard.library.read import vocabulary as says
from dashboard.library.read.dates import read_dates
from dashboard.library.read.grid import TEXT, Grid, Row, check_widths, letter, listed
from dashboard.library.read.layout import groups
from dashboard.library.read.layout.axis import Axis, row_axis
from dashboard.library.read.layout.headings import (
    give_scale,
    numbers_the_columns,
    split_code,
    title_in,
)
from dashboard.library.read.layout.split_dates import part_of_year, whole_periods
from dashboard.library.read.layout.table import Heading, Line, Table
from dashboard.library.read.numbers import is_missing, is_number
from dashboard.library.read.options import ReadOptions, refusal
from dashboard.library.read.spellings import is_date

_NOTES = re.compile(r"((foot)?notes?|sources?)( ?[:\d]|$)|guidance|how to|[注註][:：]", re.I)


def table(grid: Grid, axis: Axis, options: ReadOptions) -> tuple[Table, int]:
    """The first table, and the number of its last row."""
    limits.check_series(grid.place, len(grid))
    limits.check_shape(grid.place, len(grid), len(grid.columns), limits.MAX_WORKBOOK_CELLS)
    rows, top = grid.lines(np.arange(len(grid))), max(axis.lines) + 1
    place = f"{grid.place}, row {grid.rows[axis.lines[0]]}"
    texts = whole_periods([rows[i][axis.first :] for i in axis.lines], axis.prefix, axis.heading)
    upper, lower = groups.heading_rows(rows, axis)
    texts = groups.under_their_periods(texts, lower)
    lone = (x for row in rows[: min(axis.lines)] if sum(map(bool, row)) == 1 for x in row)
    headed = fiscal.heading_under(lone, axis.heading, texts[0] if texts else "")
    when = read_dates(pa.array(texts, TEXT), options, place, headed)
    dated = np.flatnonzero(when.kinds >= 0)
    columns = (axis.first + dated).tolist()

    end = next((i for i in range(top, len(rows)) if _starts_another(rows, i, axis)), len(rows))
    data = [i for i in range(top, end) if any(is_number(rows[i][x]) for x in columns)]
    notes = list(when.notes)
    footer = [] if axis.pointed else _footer(rows, grid.rows.tolist(), data, columns)
    if footer:
        data = data[: -len(footer)]
        notes.append(
            f"{grid.place}, {listed(grid.rows[footer])}: numbers in a footer are not read."
        )
    if len(data) > 1 and _numbers_the_columns(rows[data[0]], axis, columns):
        notes.append(f"{grid.place}, row {grid.rows[data.pop(0)]}: column codes are left out.")
    for i, text in enumerate(texts, axis.first):
        if when.kinds[i - axis.first] < 0 and any(is_number(rows[row][i]) for row in data):
            if part_of_year(text):
                cause = f"{place}: '{text}' in column {letter(i)} has no year. Write it in."
                raise refusal(cause, "values", "If it is no part of the table")
            heading = f"is headed '{text[:60]}', which is not a period" if text else "has no period"
            notes.append(f"{place}: column {letter(i)} {heading}, so its numbers are left out.")
    for i, text in enumerate(rows[top - 1][: axis.first]):
        if text and any(re.fullmatch(r"-?\d+[.,]\d+", rows[at][i]) for at in data):
            notes.append(f"{place}: '{text[:60]}' is not a period, so its column is read as names.")
    if grid.widths is not None and data:
        notes += check_widths(grid, int(grid.widths[list(axis.lines)].max()), np.array(data))

    headings = _headings(rows, axis, data, columns)
    give_scale(headings, rows[: min(axis.lines)])
    levels = [[level[i] for i in dated.tolist()] for level in (*upper, *lower)]
    kinds = when.kinds[dated].tolist()
    periods = list(zip(when.days[dated].tolist(), kinds, strict=True))
    owners, joined = groups.divide(levels, periods, kinds)
    if joined:
        both = " and ".join(f"'{text[:60]}'" for text in joined)
        notes.append(f"{place}: each row is read as one series, under both {both}.")
    count = len(data) * len(set(owners))
    limits.check_series(grid.place, count)
    limits.check_shape(grid.place, count, len(columns), limits.MAX_WORKBOOK_CELLS)
    lines = [
        Line(
            _in_group(heading, group),
            pa.array(
                [rows[i][x] * (y == group) for x, y in zip(columns, owners, strict=True)], TEXT
            ),
            int(grid.rows[i]),
        )
        for i, heading in zip(data, headings, strict=True)
        for group in dict.fromkeys(owners)
    ]
    corner = rows[min(axis.lines)][0] if axis.first else ""
    title = title_in(rows[: min(axis.lines)]) or corner
    own = grid.from_row(grid.rows[min(axis.lines)])
    found = Table(
        own, True, when[dated], axis.first + dated, lines, title, axis.heading, notes=notes
    )
    found.date_lines = grid.rows[list(axis.lines)].tolist()
    names, _, codes = _label_columns(rows, axis, data, columns)
    found.name_columns = [*names, *codes]
    found.first_date = texts[dated[0]] if dated.size else ""
    return found, int(grid.rows[max([top - 1, *data, *footer])])


def _footer(
    rows: Sequence[Row], numbers: list[int], data: list[int], columns: list[int]
) -> list[int]:
    """The last rows with numbers, if they have few, and follow notes or a gap and a sentence."""

    def count(at: int) -> int:
        cells = filter(None, (rows[at][x] for x in columns))
        return sum(not cell.isalpha() or is_missing(cell) for cell in cells)

    def label(at: int) -> str:
        return " ".join(filter(None, rows[at][: columns[0]]))

    most, start = max(map(count, data), default=0), len(data)
    while (
        start > 1 and count(data[start - 1]) <= max(most / 2, 2) and count(data[start - 1]) < most
    ):
        start -= 1
    for i in range(start, len(data)):
        lines = range(data[i - 1] + 1, data[i] + 1)
        after_notes = any(_NOTES.match(label(at)) for at in lines)
        is_apart = numbers[data[i]] - numbers[data[i - 1]] > 1
        is_packed = all(rows[data[i]][x] for x in columns[: count(data[i])])
        if after_notes or (is_apart and is_packed and label(data[i]).count(" ") >= 4):
            return data[i:]
    return []


def _numbers_the_columns(row: Row, axis: Axis, columns: list[int]) -> bool:
    """Regulatory returns number their columns 010, 020 under the headings, and bulletins 1, 2."""
    codes, labels = [row[x] for x in columns], row[: axis.first]
    is_coded = all(map(str.isdigit, codes)) and bool(re.match(r"0\d", codes[0]))
    if is_coded and not any(labels) and codes == sorted(set(codes)):
        return True
    return len(codes) > 2 and numbers_the_columns(row)


def _in_group(heading: Heading, group: str) -> Heading:
    if not group:
        return heading

    def within(text: str) -> str:
        return f"{text} / {group}" if text else ""

    # The months of a calendar must keep their own names, to be joined into one series.
    is_month = part_of_year(heading.own)
    return Heading(
        (group, heading.own) if is_month else (within(" / ".join(heading.path)) or group,),
        within(heading.code),
        within(heading.label),
        group if says.is_unit(group) else heading.unit,
        aliases=tuple(map(within, heading.aliases)),
        details=heading.details,
    )


def _starts_another(rows: Sequence[Row], i: int, axis: Axis) -> bool:
    """A new row of periods, or the headings of a table whose dates run down."""
    row = rows[i]
    label, cells = " ".join(row[: axis.first]).strip(), [x for x in row[axis.first :] if x][:6]
    if not cells:
        return False
    if not any(is_number(x) or is_missing(x) or is_date(x) for x in cells):
        return says.names_dates(label)
    if not any(map(is_date, cells)) or not (other := row_axis(rows[i : i + 10], 0)):
        return False
    same = row[axis.first :] == rows[axis.lines[0]][axis.first :]
    return other.spelt or same or not label or says.names_dates(other.heading)


def _headings(
    rows: Sequence[Row], axis: Axis, data: list[int], columns: list[int]
) -> list[Heading]:
    """Each row's labels, under as many of the sub-headings above it as it takes to be unique."""
    names, units, codes = _label_columns(rows, axis, data, columns)
    headings, above = [], _subheadings(rows, axis, data, columns)
    titles = [_title(rows, axis, i) for i in range(axis.first)]
    scales = [i for i, title in enumerate(titles) if says.is_a(says.MULTIPLIER, title)]
    facts = {i for i in range(axis.first) if not _changes_with_time(rows, axis, data, i)}
    after = range(max(columns, default=len(rows[0])) + 1, len(rows[0]))
    worded = [i for i in after if says.is_a(says.ENTITY, _title(rows, axis, i))]
    carried: dict[int, str] = {}
    for row, sections in zip((rows[at] for at in data), above, strict=True):
        # An outer label is often written only on the first row that it covers.
        start = next((i for i in names if row[i]), 0)
        carried = {i: carried.get(i, "") if i < start else row[i] for i in names}
        labels = tuple(filter(None, carried.values()))
        heading = Heading(labels, code=row[codes[0]] if codes else "", aliases=labels[-1:])
        unit = " ".join(row[i] for i in units).strip()
        heading.unit = says.scaled(unit, " ".join(row[i] for i in scales if row[i] != unit))
        heading.details = tuple(carried.get(i, row[i]) for i in range(axis.first) if i in facts)
        heading.details += tuple(row[i] for i in worded)
        split_code(heading)
        if len(facts) < axis.first:
            every = sorted({*names, *(set(range(axis.first)) - facts)})
            heading.earlier_name = " / ".join(filter(None, (carried.get(i, row[i]) for i in every)))
            ids = (row[i] for i in every if i not in facts and says.is_a(says.CODE, titles[i]))
            heading.earlier_name = next(ids, heading.earlier_name)
        heading.label = heading.label or " / ".join([*sections[-1:], *labels])
        heading.path = (" / ".join(labels),) if labels else ()
        heading.aliases += heading.path
        headings.append(heading)
    for depth in (1, 2, 3):
        counts = Counter(heading.path for heading in headings)
        for heading, sections in zip(headings, above, strict=True):
            if counts[heading.path] > 1 and len(sections) >= depth:
                heading.path = (" / ".join([sections[-depth], *heading.path]),)
    return headings


def _title(rows: Sequence[Row], axis: Axis, column: int) -> str:
    return next((rows[x][column] for x in axis.lines if rows[x][column]), "")


def _changes_with_time(rows: Sequence[Row], axis: Axis, data: list[int], column: int) -> bool:
    """A series' first and last dates, count of values, notes or row would rename it each year."""
    title, cells = _title(rows, axis, column), [rows[at][column] for at in data[:50]]
    if says.is_a(says.SPAN, title):
        return all(is_date(cell) or is_missing(cell) for cell in cells)
    if says.words(title).endswith(" notes") and not says.is_a(says.REMARK, title):
        return column > 0
    if says.is_a(says.ROW_NUMBER, title) and all(x.rstrip(".").isdecimal() for x in cells):
        numbers = [int(x.rstrip(".")) for x in cells]
        in_turn = any(numbers == list(range(start, start + len(cells))) for start in (0, 1))
        others = {(*rows[at][:column], *rows[at][column + 1 : axis.first]) for at in data}
        is_needless = len(others) == len(data) > 1
        return is_needless and (in_turn or says.words(title) == "rank")
    return says.is_a(says.COUNT, title) and all(map(is_number, cells))


def _label_columns(
    rows: Sequence[Row], axis: Axis, data: list[int], columns: list[int]
) -> tuple[list[int], list[int], list[int]]:
    """Those that hold names, units and codes: left of the periods, or failing that right."""
    left, right = range(axis.first), range(max(columns, default=0) + 1, len(rows[0]))
    cells = {i: [rows[at][i] for at in data] for i in (*left, *right)}
    labels = [i for i in left if any(cells[i])]
    labels = labels or [i for i in right if any(cells[i]) and not any(map(is_number, cells[i]))]
    labels = [i for i in labels if not _changes_with_time(rows, axis, data, i)] or labels
    titles = {i: _title(rows, axis, i) for i in labels}

    def of_kind(*kinds: re.Pattern[str]) -> list[int]:
        return [i for i in labels if any(says.is_a(kind, titles[i]) for kind in kinds)]

    units = of_kind(says.UNIT) or [i for i in labels[1:] if says.are_units(cells[i])]
    codes = [
        i
        for i in of_kind(says.CODE)
        if len(set(cells[i])) == len(data) and " " not in "".join(cells[i])
    ]
    asides = {*units, *codes, *of_kind(says.REMARK, says.SOURCE, says.PUBLICATION)}
    return [i for i in labels if i not in asides], units, codes


def _subheadings(
    rows: Sequence[Row], axis: Axis, data: list[int], columns: list[int]
) -> list[list[str]]:
    """For each row of data, the sub-headings that it stands under, outermost first."""
    above: list[list[str]] = []
    sections: list[str] = []
    for before, at in pairwise([max(axis.lines), *data]):
        lines = [
            row[: axis.first] for row in rows[before + 1 : at] if not any(row[x] for x in columns)
        ]
        if opened := [next(filter(None, reversed(line))) for line in lines if any(line)]:
            # New sub-headings replace as many of the innermost as they number.
            sections = sections[: -len(opened)] + opened
        above.append(sections)
    return above
