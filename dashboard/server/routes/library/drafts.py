"""The 'Use my data' dialog: each change redraws it, and submitting saves the view and opens it."""

from contextlib import suppress
from typing import Any

from dashboard.compute.errors import InputError
from dashboard.editor.draft import Draft, first_draft, starting_point
from dashboard.editor.editing import change
from dashboard.editor.pending_uploads import loaded
from dashboard.editor.review import review
from dashboard.library import store
from dashboard.library.view_saving import UnseenVersionError, save_view
from dashboard.library.views import View
from dashboard.pages.data.draft_form import draft_form as form
from dashboard.pages.workspace import notice
from dashboard.reports.analysis import analyse, view_at
from dashboard.reports.registry import page_named
from dashboard.server.routes.library.exchange import Reply, Sent, position
from dashboard.server.routes.library.views import on_screen, opened, version_opened
from dashboard.work import jobs

_CONFIDENTIAL = (
    "This view is confidential, so it offers no choice of series or tables, which could name a "
    "lender. Open another view to use your data."
)


def draft_form(_target: str, sent: Sent) -> Reply:
    page = page_named(sent.page)
    dialog = {"title": f"Use my data: {page.title}", "size": 1080}
    shown = _shown(sent)
    if store.current().read_only or shown.settings.get("confidential"):
        words = str(store.SealedError()) if store.current().read_only else _CONFIDENTIAL
        return {"dialog": dialog | {"size": 560, "body": [notice(words, "prompt")]}}

    state: dict[str, Any] = sent.state or {"afresh": sent.value == "afresh"}
    state["version"] = version = version_opened(shown, sent)
    base = starting_point(shown, bool(state.get("afresh")))
    draft = Draft.model_validate(state["draft"]) if "draft" in state else first_draft(page, base)
    refusal = clash = ""
    if sent.field == "submit":
        how = sent.value if isinstance(sent.value, dict) else {}
        view = draft.view(base)
        if not base.name:
            found = dict(page.needs.settings_from_data(view))
            view = view.model_copy(update={"settings": found | view.settings})
        if not (refusal := "" if how.get("anyway") else _refusal(view)):
            over, keep_other = bool(how.get("over")), bool(how.get("keep_other"))
            try:
                name = save_view(view, draft.title, over=over, seen=version, keep_other=keep_other)
                return {"go": opened(view, name, {}), "toast": "The view is saved."}
            except UnseenVersionError as error:
                clash = str(error)
    elif sent.field == "resume":
        if not base.name and not any(row.formula or row.series for row in draft.rows):
            draft = first_draft(page, base)  # The files just added may propose the choices.
    elif sent.field != "open":
        if sent.field.startswith("row."):
            position(sent.field.split(".")[1], len(draft.rows))
        change(draft, base, sent.field, sent.value)
    reviewed = review(page, draft, base)
    if reviewed.source:
        loaded(reviewed.source)
    body = form(page, draft, base, reviewed, refusal, clash)
    return {"dialog": dialog | {"body": body, "state": state | {"draft": draft.model_dump()}}}


def _shown(sent: Sent) -> View:
    """The dialog is also the way out of a view that no longer opens."""
    with suppress(InputError):
        return on_screen(sent.page, sent.query)
    with suppress(InputError):
        return view_at(sent.page, sent.query)
    return view_at(sent.page, {})


def _refusal(view: View) -> str:
    try:
        analyse(view).section()
    except InputError as error:
        return str(error)
    except (jobs.Pending, jobs.Stopped):
        pass  # The page itself shows long work.
    return ""
