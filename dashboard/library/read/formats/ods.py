"""OpenDocument spreadsheets, a row at a time.

Calamine reads these too, but it hides which cells are percentages, and it expands repeated rows
before their number can be checked.
"""

import zipfile
from xml.etree import ElementTree

from dashboard.library.read import limits
from dashboard.library.read.formats.workbooks import sheet_grid
from dashboard.library.read.grid import Grid, as_per_cent, as_text
from dashboard.library.read.options import Progress

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{x}:1.0}}"
    for x in ("table", "office", "text", "style")
)


def read(archive: zipfile.ZipFile, name: str, progress: Progress) -> list[Grid]:
    grids: list[Grid] = []
    rows: list[list[str]] = []
    merged: list[tuple[int, int, int]] = []
    hiding: set[str | None] = set()
    height = width = spent = 0
    size = archive.getinfo("content.xml").file_size
    with archive.open("content.xml") as stream:
        for _, element in ElementTree.iterparse(stream):
            if element.tag == f"{_TABLE}table-row":
                cells = _cells(element, name, height, merged)
                repeats = _count(element, "number-rows-repeated")
                if cells:
                    width = max(width, len(cells))
                    room = limits.MAX_WORKBOOK_CELLS
                    limits.check_count(name, spent + (height + repeats) * width, room, "cells")
                    rows += [[]] * (height - len(rows)) + [cells] * repeats
                height += repeats
                element.clear()
                if len(rows) % 5000 == 0:
                    progress(stream.tell() / size)
            elif element.tag == f"{_STYLE}style":
                if any(x.get(f"{_TABLE}display") == "false" for x in element):
                    hiding.add(element.get(f"{_STYLE}name"))
            elif element.tag == f"{_TABLE}table":
                sheet, style = (element.get(_TABLE + x, "") for x in ("name", "style-name"))
                grids.append(sheet_grid(name, sheet, rows, merged, hidden=style in hiding))
                spent += len(rows) * width
                rows, merged, height, width = [], [], 0, 0
    return grids


def _count(element: ElementTree.Element, attribute: str) -> int:
    return max(int(element.get(_TABLE + attribute, 1)), 1)


def _cells(
    row: ElementTree.Element, name: str, number: int, merged: list[tuple[int, int, int]]
) -> list[str]:
    cells: list[str] = []
    column = 0
    for cell in row:
        repeats = _count(cell, "number-columns-repeated")
        if text := _text(cell):
            limits.check_count(name, column + repeats, limits.MAX_COLUMNS, "columns")
            cells += [""] * (column - len(cells)) + [text] * repeats
            if (span := _count(cell, "number-rows-spanned")) > 1:
                merged.append((number, number + span - 1, column))
        column += repeats
    return cells


def _text(cell: ElementTree.Element) -> str:
    kind = cell.get(f"{_OFFICE}value-type")
    if kind in ("float", "currency", "percentage"):
        value = float(cell.attrib[f"{_OFFICE}value"])
        return as_per_cent(value) if kind == "percentage" else as_text(value)
    if kind == "date":
        return cell.attrib[f"{_OFFICE}date-value"].removesuffix("T00:00:00")
    for gap in cell.iter():
        if gap.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
            gap.text = " "
    return " ".join("".join(line.itertext()) for line in cell.iterfind(f"{_TEXT}p"))
