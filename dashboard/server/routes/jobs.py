"""Cancelling a job, and starting it again."""

from dash import Dash
from flask import abort, request

from dashboard.work import jobs


def register(app: Dash) -> None:
    @app.server.post("/jobs/<action>")
    def steer_job(action: str) -> tuple[str, int]:
        steer = {"cancel": jobs.cancel, "restart": jobs.restart}.get(action) or abort(404)
        steer(request.args["job"])
        return "", 204
