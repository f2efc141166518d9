"""A file of banks' returns on its way in, or in a draft, with any stored files joined to it."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from dashboard.compute.errors import InputError
from dashboard.library.read import Sheet
from dashboard.library.returns import ReturnColumns, Returns, propose_columns, read_returns
from dashboard.library.returns.headings import holds_returns, row_keys
from dashboard.library.returns.reading import Files, NoLoansError
from dashboard.library.sources import LIBRARY, Source, stored_table

_SAMPLE_ROWS = 50_000


def is_returns(sheet: Sheet) -> bool:
    item = propose_columns(sheet.headings).get("item")
    items = sheet.column(item).iloc[:_SAMPLE_ROWS].unique()[:500] if item else ()
    return holds_returns(sheet.headings, items)


def proposed_columns(headings: list[str]) -> dict[str, str]:
    """A long file's measures are among its items, and are proposed when it is read."""
    found = propose_columns(headings)
    return {"bank": ""} | (row_keys(found) if "item" in found else found)


def files_of(source: Source, keys: Mapping[str, Any]) -> Files:
    return Files.of(*_opened(source, keys))


def returns_in(source: Source, keys: Mapping[str, Any]) -> Returns:
    return read_returns(*_opened(source, keys))


def check_returns(source: Source, keys: Mapping[str, Any]) -> list[str]:
    """What is done to its columns. A file with no loans will do, since it may be joined."""
    with suppress(NoLoansError):
        return [x.text for x in returns_in(source, keys).treatments]
    return []


def _opened(source: Source, keys: Mapping[str, Any]) -> tuple[tuple[Source, ...], ReturnColumns]:
    columns = ReturnColumns.of({"file": "", **keys})
    if paths := [x for x in columns.join if not x.startswith(LIBRARY)]:
        raise InputError(f"The joined file {paths[0]} is not in the library. Add it first.")
    return (source, *(stored_table(x.removeprefix(LIBRARY)) for x in columns.join)), columns
