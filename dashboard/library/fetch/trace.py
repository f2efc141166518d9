"""The trace that a fetch leaves while it runs, so that one that was killed is reported later."""

import secrets
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from filelock import FileLock

from dashboard.library.store import Library


@contextmanager
def traced(library: Library, what: str) -> Iterator[None]:
    """The system frees the lock if the process dies, and the note beside it then stays."""
    note = library.cache_folder / "fetches" / f"{secrets.token_hex(8)}.txt"
    with ExitStack() as stack:
        with suppress(OSError):  # A disk that is full or read-only is explained when storing.
            library.cache("fetches")
            stack.callback(note.with_suffix(".lock").unlink, missing_ok=True)
            stack.enter_context(FileLock(note.with_suffix(".lock")))
            stack.callback(note.unlink, missing_ok=True)
            note.write_text(what, encoding="utf-8")
        yield


def report_interrupted(library: Library) -> None:
    """Put each fetch that died on the library's record of incidents, once."""
    if library.read_only:
        return
    for note in (library.cache_folder / "fetches").glob("*.txt"):
        with suppress(OSError):  # Timeout is one too: that fetch is still running.
            with FileLock(note.with_suffix(".lock"), blocking=False):
                what = note.read_text(encoding="utf-8", errors="replace") or "a public service"
                note.unlink()
            library.disk.report(
                f"A fetch from {what} was interrupted, because the program stopped. "
                "Nothing of it was stored, and nothing else was lost."
            )
            note.with_suffix(".lock").unlink(missing_ok=True)
