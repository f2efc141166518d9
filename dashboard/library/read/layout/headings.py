"""What the rows above a table say about each of its columns."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from string import ascii_lowercase

from dashboard.library.read import vocabulary as says
from dashboard.library.read.grid import Row
from dashboard.library.read.layout.table import Heading
from dashboard.library.read.numbers import is_number
from dashboard.library.read.spellings import is_date

_KEY = re.compile(r"[A-Z][A-Z0-9_]+(?:\.[A-Z0-9_-]*){3,}")
_DOTTED_KEY = re.compile(rf"(.*\S) ?\(({_KEY.pattern})\)")
_LAST_WORD = re.compile(r"(.*\]|(?:\S+ ){7,}\S+) ([A-Z][A-Z0-9]{6,7})")
_UNIT_INSIDE = re.compile(
    r"\((?:in )?(%[^()]{0,12}|per ?cent[^()]{0,12}|bps?|[£$€][^()]{0,12})\)|[ ,](%|[£$€](?:m|bn))$",
    re.I,
)
_COLUMN_NUMBER = re.compile(r"[(\[-]?(\d{1,4})[)\].]?(?: ?[=(].*)?")
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_KINDS = {"code": says.CODE, "label": says.LABEL, "unit": says.UNIT, "source": says.SOURCE}


def read_headings(
    above: Sequence[Row], axis: Sequence[int], columns: Sequence[int], pointed: bool = False
) -> dict[int, Heading]:
    """A row that has a label over the dates is metadata, unless it is the row of headings.

    `pointed`: the user said that the first row is the row of headings.
    """
    headings = {column: Heading() for column in columns}
    texts = [row for row in above if any(row[column] for column in columns)]
    if worded := [row for row in texts if not (gives_spans(row, axis) or _sums_up(row, axis))]:
        texts = worded
    numbers = [
        row
        for row in texts[1:]
        for cells in [[row[i] for i in columns]]
        if numbers_the_columns(with_digits(cells)) or _letters_the_columns(cells)
    ]
    others = [row for row in texts if row not in numbers]
    if numbers and len(set(_paths(others, columns).values())) == len(columns):
        texts = others
        for column in columns:
            headings[column].earlier_name = numbers[-1][column]
    labels = [next((row[i] for i in sorted(axis) if row[i]), "") for row in texts]
    main = _main_row(texts, labels, columns)
    if pointed and main > 0 and texts[0] == above[0] and all(texts[0][i] for i in columns):
        for column in columns:
            headings[column].aliases = (texts[main][column],)
        main = 0
    is_named = main >= 0 and says.names_dates(labels[main])
    facts = [x for x, label in zip(texts, labels, strict=True) if not _changes_with_time(label)]
    for column in columns:
        headings[column].details = tuple(row[column] for row in facts)

    upper: list[Row] = []
    for i, (label, row) in enumerate(zip(labels, texts, strict=True)):
        kind = next((x for x, words in _KINDS.items() if says.is_a(words, label)), "")
        # A heading over the dates may be merged down over every row of headings.
        is_upper = i < main and label in ("", labels[main])
        if i == main or is_upper or (len(texts) == 1 and kind != "unit"):
            upper.append(row)
        elif kind == "code" and is_named and i < main:
            continue  # the headings of a list of codes, above the table's own
        elif kind and (i > main or all(row[x] for x in columns)):
            _describe(headings, kind, row)
        elif says.is_a(says.MULTIPLIER, label):
            _describe(headings, "unit", [_factor(x) for x in row])
        elif i < main or main < 0 or says.is_metadata(label):
            continue
        elif _are_units(row, columns):
            _describe(headings, "unit", row)
        elif len({texts[main][x] for x in columns} - {""}) < len(columns):
            upper.append(row)  # it takes this lower row to tell the columns apart
        else:
            _describe(headings, "label", [" ".join(x) for x in zip(texts[main], row, strict=True)])
    for column, path in _paths(upper, columns).items():
        headings[column].path = path
        split_code(headings[column])
    give_scale(list(headings.values()), above)
    return headings


def _changes_with_time(label: str) -> bool:
    return any(says.is_a(kind, label) for kind in (says.COUNT, says.PUBLICATION, says.SPAN))


def gives_spans(row: Row, axis: Sequence[int]) -> bool:
    """Whether a row above a table holds the dates at which its series start or end."""
    label = " ".join(row[i] for i in axis).strip()
    cells = [cell for i, cell in enumerate(row) if cell and i not in axis]
    if is_date(label) or not cells or not all(map(is_date, cells)):
        return False
    is_spelt = bool(label) and not any(map(is_number, cells))
    return says.is_a(says.SPAN, label) or (is_spelt and not says.names_dates(label))


def _sums_up(row: Row, axis: Sequence[int]) -> bool:
    """Data vendors put each series' mean and extremes above it."""
    label = " ".join(row[i] for i in axis).strip()
    return says.is_a(says.STATISTIC, label) and any(map(is_number, row))


