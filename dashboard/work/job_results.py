"""Results of finished jobs, kept on disk under their paths in the folder of jobs.

A dict of arrays is written there for the other workers. Any other result stays in the memory of
its process, because a pickle in a shared folder would let a file run code.
"""

import time
from contextlib import suppress
from dataclasses import fields, is_dataclass
from pathlib import Path
from threading import Lock
from typing import Any

import numpy as np
import pandas as pd
from cachetools import LRUCache, TTLCache

from dashboard.work.cache import digest

NOT_YET: Any = object()

_MAX_FILES, _MAX_BYTES = 400, 2 * 2**30
_MEMORY_BYTES = 2**30
_DAY_SECONDS = 86_400
_CHECKSUM = "_checksum"


def _bytes_in(value: Any) -> int:
    if isinstance(value, pd.DataFrame):
        # `memory_usage` builds a series for each column, and a panel has one for each lender.
        if len(set(value.dtypes)) == 1 and value.dtypes.iloc[0] == np.float64:
            return 8 * value.size
        return int(value.memory_usage().sum())
    if is_dataclass(value):
        return sum(_bytes_in(getattr(value, field.name)) for field in fields(value))
    if isinstance(value, dict):
        return sum(map(_bytes_in, value.values()))
    return getattr(value, "nbytes", 0)


def _room_for(result: Any) -> int:
    """Memory holds up to 128 results, and never fewer than 8: a page may need several at once."""
    return min(max(_bytes_in(result), _MEMORY_BYTES // 128), _MEMORY_BYTES // 8)


_guard = Lock()
_memory: LRUCache[Path, Any] = LRUCache(_MEMORY_BYTES, _room_for)
_failures: TTLCache[Path, Exception] = TTLCache(32, ttl=30)


def find(job: Path) -> Any:
    """The result, or NOT_YET. A failure is raised once, after which the work can be tried anew."""
    with _guard:
        if job in _memory:
            return _memory[job]
        if (failure := _failures.pop(job, None)) is not None:
            raise failure
    if (result := _load(job.with_suffix(".npz"))) is not NOT_YET:
        with _guard:
            _memory[job] = result
    return result


def keep(job: Path, result: Any) -> None:
    with _guard:
        _memory[job] = result
    if isinstance(result, dict) and all(
        isinstance(value, np.ndarray) and value.dtype != object for value in result.values()
    ):
        _save(job.with_suffix(".npz"), result)


def keep_failure(job: Path, error: Exception) -> None:
    with _guard:
        _failures[job] = error


def _load(file: Path) -> Any:
    """A zip's own checks miss a damaged header, after which numpy reads other numbers."""
    try:
        with file.open("rb") as stream, np.load(stream) as stored:
            arrays = dict(stored)
        checksum = arrays.pop(_CHECKSUM).item()
        if checksum == digest(arrays):
            return arrays
    except FileNotFoundError:
        return NOT_YET
    except Exception:  # zipfile and numpy raise errors of many kinds on damage
        pass
    with suppress(OSError):
        file.unlink()  # it is only a cache, so it is worked out again
    return NOT_YET


def _save(file: Path, arrays: dict[str, Any]) -> None:
    """If the disk is full, each worker does the work for itself."""
    draft = file.with_suffix(".part")
    contents: dict[str, Any] = {**arrays, _CHECKSUM: digest(arrays)}
    try:
        _prune(file.parent)
        with draft.open("wb") as stream:
            np.savez(stream, **contents)
        draft.replace(file)
    except OSError:
        with suppress(OSError):
            draft.unlink()


def _prune(folder: Path) -> None:
    """Keep the newest results, and drop what jobs left behind over a day ago."""
    statuses = {}
    for file in folder.iterdir():
        with suppress(OSError):  # other jobs remove their files meanwhile
            statuses[file] = file.stat()
    count = size = 0
    for file, status in sorted(statuses.items(), key=lambda x: -x[1].st_mtime):
        if file.suffix == ".npz":
            count, size = count + 1, size + status.st_size
            unwanted = count > _MAX_FILES or size > _MAX_BYTES
        else:
            in_use = file.suffix == ".lock" and file.with_suffix(".state").exists()
            unwanted = time.time() - status.st_mtime > _DAY_SECONDS and not in_use
        if unwanted:
            with suppress(OSError):
                file.unlink()
