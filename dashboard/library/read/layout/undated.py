"""What each row without a date is: a total, a sub-heading, the next table or a mistake."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from enum import Enum, auto

import numpy as np

from dashboard.library.read import vocabulary as says
from dashboard.library.read.grid import Cells, Grid, Positions, Row
from dashboard.library.read.layout.axis import row_axis
from dashboard.library.read.layout.split_dates import part_of_year
from dashboard.library.read.numbers import is_missing, is_number
from dashboard.library.read.spellings import MONTHS, is_date

_MAX_MISTAKES = 10_000
_YEARS = re.compile(r"\d\d(\d\d) ?[-–/] ?(\d\d|\d{4})")
_NOTE_NUMBER = re.compile(r"[(\[]?\d[)\]./]?")
_UNSPLIT = re.compile(r"(\S{4,10})[ ,;|]+-?\d[\d.,;| -]*")


def _is_like_a_month(word: str) -> bool:
    return bool(get_close_matches(word, [*MONTHS, "quarter"], 1, 0.75))


class Role(Enum):
    NOTHING = auto()
    SUBHEADING = auto()
    TOTAL = auto()
    SAME_DATE = auto()
    """A date written once for a group of rows."""
    MISTAKE = auto()
    END = auto()
    """The first row of whatever follows the table."""


class UndatedRows:
    def __init__(
        self,
        body: Grid,
        labels: Cells,
        dated: Positions,
        others: Sequence[int],
        above: Sequence[Row],
    ) -> None:
        """`labels` are the cells where dates should be, and `others` the remaining columns."""
        self._body, self._labels, self._dated, self._above = body, labels, dated, above[-4:]
        with_dates = np.flatnonzero(dated)
        self._first = int(with_dates.min(initial=len(dated)))
        self._last = int(with_dates.max(initial=-1))
        sample = body.lines(with_dates[:200]) or body.head
        self._numeric = [i for i in others if any(is_number(row[i]) for row in sample)]
        self._keys = [i for i in others if i not in self._numeric and all(x[i] for x in sample)]

    def sort(self) -> dict[Role, list[int]]:
        """The rows' positions by role, as far as the end of the table."""
        roles: dict[Role, list[int]] = defaultdict(list)
        for at, row in self._rows():
            roles[self._role(at, row)].append(at)
            if roles[Role.END] or len(roles[Role.MISTAKE]) >= _MAX_MISTAKES:
                break
        # A footer's numbers stand after the last date of their table.
        end = min(roles[Role.END], default=len(self._dated))
        last = int(np.flatnonzero(self._dated[:end]).max(initial=-1))
        after = [at for at in roles[Role.MISTAKE] if at > last >= 0]
        if after and self._starts_a_footer(after[0], last):
            roles[Role.MISTAKE] = roles[Role.MISTAKE][: -len(after)]
            roles[Role.END] = after[:1]
            roles[Role.TOTAL] = [at for at in roles[Role.TOTAL] if at < after[0]]
        return roles

    def _starts_a_footer(self, at: int, last: int) -> bool:
        """Its label is words, or a gap parts it from the table. Else it is a mistyped date."""
        label, rows = self._labels[at].as_py(), self._body.rows
        if not label or _NOTE_NUMBER.fullmatch(label):
            return bool(rows[at] - rows[last] > 1)
        if (span := _YEARS.fullmatch(label)) and not _YEARS.fullmatch(self._labels[last].as_py()):
            return int(span[2][-2:]) != int(span[1]) + 1  # an average over several years
        words = [x for x in re.findall(r"[^\W\d_]{3,}", label.lower()) if not _is_like_a_month(x)]
        starts_as_date = any(is_date(" ".join(label.split()[:n])) for n in (1, 2, 3))
        return len(words) > starts_as_date or (bool(words) and rows[at] - rows[last] > 1)

    def _rows(self) -> Iterator[tuple[int, Row]]:
        positions = np.flatnonzero(~self._dated)
        for start in range(0, len(positions), 5000):
            batch = positions[start : start + 5000]
            yield from zip(batch.tolist(), self._body.lines(batch), strict=True)

    def _role(self, at: int, row: Row) -> Role:
        label, cells = self._labels[at].as_py(), [cell for cell in row if cell]
        if row in self._above and len(cells) > 1:
            return Role.NOTHING
        if not any(is_number(row[i]) for i in self._numeric):
            return self._without_numbers(at, row, label, cells)
        if any(map(says.is_total, cells)) or says.is_metadata(label):
            return Role.TOTAL
        if not label and self._keys and row[self._keys[-1]] and at > self._first:
            return Role.SAME_DATE
        following = self._body.lines(np.arange(at, min(at + 6, len(self._body))))
        if says.names_dates(label) or row_axis(following, 0):
            return Role.END
        is_summary = at > self._last >= 0 and not is_missing(label) and not re.search(r"\d", label)
        return Role.END if is_summary and not part_of_year(label) else Role.MISTAKE

    def _without_numbers(self, at: int, row: Row, label: str, cells: list[str]) -> Role:
        if (unsplit := _UNSPLIT.fullmatch(label)) and is_date(unsplit[1].rstrip(",;|")):
            return Role.MISTAKE  # a row with another separator than the rest
        words = [row[i] for i in self._numeric if not is_missing(row[i])]
        if not words:
            # Numbers may also stand in a column that the first rows leave empty.
            if any(is_number(cell) for cell in cells if cell != label) and at < self._last:
                return Role.MISTAKE
            return Role.SUBHEADING if len(cells) == 1 else Role.NOTHING
        heads_all = len(words) > 1 or not label or at > self._last
        if says.names_dates(label) or says.is_metadata(label):
            return Role.END
        return Role.END if heads_all and 2 * len(words) >= len(self._numeric) else Role.SUBHEADING
