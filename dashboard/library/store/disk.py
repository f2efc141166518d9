"""The library's folder. Everything is kept twice, so that a damaged file can be put right.

Objects are named by their content and never change. A change writes its objects and then replaces
the catalogue, so that one rename decides whether it happened.
"""

import hashlib
import logging
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path

from dashboard.compute.errors import InputError
from dashboard.library.store import atomic
from dashboard.library.store.catalogue import Catalogue, decode

CATALOGUE = "catalogue.json"
LOCK_SECONDS = 60
_RESTORE = "restore a back-up with 'spreadscope restore'."

_log = logging.getLogger(__name__)
_Stamp = tuple[int, int, int] | None


class DamagedLibraryError(InputError):
    """Both copies of something are damaged."""


@dataclass(frozen=True)
class Disk:
    folder: Path

    def copies(self, *parts: str) -> tuple[Path, Path]:
        """The spare copy and the main one, in the order of writing: the spare is never behind."""
        return self.folder.joinpath("spare", *parts), self.folder.joinpath(*parts)

    def create(self) -> None:
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)

    @contextmanager
    def locked(self, seconds: float = LOCK_SECONDS) -> Iterator[None]:
        """One writer at a time, across threads and processes. A killed writer's lock lapses."""
        from filelock import FileLock, Timeout

        self.create()
        try:
            held = FileLock(self.folder / "lock").acquire(timeout=seconds)
        except Timeout:
            raise InputError("The library is busy with another change. Try again soon.") from None
        with held:
            yield

    def catalogue(self) -> Catalogue:
        spare, main = self._catalogues()
        if spare is None or main is None:
            if self.is_new():
                return Catalogue()
            # Reading must still work while the disk is full, read-only or busy.
            with suppress(OSError, InputError), self.locked(seconds=0):
                self.mend_catalogue()
            spare, main = self._catalogues()  # another worker may just have made the first change
        found = main or spare
        if found is None:
            raise DamagedLibraryError(
                "Both copies of the library's catalogue are damaged or missing, so it cannot be "
                f"opened. To go on, {_RESTORE}"
            )
        return found

    def is_new(self) -> bool:
        """The first change writes an empty catalogue before any object."""
        parts = (*self.copies(CATALOGUE), self.folder / "objects")
        return all(_stamp(part) is None for part in parts)

    def mend_catalogue(self) -> None:
        """Replace a damaged copy with the whole one. The caller holds the lock."""
        found = self._catalogues()
        if found.count(None) == 1:
            paths, bad = self.copies(CATALOGUE), found.index(None)
            atomic.write(paths[1 - bad], [paths[bad]])
            self.report(
                "One copy of the library's catalogue was damaged or missing. It has been "
                "replaced from the other copy, and nothing was lost."
            )

    def commit(self, catalogue: Catalogue) -> None:
        atomic.write(catalogue.encode(), self.copies(CATALOGUE))

    def put(self, content: bytes | Path) -> str:
        """Store an object and return its digest. The caller holds the lock."""
        digest = (
            digest_of(content) if isinstance(content, Path) else hashlib.sha256(content).hexdigest()
        )
        paths = self.copies("objects", digest)
        atomic.write(content, [path for path in paths if not _is_whole(path)])
        if not all(map(_is_whole, paths)):
            raise InputError("The file changed while it was being added. Try again.")
        return digest

    def get(self, digest: str, name: str) -> Path:
        """A copy of an object that matches its digest. `name` is what the user calls it."""
        paths = self.copies("objects", digest)
        whole = [path for path in paths if _is_whole(path)]
        if not whole:
            raise DamagedLibraryError(
                f"Both stored copies of '{name}' are damaged or missing. Add it again from its "
                f"original file, or {_RESTORE}"
            )
        if len(whole) == 1:
            with suppress(OSError):
                atomic.write(whole[0], [path for path in paths if path not in whole])
                self.report(
                    "One copy of a stored file was damaged or missing. It has been replaced from "
                    "the other copy, and nothing was lost.",
                    f"It holds '{name}'.",
                )
        return whole[-1]

    def roll_back(self) -> bool:
        """Undo what a killed writer left, and say if there was any. The caller holds the lock."""
        spare, main = self._catalogues()
        ahead = spare is not None and main is not None and spare.changes != main.changes
        if ahead:
            atomic.write(self.folder / CATALOGUE, self.copies(CATALOGUE)[:1])
        return self.sweep() or ahead

    def sweep(self) -> bool:
        """Remove drafts and unused objects; true if there were any. The caller holds the lock."""
        catalogues = [found for found in self._catalogues() if found]
        if not catalogues:
            return False
        keep = set().union(*(catalogue.objects() for catalogue in catalogues))
        folders = (self.folder, self.folder / "spare")
        stray = [
            path for folder in folders for path in folder.glob(f"{CATALOGUE}.*{atomic.PARTIAL}")
        ]
        for folder in self.copies("objects"):
            stray += [path for path in folder.glob("[0-9a-f]" * 64 + "*") if path.name not in keep]
        removed = False
        for path in stray:
            with suppress(OSError):  # Windows cannot remove a file that is being read.
                if path.is_dir():  # What a restore had unpacked.
                    shutil.rmtree(path)
                else:
                    path.unlink()
                removed = True
        return removed

    def report(self, what: str, private: str = "") -> None:
        """Tell the log and the Data page of a fault. `private` is kept out of the log."""
        _log.warning(what)
        now = datetime.now(UTC)
        file = self.folder / "incidents" / f"{now:%Y%m%dT%H%M%S}-{secrets.token_hex(4)}.txt"
        with suppress(OSError):
            atomic.write(f"{now:%Y-%m-%d %H:%M} UTC. {what} {private}".strip().encode(), [file])

    def incidents(self) -> dict[Path, str]:
        found = {}
        for file in sorted((self.folder / "incidents").glob("*.txt")):
            with suppress(OSError):
                found[file] = file.read_text(encoding="utf-8", errors="replace")
        return found

    def _catalogues(self) -> list[Catalogue | None]:
        return [_catalogue(path, _stamp(path)) for path in self.copies(CATALOGUE)]


def digest_of(file: Path) -> str:
    return _digest(file, _stamp(file))


def _is_whole(file: Path) -> bool:
    try:
        return digest_of(file) == file.name
    except OSError:
        return False


def _stamp(file: Path) -> _Stamp:
    """What changes when a file does, to key caches by."""
    try:
        status = file.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


@lru_cache(maxsize=4096)
def _digest(file: Path, _version: _Stamp) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _catalogue(file: Path, version: _Stamp) -> Catalogue | None:
    try:
        return _decoded(file, version) if version else None
    except OSError:
        return None


@lru_cache(maxsize=4)
def _decoded(file: Path, _version: _Stamp) -> Catalogue | None:
    return decode(file.read_bytes())
