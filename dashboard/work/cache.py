"""Bounded caches keyed by content, so that moving a slider never refits a model."""

import dataclasses
import hashlib
from collections.abc import Callable, Mapping
from datetime import date
from pathlib import PurePath
from threading import Condition
from typing import Any, ParamSpec, TypeVar

import numpy as np
import pandas as pd
from cachetools import LRUCache, cached
from pydantic import BaseModel

P = ParamSpec("P")
R = TypeVar("R")


def memoize(size: int = 8) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Keep a function's last `size` results. Callers share them, so none may change one.

    Arguments are compared by content. For a large frame, pass something that has a
    `fingerprint` attribute instead, which then stands for it.
    """

    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        def key(*args: Any, **kwargs: Any) -> str:
            return digest(args, sorted(kwargs.items()))

        return cached(LRUCache(size), key=key, condition=Condition())(function)

    return decorate


def digest(*values: Any) -> str:
    """A hash of the content of frames, arrays, settings, dataclasses and plain values."""
    hasher = hashlib.sha256()
    _feed(hasher.update, values)
    return hasher.hexdigest()


def _feed(update: Callable[[bytes], None], value: Any) -> None:
    update(b"(" + type(value).__name__.encode())
    if value is None or isinstance(value, str | int | float | np.generic | pd.Period):
        update(repr(value).encode())
    elif isinstance(value, pd.DataFrame):
        _feed(update, (value.index, [(name, _cells(column)) for name, column in value.items()]))
    elif isinstance(value, pd.Series):
        _feed(update, (value.name, value.index, _cells(value)))
    elif isinstance(value, np.ndarray) and value.dtype != object:
        update(f"{value.dtype}{value.shape}".encode() + value.tobytes())
    elif isinstance(value, pd.Index | pd.api.extensions.ExtensionArray | np.ndarray):
        _feed(update, (str(value.dtype), _as_numbers(value)))
    elif hasattr(value, "fingerprint"):
        _feed(update, value.fingerprint)
    elif isinstance(value, BaseModel):
        _feed(update, dict(value))
    elif dataclasses.is_dataclass(value):
        _feed(update, [getattr(value, field.name) for field in dataclasses.fields(value)])
    elif isinstance(value, Mapping):
        _feed(update, list(value.items()))
    elif isinstance(value, list | tuple | set | frozenset):
        for item in value if isinstance(value, list | tuple) else sorted(value):
            _feed(update, item)
    elif isinstance(value, bytes | date | PurePath):
        update(repr(value).encode())
    else:
        raise TypeError(f"A {type(value).__name__} has no content to key a cache by.")
    update(b")")


def _cells(series: pd.Series) -> Any:
    """A plain array where it loses nothing, which is quicker to describe than pandas' own."""
    return series.to_numpy() if isinstance(series.dtype, np.dtype) else series.array


def _as_numbers(values: Any) -> np.ndarray:
    if getattr(values, "asi8", None) is not None:
        return values.asi8
    array = np.asarray(values)
    return pd.util.hash_array(array.ravel()) if array.dtype == object else array
