"""What a file says of its series away from their tables: in a legend, or on a contents sheet."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from dashboard.library.read import vocabulary as says
from dashboard.library.read.grid import HEAD, Grid, Row
from dashboard.library.read.numbers import is_number
from dashboard.library.read.observations import Observations
from dashboard.library.read.spellings import is_date

_IN_ONE_CELL = re.compile(r"(?:# ?)?(?:(\S+) ?[:=–] (.+)|(\S+) - (.+))")
_MAX_ROWS = 5_000


class Legend(NamedTuple):
    label: str
    unit: str = ""


def legends(grids: Sequence[Grid], parts: Sequence[Observations]) -> dict[str, Legend]:
    """By a series' code or heading, what a row outside every table says of it."""
    names = {part.heading.code or part.heading.own for part in parts}
    names = {name for name in names if re.search(r"[^\W\d]", name)}
    found: dict[str, Legend] = {}
    for grid in grids:
        own = [part for part in parts if part.table.grid.sheet == grid.sheet]
        headed = {(x.heading.code or x.heading.own, x.line.position) for x in own}
        header: Row = ()
        for row in _outside_tables(grid, own):
            keys = [i for i, cell in enumerate(row) if cell in names]
            cells = [cell for cell in row if cell]
            if not keys and len(cells) > 1 and any(says.is_a(says.LEGEND, x) for x in cells):
                header = row
            elif len(cells) == 1 and (pair := _IN_ONE_CELL.fullmatch(cells[0])):
                if (name := pair[1] or pair[3]) in names:
                    found.setdefault(name, Legend(pair[2] or pair[4]))
            elif len(keys) == 1 and (header or (row[keys[0]], keys[0]) not in headed):
                legend = _legend(row, keys[0], header)
                found |= {row[keys[0]]: legend} if legend and row[keys[0]] not in found else {}
    return found


def _outside_tables(grid: Grid, parts: Sequence[Observations]) -> Iterator[Row]:
    inside = np.zeros(len(grid), bool)
    for table in {id(part.table): part.table for part in parts}.values():
        last = max(x.position for x in table.lines) if table.across else table.positions[-1]
        first = min(table.heading_rows, default=table.first_row)
        inside |= (grid.rows >= first) & (grid.rows <= last)
    positions = np.flatnonzero(~inside)[: _MAX_ROWS if len(grid.columns) < 50 else HEAD]
    return iter(grid.lines(positions))


def _legend(row: Row, key: int, header: Row) -> Legend | None:
    def under(kind: re.Pattern[str]) -> list[str]:
        cells = (x for i, x in enumerate(row) if header and i != key and says.is_a(kind, header[i]))
        return list(dict.fromkeys(filter(None, cells)))

    texts = under(says.LEGEND)
    if not header and not any(row[:key]):
        texts = [x for x in row[key + 1 :] if x and not is_number(x) and not is_date(x)][:1]
    unit = says.scaled(" ".join(under(says.UNIT)), " ".join(under(says.MULTIPLIER)))
    return Legend(", ".join(texts), unit) if texts else None


def is_contents(grid: Grid, own: Sequence[Observations], others: Collection[str]) -> bool:
    """Whether a sheet lists the other sheets or their series, whose folded names are `others`.

    `own` is what it would give as a table of series: counts or page numbers, beside first dates.
    """
    if any(part.table.across for part in own):
        return False
    is_called_so = says.is_a(says.CONTENTS, grid.sheet)
    is_dated_aside = all(
        any(says.is_a(kind, x.table.date_heading) for kind in (says.SPAN, says.PUBLICATION))
        for x in own
    )
    if (is_called_so or (own and is_dated_aside)) and all(x.line.is_a(says.COUNT) for x in own):
        return True
    rows = [row for row in grid.head if sum(map(bool, row)) > 1][1:]
    for column in list(zip(*rows, strict=True))[:20] if is_called_so or is_dated_aside else ():
        named = Counter(cell for cell in column if cell.casefold() in others)
        if named and max(named.values()) == 1 and 2 * len(named) > len(rows):
            return True
    return False
