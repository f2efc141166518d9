"""Builds the Dash application and its WSGI server."""

import logging
import mimetypes
from contextlib import suppress

from dash import Dash, set_props
from dash.exceptions import DependencyException
from flask import Flask, Response, request
from werkzeug.exceptions import HTTPException, NotFound

from dashboard.callbacks import address, briefing, clicks, data, overview, screen
from dashboard.callbacks.faults import EXPECTED, message_for
from dashboard.compute.errors import InputError
from dashboard.library import store
from dashboard.library.fetch.trace import report_interrupted
from dashboard.pages.shell import shell
from dashboard.resources import ASSETS
from dashboard.server.deployment import Deployment
from dashboard.server.guards import guard
from dashboard.server.proxy import behind_proxy
from dashboard.server.routes import downloads, editions, fetching, library, table_file
from dashboard.server.routes import jobs as job_routes
from dashboard.server.sign_in import require_sign_in
from dashboard.version import __version__
from dashboard.work import jobs

DEMO_ONLY = (
    "Demo only. Other machines can reach this server and it has no sign-in, "
    "so it shows the bundled data and keeps nothing."
)
MAX_REQUEST_BYTES = 32 * 2**20  # a larger file is uploaded in pieces
_MEDIA_TYPES = {
    ".css": "text/css",
    ".js": "text/javascript",
    ".json": "application/json",
    ".svg": "image/svg+xml",
}

_log = logging.getLogger("spreadscope")


def create_app(deployment: Deployment | None = None) -> Dash:
    """The dashboard. By default it is set up for one person on their own machine."""
    deployment = deployment or Deployment()
    if deployment.demo_only:
        store.seal()
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    _report_interruptions()
    # On Windows Python takes these from the registry, where other programs often leave
    # text/plain. The browser would then refuse every script.
    for suffix, kind in _MEDIA_TYPES.items():
        mimetypes.add_type(kind, suffix)
    server = Flask("dashboard.server", static_folder=None)
    server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    app = Dash(
        "dashboard",
        server=server,
        title="Spreadscope",
        update_title=None,
        assets_folder=str(ASSETS),
        routes_pathname_prefix="/",
        requests_pathname_prefix=f"{deployment.prefix}/",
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
    app.layout = shell(DEMO_ONLY if deployment.demo_only else "", bool(deployment.password))
    for callbacks in (address, screen, clicks, overview, briefing, data):
        callbacks.register(app)
    for routes in (downloads, editions, fetching, job_routes, library, table_file):
        routes.register(app)

    server.add_url_rule("/health", "health", lambda: {"status": "ok", "version": __version__})
    server.register_error_handler(Exception, _plain_error)
    server.after_request(_read_the_rest)
    guard(server, deployment, app.csp_hashes())
    if deployment.has_sign_in:
        require_sign_in(server, deployment)
    server.wsgi_app = behind_proxy(server.wsgi_app, deployment)  # type: ignore[method-assign,assignment]
    return app


def create_server() -> Flask:
    """The WSGI application for a team's server, which is taken to be reachable by others."""
    try:
        deployment = Deployment.from_environment(listens_beyond_loopback=True)
    except InputError as error:
        raise SystemExit(f"Error: {error}") from None
    if deployment.demo_only:
        _log.warning("%s Set SPREADSCOPE_PASSWORD to use your own.", DEMO_ONLY)
    return create_app(deployment).server


def _report_interruptions() -> None:
    """Log the work that the last run left unfinished. Its page tells the user."""
    report_interrupted(store.current())
    for message in sorted(set(jobs.interrupted())):
        _log.warning("%s was interrupted, because the program stopped.", message)


def _read_the_rest(response: Response) -> Response:
    """gunicorn drops a connection with much left unread, as by an upload that filled the disk."""
    if request.method == "POST" and response.status_code == 200:
        with suppress(HTTPException, OSError):
            while request.stream.read(2**20):
                pass
    return response


def _toast(error: Exception) -> None:
    set_props("toast-message", {"data": {"text": message_for(error)}})


def _plain_error(error: Exception) -> Response:
    if isinstance(error, DependencyException):  # a script that Dash does not have
        error = NotFound()
    if isinstance(error, HTTPException):
        return Response(error.description, error.code, mimetype="text/plain")
    status = 400 if isinstance(error, EXPECTED) else 500
    return Response(message_for(error), status, mimetype="text/plain")
