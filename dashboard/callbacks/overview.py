"""The overview's tiles, each fetched apart so that none waits for the slowest."""

import pandas as pd
from dash import Dash, html
from flask import Response, request

from dashboard.callbacks.faults import message_for
from dashboard.compute.errors import InputError
from dashboard.pages.buttons import action_button
from dashboard.pages.overview import filled, tile
from dashboard.pages.serial import to_json
from dashboard.reports.overview import brief
from dashboard.reports.registry import page_named
from dashboard.reports.thresholds import Thresholds, keep, thresholds
from dashboard.work import jobs


def register(app: Dash) -> None:
    @app.server.get("/overview/tile/<name>")
    def one_tile(name: str) -> Response:
        page, pending = page_named(name), False
        try:
            limits = thresholds(request.args)
        except InputError:
            limits = Thresholds()  # the page shows these, with the reason
        try:
            with jobs.background():
                content = filled(brief(name, limits, pd.Timestamp.now()))
        except jobs.Pending as job:
            waiting = html.P(f"{job.message}: {job.fraction:.0%}", className="tile-wait")
            content, pending = tile(page, waiting), True
        except jobs.Stopped as job:
            again = action_button("Start again", "restartJob", job.job, "remedy")
            content = tile(page, html.P(job.message, className="tile-wait"), again)
        except Exception as error:
            content = tile(page, html.P(message_for(error), className="tile-fault"))
        reply = {"content": content, "pending": pending}
        return Response(to_json(reply), mimetype="application/json")

    @app.server.post("/overview/thresholds")
    def keep_thresholds() -> str:
        keep(Thresholds.checked(request.args.to_dict()))
        return "These are now the thresholds for everyone who uses this library."
