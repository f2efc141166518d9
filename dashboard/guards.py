"""Refusing foreign hosts and cross-site writes, and the headers on every reply."""

import ipaddress
from collections.abc import Sequence
from urllib.parse import urlsplit

from flask import Flask, Response, abort, request

_STATIC = ("/_dash-component-suites/", "/assets/")


def guard(server: Flask, local: bool, script_hashes: Sequence[str]) -> None:
    # Plotly and Mantine write style attributes, and images are drawn through data and blob URLs.
    policy = (
        f"default-src 'self'; script-src 'self' {' '.join(script_hashes)}; "
        "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; font-src 'self' data:; "
        "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    )

    @server.before_request
    def refuse_strangers() -> None:
        # A foreign name on a loopback server is another site trying to read it by DNS rebinding.
        if local and not is_loopback(urlsplit(f"//{request.host}").hostname or ""):
            abort(403, "This server answers only to localhost.")
        if request.method == "POST" and request.headers.get("Sec-Fetch-Site") == "cross-site":
            abort(403, "Requests are accepted from Spreadscope's own pages only.")

    @server.after_request
    def add_headers(response: Response) -> Response:
        response.headers["Content-Security-Policy"] = policy
        response.headers["Referrer-Policy"] = "same-origin"
        response.headers["X-Content-Type-Options"] = "nosniff"
        if not request.path.startswith(_STATIC):
            response.headers["Cache-Control"] = "no-store"
        return response


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"
