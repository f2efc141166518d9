"""Tables whose dates run down a column."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from dashboard.library.read import fiscal
from dashboard.library.read import vocabulary as says
from dashboard.library.read.dates import read_dates
from dashboard.library.read.grid import (
    TEXT,
    Cells,
    Grid,
    Row,
    check_widths,
    filled,
    letter,
    listed,
    pick,
)
from dashboard.library.read.layout.axis import Axis
from dashboard.library.read.layout.headings import (
    gives_spans,
    numbers_the_columns,
    read_headings,
    title_in,
    with_digits,
)
from dashboard.library.read.layout.split_dates import part_of_year, whole_periods
from dashboard.library.read.layout.table import Heading, Line, Table
from dashboard.library.read.layout.undated import Role, UndatedRows
from dashboard.library.read.numbers import is_missing, is_number
from dashboard.library.read.options import ReadOptions, refusal
from dashboard.library.read.spellings import is_date

_LEFT_OUT = {
    Role.TOTAL: "totals and other rows without a date are left out",
    Role.SAME_DATE: "an empty date is taken from the row above",
}


def table(grid: Grid, axis: Axis, options: ReadOptions, whole: Grid) -> tuple[Table, int]:
    """The first table, and the number of its last row. `whole` still has all the columns."""
    is_headed = grid.rows[0] == options.header_row and not is_date(grid.head[0][axis.lines[0]])
    first = axis.first if axis.pointed else max(_first_row(grid, axis), int(is_headed))
    above, body = grid.head[:first], grid.take(np.arange(first, len(grid)))
    column = f"column '{axis.heading[:60]}'" if axis.heading else f"column {letter(axis.lines[0])}"
    labels = _labels(body, axis)
    titles = whole.head[first - 1] if first else ()
    beside = ((title, cells[first:]) for title, cells in zip(titles, whole.columns, strict=False))
    place = f"{grid.place}, {column}"
    lone = (x for row in above if sum(map(bool, row)) == 1 for x in row)
    headed = fiscal.heading_under(lone, axis.heading, labels[0].as_py() if len(labels) else "")
    when = read_dates(labels, options, place, headed, beside=lambda: beside)
    dated = when.kinds >= 0
    others = [i for i, x in enumerate(body.columns) if i not in axis.lines and filled(x).any()]
    roles = UndatedRows(body, labels, dated, others, above).sort()
    if wrong := roles[Role.MISTAKE]:
        label = labels[wrong[0]].as_py()[:60]
        cause = f"'{label}' is not a date like the others" if label else "the date is missing"
        if fiscal.part_of(label):
            cause = f"'{label}' is part of a fiscal year, unlike the other dates"
        raise refusal(
            f"{grid.place}, {listed(body.rows[wrong])}, {column}: {cause}. Write it as 2004-06-30, "
            "2004-06 or 2004Q2, or remove the row.",
            "values",
            "If it is no part of the table",
        )

    end = min(roles[Role.END], default=len(body))
    is_data = dated.copy()
    is_data[roles[Role.SAME_DATE]] = True
    keep = np.flatnonzero(is_data[:end])
    last = int(keep[-1]) if keep.size else 0
    notes = list(when.notes)
    notes += [
        f"{grid.place}, {listed(body.rows[roles[role]])}: {what}."
        for role, what in _LEFT_OUT.items()
        if roles[role]
    ]
    if grid.widths is not None and first and keep.size:
        notes += check_widths(body, int(grid.widths[max(first - 3, 0) : first].max()), keep)

    used = {i for i in others if filled(pick(body.columns[i], keep)).any()}
    used |= {i for row in above[-3:] for i, cell in enumerate(row) if cell and i not in axis.lines}
    headings = read_headings(above, axis.lines, sorted(used), is_headed)
    for heading in headings.values():
        heading.label = heading.label or grid.labels.get(heading.own, "")
    named = [at for at, row in enumerate(above) if _names_columns(row, headings)]
    if passed := [at for at in _numbers_above(above, axis) if at not in named]:
        notes.append(
            f"{grid.place}, {listed(grid.rows[passed])}: numbers above the table are not read."
        )
    lines = [Line(heading, pick(body.columns[i], keep), i) for i, heading in headings.items()]
    dated_by = np.maximum.accumulate(np.where(dated, np.arange(len(dated)), 0))[keep]
    found = Table(
        grid,
        False,
        when[dated_by],
        body.rows[keep],
        lines,
        title_in(above),
        axis.heading,
        notes=notes,
        date_lines=axis.lines,
        heading_rows=grid.rows[named].tolist(),
        first_date=labels[int(dated.argmax())].as_py() if len(labels) else "",
    )
    if starts := [at for at in roles[Role.SUBHEADING] if at < last]:
        names = [next(filter(None, row)) for row in body.lines(np.array(starts))]
        sections = pa.array([found.title or "first part", *names], TEXT)
        found.sections = sections.take(np.searchsorted(starts, keep))
    return found, int(body.rows[max([last, *roles[Role.TOTAL]])])


def _names_columns(row: Row, headings: dict[int, Heading]) -> bool:
    cells = [(row[i], x) for i, x in headings.items() if row[i]]
    used = [cell in (*x.path, x.code, x.label, x.earlier_name) for cell, x in cells]
    return 2 * sum(used) > len(used)


def _first_row(grid: Grid, axis: Axis) -> int:
    """Where the data starts: at the first date, or at a row above it whose date is mistyped."""
    head, first = grid.head, axis.first

    def label(row: Row) -> str:
        return " ".join(row[i] for i in axis.lines).strip()

    def values(row: Row) -> list[str]:
        return [x for i, x in enumerate(row) if i not in axis.lines and not is_missing(x)]

    def has_numbers(row: Row) -> bool:
        return any(map(is_number, values(row)))

    # A date may also be the title, or part of the metadata, above the headings.
    for i in range(first + 1, min(first + 12, len(head) - 1)):
        if has_numbers(head[i - 1]):
            break
        if values(head[i]) and not has_numbers(head[i]) and not is_date(label(head[i])):
            return i + 1
    under_metadata = any(gives_spans(row, axis.lines) for row in head[:first])
    while first and has_numbers(row := head[first - 1]) and not says.names_dates(label(row)):
        is_numbering = (
            not label(row)[3:] and numbers_the_columns(with_digits(values(row))) and first > 1
        )
        if is_numbering or (under_metadata and not re.search(r"\d", label(row))):
            break
        pairs = zip(row, head[first], strict=True)
        is_alike = all(is_number(x) for x, below in pairs if x in values(row) and is_number(below))
        labels = [label(higher) for higher in head[: first - 1] if values(higher)]
        under_headings = any(labels) and not any(map(says.is_metadata, [labels[-1], label(row)]))
        if not is_alike or not (re.search(r"\d", label(row)) or under_headings):
            break
        first -= 1
    return first


def _numbers_above(above: Sequence[Row], axis: Axis) -> list[int]:
    """Rows with several numbers, or one with decimals, that are neither headings nor metadata."""
    found = []
    for at, row in enumerate(above):
        label, numbers = row[axis.lines[0]], [cell for cell in row if is_number(cell)]
        is_heading = says.names_dates(label) or at == len(above) - 1 == 0
        is_data = len(numbers) > 1 or (
            label and any(not x.isdigit() for x in numbers if x != label)
        )
        if is_data and not (is_heading or says.is_metadata(label) or says.is_a(says.SPAN, label)):
            found.append(at)
    return found


def _labels(body: Grid, axis: Axis) -> Cells:
    """Each row's date in one cell."""
    if len(axis.lines) == 1 and not any(part_of_year(row[axis.lines[0]]) for row in body.head):
        return body.columns[axis.lines[0]]
    lines = [body.columns[i].to_pylist() for i in axis.lines]
    return pa.array(whole_periods(lines, axis.prefix, axis.heading), TEXT)
