"""Putting exported files in the user's folder: all of them, or none.

Each is drafted beside its target, with no mode of its own. It then has the access that the folder
gives to any new file, where one moved from a temporary folder would keep that folder's.
"""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from dashboard.compute.errors import InputError
from dashboard.library.store import atomic

_UNCHANGED = "No file was changed."


def write_files(folder: Path, contents: Iterable[tuple[str, bytes]]) -> None:
    """Write each content under its name. If one cannot be, the earlier files stay as they were."""
    drafts: dict[Path, Path] = {}
    try:
        with _blaming(folder, "cannot be written. Choose another folder."):
            folder.mkdir(parents=True, exist_ok=True)
            for name, content in contents:
                drafts[folder / name] = draft = atomic.draft_of(folder / name)
                with draft.open("xb") as stream:
                    stream.write(content)
                    stream.flush()
                    os.fsync(stream.fileno())
        _publish(drafts)
    finally:
        _remove(drafts.values())


def _publish(drafts: dict[Path, Path]) -> None:
    """Windows refuses to replace a file that Excel or PowerPoint has open."""
    in_use = "is open in another program, or is read-only. Close it and try again."
    copies = {target: atomic.draft_of(target) for target in drafts if target.exists()}
    replaced = []
    try:
        for target, copy in copies.items():
            with _blaming(target, in_use):
                shutil.copy2(target, copy)
        for target, draft in drafts.items():
            with _blaming(target, in_use):
                atomic.publish(draft, target)
            replaced.append(target)
    except BaseException:
        for target in replaced:
            if target in copies:
                atomic.publish(copies[target], target)
            else:
                target.unlink()
        raise
    finally:
        _remove(copies.values())


@contextmanager
def _blaming(path: Path, refusal: str) -> Iterator[None]:
    """Errors name the user's own file or folder, never a draft."""
    with atomic.explaining_faults(f"{path} was not written. {_UNCHANGED}"):
        try:
            yield
        except PermissionError:
            raise InputError(f"{path} {refusal} {_UNCHANGED}") from None


def _remove(files: Iterable[Path]) -> None:
    for file in files:
        with suppress(OSError):
            file.unlink()
