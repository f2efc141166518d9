"""Values and text in the form that Plotly takes."""

import html
import math
import textwrap
from functools import lru_cache
from typing import Any, Literal

import numpy as np
import pandas as pd

from dashboard.charts import numerals
from dashboard.charts.kinds import Values

AxisKind = Literal["date", "linear", "category"]

_MAX_CACHED_PLACES = 200


def plain(text: object, wrap: int | None = None) -> str:
    """Plotly reads a little HTML in every label; this keeps a user's text as text."""
    lines = _wrapped(str(text), wrap) if wrap else [str(text)]
    return "<br>".join(html.escape(line, quote=False).replace("%{", "%&#123;") for line in lines)


def _wrapped(text: str, width: int) -> list[str]:
    """A very long name would take the plot's room, so it may break anywhere and be cut."""
    if len(text) > 120:
        text = f"{text[:90]}…{text[-25:]}"
    unbroken = any(len(word) > 40 for word in text.split())
    return textwrap.wrap(text, width, break_long_words=unbroken)


def numbers(values: Values) -> list[Any]:
    """Floats, with None for a gap, since JSON has no NaN."""
    array = np.asarray(values, dtype=float)
    finite = np.isfinite(array)
    return (array if finite.all() else np.where(finite, array, None)).tolist()  # type: ignore[call-overload]


def shortened(values: Values) -> list[Any]:
    """As `numbers`, to eight digits of the largest or six decimals, which halves a reply."""
    array = np.asarray(values, dtype=float)
    largest = np.abs(array).max(initial=0, where=np.isfinite(array))
    if 1e-100 < largest < 1e8:
        array = array.round(max(7 - math.floor(math.log10(largest)), 6))
    return numbers(array)


def label(value: float, decimals: int, *, signed: bool = False) -> str:
    """A value printed on a chart, with a true minus sign; nothing for a gap."""
    return numerals.format_number(value, decimals, signed=signed) if np.isfinite(value) else ""


def as_index(x: Values) -> pd.Index:
    """Making an index is slow, and the layers of a chart mostly share theirs."""
    if isinstance(x, pd.Index):
        return x
    if isinstance(x, np.ndarray) and x.dtype.kind in "if" and len(x) <= _MAX_CACHED_PLACES:
        return _numeric_index(x.tobytes(), x.dtype)
    return _index_of(*x) if isinstance(x, list | tuple | range) else pd.Index(x)


@lru_cache(maxsize=256)
def _numeric_index(content: bytes, dtype: np.dtype[Any]) -> pd.Index:
    return pd.Index(np.frombuffer(content, dtype))


@lru_cache(maxsize=256, typed=True)
def _index_of(*items: Any) -> pd.Index:
    return pd.Index(list(items))


def axis_kind(x: Values) -> AxisKind:
    index = as_index(x)
    if isinstance(index, pd.PeriodIndex | pd.DatetimeIndex):
        return "date"
    return "linear" if index.dtype.kind in "biuf" else "category"


def positions(x: Values) -> list[Any]:
    """Places on an axis of any kind. A period stands at its first day."""
    index = as_index(x)
    if isinstance(index, pd.PeriodIndex):
        return list(_first_days(index.asi8.tobytes(), index.dtype))
    if isinstance(index, pd.DatetimeIndex):
        return np.datetime_as_string(index.to_numpy(), unit="D").tolist()
    if pd.api.types.is_numeric_dtype(index):
        return numbers(index)
    return [plain(item) for item in index]


@lru_cache(maxsize=64)
def _first_days(ordinals: bytes, dtype: pd.PeriodDtype) -> list[str]:
    """Every layer of a chart, on every repaint, asks for the same dates."""
    index = pd.PeriodIndex.from_ordinals(np.frombuffer(ordinals, np.int64), freq=dtype.freq)
    return np.datetime_as_string(index.asfreq("D", "start").asi8.astype("datetime64[D]")).tolist()
