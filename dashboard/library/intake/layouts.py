"""Remembered layouts: the answers given for one file serve the next that is laid out alike.

They are kept with each release, as its `read` options. A table's layout is known by its headings,
and a series' by landmarks in its `headings`: a few cells of words, written as `B4=Mortgages`.
"""

import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

import numpy as np
import pyarrow.compute as pc

from dashboard.compute.errors import InputError
from dashboard.library import store
from dashboard.library.read import Reading, ReadOptions
from dashboard.library.read import vocabulary as says
from dashboard.library.read.findings import Area
from dashboard.library.read.grid import Grid, column_of, letter
from dashboard.library.read.layout.axis import is_dated
from dashboard.library.read.layout.split_dates import part_of_year
from dashboard.library.read.numbers import is_number
from dashboard.library.read.options import Block
from dashboard.library.read.spellings import MONTHS

PLACES = ("sheet", "header_row", "date_column", "date_row", "values", "layout")
"""The options that say where things are."""

_MAX_LANDMARKS = 12
_GROWS = "grows"
"""Among landmarks: the block ended where its dates did, and so takes in new ones."""
_COMMON = re.compile(r"rates?|amount|data|term( months)?|pd|lgd|origination|weight|spread|[#\W]*")


@dataclass(frozen=True)
class Layout:
    origin: str
    """The file for which the answers were given."""
    kind: str
    read: dict[str, Any]
    headings: tuple[str, ...]
    columns: dict[str, Any]


def remembered() -> list[Layout]:
    """The latest first. A library that cannot be opened remembers nothing."""
    items: list[store.Item] = []
    with suppress(InputError):
        items = list(store.current().catalogue().items.values())
    found: dict[tuple[object, ...], Layout] = {}
    for item in sorted(items, key=lambda x: x.releases[-1].at)[::-1]:
        last = item.releases[-1]
        if item.kind != "scenario" and (last.headings or last.read):
            layout = Layout(last.origin, item.kind, last.read, last.headings, item.columns)
            found.setdefault((last.origin, last.headings, last.read.get("sheet")), layout)
    return list(found.values())


def version() -> str:
    """Changes whenever what is remembered does."""
    return hashlib.sha256(repr(remembered()).encode()).hexdigest()[:16]


def recall(grids: Sequence[Grid]) -> Layout | None:
    """The latest layout that these sheets have, with its options moved to where its table is."""
    for layout in remembered():
        words = [x.partition("=")[2] if layout.kind == "series" else x for x in layout.headings]
        # 'Date, Rate' heads files from any country, so then the file's name must agree too.
        same_name = _masked(PurePath(layout.origin).stem) == _masked(PurePath(grids[0].file).stem)
        if not same_name and sum(map(_is_telling, words)) < 2:
            continue
        named = layout.read.get("sheet")
        for grid in sorted(grids, key=lambda x: x.sheet != named):
            read = _table_options if layout.kind != "series" else _series_options
            if (grid.sheet == named or not grid.hidden) and (
                keys := read(layout, grid)
            ) is not None:
                return replace(layout, read=keys | ({"sheet": grid.sheet} if named else {}))
    return None


def _masked(text: str) -> str:
    """Without the numbers and months that change from one file to the next."""
    words = re.findall(r"[^\W\d_]+|\d+", text[:100].casefold())
    masked = " ".join("#" if word.isdigit() or word in MONTHS else word for word in words)
    return re.sub(r"#( #)+", "#", masked)


def _is_telling(heading: str) -> bool:
    is_common = any(says.is_a(kind, heading) for kind in (says.VALUE, says.ENTITY))
    return not (is_common or says.names_dates(heading) or _COMMON.fullmatch(says.words(heading)))


def _table_options(layout: Layout, grid: Grid) -> dict[str, Any] | None:
    # The reader makes up headings for columns that have none, or the same one.
    own = {x for x in layout.headings if not re.search(r"^column \d+$|\(column \w+\)$| / ", x)}
    for number, row in zip(grid.rows.tolist(), grid.head, strict=False):
        if own and own <= set(row) and sum(map(bool, row)) <= len(layout.headings):
            return layout.read | ({"header_row": number} if "header_row" in layout.read else {})
    return None


def _series_options(layout: Layout, grid: Grid) -> dict[str, Any] | None:
    marks = [
        (int(found[2]), column_of(found[1]), found[3])
        for landmark in layout.headings
        if (found := re.fullmatch(r"([A-Z]+)(\d+)=(.*)", landmark))
    ]
    shift = next((x for x in _shifts(grid, marks) if _stand_there(grid, marks, x)), None)
    if shift is None:
        return None
    read = dict(layout.read)
    for key in read.keys() & {"header_row", "date_row"}:
        read[key] = max(read[key] + shift, 1)
    if "values" in read:
        block = Block.of(read["values"])
        block = block._replace(top=block.top + shift, bottom=block.bottom and block.bottom + shift)
        read["values"] = str(_grown(grid, block, read) if _GROWS in layout.headings else block)
    return read


