"""What the browser has on screen, so that a download or a save is of that and of nothing newer.

The reply that draws a screen says what it was drawn from. The browser hands that back in a header
(assets/04-seen.js), and the request then reads the library as it stood.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import zip_longest

from flask import request
from pydantic import BaseModel, NonNegativeInt, ValidationError

from dashboard.compute.errors import InputError
from dashboard.export.provenance import Provenance
from dashboard.library import store
from dashboard.library.view_registry import version_of
from dashboard.library.views import View

HEADER = "Spreadscope-Seen"


class OutOfDateError(InputError):
    def __init__(self) -> None:
        super().__init__(
            "The view or its data has changed since this page was drawn, and the earlier state is "
            "no longer kept. Reload the page, check the figures and try again."
        )


class Hashes(BaseModel):
    view_hash: str
    data_hash: str


class Seen(BaseModel):
    """All is empty for a request that comes from no screen, such as a script's."""

    revision: NonNegativeInt | None = None
    """The library's."""
    results: list[Hashes | None] = []
    """One for a view, or one for each chart of a briefing that has been drawn."""
    version: str = ""
    """Of the saved view that is on screen."""
    opened: str = ""
    """Its version when the user last saw it without changes of her own."""


def seen() -> Seen:
    try:
        return Seen.model_validate_json(request.headers.get(HEADER, "{}"))
    except ValidationError:
        raise InputError(f"The {HEADER} header cannot be read. Reload the page.") from None


@contextmanager
def library_as_seen() -> Iterator[None]:
    revision = seen().revision
    with store.reading(None if revision is None else store.current().snapshot(revision)):
        yield


def check_results(origins: Iterable[Provenance]) -> None:
    """Refuse results that differ from the screen's, as when a served file has been edited."""
    for shown, origin in zip_longest(seen().results, origins):
        if shown and origin and shown != Hashes.model_validate(origin, from_attributes=True):
            raise OutOfDateError


def check_version(view: View) -> None:
    if seen().version not in ("", version_of(view)):
        raise OutOfDateError
