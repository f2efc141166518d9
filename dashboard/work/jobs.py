"""Work that takes over a second: done once, with progress, and open to cancellation.

Workers share nothing but the library's cache folder, so a job's state is there:

- `JOB.lock` is held by whoever does the work. The system frees it if that process dies.
  Its time is that at which someone last asked after the job.
- `JOB.state` holds the progress and the message. With the lock free, it is the trace of a crash.
- `JOB.stop` asks the work to stop, and keeps it from starting again unasked.
- `JOB.npz` is the result, if it can be shared: see `job_results`.
"""

import os
import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import BoundedSemaphore, Thread
from typing import Any, TypeVar

from filelock import FileLock, Timeout

from dashboard.library.store import current, snapshots
from dashboard.library.store.atomic import is_writable
from dashboard.work import job_results
from dashboard.work.cache import digest
from dashboard.work.job_results import NOT_YET

R = TypeVar("R")
Progress = Callable[[float], None]
"""Takes the share done, from 0 to 1. Call it often: it is also where a cancelled job stops."""

_PATIENCE_SECONDS = 0.5
_UNAWAITED_SECONDS = 10.0
_REPORTED = b"reported"
_in_background = ContextVar("in_background", default=False)
_slots = BoundedSemaphore(4)
_last_queued = -float("inf")
"""When a job last found no slot in this process."""


class Pending(Exception):
    """The work goes on. Ask again in a moment."""

    def __init__(self, job: str, fraction: float, message: str) -> None:
        super().__init__(message)
        self.job, self.fraction, self.message = job, fraction, message


class Stopped(Exception):
    """The work was cancelled, or died with its process. It waits for `restart`."""

    def __init__(self, job: str, message: str) -> None:
        super().__init__(message)
        self.job, self.message = job, message


@contextmanager
def background() -> Iterator[None]:
    """Within this block, `run` raises Pending instead of waiting for long work."""
    token = _in_background.set(True)
    try:
        yield
    finally:
        _in_background.reset(token)


def run(key: Any, work: Callable[[Progress], R], message: str, *, resumable: bool = True) -> R:
    """The result of `work`, which `key` must determine. Callers share it, so none may change it.

    `message` says what is being done ("Pricing the loans"), and must hold no lender data.
    A caller that is not in the `background` waits, and starts stopped work again by itself.
    `resumable` work that nobody awaits gives way to a job that needs its slot, and starts again
    when it is next asked for.
    """
    name = digest(_code(), key)[:32]
    # Most calls find their result, and need not try whether the folder can be written.
    if (result := job_results.find(current().cache_folder / "jobs" / name)) is not NOT_YET:
        return result
    job = _Job(name, message, resumable=resumable)
    if _in_background.get():
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while (result := job.poll(work, threaded=True)) is NOT_YET:
            if time.monotonic() > deadline:
                raise Pending(job.name, job.fraction(), message + " (queued)" * job.queued)
            time.sleep(0.004)
        return result
    try:
        result = job.poll(work, threaded=False)
    except Stopped as stopped:
        if job.started:
            raise
        print(f"{stopped.message} Starting again.", file=sys.stderr)
        restart(job.name)
        result = NOT_YET
    while result is NOT_YET:
        time.sleep(0.05)
        result = job.poll(work, threaded=False)
    return result


def cancel(job: str) -> None:
    """Stop a job, whichever worker has it. An unknown name is ignored."""
    if _is_name(job) and (found := _Job(job)).file("lock").exists():
        with suppress(OSError):
            found.file("stop").touch()


def restart(job: str) -> None:
    """Let the next `run` take up a job that was cancelled or has crashed."""
    if not _is_name(job):
        return
    (found := _Job(job)).remove("stop")
    if found.file("state").exists():
        # Whoever asks after the job holds its lock for a moment.
        with suppress(Timeout), found.lock().acquire(timeout=0.5):
            found.remove("state")


def interrupted() -> list[str]:
    """The messages of the jobs that died with their process. Each is given only once."""
    messages = []
    for state in (current().cache_folder / "jobs").glob("*.state"):
        job = _Job(state.stem, folder=state.parent)
        with suppress(OSError), job.lock().acquire(blocking=False):  # Timeout is an OSError too
            if (noted := state.read_bytes()) != _REPORTED:
                messages.append(noted.decode(errors="replace").partition(" ")[2])
                state.write_bytes(_REPORTED)
    return [message or "A long task" for message in messages]  # a full disk leaves no words


