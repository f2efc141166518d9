"""Saying what the columns of banks' returns hold, and showing what is made of them."""

from collections.abc import Mapping
from typing import Any

from dash import html

from dashboard.compute.errors import InputError
from dashboard.library.intake.returns import files_of, returns_in
from dashboard.library.returns.columns import MEASURES, ROW_KEYS
from dashboard.library.returns.reading import Files, NoLoansError, Returns
from dashboard.library.sources import LIBRARY, Source
from dashboard.pages.data import fields
from dashboard.pages.workspace import notice
from dashboard.reports import wording

_ALWAYS_OPEN = ("date", "bank", "loans", "write_offs", "pre_provision_profit", "capital", "rwa")


def column_pickers(form: str, source: Source, columns: Mapping[str, Any]) -> html.Div:
    files, remarks = None, []
    try:
        files = files_of(source, columns)
        remarks = _remarks(form, returns_in(source, columns))
    except NoLoansError:
        text = "It has no loans, so it serves only to be joined to returns that have."
        remarks = [notice(text, "note")]
    except InputError as error:  # A preview or an item says so itself, above.
        remarks = [notice(str(error), "error")] * ("file" in columns)
    chosen = _chosen(files, columns)

    def picker(key: str, label: str) -> Any:
        names = files.items.values() if files and key in MEASURES else source.sheet.headings
        options = {"": "None"} | {x: x for x in (*names, chosen.get(key)) if x}
        look = "" if chosen.get(key) else "unused"
        return fields.select(
            form, f"table.{key}", label, options, chosen.get(key, ""), className=look
        )

    labels = ROW_KEYS | MEASURES
    opened = [key for key in labels if key in _ALWAYS_OPEN or chosen.get(key)]
    rest = html.Div(
        [picker(x, labels[x]) for x in labels if x not in opened], className="field-grid"
    )
    parts = [
        html.Div([picker(x, labels[x]) for x in opened], className="field-grid"),
        html.Details([html.Summary("More columns"), rest], id=f"{form}|more"),
        fields.region(f"{form}|flags", remarks),
    ]
    return fields.region(f"{form}|columns", parts)


def joining(form: str, columns: Mapping[str, Any], tables: Mapping[str, str]) -> list[Any]:
    """A picker for one more of the library's `tables`, and a button to take away each joined."""
    joined = columns.get("join", [])
    joined = [joined] if isinstance(joined, str) else joined
    free = {x: label for x, label in tables.items() if x not in (columns.get("file"), *joined)}
    parts = [
        fields.button(f"Remove {x.removeprefix(LIBRARY)}", form, "table.unjoin", x, "plain", key=x)
        for x in joined
    ]
    if free:
        label = "Join another file, on bank and date"
        parts.insert(
            0, fields.select(form, "table.join", label, free, None, placeholder="Choose", w=300)
        )
    return parts


def _chosen(files: Files | None, columns: Mapping[str, Any]) -> dict[str, str]:
    try:
        return {**files.layouts[0].keys, **files.headings} if files else dict(columns)
    except InputError:
        return dict(columns)


def _remarks(form: str, returns: Returns) -> list[Any]:
    quarters = returns.quarters
    span = "with no date" if quarters is None else f"{quarters[0]} to {quarters[-1]}"
    found = f"{wording.counted(len(returns.names), 'bank')}, {span}."
    if returns.kinds:
        found += f" Kinds of loan: {wording.listed(returns.kinds)}."
    if returns.totals:
        found += f" Left out as totals: {wording.listed(returns.totals[:3])}."
    return [html.P(found, className="usage")] + [
        notice(
            one.text,
            "note",
            [fields.button(x, form, f"table.{one.key}", to, key=x) for x, to in one.ways.items()],
        )
        for one in returns.treatments
    ]
