"""Excel 2003's XML spreadsheets, which reporting systems still export under the name `.xls`."""

import io
import re
from xml.etree import ElementTree

from dashboard.library.read import limits
from dashboard.library.read.formats.workbooks import sheet_grid, shows_per_cent
from dashboard.library.read.grid import Grid, as_per_cent, as_text
from dashboard.library.read.options import Progress

_NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
_SS = f"{{{_NAMESPACE}}}"


def is_one(start: bytes) -> bool:
    """A web page that Excel saved may name the same namespace, but has no `Workbook`."""
    root = rb"(<[?!][^>]*>\s*)*<(\w+:)?Workbook\s[^>]*" + _NAMESPACE.encode()
    return bool(re.match(root, start))


def read(text: bytes, name: str, progress: Progress) -> list[Grid]:
    """`text` is UTF-8, whatever it declares."""
    grids: list[Grid] = []
    per_cent: dict[str, bool] = {}
    sheet, spent = _Sheet(name, per_cent), 0
    stream, parser = io.BytesIO(text.lstrip()), ElementTree.XMLParser(encoding="utf-8")
    for event, element in ElementTree.iterparse(stream, ("start", "end"), parser):
        match event, element.tag.removeprefix(_SS):
            case "end", "Style":
                per_cent[_get(element, "ID")] = _is_per_cent(element, per_cent)
            case "start", "Table":
                sheet.style = _get(element, "StyleID")
            case "end", "Column":
                sheet.add_column(element)
            case "end", "Row":
                sheet.add_row(element)
                limits.check_count(name, spent + sheet.size, limits.MAX_WORKBOOK_CELLS, "cells")
                element.clear()
                if len(sheet.rows) % 5000 == 0:
                    progress(stream.tell() / len(text))
            case "end", "Worksheet":
                hidden = "Hidden" in element.findtext("{*}WorksheetOptions/{*}Visible", "")
                title = _get(element, "Name")
                grids.append(sheet_grid(name, title, sheet.rows, sheet.merged, hidden=hidden))
                sheet, spent = _Sheet(name, per_cent), spent + sheet.size
    return grids


class _Sheet:
    """A row, column or cell follows the one before, unless its `Index` says where it stands."""

    def __init__(self, file: str, per_cent: dict[str, bool]) -> None:
        self.rows: list[list[str]] = []
        self.merged: list[tuple[int, int, int]] = []
        self.style = ""
        self._file, self._per_cent = file, per_cent
        self._column_styles: list[str] = []
        self._height = self._width = 0

    @property
    def size(self) -> int:
        return len(self.rows) * self._width

    def add_column(self, column: ElementTree.Element) -> None:
        styles = self._column_styles
        at, count = _place(column, len(styles)), 1 + _count(column, "Span")
        limits.check_count(self._file, at + count, limits.MAX_COLUMNS, "columns")
        styles += [""] * (at - len(styles)) + [_get(column, "StyleID")] * count

    def add_row(self, row: ElementTree.Element) -> None:
        number, cells, column = _place(row, self._height), list[str](), 0
        self._height = number + 1 + _count(row, "Span")
        for cell in row.iterfind(f"{_SS}Cell"):
            column = _place(cell, column)
            limits.check_count(self._file, column + 1, limits.MAX_COLUMNS, "columns")
            styles = _get(cell, "StyleID"), _get(row, "StyleID"), *self._column_styles[column:][:1]
            style = next(filter(None, (*styles, self.style)), "Default")
            if text := _text(cell, self._per_cent.get(style, False)):
                cells += [""] * (column - len(cells)) + [text]
                if below := _count(cell, "MergeDown"):
                    self.merged.append((number, number + below, column))
            column += 1 + _count(cell, "MergeAcross")
        if cells:
            self._width = max(self._width, len(cells))
            limits.check_shape(self._file, number + 1, self._width, limits.MAX_WORKBOOK_CELLS)
            self.rows += [[]] * (number - len(self.rows)) + [cells]


def _get(element: ElementTree.Element, attribute: str) -> str:
    return element.get(_SS + attribute) or element.get(attribute) or ""


def _count(element: ElementTree.Element, attribute: str) -> int:
    return max(int(_get(element, attribute) or 0), 0)


def _place(element: ElementTree.Element, following: int) -> int:
    return max(_count(element, "Index") - 1, following)


def _is_per_cent(style: ElementTree.Element, known: dict[str, bool]) -> bool:
    if (number := style.find(f"{_SS}NumberFormat")) is None:
        return known.get(_get(style, "Parent"), False)
    return _get(number, "Format") == "Percent" or shows_per_cent(_get(number, "Format"))


def _text(cell: ElementTree.Element, is_per_cent: bool) -> str:
    if (data := cell.find(f"{_SS}Data")) is None:
        return ""
    text, kind = "".join(data.itertext()).strip(), _get(data, "Type")
    if text and kind == "Number":
        return as_per_cent(float(text)) if is_per_cent else as_text(float(text))
    if kind == "DateTime":
        return re.sub(r"T00:00:00(\.0+)?$", "", text)
    if kind == "Boolean":
        return str(text == "1")
    return "" if kind == "Error" else text
