"""US banks' quarterly returns, from the financials of the FDIC's BankFind Suite.

A code is a bank's certificate number, or OVER50BN and the like for every bank while it had such
assets. The result is one table of returns, in thousands of dollars.
"""

import os
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from dashboard.compute.errors import InputError
from dashboard.library.fetch.service import MAX_PAGES, FetchedTable, Json, Service
from dashboard.library.fetch.session import (
    RefusedError,
    RequestPolicy,
    Session,
    UnreachableError,
    address,
)
from dashboard.library.returns import propose_columns

KEY = "FDIC_API_KEY"
PAGE_ROWS = 10_000
"""The most that the service gives at once."""
_BASE = "https://api.fdic.gov/banks/financials"
_FIELDS = (
    *("CERT", "NAME", "REPDTE", "ASSET", "LNLSGR", "NTLNLS"),
    *("INTINC", "EINTEXP", "NONII", "NONIX", "RBCT1C", "RWAJ"),
)
_SINCE = "20010101"
_GET_A_KEY = f"If it wants a key, ask for a free one at https://api.data.gov/signup/ and set {KEY}."


def _query(code: str) -> dict[str, str | int]:
    billions = code.removeprefix("OVER").removesuffix("BN")
    banks = f"CERT:{code}" if code.isdigit() else f"ASSET:[{int(billions) * 10**6} TO *]"
    return {
        "filters": f"{banks} AND REPDTE:[{_SINCE} TO *]",
        "fields": ",".join(_FIELDS),
        "sort_by": "REPDTE",
        "sort_order": "ASC",
        "limit": PAGE_ROWS,
    }


def _records(session: Session, code: str) -> list[dict[str, Any]]:
    key = os.environ.get(KEY, "").strip()
    rows: list[dict[str, Any]] = []
    for _ in range(MAX_PAGES):
        query = _query(code) | ({"api_key": key} if key else {})
        query.update(offset=len(rows), format="json")
        try:
            body = session.get(address(_BASE, query))
        except RefusedError as error:
            raise InputError(f"{error} Check {code}. {_GET_A_KEY}", "codes") from None
        except UnreachableError as error:
            raise UnreachableError(f"{error} {_GET_A_KEY * (not key)}".strip()) from None
        reply = Json.of(body, session.title)
        # The service wraps each record in a second `data`, which its schema does not show.
        page = [x["data"] if isinstance(x.get("data"), dict) else x for x in reply.records("data")]
        rows += page
        repeats = len({(str(x.get("CERT")), str(x.get("REPDTE"))) for x in rows}) < len(rows)
        if len(rows) >= reply.at("meta", "total", kind=int) and not repeats:
            return rows
        if repeats or not page:
            break
    raise UnreachableError(f"{session.title} sent only part of {code}.")


def _name(codes: Sequence[str]) -> str:
    return f"FDIC {' '.join(codes[:8])}" + f" and {len(codes) - 8} more" * (len(codes) > 8)


def _table(session: Session, codes: Sequence[str]) -> Iterator[list[FetchedTable]]:
    rows = []
    for code in codes:
        if not (own := _records(session, code)):
            raise InputError(f"{session.title} has no returns for {code}. Check the code.", "codes")
        rows += own
    frame = pd.DataFrame(rows, columns=list(_FIELDS), dtype=object)
    for field in ("CERT", "REPDTE", "LNLSGR"):
        if frame[field].isna().all():
            raise UnreachableError(f"{session.title} sent a reply without '{field}'.")
    frame = frame.drop_duplicates(["CERT", "REPDTE"])
    yield [FetchedTable(_name(codes), "returns", frame, propose_columns(_FIELDS))]


def _by_hand(codes: Sequence[str]) -> list[str]:
    lines = [address(_BASE, _query(x) | {"format": "csv", "download": "true"}) for x in codes]
    return [f"{lines[0]} (name it '{_name(codes)}' as you add it)"] if len(lines) == 1 else lines


SERVICE = Service(
    RequestPolicy("FDIC", seconds_apart=0.5),
    example="OVER50BN",
    pattern="[1-9][0-9]{0,5}|OVER[1-9][0-9]{0,3}BN",
    spell=str.upper,
    series=_table,
    by_hand=_by_hand,
    table_name=_name,
)
