"""A table once it is found, whichever way its time runs."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from dashboard.library.read import vocabulary as says
from dashboard.library.read.dates import Dates
from dashboard.library.read.grid import Cells, Grid, Positions, letter


@dataclass
class Heading:
    """`path` runs from the outermost heading to the line's own."""

    path: tuple[str, ...] = ()
    code: str = ""
    label: str = ""
    unit: str = ""
    source: str = ""
    aliases: tuple[str, ...] = ()
    details: tuple[str, ...] = ()
    """All else that is written of it, in the same order for each line of its table."""
    earlier_name: str = ""
    """What earlier versions called it, if that differs."""

    @property
    def own(self) -> str:
        return self.path[-1] if self.path else self.code or self.label


@dataclass(eq=False)
class Line:
    """A column of a table whose time runs down, or a row of one whose time runs across."""

    heading: Heading
    cells: Cells
    position: int
    """The column, from 0, or the row's number."""
    pointed: bool = False
    """Whether it is in the block of numbers that the user pointed out."""

    def is_a(self, *kinds: re.Pattern[str]) -> bool:
        return any(says.is_a(kind, self.heading.own) for kind in kinds)


@dataclass
class Table:
    grid: Grid
    across: bool
    when: Dates
    positions: Positions
    """For each date, its row's number, or its column from 0."""
    lines: list[Line]
    title: str = ""
    date_heading: str = ""
    sections: Cells | None = None
    """For each date, the sub-heading that it stands under."""
    notes: list[str] = field(default_factory=list)
    first_date: str = ""
    """As it is written."""
    date_lines: Sequence[int] = ()
    """The columns, or the rows' numbers, that hold its dates."""
    heading_rows: Sequence[int] = ()
    name_columns: Sequence[int] = ()

    @property
    def first_row(self) -> int:
        """The number of the row where its data, or its row of periods, is."""
        is_down = not self.across and len(self.positions)
        return int(self.positions[0] if is_down else self.grid.rows[0])

    def place_of(self, line: Line) -> str:
        if self.across:
            return f"row {line.position}"
        own = line.heading.code or line.heading.own
        return f"column '{own[:60]}'" if own else f"column {letter(line.position)}"

    def spots(self, which: Sequence[int] | Positions) -> list[object]:
        """Row numbers or column letters, for a message."""
        return [letter(x) if self.across else x for x in self.positions[which].tolist()]
