"""Where on its sheets a file's dates, names and values were found, so that they can be shown."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from dashboard.library.read.grid import Positions
from dashboard.library.read.observations import Observations


class Area(NamedTuple):
    """Every cell that is in one of these rows and one of these columns."""

    holds: Literal["dates", "names", "values"]
    sheet: str
    rows: Positions
    """By number."""
    columns: Positions
    """From 0."""


def areas_of(parts: Sequence[Observations]) -> tuple[Area, ...]:
    tables: dict[int, list[Observations]] = {}
    for part in parts:
        tables.setdefault(id(part.table), []).append(part)
    areas = []
    for members in tables.values():
        table, sheet = members[0].table, members[0].table.grid.sheet
        lines = np.unique([line for part in members for line in part.places])
        dates, names = np.array(table.date_lines, int), np.array(table.name_columns, int)
        if table.across:
            areas.append(Area("values", sheet, lines, table.positions))
            areas.append(Area("dates", sheet, dates, table.positions))
            areas.append(Area("names", sheet, lines, names))
        else:
            areas.append(Area("values", sheet, table.positions, lines))
            areas.append(Area("dates", sheet, table.positions, dates))
            areas.append(Area("names", sheet, table.positions, names))
            areas.append(Area("names", sheet, np.array(table.heading_rows, int), lines))
    return tuple(areas)
