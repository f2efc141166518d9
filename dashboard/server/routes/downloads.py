"""Downloads: a card's numbers, and a view or a briefing as slides, a workbook or a web page."""

import io
import re
import time
from collections.abc import Callable
from functools import wraps

from dash import Dash
from flask import Response, abort, make_response, request, send_file

from dashboard.callbacks.faults import message_for
from dashboard.export.briefing import checked_briefing
from dashboard.export.editions.archive import load_edition, template_of
from dashboard.export.formats import check_format, write_pack
from dashboard.export.letterhead import stored_template
from dashboard.export.pack import Pack, chapter, exhibit
from dashboard.export.provenance import CONFIDENTIAL, SYNTHETIC
from dashboard.export.tables import to_csv, with_column
from dashboard.pages.briefing import CHANGES
from dashboard.pages.main_settings import main_settings
from dashboard.reports.analysis import analyse_address
from dashboard.server.routes.seen import check_results, library_as_seen
from dashboard.work import jobs

_MEDIA_TYPES = {
    "csv": "text/csv",
    "html": "text/html",
    "pptx": "application/vnd.openxmlformats-officedocument.presentationml.presentation",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_MAX_WAIT_SECONDS = 60


def register(app: Dash) -> None:
    @app.server.get("/download/<page>/<card>.csv")
    @_when_ready
    def card_csv(page: str, card: str) -> Response:
        query = request.args.to_dict()
        shown = exhibit(analyse_address(page, query), query.get("tab"), card)
        table, origin = shown.card.numbers(), shown.origin
        check_results([origin])
        stamp = origin.stamp + " · confidential mode" * (CONFIDENTIAL in origin.badges)
        frame = table.frame.rename(columns=table.label)
        frame = with_column(frame, "origin", f"{shown.card.credit} {stamp}".strip())
        if statement := " ".join(f"{heading}: {text}" for heading, text in origin.statement):
            frame = with_column(frame, "disclosure", "")
            frame.iloc[:1, -1] = statement
        # Excel needs the byte-order mark to read the file as UTF-8.
        content = to_csv(frame, SYNTHETIC in origin.badges).encode("utf-8-sig")
        return _attachment(content, f"{origin.view}-{card}", "csv")

    @app.server.get("/download/<page>.<suffix>")
    @_when_ready
    def view_pack(page: str, suffix: str) -> Response:
        kind, query = check_format(suffix), request.args.to_dict()
        only, annex = query.pop("only", None), query.pop("annex", "") == "true"
        analysis = analyse_address(page, query)
        tabs = [] if only is None else [analysis.tab(only).key]
        part = chapter(analysis, main_settings, tabs, annex or kind != "pptx")
        pack = Pack(part.origin.subject, [part])
        return _packed(pack, "-".join([analysis.view.name, *tabs]), kind)

    @app.server.get("/download/edition.<suffix>")
    @_when_ready
    def edition_pack(suffix: str) -> Response:
        """As it was or, with `tab=changes`, what has changed since."""
        from dashboard.export.editions.changes import changes_since
        from dashboard.export.editions.summary import changes_pack

        kind, edition = check_format(suffix), load_edition(request.args.get("name", ""))
        if request.args.get("tab") == CHANGES:
            pack = changes_pack(edition, changes_since(edition, main_settings))
            return _packed(pack, f"{edition.title} since {edition.name}", kind)
        content = write_pack(edition.pack(), kind, template_of(edition))
        return _attachment(content, f"{edition.title} {edition.name}", kind)

    @app.server.post("/download/briefing.<suffix>")
    @_when_ready
    def briefing_pack(suffix: str) -> Response:
        kind, pack = check_format(suffix), checked_briefing(request.get_json()).pack(main_settings)
        return _packed(pack, pack.title, kind)


def _when_ready(route: Callable[..., Response]) -> Callable[..., Response]:
    """Long work that a file needs goes on outside the request.

    The page's script prefers an early answer, shows the progress and asks again. Anyone else
    waits a while, and is then refused, so that a script never saves a message as its file.
    """

    @wraps(route)
    def bounded(**parts: str) -> Response:
        deadline = time.monotonic() + _MAX_WAIT_SECONDS
        polling = request.headers.get("Prefer") == "respond-async"
        while True:
            try:
                with jobs.background(), library_as_seen():
                    return route(**parts)
            except (jobs.Pending, jobs.Stopped) as work:
                done = work.fraction if isinstance(work, jobs.Pending) else None
                if polling:
                    state = {"job": work.job, "message": work.message, "done": done}
                    return make_response(state, 202)
                if done is None or time.monotonic() > deadline:
                    abort(503, message_for(work))

    return bounded


def _packed(pack: Pack, stem: str, kind: str) -> Response:
    check_results(part.origin for part in pack.chapters)
    template = stored_template() if kind == "pptx" else None
    return _attachment(write_pack(pack, kind, template), stem, kind)


def _attachment(content: bytes, stem: str, kind: str) -> Response:
    name = re.sub(r'[\x00-\x1f\x7f<>:"/\\|?*]+', " ", stem).strip(" .")[:120] or "spreadscope"
    file = io.BytesIO(content)
    return send_file(file, _MEDIA_TYPES[kind], as_attachment=True, download_name=f"{name}.{kind}")
