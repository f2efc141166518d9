"""Reading the library as it stood at an earlier revision, without changing it.

A revision is the length of the record of changes. Each change that replaces an item or a view
leaves what it replaced in the cache, for a week. Since that can be lost, whoever reads a snapshot
checks the results against their hashes.
"""

import shutil
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from pydantic import BaseModel

from dashboard.compute.errors import InputError
from dashboard.library.store import atomic
from dashboard.library.store.catalogue import Catalogue, Digest, Item
from dashboard.library.store.disk import Disk

if TYPE_CHECKING:
    from dashboard.library.views import View

KEPT_SECONDS = 7 * 86_400
T = TypeVar("T")


class Extent(NamedTuple):
    """The first and last dates of a series or a table, and a hash of its values."""

    first: str
    last: str
    digest: str
    heading: str = ""
    """That of a table's dates."""


@dataclass(frozen=True)
class Snapshot:
    catalogue: Catalogue
    texts: Mapping[str, str] = field(default_factory=dict)
    """By digest, the documents whose objects the library may no longer hold."""
    views: "Mapping[str, View]" = field(default_factory=dict)
    """If any, these stand in place of all the user's views, by the names or paths that they had."""
    limits: Mapping[str, Extent] = field(default_factory=dict)
    """The periods to which data is cut back: see `library.extents`."""
    label: str = ""
    """What tells it from any other snapshot with the same record of changes, for caches."""


in_use: ContextVar[Snapshot | None] = ContextVar("snapshot", default=None)


@contextmanager
def reading(snapshot: Snapshot | None) -> Iterator[None]:
    """Within this block, and in jobs that it starts, the library reads as the snapshot has it."""
    token = in_use.set(snapshot)
    try:
        yield
    finally:
        in_use.reset(token)


class _Replaced(BaseModel):
    """By name, what stood before one change. None is for a name that was not there."""

    format: int = 1
    items: dict[str, Item | None]
    views: dict[str, Digest | None]
    texts: dict[Digest, str] = {}


def remember(disk: Disk, before: Catalogue, after: Catalogue) -> None:
    """Keep what a change replaced. The caller holds the lock, and has not swept yet."""
    views = [x.documents.get("views", {}) for x in (before, after)]
    old = _Replaced(items=_differing(before.items, after.items), views=_differing(*views))
    with suppress(OSError, InputError):  # The change itself has been made, whatever happens here.
        for file in _folder(disk).glob("*"):
            if time.time() - file.stat().st_mtime > KEPT_SECONDS:
                file.unlink()
        if any(old.items.values()) or any(old.views.values()):
            for name, digest in old.views.items():
                if digest:
                    old.texts[digest] = disk.get(digest, name).read_bytes().decode()
            _folder(disk).mkdir(mode=0o700, parents=True, exist_ok=True)
            # Written in place: a file that is cut short is not valid, and so counts as lost.
            with atomic.open_private(_folder(disk) / f"{len(before.changes)}.json", "wb") as kept:
                kept.write(old.model_dump_json().encode())


def forget(disk: Disk) -> None:
    """After an erasure or a restore, which no earlier revision may outlive."""
    shutil.rmtree(_folder(disk), ignore_errors=True)


def recall(disk: Disk, revision: int) -> Snapshot:
    """The library with all that has been replaced since a revision put back."""
    now = disk.catalogue()
    items: dict[str, Item | None] = dict(now.items)
    views: dict[str, str | None] = dict(now.documents.get("views", {}))
    texts: dict[str, str] = {}
    for number in reversed(range(revision, len(now.changes))):
        with suppress(OSError, ValueError):
            old = _Replaced.model_validate_json((_folder(disk) / f"{number}.json").read_bytes())
            items, views, texts = items | old.items, views | old.views, texts | old.texts
    then = Catalogue(
        items=_present(items),
        documents=now.documents | {"views": _present(views)},
        changes=now.changes[:revision],
    )
    return Snapshot(then, texts)


def _folder(disk: Disk) -> Path:
    return disk.folder / "cache" / "replaced"


def _differing(before: Mapping[str, T], after: Mapping[str, T]) -> dict[str, T | None]:
    return {x: before.get(x) for x in {*before, *after} if before.get(x) != after.get(x)}


def _present(named: Mapping[str, T | None]) -> dict[str, T]:
    return {name: value for name, value in named.items() if value is not None}
