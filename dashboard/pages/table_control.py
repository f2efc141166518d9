"""The control of a `table` setting: a summary that opens assets/04-table-editor.js."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from dash import html

from dashboard.pages.buttons import action_button
from dashboard.reports.model import Hint
from dashboard.reports.settings import Column, Control
from dashboard.reports.wording import counted

_SUMMARISED_ROWS = 12
_UNITS = {"Years": "y", "%": "%", "bp": "\N{NO-BREAK SPACE}bp"}
"""By the end of a column's label."""


def parts(name: str, declared: Control, value: Any, hint: Hint, label: str) -> list[Any]:
    columns = list(declared.columns)
    if declared.shape == "columns" and not columns:
        labels = hint.options or {key: key for key in value or ()}
        columns = [Column(key, text) for key, text in labels.items()]
    rows = _rows(declared, columns, value)
    table = {
        "label": label,
        "help": declared.help,
        "shape": declared.shape,
        "columns": [asdict(column) for column in columns],
        "value": value,
    }
    button = action_button(
        [html.Span(_summary(declared, rows), className="table-summary"), html.Span("Edit")],
        "editTable",
        name,
        "table-opener",
        id={"type": "table-opener", "name": name},
        **{
            "data-table": json.dumps(table),
            "aria-label": f"Edit {label}, {counted(len(rows), 'row')}",
            "aria-haspopup": "dialog",
        },
    )
    return [html.Div(label, className="table-label"), button]


def _rows(declared: Control, columns: Sequence[Column], value: Any) -> list[Sequence[Any]]:
    if declared.shape == "columns":
        lists = [(value or {}).get(column.name, ()) for column in columns]
        return [[x[n] for x in lists if n < len(x)] for n in range(max(map(len, lists), default=0))]
    if not isinstance(value, list):
        return []
    return [list(row.values()) if isinstance(row, dict) else row for row in value]


def _summary(declared: Control, rows: Sequence[Sequence[Any]]) -> str:
    """A short table of pairs in full, such as a curve; any other by its size."""
    if not rows:
        return "Empty"
    if declared.shape != "rows" or len(declared.columns) != 2 or len(rows) > _SUMMARISED_ROWS:
        return counted(len(rows), "row")
    pairs = (map(_with_unit, row, declared.columns) for row in rows)
    return ", ".join("\N{NO-BREAK SPACE}".join(pair) for pair in pairs)


def _with_unit(value: Any, column: Column) -> str:
    if isinstance(value, str):
        return value
    unit = next((x for ending, x in _UNITS.items() if column.label.endswith(ending)), "")
    return f"{value:.4g}".replace("-", "\N{MINUS SIGN}") + unit
