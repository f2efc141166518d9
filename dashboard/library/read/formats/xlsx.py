"""Excel workbooks. Calamine reads the values; a scan of the XML adds what it does not tell."""

import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, pairwise
from typing import Any
from xml.etree import ElementTree

from dashboard.library.read import limits
from dashboard.library.read.formats.workbooks import sheet_grid, shows_per_cent
from dashboard.library.read.grid import Grid, as_per_cent, as_text, listed
from dashboard.library.read.numbers import is_number
from dashboard.library.read.options import Progress

_BUILT_IN_PER_CENT = {"9", "10"}
_TAG = re.compile(rb"<(?:\w+:)?(c|row)(\s[^>]*)?>")
_REFERENCE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d+)""")
_STYLE = re.compile(rb"""\ss\s*=\s*["'](\d+)""")
_SHARED = re.compile(rb't="s"[^<]*<(?:\w+:)?v>(\d{1,9})')
_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si[ />]")
_UNCALCULATED = re.compile(rb"<f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>")


@dataclass
class _Scan:
    height: int = 0
    width: int = 0
    shared: Counter[bytes] = field(default_factory=Counter)
    """How often each shared text is used."""
    per_cent: list[tuple[int, int]] = field(default_factory=list)
    uncalculated: list[int] = field(default_factory=list)


def read(content: bytes, archive: zipfile.ZipFile, name: str, progress: Progress) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    styles, parts = _per_cent_styles(archive), _sheet_parts(archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [x for x in book.sheets_metadata if x.typ == SheetTypeEnum.WorkSheet]
    grids, cells, lengths = [], 0, _shared_lengths(archive)
    for done, about in enumerate(sheets):
        scan = _Scan()
        for fraction in _scan(archive, parts[about.name], styles, scan):
            # Calamine lays out the whole rectangle, so one far cell could exhaust the memory.
            limits.check_shape(name, scan.height, scan.width, limits.MAX_WORKBOOK_CELLS)
            progress((done + fraction / 2) / len(sheets))
        cells += scan.height * scan.width
        limits.check_count(name, cells, limits.MAX_WORKBOOK_CELLS, "cells (rows times columns)")
        copies = (lengths.get(int(i), 0) * count for i, count in scan.shared.items())
        limits.check_unpacked(name, sum(copies))
        sheet = book.get_sheet_by_name(about.name)
        values = sheet.to_python(skip_empty_area=False)
        notes = []
        if typed := show_per_cent(values, scan.per_cent):
            notes.append(
                f"{name}, sheet '{about.name}', {listed(typed)}: cells formatted as percentages "
                "hold text, which is read as it is written and not multiplied by 100."
            )
        if scan.uncalculated:
            notes.append(
                f"{name}, sheet '{about.name}', {listed(sorted(set(scan.uncalculated)))}: formulas "
                "have no saved result and count as missing. Open the workbook and save it again."
            )
        merged = [(a[0], b[0], a[1]) for a, b in sheet.merged_cell_ranges or ()]
        rows = [[as_text(value) for value in row] for row in values]
        hidden = about.visible != SheetVisibleEnum.Visible
        grids.append(sheet_grid(name, about.name, rows, merged, notes, hidden))
        progress((done + 1) / len(sheets))
    return grids


def show_per_cent(values: list[list[Any]], cells: list[tuple[int, int]]) -> list[int]:
    """Rewrites these cells as percentages, and returns the rows where one is a number as text."""
    typed = set()
    for row, column in cells:
        value = values[row][column] if row < len(values) and column < len(values[row]) else None
        if isinstance(value, float):
            values[row][column] = as_per_cent(value)
        elif isinstance(value, str) and "%" not in value and is_number(value):
            typed.add(row + 1)
    return sorted(typed)


def _xml(archive: zipfile.ZipFile, part: str) -> ElementTree.Element:
    limits.check_bytes(f"The workbook's part {part}", archive.getinfo(part).file_size, 2**26)
    return ElementTree.fromstring(archive.read(part))


def linked_parts(archive: zipfile.ZipFile, links: str) -> dict[str, str]:
    """The workbook's parts, by the identifiers with which it refers to them."""
    by_folded = {part.lower(): part for part in archive.namelist()}
    parts = {}
    for link in _xml(archive, links):
        part = "xl/" + link.get("Target", "").removeprefix("/").removeprefix("xl/")
        parts[link.get("Id", "")] = by_folded.get(part.lower(), part)
    return parts


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    links = linked_parts(archive, "xl/_rels/workbook.xml.rels")
    return {
        sheet.get("name", ""): next(
            (links[v] for key, v in sheet.items() if key.endswith("}id") and v), ""
        )
        for sheet in _xml(archive, "xl/workbook.xml").iterfind(".//{*}sheet")
    }


def _shared_lengths(archive: zipfile.ZipFile) -> dict[int, int]:
    """The sizes of the long shared texts, which Calamine copies into every cell that uses them."""
    if "xl/sharedStrings.xml" not in archive.namelist():
        return {}
    content = archive.read("xl/sharedStrings.xml")
    starts = chain((found.start() for found in _SHARED_TEXT.finditer(content)), [len(content)])
    return {i: end - start for i, (start, end) in enumerate(pairwise(starts)) if end - start > 100}


def _per_cent_styles(archive: zipfile.ZipFile) -> set[bytes]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    root = _xml(archive, "xl/styles.xml")
    formats = _BUILT_IN_PER_CENT | {
        x.get("numFmtId", "")
        for x in root.iterfind("{*}numFmts/{*}numFmt")
        if shows_per_cent(x.get("formatCode", ""))
    }
    styles = enumerate(root.iterfind("{*}cellXfs/{*}xf"))
    return {str(i).encode() for i, style in styles if style.get("numFmtId") in formats}


def _scan(archive: zipfile.ZipFile, part: str, styles: set[bytes], scan: _Scan) -> Iterator[float]:
    """Fills in `scan` a block at a time, and gives the share done after each."""
    row = column = 0
    columns: dict[bytes, int] = {}
    with archive.open(part) as stream:
        rest = b""
        while block := stream.read(2**22):
            block = rest + block
            cut = max(block.rfind(b"<"), 0)
            block, rest = block[:cut], block[cut:]
            limits.check_bytes("A cell of the workbook", len(rest), 2**22)
            scan.shared.update(_SHARED.findall(block))
            has_formulas = _UNCALCULATED.search(block)
            for tag in _TAG.finditer(block):
                attributes = tag[2] or b""
                at = _REFERENCE.search(attributes)
                if tag[1] == b"row":
                    row, column = int(at[2]) if at else row + 1, 0
                    continue
                if at:
                    row = int(at[2])
                    column = columns.get(at[1]) or columns.setdefault(at[1], _number(at[1]))
                else:
                    column += 1
                if attributes.endswith(b"/"):
                    continue
                scan.height, scan.width = max(scan.height, row), max(scan.width, column)
                if styles and (style := _STYLE.search(attributes)) and style[1] in styles:
                    scan.per_cent.append((row - 1, column - 1))
                is_text = b't="str"' in attributes
                if has_formulas and not is_text and _UNCALCULATED.match(block, tag.end()):
                    scan.uncalculated.append(row)
            yield stream.tell() / archive.getinfo(part).file_size


def _number(letters: bytes) -> int:
    return sum((x - ord("A") + 1) * 26**i for i, x in enumerate(reversed(letters[:8].upper())))
