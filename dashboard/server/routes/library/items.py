"""Changing what the library holds: describing, renaming, deleting and bringing back."""

from typing import Any

from dashboard.library import store
from dashboard.library.intake import columns
from dashboard.library.searches import ticket_for
from dashboard.library.sources import LIBRARY
from dashboard.library.view_saving import edit_view, users
from dashboard.reports import wording
from dashboard.reports.registry import page_named
from dashboard.server.routes.library.exchange import Reply, Sent, position, unknown
from dashboard.work import jobs


def item_form(identity: str, sent: Sent) -> Reply:
    library = store.current()
    name, item = library.catalogue().by_id(identity)
    if sent.field == "delete":
        return _delete([name]) | ({"go": "data"} if "item" in sent.query else {})
    with library.editing() as edit:
        if sent.field == "name":
            edit.rename(name, sent.text)
        elif sent.field in ("label", "unit", "source"):
            edit.describe(name, **{sent.field: sent.text[:1000]})
        elif (
            sent.field == "kind"
            and "series" not in (item.kind, sent.text)
            and sent.text != item.kind
        ):
            proposed = columns.propose_columns(sent.text, list(item.releases[-1].headings))
            edit.describe(name, kind=sent.text, columns=proposed)
        elif sent.field == "revert":
            edit.revert(name, position(sent.text, len(item.releases) + 1))
        elif sent.field.startswith("table."):
            _change_columns(edit, name, sent.field.removeprefix("table."), sent.value)
        else:
            raise unknown(sent)
    return {}


def library_form(_target: str, sent: Sent) -> Reply:
    library = store.current()
    if sent.field == "delete" and sent.text:
        return _delete(library.catalogue().search(sent.text)) | {"go": "data"}
    if sent.field == "search":
        return {"change": {"q": ticket_for(str(sent.value)) if sent.text else None}}
    if sent.field == "check":
        lost = library.check()
        return {"error": " ".join(lost[:5])} if lost else {"toast": "Every stored file is whole."}
    if sent.field == "dismiss":
        for file in library.disk.incidents():
            file.unlink(missing_ok=True)
    elif sent.field == "restart":
        jobs.restart(sent.text)
    else:
        raise unknown(sent)
    return {}


def bin_form(ticket: str, sent: Sent) -> Reply:
    with store.current().editing() as edit:
        if sent.field == "undelete":
            return {"toast": f"Brought back {edit.undelete(ticket)}."}
        if sent.field != "purge":
            raise unknown(sent)
        edit.purge(ticket)
    return {}


def _delete(names: list[str]) -> Reply:
    used = users()
    broken = {view.name for name in names for view in used.get(name, [])}
    with store.current().editing() as edit:
        ticket = edit.delete(names)
    words = f"Deleted '{names[0]}'." if len(names) == 1 else f"Deleted {len(names):,} items."
    if broken:
        words += f" {wording.counted(len(broken), 'view')} cannot open until you bring it back."
    return {"toast": words, "undo": [f"bin/{ticket}", "undelete"]}


def _change_columns(edit: store.Edit, name: str, field: str, value: Any) -> None:
    """Saved views follow the table, except where they chose otherwise."""
    _, item = edit.find(name)
    after = columns.changed(item.kind, item.columns, field, value)
    edit.describe(name, columns=after)
    differing = [key for key in {*after, *item.columns} if after.get(key) != item.columns.get(key)]
    for view in users().get(name, []):
        if (table := page_named(view.page).needs.table) is None or table.kind != item.kind:
            continue
        keys = dict(getattr(view, table.key))
        if view.origin == "saved" and keys and LIBRARY + name not in keys.get("join", ()):
            keys |= {
                key: after.get(key) for key in differing if keys.get(key) == item.columns.get(key)
            }
            edit_view(edit, view.name, view.model_copy(update={table.key: keys}))
