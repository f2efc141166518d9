"""The briefing's routes. The draft lives in the browser, which sends it with each request."""

from itertools import count
from typing import Any

from dash import Dash
from flask import Response, request

from dashboard.callbacks.faults import message_for
from dashboard.compute.errors import InputError
from dashboard.export import letterhead
from dashboard.export.briefing import MAX_TITLE, Drawing, Pin, checked_briefing, load_briefing
from dashboard.export.pack import Exhibit
from dashboard.library.store import Edit, current
from dashboard.library.store.catalogue import checked_name
from dashboard.pages import briefing as page
from dashboard.pages.main_settings import main_settings
from dashboard.pages.serial import to_json
from dashboard.reports.registry import PAGES
from dashboard.work.jobs import Pending, Stopped, background

Reply = dict[str, Any]


def register(app: Dash) -> None:
    @app.server.post("/briefing/draw")
    def draw() -> Response:
        briefing = checked_briefing(request.get_json())
        revision, results = current().revision(), _results(briefing.pins)
        reply = {"content": page.draft(briefing, results), "pins": [*map(_state, results)]}
        return Response(to_json(reply | {"revision": revision}), mimetype="application/json")

    @app.server.get("/briefing/saved")
    def open_saved() -> Reply:
        name = request.args.get("name", "")
        version = _version(name)
        return {"name": name, "version": version, "briefing": load_briefing(name).model_dump()}

    @app.server.post("/briefing/save")
    def save() -> Reply:
        """`over` is the version that may be replaced, so that no one's work is lost unasked.

        With `keep`, the user has not seen that version, so it is kept under another name.
        """
        briefing = checked_briefing(request.get_json())
        if not briefing.title.strip():
            raise InputError("Give the briefing a title first: it is saved under that name.")
        name = checked_name(briefing.title)
        with current().editing() as edit:
            if (found := _version(name)) and found != request.args.get("over"):
                return {"name": name, "clash": found}
            if found and request.args.get("keep"):
                _keep_copy(edit, name)
            edit.save_document("briefings", name, briefing.to_toml())
        return {"name": name, "version": _version(name)}

    @app.server.post("/briefing/delete")
    def delete() -> Reply:
        current().delete_document("briefings", request.args.get("name", ""))
        return {}

    @app.server.post("/briefing/template")
    def set_template() -> Reply:
        letterhead.store_template(request.args.get("name", "Template"), request.get_data())
        return {}

    @app.server.post("/briefing/template/remove")
    def remove_template() -> Reply:
        letterhead.remove_template()
        return {}


def _keep_copy(edit: Edit, name: str) -> None:
    titles = (f"{name[: MAX_TITLE - 30]} (replaced version{f' {n}' * (n > 1)})" for n in count(1))
    title = next(x for x in titles if not edit.has_document("briefings", x))
    copy = load_briefing(name).model_copy(update={"title": title})
    edit.save_document("briefings", title, copy.to_toml())


def _version(name: str) -> str | None:
    return current().catalogue().documents.get("briefings", {}).get(name)


def _results(pins: list[Pin]) -> list[Exhibit | page.Absent]:
    """Some pins take turns, since memory may not hold the work of several."""
    drawing, results, busy = Drawing(main_settings), [], False
    for pin in pins:
        takes_turns = _takes_turns(pin)
        waiting = page.Absent("Waiting for an earlier chart", "progress")
        results.append(waiting if busy and takes_turns else _result(drawing, pin))
        busy |= takes_turns and _pending(results[-1])
    if not any(map(_pending, results)):
        drawing.finished()
    return results


def _takes_turns(pin: Pin) -> bool:
    return pin.page in PAGES and PAGES[pin.page].needs.memory_hungry


def _pending(result: Exhibit | page.Absent) -> bool:
    return isinstance(result, page.Absent) and result.level == "progress"


def _result(drawing: Drawing, pin: Pin) -> Exhibit | page.Absent:
    """A pin that fails spoils only its own row."""
    try:
        with background():
            return drawing.exhibit(pin)
    except Pending as work:
        return page.Absent(f"{work.message}: {work.fraction:.0%}", "progress")
    except Stopped as work:
        return page.Absent(f"{work.message} Open the chart to start it again.", "error")
    except Exception as error:
        return page.Absent(message_for(error), "error")


def _state(result: Exhibit | page.Absent) -> Reply:
    if isinstance(result, page.Absent):
        return {"pending": _pending(result)}
    return {"seen": {x: getattr(result.origin, x) for x in ("as_of", "data_hash", "view_hash")}}
