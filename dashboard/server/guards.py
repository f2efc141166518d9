"""Refusing foreign hosts and cross-site writes, and the headers on every reply."""

from collections.abc import Sequence
from urllib.parse import urlsplit

from flask import Flask, Response, abort, request

from dashboard.private_apis import DASH_SCRIPTS_PATH
from dashboard.server.deployment import Deployment, is_loopback

_STATIC = (DASH_SCRIPTS_PATH, "/assets/")


def guard(server: Flask, deployment: Deployment, script_hashes: Sequence[str]) -> None:
    # Plotly and Mantine write style attributes, and draw downloads through data and blob URLs.
    policy = (
        f"default-src 'self'; script-src 'self' {' '.join(script_hashes)}; "
        "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; font-src 'self' data:; "
        "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    )

    @server.before_request
    def refuse_strangers() -> None:
        if not _host_allowed(deployment):
            abort(403, "This server does not answer to that name. See SPREADSCOPE_HOSTS.")
        if request.method not in ("GET", "HEAD") and _cross_site(deployment):
            abort(403, "Changes are accepted from Spreadscope's own pages only.")

    @server.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(
            {
                "Content-Security-Policy": policy,
                "Cross-Origin-Opener-Policy": "same-origin" if request.is_secure else "unsafe-none",
                "Cross-Origin-Resource-Policy": "same-origin",
                "Referrer-Policy": "same-origin",
                "X-Content-Type-Options": "nosniff",
                "X-Frame-Options": "DENY",
            }
        )
        if not request.path.startswith(_STATIC):
            response.headers["Cache-Control"] = "no-store"
        return response


def _host_name(authority: str) -> str:
    try:
        return urlsplit(f"//{authority}").hostname or ""
    except ValueError:
        return ""


def _host_allowed(deployment: Deployment) -> bool:
    name = _host_name(request.host)
    if not deployment.reachable:
        # A foreign name is DNS rebinding; a forwarded request is a proxy that nobody declared.
        relayed = "X-Forwarded-For" in request.headers or "Forwarded" in request.headers
        return is_loopback(name) and not relayed
    if request.path == "/health":
        return True  # a load balancer asks by address
    return not deployment.hosts or name in deployment.hosts or is_loopback(name)


def _cross_site(deployment: Deployment) -> bool:
    if site := request.headers.get("Sec-Fetch-Site"):
        return site not in ("same-origin", "none")
    origin = request.headers.get("Origin")
    if origin is None:
        return False  # not a browser, so there is no visitor's authority to borrow
    authority = origin.partition("://")[2]
    return authority != request.host and _host_name(authority) not in deployment.hosts
