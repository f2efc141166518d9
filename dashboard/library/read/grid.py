"""A file's cells as trimmed text: the one form that every format is brought to."""

import datetime as dt
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from itertools import zip_longest
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.compute.errors import InputError

Cells = Any
"""An Arrow array of text, with "" for an empty cell."""
Positions = Any
"""A numpy array of whole numbers."""

Row = Sequence[str]

TEXT = pa.large_string()
HEAD = 400
"""How many rows are looked at to find a table's headings and its dates."""

_PRINTABLE = bytes(range(32, 127))
_INVISIBLE = "[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]"
_GROUPED = re.compile(r"-?[1-9]\d{0,2}\.\d{3}%?")


@dataclass(frozen=True, eq=False)
class Grid:
    """The rows that hold anything. `rows` has their numbers, as a spreadsheet would show them."""

    file: str
    sheet: str
    columns: Sequence[Cells]
    rows: Positions
    separator: str = ""
    """Empty unless the file is delimited text."""
    widths: Positions | None = None
    """In delimited text, how many cells each row was written with."""
    notes: tuple[str, ...] = ()
    hidden: bool = False
    labels: Mapping[str, str] = field(default_factory=dict)
    """By heading, the descriptions that a statistical package keeps with its columns."""

    @classmethod
    def of(cls, file: str, sheet: str, columns: Sequence[Cells], **more: Any) -> "Grid":
        """From whole columns that start at row 1."""
        height = len(columns[0]) if columns else 0
        grid = cls(file, sheet, columns, np.arange(1, height + 1), **more)
        used = grid.filled_counts > 0
        return grid if used.all() else grid.take(np.flatnonzero(used))

    @property
    def place(self) -> str:
        return f"{self.file}, sheet '{self.sheet}'" if self.sheet else self.file

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def head(self) -> list[tuple[str, ...]]:
        return self.lines(np.arange(min(HEAD, len(self))))

    @cached_property
    def filled_counts(self) -> Positions:
        counts = np.zeros(len(self), dtype=np.int32)
        for cells in self.columns:
            counts += filled(cells)
        return counts

    def lines(self, positions: Positions) -> list[tuple[str, ...]]:
        return list(zip(*(pick(x, positions).to_pylist() for x in self.columns), strict=True))

    def from_row(self, number: int) -> "Grid":
        start = int(np.searchsorted(self.rows, number))
        return self.take(np.arange(start, len(self))) if start else self

    def take(self, positions: Positions) -> "Grid":
        return replace(
            self,
            columns=[pick(cells, positions) for cells in self.columns],
            rows=self.rows[positions],
            widths=None if self.widths is None else self.widths[positions],
        )


def pick(cells: Cells, positions: Positions) -> Cells:
    """The cells at these rising positions, with no copy if they are one run."""
    if len(positions) and positions[-1] - positions[0] + 1 == len(positions):
        return cells.slice(int(positions[0]), len(positions))
    return cells.take(pa.array(positions, pa.int64()))


def flags(truths: Any) -> Any:
    """Arrow's booleans as numpy's."""
    return truths.to_numpy(zero_copy_only=False)


def filled(cells: Cells) -> Any:
    return flags(pc.binary_length(cells)) > 0


def matching(cells: Cells, pattern: str) -> Any:
    return flags(pc.match_substring_regex(cells, pattern))


def distinct(cells: Cells) -> tuple[Cells, Positions]:
    """The different texts in order of first appearance, and which one each cell holds."""
    texts = pc.unique(cells)
    return texts, flags(pc.index_in(cells, value_set=texts))


def to_columns(rows: Iterable[Sequence[str]]) -> list[Cells]:
    return [tidy(pa.array(cells, TEXT)) for cells in zip_longest(*rows, fillvalue="")]


def tidy(cells: Cells) -> Cells:
    """Without stray or invisible spaces, or the ="0012" that keeps Excel from converting text."""
    cells = cells.cast(TEXT)
    cells = cells.fill_null("") if cells.null_count else cells
    if isinstance(cells, pa.ChunkedArray):  # Combining would copy even a single chunk.
        cells = cells.chunk(0) if cells.num_chunks == 1 else cells.combine_chunks()
    # Searching the bytes is many times quicker than a pattern, and most columns need nothing.
    raw = cells.buffers()[2].to_pybytes() if len(cells) and cells.buffers()[2] else b""
    if raw.translate(None, _PRINTABLE) or b"  " in raw:
        cells = pc.replace_substring_regex(cells, _INVISIBLE, "")
        cells = pc.replace_substring_regex(cells, r"[\p{Cc}\p{Z}]+", " ")
        cells = pc.utf8_trim(_composed(cells) if b"\xcc" in raw else cells, " ")
    elif b" " in raw:
        cells = pc.ascii_trim_whitespace(cells)
    if b'="' in raw:
        cells = pc.replace_substring_regex(cells, '^="(.*)"$', r"\1")
    return cells


def _composed(cells: Cells) -> Cells:
    """macOS writes é as e and an accent, which would make one lender two."""
    return pa.array([unicodedata.normalize("NFC", text) for text in cells.to_pylist()], TEXT)


def as_text(value: object) -> str:
    """A typed cell as text that reads back as the same value, whatever the decimal mark."""
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        if value.is_integer() and abs(value) < 1e16:
            return str(int(value))
        return _unmistakable(repr(value)) if value == value else ""
    if isinstance(value, dt.datetime):
        return value.date().isoformat() if value.time() == dt.time() else value.isoformat()
    return "" if value is None else str(value)


def as_per_cent(fraction: float) -> str:
    """0.045 in a cell formatted as a percentage is the 4.5% that its author sees."""
    return _unmistakable(f"{Decimal(f'{fraction:.15g}').scaleb(2):f}%")


def _unmistakable(number: str) -> str:
    # 1.234 could be a thousand and more; 1.2340 cannot.
    return re.sub(r"(\.\d+)", r"\g<1>0", number) if _GROUPED.fullmatch(number) else number


def letter(column: int) -> str:
    """A spreadsheet's name for a column, counted from 0."""
    rest, last = divmod(column, 26)
    return (letter(rest - 1) if rest else "") + chr(ord("A") + last)


def column_of(letters: str) -> int:
    return sum((ord(x) - ord("A") + 1) * 26**i for i, x in enumerate(reversed(letters))) - 1


def listed(rows: Sequence[object] | Positions, noun: str = "row") -> str:
    """'row 4', 'rows 4 and 9' or 'rows 4, 9, 12 and 30 more'."""
    shown = [str(row) for row in rows[:3]] + [f"{len(rows) - 3:,} more"] * (len(rows) > 3)
    return (
        f"{noun}s {', '.join(shown[:-1])} and {shown[-1]}"
        if len(shown) > 1
        else f"{noun} {shown[0]}"
    )


def check_widths(grid: Grid, width: int, rows: Positions) -> list[str]:
    """A separator too many or too few moves the rest of a row into other columns."""
    if grid.widths is None or width < 2:
        return []
    beyond = np.zeros(len(grid), bool)
    for cells in grid.columns[width:]:
        beyond |= filled(cells)
    if (long := rows[beyond[rows]]).size:
        raise InputError(
            f"{grid.place}, {listed(grid.rows[long])}: there are more cells than headings. Put "
            f"quotation marks round any cell that holds '{grid.separator}', or add the heading."
        )
    usual = min(width, int(grid.widths[rows].max()))
    if (short := rows[grid.widths[rows] < usual]).size:
        return [
            f"{grid.place}, {listed(grid.rows[short])}: there are fewer cells than headings. The "
            "last columns count as missing there."
        ]
    return []
