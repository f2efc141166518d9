"""Saving the view on screen, and renaming or deleting a saved one."""

from urllib.parse import urlencode

from dashboard.library import store
from dashboard.library.view_registry import version_of
from dashboard.library.view_saving import UnseenVersionError, delete_view, rename_view, save_view
from dashboard.library.views import View
from dashboard.pages.data.save_form import save_form as form
from dashboard.reports.address import adjust, view_changes
from dashboard.reports.analysis import settings_of, view_at
from dashboard.reports.registry import page_named
from dashboard.server.routes.library.exchange import Reply, Sent, unknown
from dashboard.server.routes.seen import check_version, library_as_seen, seen


def on_screen(page: str, query: dict[str, str]) -> View:
    """The view that a URL shows, with its settings as checked values and not as the URL's text."""
    with library_as_seen():
        view = adjust(view_at(page, query), page_named(page).settings, query)
        check_version(view)
    checked = settings_of(view).model_dump(mode="json", include=set(view.settings))
    return view.model_copy(
        update={"settings": view.settings | {k: x for k, x in checked.items() if k in query}}
    )


def version_opened(view: View, sent: Sent) -> str:
    """The version of a saved view that the user has seen, and so may replace unasked."""
    return str((sent.state or {}).get("version") or seen().opened or version_of(view))


def opened(view: View, name: str, query: dict[str, str]) -> str:
    """The URL of a view that has just been saved, on the tab that was open."""
    tab = {"tab": query["tab"]} if "tab" in query else {}
    return f"{view.page}?{urlencode({'view': name} | tab)}"


def save_form(_target: str, sent: Sent) -> Reply:
    view = on_screen(sent.page, sent.query)
    first = view.title + " (my copy)" * (view.origin == "bundled") or view.name
    title = sent.text if sent.field == "title" else str((sent.state or {}).get("title", first))
    version, clash = version_opened(view, sent), ""
    if sent.field in ("new", "over", "replace"):
        over, keep_other = sent.field != "new", sent.field == "replace"
        try:
            name = save_view(view, title, over=over, seen=version, keep_other=keep_other)
            return {
                "go": opened(view, name, sent.query),
                "toast": "The view is saved.",
                "saved": True,
            }
        except UnseenVersionError as error:
            clash = str(error)
    address = urlencode(sent.query | {"view": view.name})
    changed = bool(view_changes(sent.query))
    body = form(view, title, address, changed, store.current().read_only, clash)
    state = {"title": title, "version": version}
    return {"dialog": {"title": "Save this view", "size": 480, "body": body, "state": state}}


def view_form(name: str, sent: Sent) -> Reply:
    if sent.field == "title":
        rename_view(name, sent.text)
        return {"toast": "Renamed."}
    if sent.field != "delete":
        raise unknown(sent)
    ticket = delete_view(name)
    reply: Reply = {"toast": "The view is deleted.", "undo": [f"bin/{ticket}", "undelete"]}
    return reply if sent.page == "data" else reply | {"go": page_named(sent.page).name}
