"""Sign-in, by a shared password or by a header from a single-sign-on proxy."""

import hmac
import logging
import secrets
from contextlib import suppress
from datetime import timedelta
from urllib.parse import quote

from filelock import FileLock
from flask import Flask, g, redirect, render_template, request, session
from flask.sessions import SecureCookieSessionInterface
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import Unauthorized

from dashboard.library import store
from dashboard.server.deployment import Deployment
from dashboard.server.proxy import FROM_PROXY
from dashboard.server.throttle import Throttle

_log = logging.getLogger("spreadscope")


class _Cookies(SecureCookieSessionInterface):
    def get_cookie_secure(self, app: Flask) -> bool:
        return request.is_secure


def require_sign_in(server: Flask, deployment: Deployment) -> None:
    """Guard every route but the health check and the form itself."""
    if deployment.password:
        _add_form(server, deployment)

    @server.before_request
    def identify() -> ResponseReturnValue | None:
        if request.endpoint in ("health", "sign_in"):
            return None
        user = ""
        if deployment.user_header and request.environ[FROM_PROXY]:
            user = _header_text(request.headers.get(deployment.user_header, "")).strip()
        if user := user or session.get("user", ""):
            g.actor = store.actor.set(user[:200])
            return None
        if deployment.password and "text/html" in request.headers.get("Accept", ""):
            here = quote(request.full_path.removesuffix("?").lstrip("/"), safe="")
            return redirect(f"{deployment.prefix}/sign-in?next={here}", 303)
        raise Unauthorized("Sign in first.")

    @server.teardown_request
    def forget(_: BaseException | None) -> None:
        if "actor" in g:
            store.actor.reset(g.pop("actor"))


def _header_text(value: str) -> str:
    """WSGI reads every header as Latin-1, but proxies send a name such as Zoë in UTF-8."""
    with suppress(UnicodeError):
        return value.encode("latin-1").decode()
    return value


def _add_form(server: Flask, deployment: Deployment) -> None:
    throttle = Throttle(store.current().cache_folder / "sign-in" / "failures.json")
    password = deployment.password.encode()
    # With the password in the key, changing it signs everyone out.
    server.secret_key = hmac.digest(_secret(), password, "sha256")
    server.session_interface = _Cookies()
    server.config.update(
        SESSION_COOKIE_NAME="spreadscope",
        SESSION_COOKIE_PATH=f"{deployment.prefix}/",
        SESSION_COOKIE_SAMESITE="Lax",
        PERMANENT_SESSION_LIFETIME=timedelta(hours=12),
    )

    @server.route("/sign-in", methods=["GET", "POST"])
    def sign_in() -> ResponseReturnValue:
        if request.method != "POST":
            return render_template("sign-in.html")
        name = " ".join(request.form.get("name", "").split())[:80]
        address = request.remote_addr or "unknown"
        correct = hmac.compare_digest(request.form.get("password", "").encode(), password)
        if wait := throttle.attempt(address, correct):
            fault = f"Too many wrong passwords. Try again in {wait} s."
            page = render_template("sign-in.html", fault=fault, name=name)
            return page, 429, {"Retry-After": str(wait)}
        if not correct:
            _log.warning("Wrong password from %s", address)
            return render_template("sign-in.html", fault="That password is wrong.", name=name), 401
        session["user"] = f"{name or 'Unnamed'} at {address}"
        # Quoting keeps the target on this server, whatever `next` holds.
        target = quote(request.args.get("next", ""), safe="?=&%+,")
        return redirect(f"{deployment.prefix}/{target}", 303)

    @server.post("/sign-out")
    def sign_out() -> ResponseReturnValue:
        session.clear()
        return redirect(f"{deployment.prefix}/sign-in", 303)


def _secret() -> bytes:
    """The random key that all workers sign cookies with, made by whichever starts first."""
    fresh = secrets.token_bytes(32)
    try:
        file = store.current().cache("sign-in") / "key"
        with FileLock(file.with_suffix(".lock")):
            if not file.exists() or file.stat().st_size < len(fresh):
                file.touch(mode=0o600)
                file.write_bytes(fresh)
            return file.read_bytes()
    except OSError as error:
        # The Procfile loads the application before it forks, so its workers share this one too.
        _log.warning("Sign-ins will end with this run: their key is not kept. %s.", error.strerror)
        return fresh
