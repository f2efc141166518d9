"""Running under a URL prefix, and believing forwarded headers from the configured proxy only."""

from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.middleware.proxy_fix import ProxyFix
from werkzeug.utils import redirect

from dashboard.server.deployment import Deployment

FROM_PROXY = "spreadscope.from_proxy"


def behind_proxy(application: WSGIApplication, deployment: Deployment) -> WSGIApplication:
    """The prefix is taken off if it is there, so the proxy may strip it or pass it on."""
    forwarded = ProxyFix(application, x_for=1, x_proto=1, x_host=1)
    prefix = deployment.prefix

    def dispatch(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if prefix:
            path = environ.get("PATH_INFO", "")
            if path == prefix:
                target = f"{prefix}/?{environ.get('QUERY_STRING', '')}".removesuffix("?")
                return redirect(target, 308)(environ, start_response)
            if path.startswith(f"{prefix}/"):
                environ["PATH_INFO"] = path.removeprefix(prefix)
            environ["SCRIPT_NAME"] = prefix
        environ[FROM_PROXY] = deployment.is_proxy(environ.get("REMOTE_ADDR", ""))
        return (forwarded if environ[FROM_PROXY] else application)(environ, start_response)

    return dispatch
