"""Saying which column of a panel or a tape holds what, and which lenders are the same."""

from collections.abc import Mapping
from typing import Any

from dash import html

from dashboard.compute.errors import InputError
from dashboard.library.intake.columns import LABELS, column_doubts, lenders_of
from dashboard.library.panels.columns import as_list
from dashboard.library.sources import Source
from dashboard.pages.data import fields, returns_form
from dashboard.pages.workspace import notice
from dashboard.reports import wording

_SAMPLE_COLUMNS = 30


def column_pickers(form: str, kind: str, source: Source, columns: Mapping[str, Any]) -> html.Div:
    if kind == "returns":
        return returns_form.column_pickers(form, source, columns)
    if kind not in LABELS:
        return fields.region(f"{form}|columns", None)
    headings = {heading.casefold(): heading for heading in source.sheet.headings}
    options = {"": "None"} | {heading: heading for heading in headings.values()}
    pickers = [
        fields.select(
            form,
            f"table.{key}",
            label,
            options,
            headings.get(str(columns.get(key, key)).casefold(), ""),
            className="" if headings.get(str(columns.get(key, key)).casefold()) else "unused",
        )
        for key, label in LABELS[kind].items()
    ]
    flags = [
        notice(
            f"The column '{columns[key]}' {doubt.reason}.",
            "warning",
            [
                fields.button(doubt.fix, form, f"table.scale.{key}", doubt.factor, "remedy"),
                fields.button("It is right", form, f"table.scale.{key}", 1, key="as is"),
            ],
        )
        for key, doubt in column_doubts(source, columns).items()
    ]
    flags += [
        notice(
            f"The column '{columns.get(key, key)}' is multiplied by {factor:g}.",
            "note",
            [fields.button("Undo", form, f"table.scale.{key}")],
        )
        for key, factor in columns.get("scale", {}).items()
        if factor != 1
    ]
    parts = [html.Div(pickers, className="field-grid"), fields.region(f"{form}|flags", flags)]
    return fields.region(f"{form}|columns", parts)


def sample(source: Source, columns: Mapping[str, Any]) -> html.Div:
    """The first rows, with the columns in use first."""
    text = source.sheet.text
    used = [x for x in columns.values() if isinstance(x, str) and x in text]
    shown = list(dict.fromkeys([*used, *text.columns]))[:_SAMPLE_COLUMNS]
    rows = [[str(cell)[:40] for cell in row] for row in text[shown].head(3).to_numpy()]
    return fields.table(shown, rows, "sample")


def lender_form(form: str, source: Source, columns: Mapping[str, Any]) -> html.Div:
    """The panel's lenders: those merged without asking, those merged by hand, and more to merge."""
    try:
        found = lenders_of(source, columns)
    except InputError:  # Said beside the columns.
        return fields.region(f"{form}|lenders", None)
    dates = found.when["date"]
    span = f"{wording.when(dates.min())} to {wording.when(dates.max())}"
    notes = [
        notice(f"'{kept}' is also spelt {_quoted(others)}, and counts as one lender.", "note")
        for kept, others in list(found.respelt.items())[:20]
    ]
    notes += [
        notice(
            f"'{kept}' includes {_quoted(as_list(others))}.",
            "note",
            [fields.button("Separate", form, "table.part", kept, key=kept)],
        )
        for kept, others in columns.get("merge", {}).items()
    ]
    notes += [
        notice(
            f"'{kept}' starts where the quotes of {_quoted(others)} stop. Is it the same lender?",
            "prompt",
            [fields.button("Merge", form, "table.merge", [kept, *others], "remedy", key=kept)],
        )
        for kept, others in list(found.renamed.items())[:8]
    ]
    names = fields.choices({name: name for name in found.names})
    by_hand = [
        fields.select("", f"{form}/other", "Count this lender", names, None, placeholder="Choose"),
        fields.select("", f"{form}/kept", "as this one", names, None, placeholder="Choose"),
        fields.button(
            "Merge them", form, "table.merge", {"from": [f"{form}/kept", f"{form}/other"]}, "plain"
        ),
    ]
    parts = [
        html.H3(f"{wording.counted(len(found.names), 'lender')}, {span}"),
        fields.region(f"{form}|merged", notes),
        html.Div(by_hand, id=f"{form}|merge{len(names)}", className="field-row"),
    ]
    return fields.region(f"{form}|lenders", parts)


def _quoted(names: list[str]) -> str:
    return wording.listed([f"'{name}'" for name in names])
