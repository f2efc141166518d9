"""The user's library: a folder of series, tables and documents. docs/library.md has its format."""

import os
from pathlib import Path

from platformdirs import user_data_path

from dashboard.library.store import snapshots
from dashboard.library.store.catalogue import Catalogue, Item, Release
from dashboard.library.store.disk import DamagedLibraryError
from dashboard.library.store.edit import Addition, Edit, actor
from dashboard.library.store.library import Library, SealedError
from dashboard.library.store.snapshots import Snapshot, reading

__all__ = [
    "Addition",
    "Catalogue",
    "DamagedLibraryError",
    "Edit",
    "Item",
    "Library",
    "Release",
    "SealedError",
    "Snapshot",
    "actor",
    "as_it_reads",
    "current",
    "reading",
    "seal",
]

_sealed = False


def current() -> Library:
    """The library in SPREADSCOPE_HOME, else in the user's data folder."""
    if _sealed:
        return Library(None)
    home = os.environ.get("SPREADSCOPE_HOME")
    folder = Path(home).expanduser() if home else user_data_path("spreadscope", appauthor=False)
    return Library(folder.absolute())


def as_it_reads() -> Snapshot:
    """The snapshot in use, or else the present as one."""
    return snapshots.in_use.get() or Snapshot(current().catalogue())


def seal() -> None:
    """From now on this process sees an empty library that cannot be changed."""
    global _sealed
    _sealed = True
