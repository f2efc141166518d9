"""A table on screen: rounded for reading, and paged on the server when it is long."""

from typing import Any

import dash_ag_grid as dag
from dash import html

from dashboard.charts.plotly.values import numbers
from dashboard.export.cells import as_words, is_numeric
from dashboard.pages.buttons import change_button
from dashboard.private_apis import defer_grid_script
from dashboard.reports.model import Table

defer_grid_script()

PAGE_ROWS = 100
_MAX_UNPAGED_ROWS = 400
_MAX_UNSCROLLED_ROWS = 16
_PADDING = 16


def grid(card: str, table: Table, page_number: int = 1) -> list[Any]:
    """One page of a card's table, and its pager if it has more."""
    total = len(table.frame)
    size = PAGE_ROWS if total > _MAX_UNPAGED_ROWS else max(total, 1)
    pages = max(1, -(-total // size))
    page_number = min(max(page_number, 1), pages)
    first = (page_number - 1) * size
    shown = table.frame.iloc[first : first + size]

    # Fields are numbered, since AG Grid reads a dot in a column's name as a path.
    fields, columns = {}, []
    for i, (name, column) in enumerate(shown.items()):
        numeric = is_numeric(column)
        fields[f"c{i}"] = cells = numbers(column.astype(float)) if numeric else as_words(column)
        places = table.places(name) if numeric else None
        columns.append({"field": f"c{i}"} | _column(table.label(name), cells, places))
    fields["row"] = [str(row) for row in range(first, first + len(shown))]
    short = len(shown) <= _MAX_UNSCROLLED_ROWS
    rows = dag.AgGrid(
        id={"type": "grid", "card": card, "short": short},
        columnDefs=columns,
        rowData=[dict(zip(fields, row, strict=True)) for row in zip(*fields.values(), strict=True)],
        getRowId="params.data.row",
        defaultColDef={
            "sortable": pages == 1,
            "wrapHeaderText": True,
            "autoHeaderHeight": True,
            "suppressMovable": True,
            "cellDataType": False,
        },
        dashGridOptions={
            "domLayout": "autoHeight" if short else "normal",
            "theme": {"function": "confined(themeQuartz)"},
            "animateRows": False,
            "rowBuffer": 2,  # rows out of sight are repainted too
            "enableCellTextSelection": True,
            "ensureDomOrder": True,
        },
        className="table" + (" clickable" if table.row_keys is not None else ""),
        style={"height": None if short else "var(--table-height)"},
    )
    if short and pages == 1:
        return [rows]
    # A touch screen shows no scroll bar, so only the count says that there is more.
    pager: list[Any] = [html.Span(f"{total:,} rows in all")]
    if pages > 1:
        last = page_number == pages
        pager = [
            html.Span(f"Rows {first + 1:,} to {first + len(shown):,} of {total:,}"),
            change_button("Previous", {"rows": f"{card}:{page_number - 1}"}, disabled=first == 0),
            change_button("Next", {"rows": f"{card}:{page_number + 1}"}, disabled=last),
        ]
    return [rows, html.Div(pager, id={"type": "pager", "card": card}, className="pager")]


def _column(label: str, cells: list[Any], places: int | None) -> dict[str, Any]:
    """`places` is None for a column of text."""
    word = max(map(len, label.split()), default=0)
    column = {"headerName": label}
    if places is not None:
        known = list(filter(None, cells))
        digits = max(len(f"{end(known, default=0):,.{places}f}") for end in (min, max))
        shape = f"params.value == null ? '' : d3.format(',.{places}f')(params.value)"
        return column | {
            "type": "rightAligned",
            "valueFormatter": {"function": shape},
            "minWidth": _PADDING + 7.5 * max(word, digits),
            "flex": 1,
        }
    longest = max(map(len, cells), default=0)
    widest = max(map(_text_width, {cell[:32] for cell in cells}), default=0)
    return column | {
        "minWidth": _PADDING + max(7.5 * word, widest),
        "flex": 1 + min(longest, 60) / 20,
        "wrapText": longest > 32,
        "autoHeight": longest > 32,
    }


def _text_width(text: str) -> float:
    """Roughly, in pixels, with a little to spare."""
    return 6 + 6.4 * len(text) + 3 * sum(map(str.isupper, text)) + sum(map(str.isdigit, text))
