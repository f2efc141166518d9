"""Writing a file so that it appears whole or not at all."""

import errno
import os
import secrets
import shutil
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from dashboard.compute.errors import InputError

PARTIAL = ".partial"


def write(content: bytes | Path, targets: Sequence[Path]) -> None:
    """Put the content at each target in turn, once all the copies are safely on disk."""
    drafts = {target: draft_of(target) for target in targets}
    try:
        for draft in drafts.values():
            draft.parent.mkdir(parents=True, exist_ok=True)
            with open_private(draft, "xb") as stream:
                if isinstance(content, bytes):
                    stream.write(content)
                else:
                    with content.open("rb") as original:
                        shutil.copyfileobj(original, stream, 2**20)
                stream.flush()
                os.fsync(stream.fileno())
        for target, draft in drafts.items():
            publish(draft, target)
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def open_private(file: Path, mode: str) -> IO[bytes]:
    """If this creates the file, no other account can read it, whatever its folder allows."""
    return open(file, mode, opener=lambda path, flags: os.open(path, flags, 0o600))


def is_writable(folder: Path) -> bool:
    """Whether a file can be made in a folder. Ask this before `tempfile` or a lock is used there.

    On Windows `os.access` ignores access lists, so those two take a refusal for a clash of names,
    and go on trying.
    """
    probe = draft_of(folder / "probe")
    try:
        open_private(probe, "xb").close()
    except OSError:
        return False
    with suppress(OSError):
        probe.unlink()
    return True


def draft_of(target: Path) -> Path:
    return target.with_name(f"{target.name}.{secrets.token_hex(4)}{PARTIAL}")


def publish(draft: Path, target: Path) -> None:
    """Rename a finished draft over its target, in a way that survives a power cut."""
    for pause in (0.01, 0.05, 0.2, 1.0, None):
        try:
            draft.replace(target)
            break
        except PermissionError:  # Windows refuses while another worker is reading the target.
            if pause is None:
                raise
            time.sleep(pause)
    with suppress(OSError):  # Windows and some network drives cannot flush a folder.
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


@contextmanager
def explaining_faults(outcome: str) -> Iterator[None]:
    """Reword what the operating system refuses. `outcome` says what that means for the user."""
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise InputError(
                f"The disk is full. {outcome} Free some space and try again."
            ) from None
        raise InputError(f"The disk refused: {error.strerror or error}. {outcome}") from None
