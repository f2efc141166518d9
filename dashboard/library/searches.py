"""Searches of the library. The words could name a lender, so a URL holds only a ticket for them."""

import re
import secrets
from contextlib import suppress

from dashboard.compute.errors import InputError
from dashboard.library import store

_KEPT, _LONGEST = 200, 200


def ticket_for(words: str) -> str:
    """The words are kept on disk, where every worker finds them, until newer ones displace them."""
    if store.current().read_only:
        raise store.SealedError
    ticket = secrets.token_hex(6)
    try:
        folder = store.current().cache("searches")
        (folder / ticket).write_text(words[:_LONGEST], encoding="utf-8")
    except OSError as error:
        raise InputError(f"The search cannot be kept in the library: {error.strerror}.") from None
    with suppress(OSError):  # Another worker is clearing up.
        for file in sorted(folder.iterdir(), key=lambda x: x.stat().st_mtime_ns)[:-_KEPT]:
            file.unlink()
    return ticket


def words_of(ticket: str) -> str:
    """A ticket that is not known searches for nothing, and so lists everything."""
    if re.fullmatch(r"[0-9a-f]{12}", ticket):
        with suppress(OSError, UnicodeError):
            return (store.current().cache_folder / "searches" / ticket).read_text(encoding="utf-8")
    return ""
