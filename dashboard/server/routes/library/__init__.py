"""The routes that change the library or download from it. Their code is loaded on first use.

A form posts `{field, value, state, page, query}` to `library/<form>[/<target>]`, and the reply says
what the browser should do next. See `exchange.py` and assets/04-forms.js.
"""

import logging
from collections.abc import Callable

from dash import Dash
from flask import Response, abort

from dashboard.compute.errors import InputError
from dashboard.library import store

_log = logging.getLogger("spreadscope")


def register(app: Dash) -> None:
    _recover()

    @app.server.post("/library/<form>", defaults={"target": ""})
    @app.server.post("/library/<form>/<path:target>")
    def post_form(form: str, target: str) -> Response:
        from dashboard.server.routes.library import (
            display,
            drafts,
            exchange,
            files,
            items,
            uploads,
            views,
        )

        if form == "backup":
            return files.backup()
        forms: dict[str, Callable[[str, exchange.Sent], exchange.Reply]] = {
            "begin": uploads.begin_form,
            "piece": uploads.piece_form,
            "upload": uploads.upload_form,
            "uploads": uploads.uploads_form,
            "item": items.item_form,
            "library": items.library_form,
            "bin": items.bin_form,
            "view": views.view_form,
            "save": views.save_form,
            "draft": drafts.draft_form,
            "compare": display.compare_form,
            "events": display.events_form,
        }
        return exchange.answer(forms.get(form) or abort(404), target)

    @app.server.get("/library/view.toml")
    def view_file() -> Response:
        from dashboard.server.routes.library import files

        return files.view_file()

    @app.server.get("/library/<any(item, template, example):kind>/<target>")
    def library_file(kind: str, target: str) -> Response:
        from dashboard.server.routes.library import files

        kinds: dict[str, Callable[[str], Response]] = {
            "item": files.item_file,
            "template": files.template_file,
            "example": files.example_file,
        }
        return kinds[kind](target)


def _recover() -> None:
    """Whatever state the library is in, the server starts, and says what it found."""
    library = store.current()
    try:
        library.recover()
    except InputError as error:
        _log.warning("%s", error)
        return
    if not library.read_only and any(library.disk.folder.glob("incoming/*")):
        from dashboard.library.intake.uploads import clear_up

        if unfinished := clear_up():
            _log.warning("%d upload(s) did not finish. The Data page says which.", unfinished)
