"""Bounds on what is read, each well above real use and checked before the memory is spent."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from dashboard.compute.errors import InputError

MAX_BYTES = 2**30
MAX_JSON_BYTES = 200 * 2**20
MAX_UNPACKED_BYTES = 2**30
MAX_PARTS = 5_000
MAX_COLUMNS = 20_000
MAX_CELLS = 200_000_000
MAX_WORKBOOK_CELLS = 30_000_000
MAX_SERIES = 20_000
MAX_TABLES = 200

_SPLIT = "Split it, or remove what is not needed."
_most_bytes = ContextVar("most_bytes", default=MAX_BYTES)
_most_things = ContextVar("most_things", default=MAX_CELLS)


@contextmanager
def tightened(most_bytes: int, most_things: int) -> Iterator[None]:
    """Within this block no limit is higher than these, for a file that should be small."""
    tokens = _most_bytes.set(most_bytes), _most_things.set(most_things)
    try:
        yield
    finally:
        for token in tokens:
            token.var.reset(token)


def check_bytes(name: str, size: int, limit: int, verb: str = "is") -> None:
    if size > (limit := min(limit, _most_bytes.get())):
        raise InputError(f"{name} {verb} over the limit of {limit // 2**20:,} MB. {_SPLIT}")


def check_unpacked(name: str, size: int) -> None:
    check_bytes(name, size, MAX_UNPACKED_BYTES, "unpacks to")


def check_count(name: str, count: int, limit: int, things: str) -> None:
    if count > (limit := min(limit, _most_things.get())):
        raise InputError(f"{name} is over the limit of {limit:,} {things}. {_SPLIT}")


def check_series(name: str, count: int) -> None:
    if count > MAX_SERIES:
        raise InputError(
            f"{name} would make more than the limit of {MAX_SERIES:,} series. If it is a lender "
            "panel or a loan tape, add it as one. If not, split it."
        )


def check_shape(name: str, rows: int, columns: int, cells: int) -> None:
    """Empty cells inside the rectangle count, since they take memory too."""
    check_count(name, columns, MAX_COLUMNS, "columns")
    check_count(name, rows * columns, cells, "cells (rows times columns)")
