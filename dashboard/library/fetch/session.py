"""Requests to one service: paced, retried, bounded in time and size, and explained in words."""

import logging
import math
import os
import ssl
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from threading import Lock
from typing import TYPE_CHECKING
from urllib.parse import urlencode

from dashboard.compute.errors import InputError
from dashboard.version import __version__

if TYPE_CHECKING:
    import httpx

SWITCH = "SPREADSCOPE_FETCH"
ATTEMPTS = 4
FIRST_PAUSE_SECONDS = 1.0
LONGEST_PAUSE_SECONDS = 60.0
CONNECT_SECONDS, SILENCE_SECONDS, REPLY_SECONDS = 10.0, 30.0, 120.0
MAX_BYTES = 50 * 2**20
_MAX_REDIRECTS = 3
_PASSING = frozenset({408, 429, 500, 502, 503, 504})
_PROXY_HELP = "Behind a proxy, set HTTPS_PROXY to its address, with your sign-in if it needs one."

_turns: dict[str, float] = {}
"""For each service, when this process may next call it."""
_turns_lock = Lock()


class UnreachableError(InputError):
    """The service did not give its data, though the code may be right: a file is the way out."""


class RefusedError(InputError):
    """The service says that the request is wrong."""

    def __init__(self, message: str, status: int, body: bytes = b"") -> None:
        super().__init__(message, "codes")
        self.status, self.body = status, body


class _PassingError(Exception):
    """A fault that another try may not meet."""

    def __init__(self, message: str, pause: float | None = None, attempts: int = ATTEMPTS) -> None:
        super().__init__(message)
        self.pause, self.attempts = pause, attempts


@dataclass(frozen=True)
class RequestPolicy:
    """How a service wants to be called."""

    title: str
    seconds_apart: float
    stop_on: frozenset[int] = frozenset({401, 403, 405, 423})
    """Statuses that mean a block, which trying again would prolong."""
    limit_pause: float = 20.0
    """How long to wait after a 429 that does not say."""


def address(base: str, query: Mapping[str, str | int]) -> str:
    return f"{base}?{urlencode(query, safe='/,')}"