class _Job:
    def __init__(
        self, name: str, message: str = "", folder: Path | None = None, *, resumable: bool = False
    ) -> None:
        self.name, self.message, self.resumable = name, message, resumable
        self.started = self.queued = False
        self.stem = (folder or _folder()) / name

    def file(self, kind: str) -> Path:
        return self.stem.with_suffix(f".{kind}")

    def remove(self, kind: str) -> None:
        with suppress(OSError):
            self.file(kind).unlink()

    def lock(self) -> FileLock:
        return FileLock(self.file("lock"), thread_local=False, preserve_lock_file=True)

    def fraction(self) -> float:
        try:
            return float(self.file("state").read_bytes().partition(b" ")[0])
        except (OSError, ValueError):
            return 0.0

    def poll(self, work: Callable[[Progress], Any], *, threaded: bool) -> Any:
        """The result if there is one; otherwise see that the work is under way."""
        global _last_queued
        if (result := job_results.find(self.stem)) is not NOT_YET:
            return result
        self._stop_if_asked()
        with suppress(OSError):
            os.utime(self.file("lock"))
        lock, self.queued = self.lock(), False
        try:
            lock.acquire(blocking=False)
        except Timeout:
            return NOT_YET
        handed_over = False
        try:
            # The work may have ended between the first look and the lock.
            if (result := job_results.find(self.stem)) is not NOT_YET:
                return result
            if self.file("state").exists():
                raise Stopped(
                    self.name,
                    f"{self.message} was interrupted, because the program stopped. "
                    "No data was lost.",
                )
            if not threaded:
                return self._do(work, aside=False)
            if _slots.acquire(blocking=False):
                target = snapshots.reading(snapshots.in_use.get())(self._run_in_thread)
                Thread(target=target, args=(work, lock), daemon=True).start()
                handed_over = True
            else:
                self.queued, _last_queued = True, time.monotonic()
            return NOT_YET
        finally:
            if not handed_over:
                lock.release()

    def _note(self, fraction: float) -> None:
        """Written in place, so that no reader finds it empty. A full disk costs only the bar."""
        with suppress(OSError):
            self.file("state").touch()
            with self.file("state").open("r+b") as state:
                state.write(f"{fraction:.3f} {self.message}".encode())

    def _stop_if_asked(self) -> None:
        if self.file("stop").exists():
            raise Stopped(self.name, f"{self.message} was cancelled.")

    def _give_way_if_unawaited(self) -> None:
        if self.resumable and time.monotonic() - _last_queued < 2:
            with suppress(OSError):
                if time.time() - self.file("lock").stat().st_mtime > _UNAWAITED_SECONDS:
                    raise Stopped(self.name, f"{self.message} gave way to other work.")

    def _run_in_thread(self, work: Callable[[Progress], Any], lock: FileLock) -> None:
        try:
            self._do(work, aside=True)
        except Stopped:
            pass
        except Exception as error:
            job_results.keep_failure(self.stem, error)
        finally:
            lock.release()
            _slots.release()

    def _do(self, work: Callable[[Progress], Any], *, aside: bool) -> Any:
        from tqdm import tqdm

        self.started, noted = True, 0.0
        shape = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}"
        pause = 1 if not aside and sys.stderr.isatty() else 10  # a log needs fewer lines
        bar = tqdm(
            desc=self.message,
            total=1.0,
            bar_format=shape,
            delay=pause,
            mininterval=pause / 5,
            leave=False,
            disable=aside,
        )

        def progress(fraction: float) -> None:
            nonlocal noted
            if time.monotonic() - noted > 0.05:
                noted, fraction = time.monotonic(), min(max(fraction, 0.0), 1.0)
                self._stop_if_asked()
                if aside:
                    self._give_way_if_unawaited()
                bar.update(fraction - bar.n)
                self._note(fraction)

        try:
            progress(0.0)
            result = work(progress)
            job_results.keep(self.stem, result)
            self.remove("stop")
            return result
        finally:
            bar.close()
            self.remove("state")


@cache
def _code() -> str:
    """Results outlive the process, so after an upgrade those of the old code must not be found."""
    statuses = map(Path.stat, sorted(Path(__file__).parents[1].rglob("*.py")))
    return digest([(status.st_size, status.st_mtime_ns) for status in statuses])


def _is_name(job: str) -> bool:
    return re.fullmatch("[0-9a-f]{32}", job) is not None


def _folder() -> Path:
    """The library's folder of jobs or, where that cannot be written, one of this process."""
    with suppress(OSError):
        if is_writable(folder := current().cache("jobs")):
            return folder
    return Path(_private_folder().name)


@cache
def _private_folder() -> TemporaryDirectory[str]:
    return TemporaryDirectory(prefix="spreadscope-", ignore_cleanup_errors=True)
