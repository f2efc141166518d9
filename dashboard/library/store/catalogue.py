"""The catalogue: all that the library holds, by name, and the record of its changes."""

import hashlib
import json
from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import (
    AwareDatetime,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    StringConstraints,
    field_serializer,
    model_validator,
)

from dashboard.compute.errors import InputError

FORMAT = 1
MAX_NAME = 300

Digest = Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{64}$")]
"""An object's SHA-256 and its file's name. No name that a user gives ever becomes a path."""
TableKind = Literal["panel", "returns", "tape", "scenario", "table"]
_MARKS = {"scenario": "scenario", "returns": "bank"}
"""Kinds that are stored as tables, each with the key of `columns` that tells it."""
DocumentKind = Literal["views", "briefings", "editions", "preferences", "templates"]
_EDITION = "edition: "


def _editions_as_preferences(documents: dict[str, dict[str, str]]) -> dict[str, dict[str, str]]:
    """So the format stays as it is, and an earlier release keeps them and backs them up."""
    rest = {kind: names for kind, names in documents.items() if kind != "editions"}
    editions = {_EDITION + name: x for name, x in documents.get("editions", {}).items()}
    return rest | {"preferences": rest.get("preferences", {}) | editions} if editions else rest


def _editions_apart(documents: Any) -> Any:
    kept = documents.get("preferences", {}) if isinstance(documents, dict) else {}
    editions = {x.removeprefix(_EDITION): kept[x] for x in kept if x.startswith(_EDITION)}
    others = {x: kept[x] for x in kept if not x.startswith(_EDITION)}
    return documents | {"preferences": others, "editions": editions} if editions else documents


Documents = Annotated[
    dict[DocumentKind, dict[str, Digest]],
    BeforeValidator(_editions_apart),
    PlainSerializer(_editions_as_preferences),
]


class NewerLibraryError(InputError):
    """The library was written by a later version, so this one must leave it alone."""


