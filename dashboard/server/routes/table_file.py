"""A file's cells for the table editor. Nothing is stored."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd
from dash import Dash
from flask import request

from dashboard.compute.errors import InputError
from dashboard.library.read import Question, ReadOptions, Sheet, limits, read_sheet
from dashboard.library.read.formats import read_grids
from dashboard.library.read.options import silent
from dashboard.library.scenarios import recognised, variable_in
from dashboard.library.scenarios.columns import under_headings
from dashboard.library.sources import read_options

_MAX_BYTES = 2**20
_MAX_ROWS, _MAX_COLUMNS = 1000, 100


def register(app: Dash) -> None:
    @app.server.post("/table-file")
    def table_file() -> dict[str, Any]:
        """The form's `heading`s are the table's own, and its other fields answer questions."""
        upload, answers = request.files["file"], request.form.to_dict()
        answers.pop("heading", None)
        content, name = upload.read(_MAX_BYTES + 1), (upload.filename or "The file")[:100]
        try:
            return cells_of(content, name, request.form.getlist("heading")[:_MAX_COLUMNS], answers)
        except Question as asked:
            return {
                "question": asked.doubt,
                "field": asked.field,
                "choices": [*asked.choices.items()],
            }


def cells_of(
    content: bytes, name: str, headings: Sequence[str] = (), answers: dict[str, str] | None = None
) -> dict[str, Any]:
    """The headings and rows as text, with numbers written plainly wherever a column is all so."""
    if len(content) > _MAX_BYTES:
        raise InputError(f"{name} is over 1 MB, which is too large for a table that is typed.")
    keys = dict(answers or {})
    scenario, options = keys.pop("scenario", None), read_options(keys)
    with TemporaryDirectory(prefix="spreadscope-") as folder:
        (file := Path(folder) / "table").write_bytes(content)
        with limits.tightened(16 * _MAX_BYTES, 2 * _MAX_ROWS * _MAX_COLUMNS):
            if paths := _paths(file, name, options, headings, scenario):
                return paths
            sheet, headed = _table(file, name, options)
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


def _paths(
    file: Path, name: str, options: ReadOptions, headings: Sequence[str], chosen: str | None
) -> dict[str, Any] | None:
    """For a table of an economy's paths, the projections of a file that is a scenario."""
    if not headings or not all(map(variable_in, headings)):
        return None
    found = {x.name: x for x in recognised(read_grids(file, name, options, silent), options)}
    if len(found) > 1 and chosen not in found:
        raise Question(f"{name} holds several scenarios.", "scenario", {x: x for x in found})
    if not found:
        return None
    paths, notes = under_headings(found.get(chosen or "") or next(iter(found.values())), headings)
    table = pd.DataFrame({heading: pd.Series(x) for heading, x in paths.items()})
    rows = [["" if np.isnan(x) else f"{x:.6g}" for x in row] for row in table.to_numpy()]
    return {"rows": [list(paths), *rows], "notes": notes} if paths else None


def _table(file: Path, name: str, options: ReadOptions) -> tuple[Sheet, bool]:
    """The table, and whether it has headings. As when it is pasted, it need not."""
    try:
        return read_sheet(file, options, name=name), True
    except InputError as error:
        grids = read_grids(file, name, options, silent)
        if len(grids) > 1 or (error.field != "header_row" and len(grids[0]) > 1):
            raise
    grid = grids[0]
    columns = {f"column {n}": cells.to_pylist() for n, cells in enumerate(grid.columns, 1)}
    text = pd.DataFrame(columns, grid.rows, dtype="str")
    return Sheet(name, text, options, grid.separator, grid.notes), False
