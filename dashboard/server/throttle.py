"""Slowing repeated failures to sign in. The count is in a file, so that all workers share it."""

import math
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from threading import Lock

from filelock import FileLock
from pydantic import TypeAdapter

FREE_TRIES = 3
LONGEST_WAIT_S = 300
_MEMORY_S = 3600
_MAX_ADDRESSES = 5000

Failures = dict[str, tuple[int, float]]
"""By address, how many tries have failed, and when the last did."""
_JSON = TypeAdapter(Failures)


class Throttle:
    """After three failures an address waits two seconds, then twice as long after each more."""

    def __init__(self, file: Path, clock: Callable[[], float] = time.time) -> None:
        self._file = file
        self._clock = clock
        self._lock = Lock()
        self._unwritten: Failures | None = None

    def attempt(self, address: str, correct: bool) -> int:
        """Record a try, or return the seconds still to wait, in which case it does not count."""
        with self._lock, ExitStack() as stack:
            with suppress(OSError):
                stack.enter_context(FileLock(self._file.with_suffix(".lock")))
            now, failures = self._clock(), self._read()
            count, last = failures.pop(address, (0, 0.0))
            if now - last > _MEMORY_S:
                count = 0
            if count >= FREE_TRIES:
                wait = min(2 ** (count - FREE_TRIES + 1), LONGEST_WAIT_S)
                if now < last + wait:
                    return math.ceil(last + wait - now)
            if not correct:
                failures[address] = (count + 1, now)
            self._write(dict(list(failures.items())[-_MAX_ADDRESSES:]))
            return 0

    def _read(self) -> Failures:
        if self._unwritten is not None:
            return dict(self._unwritten)
        try:
            return _JSON.validate_json(self._file.read_bytes())
        except (OSError, ValueError):
            return {}

    def _write(self, failures: Failures) -> None:
        """While the disk is full, users can still sign in, and each worker counts for itself."""
        try:
            self._file.write_bytes(_JSON.dump_json(failures))
            self._unwritten = None
        except OSError:
            self._unwritten = failures
