"""Independent tasks on all cores.

Threads suffice, because numpy releases the interpreter while it works, and they share the tape
instead of copying it to each core. They are daemons: Python works through the whole queue of a
`ThreadPoolExecutor` before it exits, so a server told to stop would first finish its loan job.
"""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Thread
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")
Progress = Callable[[float], None]

_MAX_THREADS = 16


def cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return min(len(allowed(0)) if allowed else os.cpu_count() or 1, _MAX_THREADS)


def in_parallel(
    work: Callable[[T], R],
    tasks: Sequence[T],
    progress: Progress | None = None,
    *,
    small: bool = False,
) -> list[R]:
    """Each task's result, in order. If `progress` raises, the tasks still waiting are dropped.

    `small` tasks are done in turn, since threads would only wait for one another.
    """
    if small or len(tasks) == 1:
        return [work(task) for task in tasks]
    futures: list[Future[R]] = [Future() for _ in tasks]
    waiting: SimpleQueue[tuple[T, Future[R]]] = SimpleQueue()
    for pair in zip(tasks, futures, strict=True):
        waiting.put(pair)

    def take_turns() -> None:
        with suppress(Empty):
            while True:
                task, future = waiting.get_nowait()
                if future.set_running_or_notify_cancel():
                    try:
                        future.set_result(work(task))
                    except BaseException as error:
                        future.set_exception(error)

    threads = [Thread(target=take_turns, daemon=True) for _ in range(min(cores(), len(tasks)))]
    for thread in threads:
        thread.start()
    try:
        for done, future in enumerate(futures, 1):
            future.result()
            if progress:
                progress(done / len(tasks))
    finally:
        for future in futures:
            future.cancel()
        for thread in threads:
            thread.join()
    return [future.result() for future in futures]