def _shifts(grid: Grid, marks: Sequence[tuple[int, int, str]]) -> Iterator[int]:
    """How many rows down the table may have moved, the least first."""
    yield 0
    for row, column, text in marks[:2]:
        if column < len(grid.columns):
            cells = grid.columns[column][:20_000]
            worded = np.flatnonzero(pc.match_substring_regex(cells, r"\pL").to_numpy(False))
            at = [i for i in worded[:2_000].tolist() if _masked(cells[i].as_py()) == text]
            yield from sorted((int(grid.rows[i]) - row for i in at[:20]), key=abs)


def _cell(grid: Grid, row: int, column: int) -> str:
    at = int(np.searchsorted(grid.rows, row))
    is_there = at < len(grid) and grid.rows[at] == row and 0 <= column < len(grid.columns)
    return grid.columns[column][at].as_py() if is_there else ""


def _stand_there(grid: Grid, marks: Sequence[tuple[int, int, str]], shift: int) -> bool:
    found = sum(_masked(_cell(grid, row + shift, column)) == text for row, column, text in marks)
    return found >= 0.8 * len(marks)


def _grown(grid: Grid, block: Block, read: Mapping[str, Any]) -> Block:
    """Over the rows or columns of numbers that now follow it without a break."""
    while _goes_on(grid, block, read.get("layout") == "across"):
        if read.get("layout") == "across":
            block = block._replace(right=(block.right or 0) + 1)
        else:
            block = block._replace(bottom=(block.bottom or 0) + 1)
    return block


def _goes_on(grid: Grid, block: Block, across: bool) -> bool:
    """Whether the next line in time has a date beside the block and a number in it."""
    if across:
        at = (block.right or len(grid.columns)) + 1
        above = range(max(block.top - 10, 1), block.top)
        dates = (_cell(grid, row, at) for row in above)
        values = (_cell(grid, row, at) for row in range(block.top, block.top + 50))
    else:
        at = (block.bottom or int(grid.rows[-1])) + 1
        dates = (_cell(grid, at, column) for column in range(block.left))
        values = (_cell(grid, at, column) for column in block.columns(len(grid.columns)))
    return any(map(_could_date, dates)) and any(map(is_number, values))


def _could_date(text: str) -> bool:
    return is_dated(text) or bool(part_of_year(text)) or (text.isdigit() and len(text) < 3)


def to_remember(
    grids: Sequence[Grid], options: ReadOptions, reading: Reading
) -> tuple[dict[str, Any], tuple[str, ...]]:
    """The options to keep with a file's series, and the landmarks of its layout."""
    read = options.model_dump(exclude_defaults=True)
    values, dates, *names = reading.areas[:3]
    grid = next(x for x in grids if x.sheet == values.sheet)
    across = bool(dates.rows.max(initial=0) < values.rows.min())
    landmarks = list(_landmarks(grid, values, names[0] if across else None, options))
    if block := options.block:
        read["layout"] = "across" if across else "down"
        last = max(
            i for i, cells in enumerate(grid.columns) if pc.any(pc.not_equal(cells, "")).as_py()
        )
        # An edge with nothing beyond it was the table's, and moves with it.
        if block.bottom and block.bottom >= grid.rows[-1]:
            block = block._replace(bottom=None)
        if block.right is not None and block.right >= last:
            block = block._replace(right=None)
        read["values"] = str(block)
        landmarks += [_GROWS] * (not _goes_on(grid, block, across))
    return read, tuple(landmarks)


def _landmarks(grid: Grid, values: Area, names: Area | None, options: ReadOptions) -> Iterator[str]:
    """Words from the rows just above the values. Across a page, the first rows' names help out."""
    above = grid.rows[grid.rows < values.rows.min()][-3:][::-1].tolist()
    # A title may stay where it is while the table moves, so it counts only if there is no more.
    wide = [row for row in above if grid.filled_counts[np.searchsorted(grid.rows, row)] > 1]
    rows = dict.fromkeys([options.header_row or 0, *(wide or above)])
    # What stands right of a row of dates moves as the row grows.
    width = len(grid.columns) if names is None else int(values.columns.min())
    cells = [(row, column) for row in rows for column in range(min(width, 40))]
    if names is not None:
        cells += [(int(row), int(x)) for row in names.rows[:2] for x in names.columns[:1]]
    texts = ((row, column, _cell(grid, row, column)) for row, column in cells)
    worded = [x for x in texts if re.search(r"[^\W\d]", x[2]) and not is_dated(x[2])]
    for row, column, text in worded[:_MAX_LANDMARKS]:
        yield f"{letter(column)}{row}={_masked(text)}"
