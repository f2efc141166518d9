"""Reading the library, and opening it for a change."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from platformdirs import user_cache_path

from dashboard.compute.errors import InputError, suggestion
from dashboard.library.series import Series
from dashboard.library.store import snapshots
from dashboard.library.store.atomic import explaining_faults, is_writable
from dashboard.library.store.catalogue import Catalogue, DocumentKind, Item
from dashboard.library.store.disk import DamagedLibraryError, Disk
from dashboard.library.store.edit import Addition, Edit, actor
from dashboard.library.store.observations import unpack

_log = logging.getLogger("spreadscope")
_INTERRUPTED = (
    "A change to the library was interrupted before it was confirmed. Its remains have been "
    "cleared, and everything that had been confirmed is still there."
)


class SealedError(InputError):
    def __init__(self) -> None:
        super().__init__(
            "This server shows only the demo, so nothing can be added or saved. To use your own "
            "data, run Spreadscope on your own machine, or set this server up with a sign-in."
        )


@dataclass(frozen=True)
class Library:
    """Nothing is created on disk until something is written."""

    folder: Path | None
    """None for a sealed library, which is empty and cannot be changed."""

    @property
    def read_only(self) -> bool:
        return self.folder is None

    @property
    def disk(self) -> Disk:
        if self.folder is None:
            raise SealedError
        return Disk(self.folder)

    @property
    def cache_folder(self) -> Path:
        """For results that can be computed again. It may not exist yet, and is not backed up."""
        if self.folder is None:
            return user_cache_path("spreadscope", appauthor=False) / "demo"
        return self.folder / "cache"

    def cache(self, name: str) -> Path:
        """A folder in the cache, made if need be, that no other account can read."""
        if not self.read_only:
            self.disk.create()
        (folder := self.cache_folder / name).mkdir(mode=0o700, parents=True, exist_ok=True)
        return folder

    def catalogue(self) -> Catalogue:
        if snapshot := snapshots.in_use.get():
            return snapshot.catalogue
        return Catalogue() if self.read_only else self.disk.catalogue()

    def revision(self) -> int:
        """A number that grows with every change, for `snapshot`."""
        try:
            return len(self.catalogue().changes)
        except InputError:  # a damaged library need not stop the bundled views
            return 0

    def snapshot(self, revision: int) -> snapshots.Snapshot | None:
        """The items and views of an earlier revision, for `reading`. None if it is the present."""
        with snapshots.reading(None):
            return snapshots.recall(self.disk, revision) if revision < self.revision() else None

    def last_change(self) -> str:
        """Text that differs after every change, for the key of whatever depends on the library."""
        try:
            changes, snapshot = self.catalogue().changes, snapshots.in_use.get()
            return repr((len(changes), changes[-1:], snapshot.label if snapshot else ""))
        except InputError:  # a damaged library need not stop the bundled views
            return ""

    def find(self, name: str) -> tuple[str, Item]:
        """An item and its present name, by any name that it has had."""
        catalogue = self.catalogue()
        if found := catalogue.names.get(name.casefold()):
            return found, catalogue.items[found]
        catalogue.refuse_if_deleted(name)
        raise InputError(f"The library has no '{name}'.{suggestion(name, catalogue.items)}")

    def values(self, name: str, digest: str, key: int) -> pd.Series:
        return unpack(self.disk.get(digest, name), key)

    def documents(self, kind: DocumentKind) -> dict[str, str]:
        """Every text of a kind, by name. One that is damaged says so when asked for alone."""
        texts = {}
        for name in self.catalogue().documents.get(kind, {}):
            with suppress(DamagedLibraryError):
                texts[name] = self.document(kind, name)
        return {name: text for name, text in texts.items() if text is not None}

    def document(self, kind: DocumentKind, name: str) -> str | None:
        digest = self.catalogue().documents.get(kind, {}).get(name)
        if digest is None:
            return None
        if (snapshot := snapshots.in_use.get()) and digest in snapshot.texts:
            return snapshot.texts[digest]
        try:
            return self.disk.get(digest, name).read_bytes().decode()
        except (DamagedLibraryError, FileNotFoundError):
            if self.catalogue().documents.get(kind, {}).get(name) == digest:
                raise
            return self.document(kind, name)  # Another worker has just replaced it.

    @contextmanager
    def editing(self) -> Iterator[Edit]:
        """All that is done to the `Edit` is kept if the block ends well, and otherwise nothing."""
        disk = self.disk
        disk.catalogue()  # A newer or a ruined library is refused before even the lock is made.
        with explaining_faults("Nothing in the library was changed."), disk.locked():
            if disk.is_new():
                disk.commit(Catalogue())
            before = self._tidy()
            try:
                edit = Edit(disk, before)
                with snapshots.reading(None):  # A change is always made to the present.
                    yield edit
                after = edit.result()
                if len(after.changes) > len(before.changes):
                    if edit.erased:
                        snapshots.forget(disk)
                    disk.commit(after)
                    if not edit.erased:
                        snapshots.remember(disk, before, after)
            finally:
                disk.sweep()

    def record_download(self, what: str, for_log: str) -> None:
        """Record that raw data has left. A library that is read-only or full must still give it.

        The log is then told in its place, in the words `for_log`, which name no lender.
        """
        with suppress(InputError):
            if is_writable(self.disk.folder):
                with self.editing() as edit:
                    edit.record(what)
                return
        _log.warning("%s: %s. The library's record cannot be written.", actor.get(), for_log)

    def recover(self) -> None:
        """Clear up after a crash, and report it. A library that is busy is left for later."""
        if not self.read_only and not self.disk.is_new():
            self.disk.catalogue()
            with suppress(OSError, InputError), self.disk.locked(seconds=0):
                self._tidy()

    def check(self) -> list[str]:
        """Verify every stored file and mend what can be mended. Returns what cannot."""
        lost = []
        for digest, name in dict.fromkeys(self.catalogue().holders()):
            try:
                self.disk.get(digest, name)
            except DamagedLibraryError as error:
                lost.append(str(error))
        return list(dict.fromkeys(lost))

    def add_series(
        self, series: Iterable[Series], origin: str, notes: Sequence[str] = ()
    ) -> list[Addition]:
        with self.editing() as edit:
            return edit.add_series(series, origin, notes)

    def save_document(self, kind: DocumentKind, name: str, text: str) -> None:
        with self.editing() as edit:
            edit.save_document(kind, name, text)

    def delete_document(self, kind: DocumentKind, name: str) -> str:
        with self.editing() as edit:
            return edit.delete_document(kind, name)

    def _tidy(self) -> Catalogue:
        self.disk.mend_catalogue()
        if self.disk.roll_back():
            self.disk.report(_INTERRUPTED)
        return self.disk.catalogue()