def _letters_the_columns(cells: Sequence[str]) -> bool:
    """(a), (b), (c) or I, II, III, from the column of dates or from the next."""
    marks = [cell.strip("()[].").lower() for cell in cells]
    runs = (
        list(run[start:][: len(marks)]) for run in (ascii_lowercase, _ROMAN) for start in (0, 1)
    )
    return len(marks) > 2 and marks in runs


def with_digits(cells: Iterable[str]) -> list[str]:
    """Among numbered columns, those of names may be lettered instead."""
    return [cell for cell in cells if re.search(r"\d", cell)]


def numbers_the_columns(cells: Sequence[str]) -> bool:
    """Whether these count 1, 2, 3, as the row under a bulletin's headings does, or (4)=(2)+(3)."""
    found = [_COLUMN_NUMBER.fullmatch(cell) for cell in cells if cell]
    numbers = [int(x[1]) for x in found if x]
    steps = {b - a for a, b in pairwise(numbers)}
    are_codes = steps == {10} and any(x and x[1][0] == "0" for x in found)
    if len(numbers) != len(found) or len(found) < 2:
        return False
    # A table may go on from another page, and a column may have been dropped.
    goes_on = steps == {1} and len(numbers) > 2 and numbers[0] < 100
    return are_codes or goes_on or (1 in steps and steps <= {1, 2} and numbers[0] <= 4)


def give_scale(headings: Sequence[Heading], above: Sequence[Row]) -> None:
    """A line such as '(In millions of dollars)' is the unit of the amounts that state none."""
    lines = ([cell for cell in row if cell] for row in above[::-1])
    scale = next(filter(None, (says.scale_in(x[0]) for x in lines if len(x) == 1)), "")
    for heading in headings if scale else ():
        if not heading.unit and not says.is_a(says.NOT_AN_AMOUNT, " ".join(heading.path)):
            heading.unit = scale


def _main_row(rows: Sequence[Row], labels: Sequence[str], columns: Sequence[int]) -> int:
    """The row that heads the dates, else the last that is not metadata or units; or else -1."""
    plain = [i for i, label in enumerate(labels) if not says.is_metadata(label)]
    named = [i for i in plain if says.names_dates(labels[i])]
    if not (candidates := named or plain):
        return -1
    main = candidates[
        -2 if len(candidates) > 1 and _are_units(rows[candidates[-1]], columns) else -1
    ]
    is_coded = len(columns) == 1 and any(says.is_a(says.CODE, label) for label in labels)
    return -1 if is_coded and labels[main] and not named else main


def title_in(above: Sequence[Row]) -> str:
    """The nearest line above a table that is one cell."""
    lines = ([cell for cell in row if cell] for row in reversed(above))
    return next((cells[0] for cells in lines if len(cells) == 1), "")


def _are_units(row: Row, columns: Sequence[int]) -> bool:
    return says.are_units([row[column] for column in columns])


def _factor(scale: str) -> str:
    return f"× {scale}" if scale != "1" and says.scaled("", scale) else ""


def _describe(headings: dict[int, Heading], kind: str, row: Row) -> None:
    for column, heading in headings.items():
        before = getattr(heading, kind) if kind == "unit" else ""
        text = row[column].strip("()[]-") if kind == "unit" else row[column]
        setattr(heading, kind, f"{before} {text}".strip())


def _paths(rows: Sequence[Row], columns: Sequence[int]) -> dict[int, tuple[str, ...]]:
    """An upper heading covers the columns to its right, as far as a gap or the next heading."""
    paths: dict[int, list[str]] = {column: [] for column in columns}
    starts: set[int] = set()
    for level, row in enumerate(rows):
        spreading, reaches_over_gaps = "", False
        for column in columns:
            has_lower = any(lower[column] for lower in rows[level + 1 :])
            is_gap = column - 1 not in paths and not reaches_over_gaps
            if row[column] or not has_lower or column in starts or is_gap:
                spreading = row[column]
            reaches_over_gaps = not has_lower if row[column] else reaches_over_gaps
            if spreading not in ("", "of which:", *paths[column]):
                paths[column].append(spreading)
        starts |= {column for column in columns if row[column]}
    return {column: tuple(path) for column, path in paths.items()}


def split_code(heading: Heading) -> None:
    """Publishers end a long title with the series' code, and may put its unit in brackets."""
    title = heading.own
    found = _DOTTED_KEY.fullmatch(title[-2000:]) or _LAST_WORD.fullmatch(title[-2000:])
    if found and not heading.code:
        heading.code, heading.label = found[2], re.sub(r"( \[\w\])+$", "", found[1])
    heading.code = heading.code or next(filter(_KEY.fullmatch, heading.path), "")
    units = (_UNIT_INSIDE.search(text) for text in (*heading.path[::-1], heading.label))
    if not heading.unit and (unit := next(filter(None, units), None)):
        heading.unit = unit[1] or unit[2]
