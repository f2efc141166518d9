"""A file's cells for the table editor. Nothing is stored."""

from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd
from dash import Dash
from flask import request

from dashboard.compute.errors import InputError
from dashboard.library.read import Sheet, limits, read_sheet
from dashboard.library.read.formats import read_grids
from dashboard.library.read.options import DEFAULTS, silent

_MAX_BYTES = 2**20
_MAX_ROWS, _MAX_COLUMNS = 1000, 100


def register(app: Dash) -> None:
    @app.server.post("/table-file")
    def table_file() -> dict[str, Any]:
        upload = request.files["file"]
        return cells_of(upload.read(_MAX_BYTES + 1), (upload.filename or "The file")[:100])


def cells_of(content: bytes, name: str) -> dict[str, Any]:
    """The headings and rows as text, with numbers written plainly wherever a column is all so."""
    if len(content) > _MAX_BYTES:
        raise InputError(f"{name} is over 1 MB, which is too large for a table that is typed.")
    with TemporaryDirectory(prefix="spreadscope-") as folder:
        (file := Path(folder) / "table").write_bytes(content)
        with limits.tightened(16 * _MAX_BYTES, 2 * _MAX_ROWS * _MAX_COLUMNS):
            sheet, headed = _table(file, name)
    if len(sheet.text) > _MAX_ROWS or len(sheet.text.columns) > _MAX_COLUMNS:
        raise InputError(f"{name} has over {_MAX_ROWS:,} rows or {_MAX_COLUMNS} columns.")
    text = sheet.text.astype(object)
    for heading in text:
        if text[heading].str.match(r"0\d").any():
            continue  # a code, such as 007
        with suppress(InputError):
            numbers = sheet.numbers(sheet.text[heading])
            text[heading] = numbers.map("{:.15g}".format).where(numbers.notna(), "")
    rows = [list(text.columns)] * headed + text.to_numpy().tolist()
    return {"rows": rows, "notes": list(sheet.notes)}


def _table(file: Path, name: str) -> tuple[Sheet, bool]:
    """The table, and whether it has headings. As when it is pasted, it need not."""
    try:
        return read_sheet(file, name=name), True
    except InputError as error:
        grids = read_grids(file, name, DEFAULTS, silent)
        if len(grids) > 1 or (error.field != "header_row" and len(grids[0]) > 1):
            raise
    grid = grids[0]
    columns = {f"column {n}": cells.to_pylist() for n, cells in enumerate(grid.columns, 1)}
    text = pd.DataFrame(columns, grid.rows, dtype="str")
    return Sheet(name, text, DEFAULTS, grid.separator, grid.notes), False
