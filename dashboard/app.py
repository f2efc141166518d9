"""Builds the Dash application and its WSGI server."""

from dash import Dash, set_props
from flask import Flask, Response
from werkzeug.exceptions import HTTPException

from dashboard import __version__
from dashboard.callbacks import address, clicks, downloads, screen
from dashboard.callbacks.faults import message_for
from dashboard.compute.errors import InputError
from dashboard.guards import guard
from dashboard.pages.shell import shell
from dashboard.resources import ASSETS

_MOST_REQUEST_BYTES = 2**20


def create_app(local: bool = True) -> Dash:
    """The dashboard. A `local` one answers only to loopback names."""
    server = Flask("dashboard", static_folder=None)
    server.config["MAX_CONTENT_LENGTH"] = _MOST_REQUEST_BYTES
    app = Dash(
        "dashboard",
        server=server,
        title="Spreadscope",
        update_title=None,
        assets_folder=str(ASSETS),
        suppress_callback_exceptions=True,
        on_error=_toast,
        enable_mcp=False,
        shared_storage=None,
        add_log_handler=False,
    )
    icon = f'<link rel="icon" href="{app.get_asset_url("icon.svg")}">'
    app.index_string = app.index_string.replace("<html>", '<html lang="en-GB">').replace(
        "{%favicon%}", f"{icon}<!--{{%favicon%}}-->"
    )
    app.layout = shell()
    for module in (address, screen, clicks, downloads):
        module.register(app)

    server.add_url_rule("/health", "health", lambda: {"status": "ok", "version": __version__})
    server.register_error_handler(Exception, _plain_error)
    guard(server, local, app.csp_hashes())
    return app


def create_server() -> Flask:
    """The WSGI application that the Procfile starts. It serves the bundled views."""
    return create_app(local=False).server


def _toast(error: Exception) -> None:
    set_props("toast-message", {"data": {"text": message_for(error)}})


def _plain_error(error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return Response(error.description, error.code, mimetype="text/plain")
    status = 400 if isinstance(error, InputError) else 500
    return Response(message_for(error), status, mimetype="text/plain")
