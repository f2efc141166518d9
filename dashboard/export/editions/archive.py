"""Editions in the library. Each is named by its date, and no name is ever used twice."""

import base64
import re
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import count

from dashboard.compute.errors import InputError, suggestion
from dashboard.export.editions.model import Edition, Listing, decode, encode
from dashboard.export.letterhead import template_name
from dashboard.library import store

_SAVED = re.compile(r"Saved the edition '.*' \(([\d-]+)\)")


def editions() -> list[Listing]:
    """The latest first. One that cannot be read says why when it is opened."""
    found = []
    for name, digest in stored_editions().items():
        with suppress(InputError):
            found.append(_listing(store.current(), name, digest))
    return sorted(found, key=lambda x: (x.frozen, len(x.name), x.name), reverse=True)


def stored_editions() -> dict[str, str]:
    """The digest of each, by name."""
    try:
        return store.current().catalogue().documents.get("editions", {})
    except InputError:  # a damaged library need not stop the bundled views
        return {}


def load_edition(name: str) -> Edition:
    """By its name or, for the latest edition of a briefing, by that briefing's title. With no
    name, the latest of all."""
    stored = store.current().catalogue().documents.get("editions", {})
    if name not in stored:
        listed = editions()
        if not (titled := [x.name for x in listed if name.casefold() in ("", x.title.casefold())]):
            if not name:
                raise InputError("There is no edition yet. Press Freeze on the Briefing page.")
            near = suggestion(name, [*stored, *(x.title for x in listed)])
            raise InputError(f"There is no edition '{name}'.{near}")
        name = titled[0]
    return _loaded(store.current(), name, stored[name])


def save_edition(edition: Edition) -> Edition:
    """Under a new name, with the slide template that is in use."""
    library, day = store.current(), edition.date.isoformat()
    with library.editing() as edit:
        catalogue = library.catalogue()
        saved = (_SAVED.fullmatch(change.what) for change in catalogue.changes)
        taken = {*stored_editions(), *(found[1] for found in saved if found)}
        name = next(x for n in count(1) if (x := day + f"-{n}" * (n > 1)) not in taken)
        template = ""
        if own := template_name():
            # Objects are named by their content, so this second name takes no room.
            template = f"template {catalogue.documents['templates'][own][:12]}"
            edit.save_document("preferences", template, library.document("templates", own) or "")
        edition = replace(edition, name=name, template=template)
        edit.save_document("editions", name, encode(edition), edition.title)
    return edition


def delete_edition(name: str) -> None:
    title = next((x.title for x in editions() if x.name == name), "")
    with store.current().editing() as edit:
        edit.delete_document("editions", name, title)


def template_of(edition: Edition) -> bytes | None:
    text = store.current().document("preferences", edition.template)
    return None if text is None else base64.b64decode(text)


@lru_cache(maxsize=8)
def _loaded(library: store.Library, name: str, _digest: str) -> Edition:
    return decode(name, library.document("editions", name) or "")


@lru_cache(maxsize=2048)
def _listing(library: store.Library, name: str, digest: str) -> Listing:
    return _loaded(library, name, digest).listing
