"""Charts, tables and exhibits as plain data, in edition format 1.

The format is the keys that are listed here, whatever the classes come to be called or to hold.
A key that is added later must have a default, since earlier editions lack it.
"""

import math
from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from dashboard.charts import kinds
from dashboard.export.assumptions import Assumption
from dashboard.export.pack import Exhibit
from dashboard.export.provenance import Provenance
from dashboard.reports.model import Card, KeyFigure, Table

KINDS: Mapping[str, tuple[type, str]] = {
    "line": (kinds.Line, "name x y colour dash width markers listed"),
    "band": (kinds.Band, "name x lower upper colour strength"),
    "bars": (kinds.Bars, "name x y colour strength colours labelled listed"),
    "points": (kinds.Points, "name x y colour symbol lower upper texts listed"),
    "boxes": (kinds.Boxes, "name x low q1 median q3 high colour"),
    "rule": (kinds.Rule, "x y label colour"),
    "span": (kinds.Span, "start end label"),
    "plot": (
        kinds.Plot,
        "layers x_title y_title decimals stacked horizontal include_zero x_range y_range rules "
        "spans title",
    ),
    "step": (kinds.Step, "label value colour total held held_text"),
    "waterfall": (kinds.Waterfall, "steps decimals y_title"),
    "heat map": (kinds.HeatMap, "x y z x_title y_title z_title overlay decimals"),
    "grid": (kinds.Grid, "panels columns"),
    "card": (Card, "key title subtitle chart table note formula credit figure whole"),
    "key figure": (KeyFigure, "value label adverse"),
    "setting": (Assumption, "key label value changed telling"),
    "origin": (
        Provenance,
        "page view title source as_of credit data_hash stamp badges settings view_file "
        "may_name_lenders view_hash statement publishers named_subject made_with",
    ),
    "exhibit": (
        Exhibit,
        "card topic origin assumptions warnings notes own_title own_note working_notes",
    ),
}
"""Each kind of object: today's class for it, and its keys."""

_NAMES = {cls: name for name, (cls, _) in KINDS.items()}
_CODES = {"annual": "Y", "quarterly": "Q", "monthly": "M", "weekly": "W", "daily": "D"}
_FREQUENCIES = {code: name for name, code in _CODES.items()}
_ARRAYS = (np.ndarray, pd.Index, pd.Series, pd.api.extensions.ExtensionArray, range)


def to_plain(value: Any) -> Any:
    """What JSON can hold. Whatever is not a text, a number or a list says what `kind` it is."""
    if name := _NAMES.get(type(value)):
        keys = KINDS[name][1].split()
        return {"kind": name} | {key: to_plain(getattr(value, key)) for key in keys}
    if isinstance(value, Table):
        return _table(value)
    if isinstance(value, _ARRAYS):
        return _array(value)
    if isinstance(value, list | tuple):
        return [to_plain(item) for item in value]
    return _cell(value)


def from_plain(data: Any) -> Any:
    """Raises KeyError, TypeError or ValueError if the data is not in this format."""
    if isinstance(data, list):
        return tuple(map(from_plain, data))
    if not isinstance(data, dict):
        return data
    match data["kind"]:
        case "table":
            return _read_table(data["columns"])
        case "numbers":
            return np.array([math.nan if x is None else float(x) for x in data["values"]])
        case "whole numbers":
            return np.array(data["values"], np.int64)
        case "flags":
            return np.array(data["values"], bool)
        case "periods":
            return pd.DatetimeIndex(data["values"]).to_period(_CODES[data["frequency"]])
        case "dates":
            return pd.DatetimeIndex(data["values"])
        case "cells":
            return [from_plain(x) for x in data["values"]]
        case "rows":
            return np.array([from_plain(x) for x in data["values"]])
        case "number":
            return float(data["value"])
        case "period":
            return pd.Period(data["value"], _CODES[data["frequency"]])
        case "date":
            return pd.Timestamp(data["value"])
    cls, keys = KINDS[data["kind"]]
    return cls(**{key: from_plain(data[key]) for key in keys.split() if key in data})


def _cell(value: Any) -> Any:
    if value is None or value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, pd.Period):
        frequency = _FREQUENCIES[value.freqstr[0]]
        return {"kind": "period", "frequency": frequency, "value": f"{value.start_time:%Y-%m-%d}"}
    if isinstance(value, date | np.datetime64):
        return {"kind": "date", "value": pd.Timestamp(value).isoformat()}
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float) and not math.isfinite(value):
        return {"kind": "number", "value": str(value)}
    if not isinstance(value, str | int | float):
        raise TypeError(f"An edition cannot hold a {type(value).__name__}.")
    return value


def _array(values: Any) -> dict[str, Any]:
    if np.ndim(values) > 1:
        return {"kind": "rows", "values": [_array(row) for row in values]}
    index = pd.Index(values)
    if isinstance(index, pd.PeriodIndex):
        frequency = _FREQUENCIES[index.freqstr[0]]
        return {"kind": "periods", "frequency": frequency, "values": _days(index.to_timestamp())}
    if isinstance(index, pd.DatetimeIndex):
        return {"kind": "dates", "values": _days(index)}
    if index.dtype.kind == "f":
        numbers = index.to_numpy(float, na_value=math.nan).tolist()
        finite = [x if math.isfinite(x) else None if math.isnan(x) else str(x) for x in numbers]
        return {"kind": "numbers", "values": finite}
    if index.dtype.kind in "iub" and not index.hasnans:
        kind = "flags" if index.dtype.kind == "b" else "whole numbers"
        return {"kind": kind, "values": index.tolist()}
    return {"kind": "cells", "values": [None if pd.isna(x) else _cell(x) for x in index]}


def _days(dates: pd.DatetimeIndex) -> list[str | None]:
    return [None if pd.isna(x) else x.isoformat().removesuffix("T00:00:00") for x in dates]


def _table(table: Table) -> dict[str, Any]:
    columns = [
        {
            "name": _cell(name),
            "label": table.label(name),
            "decimals": table.places(name),
            "cells": _array(cells),
        }
        for name, cells in table.frame.items()
    ]
    return {"kind": "table", "columns": columns}


def _read_table(columns: list[dict[str, Any]]) -> Table:
    names = [from_plain(column["name"]) for column in columns]
    frame = pd.DataFrame(dict(enumerate(from_plain(column["cells"]) for column in columns)))
    labels, decimals = (
        {name: column[key] for name, column in zip(names, columns, strict=True)}
        for key in ("label", "decimals")
    )
    return Table(frame.set_axis(names, axis=1), labels, decimals)
