"""A blank template and a filled example for each page."""

from typing import Any

from dash import html

from dashboard.editor import examples
from dashboard.pages.data import fields


def templates() -> list[Any]:
    rows = []
    for page in examples.with_examples():
        needed = examples.required(page)
        columns = [
            html.Code(name, title=label, className="needed" if name in needed else "")
            for name, label in examples.headings(page).items()
        ]
        buttons = [
            fields.download("Blank template", f"library/template/{page.name}", "plain"),
            fields.download("Filled example", f"library/example/{page.name}", "plain"),
        ]
        rows.append(
            [
                page.title,
                html.Div(columns, className="codes"),
                html.Div(buttons, className="actions"),
            ]
        )
    words = (
        "Publishers' files can be dropped as they are. A template helps when you type figures in "
        "yourself: its columns are then chosen for you. Write rates in per cent (4.5, not 0.045) "
        "and dates as 2024-06 or 2024Q2. The examples are synthetic."
    )
    headings = ["Page", "Columns (bold ones are needed)", fields.unseen("Downloads")]
    return [html.P(words, className="lead-in"), fields.table(headings, rows, "templates")]
