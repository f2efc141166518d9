"""The interest-rate tables of the HKMA's open API. A code is TABLE/FIELD."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from dashboard.compute.errors import InputError, suggestion
from dashboard.library.fetch.service import MAX_PAGES, Json, Service, read_reply
from dashboard.library.fetch.session import (
    RefusedError,
    RequestPolicy,
    Session,
    UnreachableError,
    address,
)
from dashboard.library.series import Series

_BASE = "https://api.hkma.gov.hk/public/market-data-and-statistics/monthly-statistical-bulletin"
_DATE_FIELDS = {
    "hkd-ir-effdates": "effect_date",
    "hkd-ir-periodaverage": "end_of_month",
    "hk-interbank-ir-periodaverage": "end_of_month",
    "hk-interbank-ir-endperiod": "end_of_month",
    "hk-interbank-ir-daily": "end_of_day",
    "composite-ir": "end_of_month",
    "composite-ir-old": "end_of_month",
}
_SEGMENTS = {"composite-ir": "new", "composite-ir-old": "old"}
"""The composite rate has been compiled on a new basis since June 2019."""


def _by_table(codes: Sequence[str]) -> dict[str, list[str]]:
    """The service blocks frequent callers, so a table is fetched once for all its fields."""
    tables: dict[str, list[str]] = {}
    for code in codes:
        table, field = code.split("/")
        if table not in _DATE_FIELDS:
            near = suggestion(table, _DATE_FIELDS)
            raise InputError(f"'{table}' is not one of the HKMA's tables.{near}", "codes")
        tables.setdefault(table, []).append(field)
    return tables


def _url(table: str, offset: int = 0) -> str:
    segment = "hibor.fixing" if "interbank" in table else _SEGMENTS.get(table)
    query: dict[str, str | int] = {"segment": segment} if segment else {}
    query |= {"pagesize": 1000, "offset": offset}
    return address(f"{_BASE}/er-ir/{table.removesuffix('-old')}", query)


def _records(session: Session, table: str) -> list[dict[str, Any]]:
    """A page may hold fewer rows than were asked for, so only an empty one is the last."""
    records: list[dict[str, Any]] = []
    for _ in range(MAX_PAGES):
        try:
            reply = Json.of(session.get(_url(table, len(records))), session.title)
        except RefusedError as error:
            raise UnreachableError(str(error)) from None
        if not reply.at("header", "success", kind=bool):
            reason = str(reply.at("header", kind=dict).get("err_msg"))[:200]
            raise UnreachableError(f"{session.title} reports a failure: {reason}.")
        page = reply.records("result", "records")
        if not page:
            return records
        records += page
        if len({str(row.get(_DATE_FIELDS[table])) for row in records}) < len(records):
            raise UnreachableError(f"{session.title} repeated a date, so rows may be missing.")
    raise UnreachableError(f"{session.title} sent page after page without an end.")


def _series(session: Session, codes: Sequence[str]) -> Iterator[list[Series]]:
    for table, fields in _by_table(codes).items():
        records, date = _records(session, table), _DATE_FIELDS[table]
        known = {field for row in records for field in row} - {date}
        for field in fields:
            if records and field not in known:
                near = suggestion(field, sorted(known))
                raise InputError(f"The table {table} has no field '{field}'.{near}", "codes")
        wanted = [{key: row.get(key) for key in (date, *fields)} for row in records]
        for forms in read_reply(json.dumps(wanted, indent=0).encode(), session.title, fields):
            yield [replace(x, name=f"{table}/{x.name}") for x in forms]


def _by_hand(codes: Sequence[str]) -> list[str]:
    return [
        f"{_url(table)}&fields={_DATE_FIELDS[table]},{','.join(fields)} (once it is added, rename "
        + ", ".join(f"{field} to {table}/{field}" for field in fields)
        + ")"
        for table, fields in _by_table(codes).items()
    ]


SERVICE = Service(
    RequestPolicy("HKMA", seconds_apart=1, stop_on=frozenset({401, 403, 405, 429})),
    example="hk-interbank-ir-periodaverage/ir_3m",
    pattern="[a-z-]+/[a-z0-9_]+",
    spell=str.lower,
    series=_series,
    by_hand=_by_hand,
)
