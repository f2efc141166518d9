"""Tables as native PowerPoint tables, in the largest type that fits."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

from pptx.enum.text import MSO_ANCHOR
from pptx.util import Pt

from dashboard.charts import theme
from dashboard.export.cells import is_numeric, text_rows
from dashboard.export.slides.charts.elements import fill, node
from dashboard.export.slides.measure import Box, emu, shortened, text_height, text_width
from dashboard.export.slides.text import Run, write
from dashboard.reports.model import Table

_RUNNING_SIZE, _SMALLEST = 12, 10
_MAX_ROWS = 100
_UNSTYLED = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"  # "No Style, No Grid"

Row = Sequence[str]


@dataclass(frozen=True)
class Sheaf:
    """The part of a table that one slide holds. The first row is the headings."""

    rows: Sequence[Row]
    numeric: Sequence[bool]
    size: float
    widths: Sequence[float]

    def height_of(self, row: Row) -> float:
        rooms = (width - self.size for width in self.widths)
        cells = (
            text_height(text or " ", self.size, room) for text, room in zip(row, rooms, strict=True)
        )
        return max(cells) + 0.5 * self.size

    @property
    def height(self) -> float:
        return sum(map(self.height_of, self.rows))


def paginate(table: Table, box: Box, largest: int = 16) -> list[Sheaf]:
    """One slide if small type allows it, else several of even length.

    Columns that do not fit even in the smallest type are left off, from the right.
    """
    rows: list[Row] = [list(map(table.label, table.frame.columns)), *text_rows(table, _MAX_ROWS)]
    count = max(sum(x <= box.width for x in accumulate(_widths(rows, _SMALLEST)[0])), 1)
    rows = [row[:count] for row in rows]
    numeric = [is_numeric(column) for _, column in table.frame.items()][:count]
    narrow_enough = []
    for size in range(largest, _SMALLEST - 1, -1):
        least, most = _widths(rows, size)
        if sum(least) <= box.width or size == _SMALLEST:
            narrow_enough.append(
                whole := Sheaf(rows, numeric, size, _share(least, most, box.width))
            )
            if len(rows) * size < box.height and whole.height <= box.height:
                return [whole]

    whole = next(sheaf for sheaf in narrow_enough if sheaf.size <= _RUNNING_SIZE)
    pages = _fill(whole, box.height, len(rows))
    even = _fill(whole, box.height, -(-(len(rows) - 1) // max(len(pages), 1)))
    return [replace(whole, rows=page) for page in (even if len(even) == len(pages) else pages)]


def _fill(whole: Sheaf, height: float, most_rows: int) -> list[list[Row]]:
    """The rows in slides, each under the headings."""
    heading, *rows = whole.rows
    pages, used = [[heading]], whole.height_of(heading)
    for row in rows:
        cells = zip(row, whole.widths, strict=True)
        row = [shortened(text, whole.size, width - whole.size, 8) for text, width in cells]
        tall = whole.height_of(row)
        if len(pages[-1]) > most_rows or (len(pages[-1]) > 1 and used + tall > height):
            pages.append([heading])
            used = whole.height_of(heading)
        pages[-1].append(row)
        used += tall
    return pages


def _widths(rows: Sequence[Row], size: float) -> tuple[list[float], list[float]]:
    """What each column needs if its text wraps, and if it does not."""
    least, most = [], []
    for heading, *cells in zip(*rows, strict=True):
        whole = max((text_width(cell, size) for cell in cells), default=0)
        words = (1.08 * text_width(word, size) for word in heading.split())
        least.append(max(min(whole, 12 * size), min(max(words, default=0), 12 * size)) + 1.2 * size)
        most.append(max(whole, 1.08 * text_width(heading, size)) + 1.2 * size)
    return least, most


def _share(least: list[float], most: list[float], room: float) -> list[float]:
    if sum(most) <= room:
        # A narrow table stretched over the slide is hard to read across.
        spare = min((room - sum(most)) / len(most), 110)
        return [width + spare for width in most]
    if sum(least) >= room:
        return [width * room / sum(least) for width in least]
    share = (room - sum(least)) / (sum(most) - sum(least))
    return [low + share * (high - low) for low, high in zip(least, most, strict=True)]


def add_table(slide: Any, sheaf: Sheaf, box: Box) -> Box:
    """Returns the room that is left below it."""
    heights = [sheaf.height_of(row) for row in sheaf.rows]
    air = min(max(box.height - sum(heights), 0) / len(heights), 0.7 * sheaf.size)
    shape = slide.shapes.add_table(len(heights), len(sheaf.widths), *box.emu())
    table = shape.table
    table.horz_banding = False
    shape.element.xpath(".//a:tableStyleId")[0].text = _UNSTYLED
    for grid_column, width in zip(table.columns, sheaf.widths, strict=True):
        grid_column.width = emu(width)
    for position, (row, texts) in enumerate(zip(table.rows, sheaf.rows, strict=True)):
        row.height, heading = emu(heights[position] + air), position == 0
        for column, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
            numeric = sheaf.numeric[column]
            words = [Run(text or " ", bold=heading)]
            write(cell.text_frame, [words], sheaf.size, theme.INK, "right" if numeric else "left")
            cell.margin_left = cell.margin_right = Pt(sheaf.size / 2)
            if not numeric and column and sheaf.numeric[column - 1]:
                cell.margin_left, cell.margin_right = Pt(sheaf.size), 0  # clear of the digits
            cell.margin_top = cell.margin_bottom = Pt(sheaf.size / 5)
            cell.vertical_anchor = MSO_ANCHOR.BOTTOM if heading else MSO_ANCHOR.MIDDLE
            _rule(cell, position)
    return box.inset(top=sum(heights) + air * len(heights))


def _rule(cell: Any, row: int) -> None:
    """A firm line under the headings and a faint one under each row, on white."""
    firm, faint = (theme.shade("navy"), 1.25), (theme.shade("grey", 0.4), 0.5)
    lines = {"L": None, "R": None, "T": firm if row == 1 else faint if row else None}
    lines["B"] = faint if row else firm
    properties = cell._tc.get_or_add_tcPr()
    for side, line in lines.items():
        colour, width = line or (None, 0)
        properties.append(node(f"a:ln{side}", fill(colour), w=emu(width)))
    properties.append(fill("#FFFFFF"))
