"""A waiting file's sheet, with what was found shaded. assets/04-sheet.js draws the cells."""

import json
from typing import Any

import numpy as np
from dash import html

from dashboard.library.intake.excerpts import Excerpt
from dashboard.library.intake.plan import Plan
from dashboard.library.read.findings import Area
from dashboard.library.read.grid import letter
from dashboard.pages.data import fields

_MAX_TABS = 8
_TOOLS = {"headings": ("n", "Headings"), "dates": ("d", "Dates"), "values": ("v", "Numbers")}
_HOLDS: dict[str, Any] = dict.fromkeys(("date", "origination", "maturity"), "dates")
_HOLDS |= dict.fromkeys(("lender", "bank", "loan_id", "borrower", "product", "sector"), "names")


def picture(plan: Plan, form: str, unfolded: bool) -> Any:
    """`unfolded`: whether to draw it before it is asked for, which many files would make slow."""
    contents, excerpt = plan.contents, plan.excerpt
    if excerpt is None:
        return None
    if not unfolded and plan.candidate.choices.showing is None:
        return fields.button("Show the sheet", form, "showing", excerpt.sheet)
    areas = contents.reading.areas if contents.reading else _table_areas(plan, excerpt)
    cells = {
        "form": form,
        "sheet": excerpt.sheet,
        "rows": excerpt.rows,
        "columns": [[i, letter(i)] for i in excerpt.columns],
        "cells": excerpt.cells,
        "shading": excerpt.shading(areas),
    }
    # A table's other columns are chosen by their headings.
    tools = [
        html.Button(
            [html.Span(className=f"swatch holds-{shade}"), label],
            className="quiet",
            **{"data-action": "pointAt", "data-target": what, "aria-pressed": "false"},
        )
        for what, (shade, label) in _TOOLS.items()
        if contents.kind == "series" or what == "headings"
    ]
    bar = [html.Span("If the shading is wrong, point at the", className="lead"), *tools]
    bar.append(html.Span(className="pointing-hint", role="status"))
    return html.Div(
        [
            html.Div(bar, className="pointing"),
            html.Div(className="sheet-cells", **{"data-cells": json.dumps(cells)}),
            fields.region(f"{form}|sheets", _sheets(plan, excerpt, form), "sheet-tabs"),
        ],
        id=f"{form}|picture",
        className="sheet-picture",
    )


def _sheets(plan: Plan, shown: Excerpt, form: str) -> list[Any]:
    names = {x.sheet: x.sheet + " (hidden)" * x.hidden for x in plan.contents.excerpts}
    if len(names) < 2:
        return []
    if len(names) > _MAX_TABS:
        tabs = [fields.select(form, "showing", "Sheet shown", names, shown.sheet, False, w=260)]
    else:
        tabs = [
            fields.button(
                label, form, "showing", x, key=x, **{"aria-pressed": str(x == shown.sheet).lower()}
            )
            for x, label in names.items()
        ]
    if plan.contents.read.get("sheet") == shown.sheet:
        every = fields.button("Read every sheet", form, "read.sheet", None, "plain", key="every")
        return [*tabs, every] if plan.contents.kind == "series" else tabs
    return [*tabs, fields.button("Read only this sheet", form, "read.sheet", shown.sheet, "plain")]


def _table_areas(plan: Plan, excerpt: Excerpt) -> list[Area]:
    if (sheet := plan.contents.sheet) is None or plan.contents.table_sheet != excerpt.sheet:
        return []
    rows, headings = sheet.text.index.to_numpy(), {str(x)[:60] for x in sheet.text}
    above = [at for at, number in enumerate(excerpt.rows) if number < rows[0]]
    if not above:
        return []
    top = max(above, key=lambda at: len(headings.intersection(excerpt.cells[at])))
    places = dict(zip(excerpt.cells[top], excerpt.columns, strict=True))
    areas = [Area("names", excerpt.sheet, np.array([excerpt.rows[top]]), np.array(excerpt.columns))]
    for key, heading in plan.columns.items():
        if isinstance(heading, str) and heading and heading[:60] in places:
            column = np.array([places[heading[:60]]])
            areas.append(Area(_HOLDS.get(key, "values"), excerpt.sheet, rows, column))
    return areas
