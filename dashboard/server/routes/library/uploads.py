"""Receiving files, correcting how they are read, and adding them."""

from collections.abc import Sequence
from typing import Any, cast
from urllib.parse import urlencode

from flask import request

from dashboard.compute.errors import InputError
from dashboard.editor.pending_uploads import Arrival, arrivals, matching, uploaded_view
from dashboard.library import store
from dashboard.library.intake import columns, uploads
from dashboard.library.intake.contents import Choices, DataKind
from dashboard.library.intake.excerpts import pointed
from dashboard.library.intake.plan import Plan
from dashboard.library.sources import read_options
from dashboard.library.store import backup
from dashboard.library.store.catalogue import checked_name
from dashboard.library.view_saving import save_view
from dashboard.reports import wording
from dashboard.server.routes.library.exchange import Reply, Sent, position, unknown
from dashboard.work import jobs

_MORE_ROWS, _MAX_ROWS = 30, 300


def begin_form(_target: str, sent: Sent) -> Reply:
    """The field is the file's name, and the value its size."""
    if not isinstance(sent.value, int):
        raise unknown(sent)
    return {"token": uploads.begin(sent.field, sent.value).token}


def piece_form(token: str, _sent: Sent) -> Reply:
    uploads.find(token).append(request.stream, request.args.get("offset", -1, int))
    return {}


def uploads_form(_target: str, sent: Sent) -> Reply:
    if sent.field == "add" and isinstance(sent.value, list):
        return _add([x for x in arrivals() if x.upload.token in sent.value])
    if sent.field != "discard":
        raise unknown(sent)
    for arrival in arrivals():
        _discard(arrival)
    return {}


def upload_form(token: str, sent: Sent) -> Reply:
    upload = uploads.find(token)
    arrival = next(x for x in arrivals() if x.upload.token == token)
    if sent.field == "discard":
        _discard(arrival)
    elif sent.field == "restart" and isinstance(arrival.fault, jobs.Stopped):
        jobs.restart(arrival.fault.job)
    elif sent.field == "add":
        return _add([arrival])
    elif arrival.fault and arrival.plan is None:
        raise arrival.fault
    elif sent.field == "restore":
        catalogue, _ = backup.restore(
            store.current(), upload.candidate.file, replace=True, name=upload.record.name
        )
        upload.discard()
        short = ", but the back-up is not complete" * bool(store.current().check())
        return {"toast": f"Restored {backup.summary(catalogue)}{short}."}
    elif arrival.plan:
        upload.choose(_corrected(arrival.plan, sent))
    return {}


def _discard(arrival: Arrival) -> None:
    if isinstance(arrival.fault, jobs.Pending):
        jobs.cancel(arrival.fault.job)
    arrival.upload.discard()


def _corrected(plan: Plan, sent: Sent) -> Choices:
    choices = plan.candidate.choices.model_copy(deep=True)
    group, _, rest = sent.field.partition(".")
    names = list(plan.parts)
    chosen = {name for name, wanted in plan.parts.items() if wanted}
    if sent.field == "kind":
        choices.kind, choices.columns, choices.only = sent.value, None, None
    elif sent.field == "credit":
        choices.credit = sent.text[:1000]
    elif group in ("read", "point") or sent.field == "afresh":
        read = {key: x for key, x in _options(plan, sent).items() if x not in ("", None)}
        choices.read = read_options(read).model_dump(exclude_defaults=True)
        choices.only = choices.columns = choices.replace = None
        if plan.contents.recalled and sent.field != "afresh":
            choices.kind = cast(DataKind, plan.contents.kind)
        choices.afresh, choices.showing = True, choices.read.get("sheet", choices.showing)
    elif sent.field == "showing":
        choices.showing = sent.text
    elif sent.field == "replace":
        choices.replace = bool(sent.value)
    elif sent.field == "synthetic":
        choices.synthetic = bool(sent.value)
    elif sent.field == "name":
        choices.name = sent.text and checked_name(sent.text)
    elif group == "name":
        choices.names[names[position(rest, len(names))]] = sent.text and checked_name(sent.text)
    elif group == "chosen":
        name = {names[position(rest, len(names))]}
        choices.only = sorted(chosen | name if sent.value else chosen - name)
    elif sent.field == "choose":
        these = {names[at] for at in matching(plan)}
        choices.only = sorted(chosen | these if sent.value else these if choices.search else ())
    elif sent.field == "search":
        choices.search = str(sent.value or "")[:200]  # In mid-typing, a final space must stay.
    elif sent.field == "more":
        choices.shown = min(choices.shown + _MORE_ROWS, _MAX_ROWS)
    elif group == "table":
        choices.columns = columns.changed(plan.contents.kind, plan.columns, rest, sent.value)
    else:
        raise unknown(sent)
    return choices


def _options(plan: Plan, sent: Sent) -> dict[str, Any]:
    """The options for reading, after one is given or pointed out, or all are dropped."""
    group, _, rest = sent.field.partition(".")
    if group != "point":
        return plan.contents.read | {rest: sent.value} if group == "read" else {}
    at = sent.value if isinstance(sent.value, dict) else {}
    for excerpt in plan.contents.excerpts:
        if excerpt.sheet == at.get("sheet"):
            return pointed(plan.contents.read, excerpt, rest, str(at.get("place")))
    raise unknown(sent)


def _add(ready: Sequence[Arrival]) -> Reply:
    """The data goes in as one change; then the views, which may need it."""
    for arrival in ready:
        if arrival.fault:  # This includes a file that another worker read and this one has not.
            raise arrival.fault
    plans = [(x.upload, x.plan) for x in ready if x.plan and x.plan.contents.kind != "backup"]
    if not plans:
        raise InputError("No file is ready to be added.")
    additions: list[store.Addition] = []
    with store.current().editing() as edit:
        for _, plan in plans:
            additions += [] if plan.contents.view else plan.carry_out(edit)
    reply: Reply = {"toast": _told(additions)}
    for upload, plan in plans:
        if view := plan.contents.view:
            view, title = uploaded_view(view), view.title or plan.candidate.stem
            name = save_view(view, title, recorded_data=view.recorded_data)
            reply = {
                "toast": "The view is saved.",
                "go": f"{view.page}?{urlencode({'view': name})}",
            }
        upload.discard()
    return reply


def _told(additions: Sequence[store.Addition]) -> str:
    def names(outcome: str) -> set[str]:
        return {x.name for x in additions if x.outcome.startswith(outcome)}

    revised, added = names("new release"), names("added")
    counts = {
        "added": added - revised,
        "given a new release": revised,
        "already there": names("unchanged") - added - revised,
    }
    parts = [f"{wording.counted(len(x), 'item')} {what}" for what, x in counts.items() if x]
    return f"{wording.listed(parts)}." if parts else ""
