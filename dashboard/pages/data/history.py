"""Looking after the library: its back-up, its bin and the record of changes."""

from collections.abc import Mapping
from typing import Any

from dash import html

from dashboard.export.editions.archive import editions
from dashboard.library import store
from dashboard.pages.buttons import action_button
from dashboard.pages.data import fields
from dashboard.pages.data.listing import paged
from dashboard.pages.workspace import notice


def history(library: store.Library, query: Mapping[str, str]) -> list[Any]:
    catalogue = library.catalogue()
    changes, pager = paged(catalogue.changes[::-1], query)
    rows = [[fields.moment(change.at), change.by, change.what] for change in changes]
    keeping = [
        html.H2("Back-up"),
        html.Div("One zip file with everything. To restore it, drop it here.", className="summary"),
        fields.button("Check the stored files", "library", "check", look="plain"),
        action_button("Download a back-up", "backUp", className="plain"),
    ]
    record = [fields.table(["When", "Who", "What"], rows, "record"), pager]
    return [
        html.Div(keeping, className="bar"),
        html.Div(html.H2("Bin"), className="bar"),
        _bin(catalogue),
        html.Div(html.H2("Record of changes and downloads"), className="bar"),
        html.Div(record) if rows else notice("Nothing has been changed yet.", "note"),
    ]


def _bin(catalogue: store.Catalogue) -> html.Div:
    rows = []
    for ticket, old in reversed(catalogue.bin.items()):
        erase = "Erase this for good? It cannot be brought back, except from a back-up."
        erased = {item.id for item in old.items.values()}
        if keeping := [f"{x.title}, {x.day}" for x in editions() if x.items & erased]:
            erase += (
                " These editions keep the charts and tables that were drawn from it, until you "
                f"erase them too: {'; '.join(keeping[:10])}{' and others' * bool(keeping[10:])}."
            )
        buttons = [
            fields.button("Bring back", f"bin/{ticket}", "undelete"),
            fields.button("Erase", f"bin/{ticket}", "purge", confirm=erase),
        ]
        rows.append(
            [fields.moment(old.at), old.by, old.description, html.Div(buttons, className="actions")]
        )
    if not rows:
        return notice("The bin is empty. What you delete waits here until you erase it.", "note")
    return fields.table(["Deleted", "By", "What", fields.unseen("Actions")], rows, "record")
