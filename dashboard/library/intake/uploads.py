"""Files on their way in. Each waits in `incoming/`, under a random name, until it is added.

A file arrives in pieces, so that no request is large and a crash leaves a trace to report.
"""

import os
import re
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import IO

from pydantic import BaseModel, ValidationError

from dashboard.compute.errors import InputError
from dashboard.library import store
from dashboard.library.intake.contents import Candidate, Choices
from dashboard.library.read import MAX_BYTES
from dashboard.library.store import atomic

MAX_WAITING = 100
KEPT_DAYS = 7
_NOT_KEPT = "The upload was not kept."


class Record(BaseModel):
    name: str
    size: int
    by: str
    at: float
    choices: Choices = Choices()


@dataclass(frozen=True)
class Upload:
    folder: Path
    record: Record

    @property
    def token(self) -> str:
        return self.folder.name

    @property
    def candidate(self) -> Candidate:
        return Candidate(self.folder / "content", self.record.name, self.record.choices)

    @property
    def received(self) -> int:
        try:
            return self.candidate.file.stat().st_size
        except OSError:
            return 0

    @property
    def whole(self) -> bool:
        return self.received == self.record.size

    def append(self, stream: IO[bytes], offset: int) -> None:
        """Write the next piece. Whatever goes wrong, nothing past the declared size is kept."""
        if offset != self.received:
            raise InputError(f"A piece of {self.record.name} went missing. Drop the file again.")
        try:
            with (
                atomic.explaining_faults(_NOT_KEPT),
                atomic.open_private(self.candidate.file, "ab") as file,
            ):
                while piece := stream.read(2**20):
                    if file.tell() + len(piece) > self.record.size:
                        raise InputError(f"{self.record.name} grew while it was being sent.")
                    file.write(piece)
                file.flush()
                os.fsync(file.fileno())
        except InputError:
            self.discard()
            raise

    def choose(self, choices: Choices) -> None:
        record = self.record.model_copy(update={"choices": choices})
        with atomic.explaining_faults("That choice was not kept."):
            atomic.write(record.model_dump_json().encode(), [self.folder / "upload.json"])

    def discard(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)


def begin(name: str, size: int) -> Upload:
    shown = "".join(filter(str.isprintable, PureWindowsPath(name).name)).strip()[-150:] or "file"
    disk = store.current().disk
    if size <= 0:
        raise InputError(f"{shown} is empty.")
    if size > MAX_BYTES:
        raise InputError(f"{shown} is over the limit of {MAX_BYTES // 2**20:,} MB. Split it.")
    with suppress(store.DamagedLibraryError):  # A back-up can be dropped on a ruined library.
        disk.catalogue()
    for earlier in (others := waiting()):
        if earlier.record.name == shown and not earlier.whole:
            earlier.discard()
    if len(others) >= MAX_WAITING:
        raise InputError(f"{MAX_WAITING} files are waiting already. Add or discard those first.")
    record = Record(name=shown, size=size, by=store.actor.get(), at=time.time())
    upload = Upload(disk.folder / "incoming" / secrets.token_hex(12), record)
    with atomic.explaining_faults(_NOT_KEPT):
        disk.create()
        # The file itself, and then the library's two copies of it.
        if 3 * size > shutil.disk_usage(disk.folder).free:
            raise InputError(f"The disk is too full for {shown}. Free some space and try again.")
        atomic.write(record.model_dump_json().encode(), [upload.folder / "upload.json"])
    return upload


def find(token: str) -> Upload:
    folder = store.current().disk.folder / "incoming" / token
    upload = _load(folder) if re.fullmatch(r"[0-9a-f]{24}", token) else None
    if upload is None or upload.record.by != store.actor.get():
        raise InputError("That file is no longer waiting. Drop it on the page again.")
    return upload


def waiting() -> list[Upload]:
    """The present user's uploads, oldest first."""
    own = [upload for upload in _kept() if upload.record.by == store.actor.get()]
    return sorted(own, key=lambda upload: upload.record.at)


def clear_up() -> int:
    """Remove uploads that were forgotten, and count those that are unfinished."""
    return sum(not upload.whole for upload in _kept())


def _kept() -> Iterator[Upload]:
    """Everyone's. Those that were forgotten are removed on the way."""
    for folder in _folders():
        with suppress(OSError):
            if time.time() - folder.stat().st_mtime > KEPT_DAYS * 86400:
                shutil.rmtree(folder)
            elif upload := _load(folder):
                yield upload


def _folders() -> list[Path]:
    library = store.current()
    return [] if library.read_only else list((library.disk.folder / "incoming").glob("*"))


def _load(folder: Path) -> Upload | None:
    try:
        return Upload(folder, Record.model_validate_json((folder / "upload.json").read_bytes()))
    except (OSError, ValidationError):
        return None
