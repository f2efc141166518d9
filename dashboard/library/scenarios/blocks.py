"""A sheet's rows, sorted into its history and each scenario's projections."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pyarrow as pa

from dashboard.library.read.grid import TEXT, Grid, Row
from dashboard.library.read.numbers import is_number
from dashboard.library.read.spellings import is_date

HISTORY = re.compile(r"\b(actuals?|histor\w*|past|out-?turns?|observed|reali[sz]ed)\b", re.I)
PROJECTIONS = re.compile(r"\b(projections?|projected|forecasts?|hypothetical)\b", re.I)
SEVERITY = re.compile(
    r"\b(severe(ly)?[ _]adverse|adverse|severe|base(line|[ _]case)|downside|upside)\b", re.I
)
SCENARIO = re.compile(rf"\b(scenarios?|stress(ed)?)\b|{SEVERITY.pattern}", re.I)
_LABELS_HEADING = re.compile(r"(stress )?scenario( ?(name|type|id))?|case", re.I)
_LEADING = 4
"""How many columns at the left may hold the dates."""


@dataclass(frozen=True)
class Block:
    label: str
    """What the file calls these rows, if anything."""
    grid: Grid
    """The rows under their headings."""

    @property
    def is_history(self) -> bool:
        return is_history(self.label)


def is_history(label: str) -> bool:
    return bool(HISTORY.search(label) and not (PROJECTIONS.search(label) or SEVERITY.search(label)))


def blocks_of(grid: Grid) -> list[Block]:
    """By a column of labels, by labels over a row of dates, or by lines between the rows."""
    rows = grid.lines(np.arange(len(grid)))
    found = _by_column(grid, rows) or _by_upper_heading(grid, rows) or _by_lines(grid, rows)
    return found or [Block("", grid)]


def _is_marker(text: str) -> bool:
    return len(text) < 120 and any(x.search(text) for x in (HISTORY, PROJECTIONS, SCENARIO))


def _by_column(grid: Grid, rows: Sequence[Row]) -> list[Block]:
    for top, row in enumerate(rows[:12]):
        for column, heading in enumerate(row if sum(map(bool, row)) > 2 else ()):
            labels = {x[column] for x in rows[top + 1 :]} - {""}
            worded = heading and len(labels) > 1 and all(map(_is_marker, labels))
            if labels and (worded or _LABELS_HEADING.fullmatch(heading.replace("_", " "))):
                return _labelled(grid, rows, top, column)
    return []


def _labelled(grid: Grid, rows: Sequence[Row], top: int, column: int) -> list[Block]:
    """In merged cells a label stands only beside its first row, and it may be typed unevenly."""
    start = next(at for at in range(top + 1, len(rows)) if rows[at][column])
    if history := [at for at in range(top + 1, start) if _is_dated(rows[at])]:
        start = history[0]
    groups: dict[str, tuple[str, list[int]]] = {}
    label = "History"
    for at in range(start, len(rows)):
        label = rows[at][column] or label
        key = re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", label).casefold())
        groups.setdefault(key, (label, []))[1].append(at)
    rest, down = replace(grid, columns=_blanked(grid, column)), any(map(_is_dated, rows[start:]))
    return [
        Block(label, rest.take(np.r_[:start, own]))
        for label, own in groups.values()
        if any(_is_dated(rows[at]) if down else any(map(is_number, rows[at])) for at in own)
    ]


def _by_upper_heading(grid: Grid, rows: Sequence[Row]) -> list[Block]:
    """Where time runs across, and a word above the dates says which are projections."""
    for at, (upper, dates) in enumerate(pairwise(rows[:12])):
        dated = [column for column, x in enumerate(dates) if is_date(x)]
        marked = [x for x in dated if _is_marker(upper[x]) and not is_history(upper[x])]
        if len(dated) > _LEADING and marked and marked[0] > dated[0]:
            body = grid.take(np.arange(at + 1, len(grid)))
            names, start = body.columns[: dated[0]], marked[0]
            parts = {"History": body.columns[dated[0] : start], upper[start]: body.columns[start:]}
            return [
                Block(label, replace(body, columns=[*names, *columns], widths=None))
                for label, columns in parts.items()
            ]
    return []


def _by_lines(grid: Grid, rows: Sequence[Row]) -> list[Block]:
    runs = list(_runs(rows))
    if not any(label for label, _ in runs):
        return []
    if len(runs) > 1 and not runs[0][0] and PROJECTIONS.search(runs[1][0]):
        runs[0] = ("History", runs[0][1])
    return [Block(label, grid.take(np.array(positions))) for label, positions in runs]


def _runs(rows: Sequence[Row]) -> Iterator[tuple[str, list[int]]]:
    """Each line of words that has dated rows under it, with those rows and the latest headings."""
    lines = {at: words for at, row in enumerate(rows) if (words := _line(row))}
    headings: list[int] = []
    for line, end in pairwise([-1, *lines, len(rows)]):
        run = range(line + 1, end)
        first = next((at for at in run if _is_dated(rows[at])), end)
        if any(sum(map(bool, rows[at])) > 1 for at in range(line + 1, first)):
            headings = list(range(line + 1, first))
        if first < end:
            yield lines.get(line, ""), [*headings, *range(first, end)]


def _line(row: Row) -> str:
    """The words of a row such as 'Projections', which may have a remark beside it."""
    cells = list(filter(None, row))
    alone = len(cells) == 1 or (len(cells) == 2 and not _is_marker(cells[1]))
    return cells[0] if alone and _is_marker(cells[0]) and not _is_dated(row) else ""


def _is_dated(row: Row) -> bool:
    at = next((at for at, cell in enumerate(row[:_LEADING]) if is_date(cell)), None)
    return at is not None and any(is_number(x) for x in (*row[:at], *row[at + 1 :]))


def _blanked(grid: Grid, column: int) -> list[pa.Array]:
    empty = pa.array([""] * len(grid), TEXT)
    return [empty if at == column else cells for at, cells in enumerate(grid.columns)]
