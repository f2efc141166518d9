"""Choosing what the view on screen is compared with, and keeping its economy's events."""

from dashboard.compute.errors import InputError
from dashboard.library import store
from dashboard.library.events import Event, add_event, economy_for, remove_event
from dashboard.library.view_registry import views_for
from dashboard.pages.data import display_forms
from dashboard.reports.address import HOLD, released
from dashboard.reports.analysis import analyse_address
from dashboard.reports.display import events_for
from dashboard.reports.redaction import is_confidential, lenders_of, redactor
from dashboard.reports.registry import SHELVES
from dashboard.server.routes.library.exchange import Reply, Sent

_BOXES = ("label", "start", "end")


def compare_form(_target: str, sent: Sent) -> Reply:
    if sent.field == "with":
        return {"show": {**released(sent.query), HOLD: sent.text}}
    analysis = analyse_address(sent.page, sent.query)
    redact_view = redactor(analysis.view, sent.query)
    others = [
        redact_view(view)
        for view in views_for(sent.page)
        if view.name != analysis.view.name and (is_confidential(view) or not analysis.confidential)
    ]
    shelves = {
        "Your views": {x.name: x.title or x.name for x in others if x.origin != "bundled"},
        **{
            shelf.heading: {f"{kind}:{name}": x for name, x in shelf.offered(analysis).items()}
            for kind, shelf in ((kind, load()) for kind, load in SHELVES.items())
        },
        "Bundled views": {x.name: x.title or x.name for x in others if x.origin == "bundled"},
    }
    body = display_forms.compare_form(shelves)
    return {"dialog": {"title": "Compare with", "size": 480, "body": body, "state": {}}}


def events_form(_target: str, sent: Sent) -> Reply:
    analysis = analyse_address(sent.page, sent.query)
    economy, fault = economy_for(analysis.view), ""
    typed = {name: str((sent.state or {}).get(name, "")) for name in _BOXES}
    shown = sent.query.get("events") != "off"
    if sent.field in _BOXES:
        typed[sent.field] = sent.text
    elif sent.field == "shown":
        shown = bool(sent.value)
    elif sent.field == "remove":
        remove_event(economy, Event.model_validate(sent.value))
    elif sent.field == "keep":
        try:
            if analysis.confidential and lenders_of(analysis.view).in_any_form(typed["label"]):
                raise InputError("The label names a lender, which confidential mode withholds.")
            add_event(economy, **typed)
            typed, shown = {}, True
        except InputError as error:
            fault = str(error)
    read_only = store.current().read_only
    body = display_forms.events_form(events_for(analysis), typed, fault, shown, read_only)
    reply: Reply = {
        "dialog": {"title": f"Events of {economy}", "size": 620, "body": body, "state": typed}
    }
    if sent.field in ("shown", "remove", "keep"):
        reply["show"] = {"events": None if shown else "off"}
    return reply
