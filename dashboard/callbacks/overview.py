"""The overview's tiles, each fetched apart so that none waits for the slowest."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
from dash import Dash, html
from flask import Response, request

from dashboard.callbacks.faults import message_for
from dashboard.compute.errors import InputError
from dashboard.export.editions.archive import editions, load_edition, stored_editions
from dashboard.pages.buttons import action_button
from dashboard.pages.main_settings import main_settings
from dashboard.pages.overview import filled, tile
from dashboard.pages.serial import to_json
from dashboard.reports.overview import UNSTATED, Tile, brief, tiles_at
from dashboard.reports.registry import page_named
from dashboard.reports.thresholds import Thresholds, keep, thresholds
from dashboard.work import jobs

_FIRST, _CHANGES = "first", "changes"


def register(app: Dash) -> None:
    @app.server.get("/overview/tile/<name>")
    def one_tile(name: str) -> Response:
        """The reply for the first tile lists the rest, so that no request need come before it."""
        economy, tiles = tiles_at(request.args)
        keys = [x.key for x in tiles]
        key = keys[0] if name == _FIRST else name
        if key == _CHANGES:
            reply = _reply(lambda: _since(economy), lambda *parts: list(parts))
        else:
            shown = tiles[keys.index(key)] if key in keys else Tile(key, key, "")
            frame = partial(tile, page_named(shown.page), view=shown.view)
            reply = _reply(lambda: _filled(shown), frame)
            if reply["pending"] and page_named(shown.page).needs.memory_hungry:
                reply["waiting"] = [x.key for x in tiles if x.page == shown.page and x != shown]
        if name == _FIRST:
            reply["rest"] = [_CHANGES] * bool(stored_editions()) + keys[1:]
        return Response(to_json(reply | {"key": key}), mimetype="application/json")

    @app.server.post("/overview/thresholds")
    def keep_thresholds() -> str:
        keep(Thresholds.checked(request.args.to_dict()))
        return "These are now the thresholds for everyone who uses this library."


def _reply(content: Callable[[], list[Any]], frame: Callable[..., list[Any]]) -> dict[str, Any]:
    """`frame` surrounds what stands in place of the content."""
    try:
        with jobs.background():
            return {"content": content(), "pending": False}
    except jobs.Pending as job:
        waiting = html.P(f"{job.message}: {job.fraction:.0%}", className="tile-wait")
        return {"content": frame(waiting), "pending": True}
    except jobs.Stopped as job:
        again = action_button("Start again", "restartJob", job.job, "remedy")
        parts = frame(html.P(job.message, className="tile-wait"), again)
    except Exception as error:
        parts = frame(html.P(message_for(error), className="tile-fault"))
    return {"content": parts, "pending": False}


def _filled(shown: Tile) -> list[Any]:
    try:
        limits = thresholds(request.args)
    except InputError:
        limits = Thresholds()  # the page shows these, with the reason
    return filled(brief(shown.page, limits, pd.Timestamp.now(), shown.view))


def _since(economy: str) -> list[Any]:
    """What has changed in this economy's charts since the last edition that had any."""
    # Here, so that the first chart does not wait for them.
    from dashboard.export.editions.changes import changes_since
    from dashboard.pages.edition import in_brief

    home = "" if economy == UNSTATED else economy
    if (name := next((x.name for x in editions() if home in x.economies), None)) is None:
        return []
    edition = load_edition(name)
    return in_brief(edition, changes_since(edition, main_settings, lambda x: x.economy == home))