class Session:
    """`pulse` is called often, and may raise to cancel."""

    def __init__(
        self, client: "httpx.Client", policy: RequestPolicy, pulse: Callable[[], None]
    ) -> None:
        self._client, self._policy, self._pulse = client, policy, pulse
        self.title = policy.title

    def get(self, url: str, patience: float | None = None) -> bytes:
        """The body of a reply, if it is data. No message quotes `url`: it may hold a key.

        `patience` is for a link that stalls the programs that it does not know. So many seconds
        of silence end the request, and it is not tried again.
        """
        if mirror := os.environ.get(SWITCH, "").strip():
            url = f"{mirror.rstrip('/')}/{url.removeprefix('https://')}"
        attempt = 0
        while True:
            attempt += 1
            self._wait_turn()
            try:
                return self._once(url, patience)
            except _PassingError as fault:
                if fault.pause is not None:
                    self._hold_off(fault.pause)
                if attempt >= fault.attempts:
                    raise UnreachableError(f"{fault} It was tried {attempt} times.") from None
                if fault.pause is None:
                    self._hold_off(FIRST_PAUSE_SECONDS * 2 ** (attempt - 1))

    def _once(self, url: str, patience: float | None) -> bytes:
        import httpx

        silence = min(SILENCE_SECONDS, patience or SILENCE_SECONDS)
        try:
            timeout = httpx.Timeout(silence, connect=CONNECT_SECONDS)
            request = self._client.build_request("GET", url, timeout=timeout)
            for _ in range(_MAX_REDIRECTS + 1):
                response = self._client.send(request, stream=True)
                try:
                    body = self._body(response)
                finally:
                    response.close()
                onward = response.next_request
                if onward is None:
                    return self._checked(response, body)
                if "error" in onward.url.path.lower():
                    raise RefusedError(f"{self.title} answered with its error page.", 302)
                here, there = request.url, onward.url
                if (there.scheme, there.netloc) != (here.scheme, here.netloc):
                    raise UnreachableError(
                        f"The request to {self.title} was sent on to {there.host}, and was "
                        "not followed. Does your network want you to sign in?"
                    )
                request = onward
            raise UnreachableError(f"{self.title} keeps redirecting the request.")
        except httpx.ProxyError:
            message = f"The proxy would not connect to {self.title}. {_PROXY_HELP}"
            raise UnreachableError(message) from None
        except (httpx.ConnectError, httpx.ConnectTimeout) as error:
            if _is_untrusted(error):
                raise UnreachableError(
                    f"The certificate of {self.title} is not trusted. If your network inspects "
                    "secure traffic, set SSL_CERT_FILE to its root certificate, a PEM file."
                ) from None
            message = f"{self.title} cannot be reached. Is this machine offline? {_PROXY_HELP}"
            raise _PassingError(message, attempts=2) from None
        except httpx.TimeoutException:
            message = f"{self.title} did not answer in time."
            if patience:
                raise UnreachableError(message) from None
            raise _PassingError(message, attempts=2) from None
        except (httpx.UnsupportedProtocol, httpx.InvalidURL):
            raise InputError(f"{SWITCH} should be 'off' or the address of a mirror.") from None
        except httpx.RequestError:
            raise _PassingError(f"The reply from {self.title} broke off.") from None

    def _body(self, response: "httpx.Response") -> bytes:
        body, deadline = bytearray(), time.monotonic() + REPLY_SECONDS
        for chunk in response.iter_bytes():
            self._pulse()
            body += chunk
            if len(body) > MAX_BYTES:
                limit = MAX_BYTES // 2**20
                raise InputError(f"The reply from {self.title} is over the limit of {limit} MB.")
            if time.monotonic() > deadline:
                raise _PassingError(f"{self.title} is sending too slowly.", attempts=2)
        return bytes(body)

    def _checked(self, response: "httpx.Response", body: bytes) -> bytes:
        status, asked = response.status_code, _retry_after(response.headers.get("Retry-After"))
        if status == 407:
            raise UnreachableError(f"The proxy wants a sign-in. {_PROXY_HELP}")
        if status in self._policy.stop_on:
            self._hold_off(asked or 0)
            raise UnreachableError(
                f"{self.title} refused the request (HTTP {status}). It may be blocking programs "
                "or this address for now, so it was not asked again."
            )
        if status == 429:
            pause = self._policy.limit_pause if asked is None else asked
            raise _PassingError(f"{self.title} is limiting requests (HTTP 429).", pause)
        if status in _PASSING:
            raise _PassingError(f"{self.title} is having trouble (HTTP {status}).", asked)
        if not response.is_success:
            raise RefusedError(f"{self.title} rejected the request (HTTP {status}).", status, body)
        if body.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"<"):
            raise UnreachableError(
                f"{self.title} sent a web page instead of data. Either a code is wrong, the "
                "service is down, or your network has blocked it."
            )
        return body

    def _hold_off(self, seconds: float) -> None:
        with _turns_lock:
            _turns[self.title] = max(_turns.get(self.title, 0), time.monotonic() + seconds)

    def _wait_turn(self) -> None:
        with _turns_lock:
            turn = max(_turns.get(self.title, 0), time.monotonic())
            if (wait := turn - time.monotonic()) > LONGEST_PAUSE_SECONDS:
                raise UnreachableError(
                    f"{self.title} has asked not to be called for {math.ceil(wait / 60)} minutes."
                )
            _turns[self.title] = turn + self._policy.seconds_apart
        self._pulse()
        while (wait := turn - time.monotonic()) > 0:
            time.sleep(min(wait, 0.1))
            self._pulse()


@contextmanager
def connected(policy: RequestPolicy, pulse: Callable[[], None]) -> Iterator[Session]:
    """A session through the system's proxy, trusting the system's certificates."""
    if os.environ.get(SWITCH, "").strip().lower() == "off":
        raise UnreachableError(f"Fetching is switched off here ({SWITCH}=off).")
    import httpx

    logging.getLogger("httpx").setLevel(logging.WARNING)  # It would log each URL, with its key.
    contact = os.environ.get("SPREADSCOPE_CONTACT", "").strip()
    agent = f"Spreadscope/{__version__}" + (f" ({contact})" if contact else "")
    trust = _trust()
    try:
        client = httpx.Client(
            verify=trust,
            headers={"User-Agent": agent.encode("ascii", "ignore").decode()},
        )
    except (ValueError, ImportError, httpx.InvalidURL):
        raise UnreachableError(
            "The proxy setting cannot be used. Write HTTPS_PROXY as http://host:port."
        ) from None
    with client:
        yield Session(client, policy, pulse)


def _trust() -> ssl.SSLContext:
    import truststore

    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    for variable in ("SSL_CERT_FILE", "REQUESTS_CA_BUNDLE"):
        if file := os.environ.get(variable):
            try:
                context.load_verify_locations(file)
            except OSError:
                message = f"{variable} does not name a PEM file of certificates."
                raise UnreachableError(message) from None
    return context


def _is_untrusted(error: BaseException | None) -> bool:
    while error is not None and not isinstance(error, ssl.SSLCertVerificationError):
        error = error.__cause__ or error.__context__
    return error is not None


def _retry_after(text: str | None) -> float | None:
    """The header holds seconds or a date. No wait is taken to be longer than a day."""
    with suppress(TypeError, ValueError):
        if text and text.strip().isdecimal():
            return min(int(text), 86_400)
        until = parsedate_to_datetime(text or "")
        return min(max(0, (until - datetime.now(UTC)).total_seconds()), 86_400)
    return None
