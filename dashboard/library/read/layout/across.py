"""Tables whose periods run across the columns, with a series on each row."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pyarrow as pa

from dashboard.compute.errors import InputError
from dashboard.library.read import limits
from dashboard.library.read import vocabulary as says
from dashboard.library.read.dates import read_dates
from dashboard.library.read.grid import TEXT, Grid, Row, check_widths, letter
from dashboard.library.read.layout import groups
from dashboard.library.read.layout.axis import Axis, row_axis
from dashboard.library.read.layout.headings import split_code, title_in
from dashboard.library.read.layout.split_dates import part_of_year, whole_periods
from dashboard.library.read.layout.table import Heading, Line, Table
from dashboard.library.read.numbers import is_missing, is_number
from dashboard.library.read.options import ReadOptions
from dashboard.library.read.spellings import is_date


def table(grid: Grid, axis: Axis, options: ReadOptions) -> tuple[Table, int]:
    """The first table, and the number of its last row."""
    limits.check_series(grid.place, len(grid))
    limits.check_shape(grid.place, len(grid), len(grid.columns), limits.MAX_WORKBOOK_CELLS)
    rows, top = grid.lines(np.arange(len(grid))), max(axis.lines) + 1
    place = f"{grid.place}, row {grid.rows[axis.lines[0]]}"
    texts = whole_periods([rows[i][axis.first :] for i in axis.lines], axis.prefix, axis.heading)
    upper, lower = groups.heading_rows(rows, axis)
    texts = groups.under_their_periods(texts, lower)
    when = read_dates(pa.array(texts, TEXT), options, place, axis.heading)
    dated = np.flatnonzero(when.kinds >= 0)
    columns = (axis.first + dated).tolist()

    end = next((i for i in range(top, len(rows)) if _starts_another(rows, i, axis)), len(rows))
    data = [i for i in range(top, end) if any(is_number(rows[i][x]) for x in columns)]
    notes = list(when.notes)
    if len(data) > 1 and _numbers_the_columns(rows[data[0]], axis, columns):
        notes.append(f"{grid.place}, row {grid.rows[data.pop(0)]}: column codes are left out.")
    for i, text in enumerate(texts, axis.first):
        if when.kinds[i - axis.first] < 0 and any(is_number(rows[row][i]) for row in data):
            if part_of_year(text):
                raise InputError(
                    f"{place}: '{text}' in column {letter(i)} has no year. Write it in."
                )
            heading = f"is headed '{text[:60]}', which is not a period" if text else "has no period"
            notes.append(f"{place}: column {letter(i)} {heading}, so its numbers are left out.")
    for i, text in enumerate(rows[top - 1][: axis.first]):
        if text and any(re.fullmatch(r"-?\d+[.,]\d+", rows[at][i]) for at in data):
            notes.append(f"{place}: '{text[:60]}' is not a period, so its column is read as names.")
    if grid.widths is not None and data:
        notes += check_widths(grid, int(grid.widths[list(axis.lines)].max()), np.array(data))

    headings = _headings(rows, axis, data, columns)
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
    found.first_date = texts[dated[0]] if dated.size else ""
    return found, int(grid.rows[data[-1] if data else top - 1])


def _numbers_the_columns(row: Row, axis: Axis, columns: list[int]) -> bool:
    """Regulatory returns number their columns 010, 020 under the headings."""
    codes = [row[x] for x in columns]
    is_coded = all(map(str.isdigit, codes)) and bool(re.match(r"0\d", codes[0]))
    return is_coded and not any(row[: axis.first]) and codes == sorted(set(codes))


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
    carried: dict[int, str] = {}
    for row, sections in zip((rows[at] for at in data), above, strict=True):
        # An outer label is often written only on the first row that it covers.
        start = next((i for i in names if row[i]), 0)
        carried = {i: carried.get(i, "") if i < start else row[i] for i in names}
        labels = tuple(filter(None, carried.values()))
        heading = Heading(labels, code=row[codes[0]] if codes else "", aliases=labels[-1:])
        heading.unit = " ".join(row[i] for i in units).strip()
        split_code(heading)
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


def _label_columns(
    rows: Sequence[Row], axis: Axis, data: list[int], columns: list[int]
) -> tuple[list[int], list[int], list[int]]:
    """Those that hold names, units and codes: left of the periods, or failing that right."""
    left, right = range(axis.first), range(max(columns, default=0) + 1, len(rows[0]))
    cells = {i: [rows[at][i] for at in data] for i in (*left, *right)}
    labels = [i for i in left if any(cells[i])]
    labels = labels or [i for i in right if any(cells[i]) and not any(map(is_number, cells[i]))]
    titles = {i: next((rows[x][i] for x in axis.lines if rows[x][i]), "") for i in labels}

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
