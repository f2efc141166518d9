"""Excel's binary workbooks, through xlrd, which also tells how each number is formatted."""

import io

from dashboard.compute.errors import InputError
from dashboard.library.read import limits
from dashboard.library.read.formats.workbooks import sheet_grid, shows_per_cent
from dashboard.library.read.grid import Grid, as_per_cent, as_text
from dashboard.library.read.options import Progress


def read(content: bytes, name: str, progress: Progress) -> list[Grid]:
    import xlrd

    if "EncryptedPackage".encode("utf-16-le") in content:
        raise InputError(f"{name} is protected by a password. Save a copy without one.")
    _check_chains(content)
    try:
        book = xlrd.open_workbook(
            file_contents=content,
            formatting_info=True,
            ragged_rows=True,
            on_demand=True,
            logfile=io.StringIO(),
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise InputError(f"{name} is protected by a password. Save a copy without.") from None
        raise
    formats = {key for key, x in book.format_map.items() if shows_per_cent(x.format_str or "")}
    styles = {i for i, style in enumerate(book.xf_list) if style.format_key in formats}

    def text(cell: xlrd.sheet.Cell) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return as_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in styles:
            return as_per_cent(cell.value)
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        return "" if cell.ctype == xlrd.XL_CELL_ERROR else as_text(cell.value)

    grids, cells = [], 0
    for done in range(book.nsheets):
        sheet = book.sheet_by_index(done)
        cells += sheet.nrows * sheet.ncols
        limits.check_count(name, cells, limits.MAX_WORKBOOK_CELLS, "cells (rows times columns)")
        rows = [[text(cell) for cell in row] for row in sheet.get_rows()]
        merged = [(first, end - 1, column) for first, end, column, _ in sheet.merged_cells]
        grids.append(sheet_grid(name, sheet.name, rows, merged, hidden=bool(sheet.visibility)))
        book.unload_sheet(done)
        progress((done + 1) / book.nsheets)
    return grids


def _check_chains(content: bytes) -> None:
    """xlrd follows a short stream's chain of sectors for ever if damage has made it a loop."""
    from xlrd.compdoc import CompDoc

    document = CompDoc(content, logfile=io.StringIO())
    for entry in document.dirlist:
        is_book = entry.name.lower() in ("workbook", "book")
        if is_book and entry.tot_size < document.min_size_std_stream:
            sector, seen = entry.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError("a chain of sectors is a loop")
                seen.add(sector)
                sector = document.SSAT[sector]
