"""Excel's binary workbooks. Calamine reads the values; a scan of the records adds the rest.

Calamine does not tell which cells are percentages, and may pass over a kind of cell that it does
not know. The record types are those of Microsoft's [MS-XLSB].
"""

import io
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field

from dashboard.compute.errors import InputError
from dashboard.library.read import limits
from dashboard.library.read.formats.workbooks import sheet_grid, shows_per_cent
from dashboard.library.read.formats.xlsx import linked_parts, show_per_cent
from dashboard.library.read.grid import Grid, as_text
from dashboard.library.read.options import Progress

_ROW, _SHARED_CELL, _SHARED_TEXT, _FORMAT, _STYLE, _SHEET, _MERGED = 0, 7, 19, 44, 47, 156, 176
_BLANK, _BEGIN_CELL_STYLES = 1, 617
_CELLS, _NUMBERS = range(1, 12), (2, 5, 9)
_SHORT_CELLS = range(12, 19)
"""The first seven kinds of cell again, each standing right of the cell before it."""
_BUILT_IN_PER_CENT = {9, 10}


@dataclass
class _Scan:
    height: int = 0
    width: int = 0
    numbers: int = 0
    copied_bytes: int = 0
    per_cent: list[tuple[int, int]] = field(default_factory=list)
    merged: list[tuple[int, int, int]] = field(default_factory=list)


def read(content: bytes, archive: zipfile.ZipFile, name: str, progress: Progress) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    styles, parts = _per_cent_styles(archive), _sheet_parts(archive)
    shared = _records(archive, "xl/sharedStrings.bin")
    lengths = [len(data) for kind, data in shared if kind == _SHARED_TEXT]
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [x for x in book.sheets_metadata if x.typ == SheetTypeEnum.WorkSheet]
    grids, cells = [], 0
    for done, about in enumerate(sheets):
        scan = _scan(_records(archive, parts[about.name]), styles, lengths)
        limits.check_shape(name, scan.height, scan.width, limits.MAX_WORKBOOK_CELLS)
        cells += scan.height * scan.width
        limits.check_count(name, cells, limits.MAX_WORKBOOK_CELLS, "cells (rows times columns)")
        limits.check_unpacked(name, scan.copied_bytes)
        values = book.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
        if sum(not isinstance(x, str | bool) for row in values for x in row) < scan.numbers:
            raise InputError(
                f"{name}, sheet '{about.name}': some cells of this binary workbook cannot be read. "
                "In Excel, choose Save As and then Excel Workbook (.xlsx)."
            )
        show_per_cent(values, scan.per_cent)
        rows = [[as_text(value) for value in row] for row in values]
        hidden = about.visible != SheetVisibleEnum.Visible
        grids.append(sheet_grid(name, about.name, rows, scan.merged, hidden=hidden))
        progress((done + 1) / len(sheets))
    return grids


def _records(archive: zipfile.ZipFile, part: str) -> Iterator[tuple[int, bytes]]:
    """Each record's type and data. The type and the size are written seven bits to a byte."""
    content, at = archive.read(part) if part in archive.namelist() else b"", 0
    while at < len(content):
        header = []
        for most in (2, 4):
            number = 0
            for i in range(most):
                number |= (content[at] & 0x7F) << 7 * i
                at += 1
                if content[at - 1] < 0x80:
                    break
            header.append(number)
        yield header[0], content[at : at + header[1]]
        at += header[1]


def _text(data: bytes, at: int) -> tuple[str, int]:
    """A text that follows its length, and where it ends."""
    end = at + 4 + 2 * max(struct.unpack_from("<i", data, at)[0], 0)
    return data[at + 4 : end].decode("utf-16-le"), end


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    links, parts = linked_parts(archive, "xl/_rels/workbook.bin.rels"), {}
    for kind, data in _records(archive, "xl/workbook.bin"):
        if kind == _SHEET:
            link, end = _text(data, 8)
            parts[_text(data, end)[0]] = links.get(link, "")
    return parts


def _per_cent_styles(archive: zipfile.ZipFile) -> set[int]:
    formats, styles = set(_BUILT_IN_PER_CENT), list[int]()
    for kind, data in _records(archive, "xl/styles.bin"):
        if kind == _FORMAT and shows_per_cent(_text(data, 2)[0]):
            formats.add(struct.unpack_from("<H", data)[0])
        elif kind == _BEGIN_CELL_STYLES:
            styles.clear()  # Those before it are named styles, to which no cell refers.
        elif kind == _STYLE:
            styles.append(struct.unpack_from("<H", data, 2)[0])
    return {i for i, number_format in enumerate(styles) if number_format in formats}


def _scan(records: Iterator[tuple[int, bytes]], styles: set[int], lengths: list[int]) -> _Scan:
    scan, row, column = _Scan(), 0, -1
    for kind, data in records:
        if kind in _SHORT_CELLS:
            kind, data = kind - 11, struct.pack("<I", column + 1) + data
        if kind == _ROW:
            row, column = struct.unpack_from("<I", data)[0], -1
        elif kind in _CELLS:
            column, style = struct.unpack_from("<II", data)
            if kind == _BLANK:
                continue
            scan.height, scan.width = max(scan.height, row + 1), max(scan.width, column + 1)
            scan.numbers += kind in _NUMBERS
            if style & 0xFFFFFF in styles:
                scan.per_cent.append((row, column))
            if kind == _SHARED_CELL:
                scan.copied_bytes += lengths[struct.unpack_from("<I", data, 8)[0]]
        elif kind == _MERGED:
            scan.merged.append(struct.unpack_from("<III", data))
    return scan
