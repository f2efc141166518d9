"""A back-up is a zip file of the catalogue and the objects that it refers to."""

import os
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import IO

from dashboard.compute.errors import InputError
from dashboard.library.store import atomic, snapshots
from dashboard.library.store.catalogue import Catalogue, decode
from dashboard.library.store.disk import CATALOGUE, DamagedLibraryError, Disk, digest_of
from dashboard.library.store.edit import Edit
from dashboard.library.store.library import Library

MAX_CATALOGUE = 512 * 2**20
_BROKEN_ZIP = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    NotImplementedError,
    RuntimeError,
)


def back_up(library: Library, target: Path) -> tuple[Catalogue, list[str]]:
    """Write the library as it stands. Returns what was written and what was too damaged to be.

    An incomplete back-up replaces no file: it then goes to `beside(target)`.
    """
    with _held(library) as disk:
        return _write_file(disk, target)


def beside(target: Path) -> Path:
    return target.with_stem(f"{target.stem}.incomplete")


def write_archive(library: Library, stream: IO[bytes]) -> None:
    """As `back_up`, to a stream. What is too damaged to be written is reported as an incident."""
    with _held(library) as disk:
        if lost := _write(disk, stream)[1]:
            disk.report("A back-up is not complete.", " ".join(lost))


def restore(
    library: Library, archive: Path, *, replace: bool = False, name: str = ""
) -> tuple[Catalogue, str]:
    """Make the library what a back-up holds. Returns that, and where the old contents went.

    Everything is verified first, and one rename makes the change, as for any other.
    """
    disk, name = library.disk, name or archive.name
    _present(disk)  # A newer library is refused untouched.
    if disk.folder.is_dir() and not atomic.is_writable(disk.folder):
        raise InputError(f"{disk.folder} is read-only or full. Nothing was restored.")
    try:
        with atomic.explaining_faults("Nothing was restored."), zipfile.ZipFile(archive) as zipped:
            catalogue = _catalogue_in(zipped, name)
            with (
                disk.locked(),
                tempfile.TemporaryDirectory(atomic.PARTIAL, f"{CATALOGUE}.", disk.folder) as place,
            ):
                files = _unpack(zipped, catalogue, Path(place), name)
                present = _present(disk)
                aside = _set_aside(disk, present, replace)
                if disk.is_new():
                    disk.commit(Catalogue())
                for file in files:
                    disk.put(file)
                # A restore undoes changes, but not the record that they were made.
                record = dict.fromkeys((*catalogue.changes, *(present.changes if present else ())))
                changes = tuple(sorted(record, key=lambda change: change.at))
                edit = Edit(disk, catalogue.model_copy(update={"changes": changes}))
                edit.record(f"Restored the library from {name}")
                disk.commit(edit.result())
                snapshots.forget(disk)
                disk.sweep()
    except _BROKEN_ZIP:
        raise _damaged(name) from None
    if lost := library.check():
        disk.report("The back-up that was restored is not complete.", " ".join(lost))
    return catalogue, aside


def summary(catalogue: Catalogue) -> str:
    series = sum(item.kind == "series" for item in catalogue.items.values())
    counts = {"tables": len(catalogue.items) - series}
    counts |= {kind: len(names) for kind, names in catalogue.documents.items()}
    parts = [f"{n:,} {kind[:-1] if n == 1 else kind}" for kind, n in counts.items() if n]
    return ", ".join([f"{series:,} series", *parts] if series else parts) or "nothing"


@contextmanager
def _held(library: Library) -> Iterator[Disk]:
    disk = library.disk
    if not disk.catalogue().changes:
        raise InputError("The library is empty, so there is nothing to back up.")
    # A read-only library has no lock to take. Each object is still checked against its digest.
    lock = disk.locked() if atomic.is_writable(disk.folder) else nullcontext()
    with atomic.explaining_faults("No back-up was written."), lock:
        yield disk


def _present(disk: Disk) -> Catalogue | None:
    with suppress(DamagedLibraryError):
        return disk.catalogue()
    return None


def _write_file(disk: Disk, target: Path) -> tuple[Catalogue, list[str]]:
    draft = atomic.draft_of(target)
    try:
        with atomic.open_private(draft, "xb") as stream:
            written = _write(disk, stream)
            stream.flush()
            os.fsync(stream.fileno())
        atomic.publish(draft, beside(target) if written[1] and target.exists() else target)
    finally:
        draft.unlink(missing_ok=True)
    return written


def _write(disk: Disk, stream: IO[bytes]) -> tuple[Catalogue, list[str]]:
    catalogue, lost = disk.catalogue(), {}
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as zipped:
        zipped.writestr(CATALOGUE, catalogue.encode())
        for digest, name in dict(catalogue.holders()).items():
            try:
                zipped.write(disk.get(digest, name), f"objects/{digest}")
            except DamagedLibraryError as error:
                lost[digest] = str(error)
        if lost:
            zipped.writestr("lost.txt", "\n".join(lost))
    return catalogue, list(lost.values())


def _catalogue_in(zipped: zipfile.ZipFile, name: str) -> Catalogue:
    with zipped.open(CATALOGUE) as stream:
        catalogue = decode(stream.read(MAX_CATALOGUE))
    if catalogue is None:
        raise _damaged(name)
    return catalogue


def _unpack(zipped: zipfile.ZipFile, catalogue: Catalogue, place: Path, name: str) -> list[Path]:
    """Members are found from the catalogue's digests. Their own names are never used as paths."""
    wanted = catalogue.objects()
    if "lost.txt" in zipped.namelist():
        with zipped.open("lost.txt") as stream:
            wanted -= set(re.findall(r"\w+", stream.read(MAX_CATALOGUE).decode(errors="replace")))
    size = sum(zipped.getinfo(f"objects/{digest}").file_size for digest in wanted)
    if 3 * size > shutil.disk_usage(place).free:
        raise InputError(f"Restoring {name} needs {3 * size / 2**20:,.0f} MB of free disk space.")
    for digest in wanted:
        with zipped.open(f"objects/{digest}") as stream, (place / digest).open("xb") as file:
            shutil.copyfileobj(stream, file, 2**20)
        if digest_of(place / digest) != digest:
            raise _damaged(name)
    return [place / digest for digest in wanted]


def _set_aside(disk: Disk, present: Catalogue | None, replace: bool) -> str:
    """Keep what the library holds now, so that a restore can itself be undone."""
    target = disk.folder / f"before-restore-{datetime.now(UTC):%Y%m%dT%H%M%S%f}"
    if present is None:
        objects = disk.folder / "objects"
        return str(shutil.copytree(objects, target)) if objects.is_dir() else ""
    if not present.objects():
        return ""
    if not replace:
        raise InputError(
            f"The library already holds {summary(present)}. Add --replace to put the back-up in "
            "its place. What it holds now is then kept as a back-up of its own."
        )
    _write_file(disk, target.with_suffix(".zip"))
    return str(target.with_suffix(".zip"))


def _damaged(name: str) -> InputError:
    return InputError(f"{name} is damaged, or is not a Spreadscope back-up. Nothing was restored.")
