"""FRED, of the Federal Reserve Bank of St. Louis: its API given a key, or else its CSV link."""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress

from dashboard.compute.errors import InputError
from dashboard.library.fetch.service import MAX_PAGES, Json, Service, read_reply
from dashboard.library.fetch.session import (
    RefusedError,
    RequestPolicy,
    Session,
    UnreachableError,
    address,
)
from dashboard.library.series import Series

KEY = "FRED_API_KEY"
KEYLESS_PATIENCE_SECONDS = 8.0
_GET_A_KEY = (
    "FRED's link without a key often stalls or refuses programs. Ask for a free key at "
    f"https://fredaccount.stlouisfed.org/apikeys, set {KEY} to it and start Spreadscope again."
)


def _url(code: str) -> str:
    """For one code: several of mixed frequencies would come as a zip file."""
    return address("https://fred.stlouisfed.org/graph/fredgraph.csv", {"id": code})


def _without_key(session: Session, code: str) -> bytes:
    try:
        return session.get(_url(code), KEYLESS_PATIENCE_SECONDS)
    except RefusedError as error:
        raise InputError(f"{error} Check the code {code}.", "codes") from None
    except UnreachableError as error:
        raise UnreachableError(f"{error} {_GET_A_KEY}") from None


def _with_key(session: Session, code: str, key: str) -> bytes:
    """The API's pages, in the layout of the CSV link."""
    lines: list[str] = []
    for _ in range(MAX_PAGES):
        query = {"series_id": code, "api_key": key, "file_type": "json", "offset": str(len(lines))}
        try:
            body = session.get(
                address("https://api.stlouisfed.org/fred/series/observations", query)
            )
        except RefusedError as error:
            reason = ""
            with suppress(UnreachableError):
                reason = Json.of(error.body, session.title).at("error_message", kind=str)
            reason = " ".join(reason.replace(key, "…").split())[:200]
            raise InputError(f"{error} Check {code} and {KEY}. {reason}".strip(), "codes") from None
        reply = Json.of(body, session.title)
        rows = reply.records("observations")
        lines += [f"{row.get('date')},{row.get('value')}" for row in rows]
        if len(lines) >= reply.at("count", kind=int) and len(set(lines)) == len(lines):
            return "\n".join([f"observation_date,{code}", *lines]).encode()
        if not rows or len(set(lines)) < len(lines):
            break
    raise UnreachableError(f"{session.title} sent only part of {code}.")


def _series(session: Session, codes: Sequence[str]) -> Iterator[list[Series]]:
    key = os.environ.get(KEY, "").strip()
    for code in codes:
        body = _with_key(session, code, key) if key else _without_key(session, code)
        yield from read_reply(body, session.title, [code])


SERVICE = Service(
    RequestPolicy("FRED", seconds_apart=0.5),
    example="GS2",
    pattern="[A-Z0-9_]{1,40}",
    spell=str.upper,
    series=_series,
    by_hand=lambda codes: list(map(_url, codes)),
)