class _Record(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Release(_Record):
    """A series at one frequency, or a table, as it was added on one occasion."""

    object: Digest
    at: AwareDatetime
    by: str
    origin: str
    """The file or the service that it came from."""
    count: int
    """Observations, or a table's rows."""
    notes: tuple[str, ...] = ()
    synthetic: bool = False

    key: int = 0
    """A series' number within its object."""
    frequency: str = ""
    first: str = ""
    last: str = ""
    stops: tuple[str, ...] = ()
    month_of_period: int = 0

    read: dict[str, Any] = {}
    """The options with which a table is read."""
    headings: tuple[str, ...] = ()


class Item(_Record):
    """A series or a table, with its releases from the oldest to the newest."""

    id: str = Field(pattern=r"^[0-9a-f]{12}$")
    """What a URL calls it, since its name could be a lender's."""
    kind: Literal["series"] | TableKind
    releases: tuple[Release, ...] = Field(min_length=1)
    label: str = ""
    unit: str = ""
    source: str = ""
    aliases: tuple[str, ...] = ()
    former_names: tuple[str, ...] = ()
    """It still answers to these, so that renaming breaks no view and no link."""
    columns: dict[str, Any] = {}
    """What a new view's [panel] or [tape] starts from, or which `scenario` of its file it is."""

    @field_serializer("kind")
    def _as_table(self, kind: str) -> str:
        """So the format stays as it is, and an earlier release can still use the file."""
        return "table" if kind in _MARKS else kind

    @model_validator(mode="before")
    @classmethod
    def _from_table(cls, keys: Any) -> Any:
        if isinstance(keys, dict) and keys.get("kind") == "table":
            marked = (x for x, mark in _MARKS.items() if mark in keys.get("columns", ()))
            return keys | {"kind": next(marked, "table")}
        return keys

    @property
    def current(self) -> list[Release]:
        """The newest release at each frequency."""
        return list({release.frequency: release for release in self.releases}.values())

    def searched_by(self, name: str) -> str:
        """All the words that find it, case-folded."""
        known = (name, self.label, self.unit, self.source, *self.aliases, *self.former_names)
        last = self.releases[-1]
        return " ".join((*known, self.kind, last.origin, last.frequency)).casefold()


class Deleted(_Record):
    """What one deletion put in the bin."""

    at: AwareDatetime
    by: str
    description: str
    items: dict[str, Item] = {}
    documents: Documents = {}


class Change(_Record):
    at: AwareDatetime
    by: str
    what: str


class Catalogue(_Record):
    items: dict[str, Item] = {}
    documents: Documents = {}
    bin: dict[str, Deleted] = {}
    changes: tuple[Change, ...] = ()

    @cached_property
    def names(self) -> dict[str, str]:
        """Each item's name, under the case-folded form of every name that it has had."""
        return {
            known.casefold(): name
            for name, item in self.items.items()
            for known in (*item.former_names, name)
        }

    @cached_property
    def aliases(self) -> dict[str, list[str]]:
        """The names of the items that answer to each case-folded alias."""
        answering: dict[str, list[str]] = {}
        for name, item in self.items.items():
            for alias in dict.fromkeys(alias.casefold() for alias in item.aliases):
                answering.setdefault(alias, []).append(name)
        return answering

    def by_id(self, identity: str) -> tuple[str, Item]:
        for name, item in self.items.items():
            if item.id == identity:
                return name, item
        raise InputError("That is not in the library. If it was deleted, it is in the bin.")

    def search(self, text: str) -> list[str]:
        """The items that have every word somewhere in their description, the latest added first."""
        words = text.casefold().split()
        texts = ((name, item.searched_by(name)) for name, item in self.items.items())
        found = [name for name, about in texts if all(word in about for word in words)]
        return sorted(found, key=lambda name: self.items[name].releases[-1].at, reverse=True)

    def refuse_if_deleted(self, name: str) -> None:
        if any(name in old.items for old in self.bin.values()):
            raise InputError(f"'{name}' was deleted. Bring it back from the bin on the Data page.")

    def objects(self) -> set[str]:
        """Every object that something here refers to, the bin included."""
        return {digest for digest, _ in self.holders()}

    def holders(self) -> Iterator[tuple[str, str]]:
        """Each use of an object: its digest and the name of what uses it."""
        holders: list[Catalogue | Deleted] = [self, *self.bin.values()]
        for holder in holders:
            for name, item in holder.items.items():
                yield from ((release.object, name) for release in item.releases)
            for documents in holder.documents.values():
                yield from ((digest, name) for name, digest in documents.items())

    def encode(self) -> bytes:
        contents = self.model_dump(mode="json", exclude_defaults=True)
        whole = {"format": FORMAT, "sha256": _checksum(contents), "contents": contents}
        return json.dumps(whole, separators=(",", ":")).encode()


def decode(content: bytes) -> Catalogue | None:
    """The catalogue in a file's bytes, or None if they are damaged."""
    try:
        whole = json.loads(content)
        if whole["format"] > FORMAT:
            raise NewerLibraryError(
                f"This library is in format {whole['format']}, from a newer Spreadscope. "
                "It has not been touched. Upgrade to open it."
            )
        if whole["format"] != FORMAT or whole["sha256"] != _checksum(whole["contents"]):
            return None
        return Catalogue.model_validate(whole["contents"])
    except NewerLibraryError:
        raise
    except (ValueError, KeyError, TypeError, RecursionError):
        return None


def checked_name(text: str) -> str:
    """A name as the library keeps it: one line, which back quotes in a formula can hold."""
    name = " ".join(text.replace("`", "'").split())
    if not name or len(name) > MAX_NAME or not name.isprintable():
        raise InputError(f"A name needs from 1 to {MAX_NAME} printable characters.", "name")
    return name


def _checksum(contents: Any) -> str:
    return hashlib.sha256(json.dumps(contents, separators=(",", ":")).encode()).hexdigest()
