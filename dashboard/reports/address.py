"""A URL's query: the name of a view, and whatever differs from it.

    /stress?view=stress-corporate&lags=2&dummies=1995Q4,2020Q2&end=2019Q4&tab=impact

A key is a setting, `start`, `end`, `series.ROLE` (a formula; empty removes the series),
`path.ROLE`, `views.PAGE`, `confirmed` (borrowed defaults that the user accepts), or one of the
keys that change no result. Among those, `hold` names a view to compare with, and `hold.KEY` what
differs from that one. `data` is a data hash, which opens the view on earlier data.
Lists are separated by commas, and tables are JSON.
"""

import json
from collections.abc import Mapping
from typing import Any

from pydantic_core import to_jsonable_python

from dashboard.compute.errors import InputError
from dashboard.library.views import View
from dashboard.reports.settings import BaseSettings, Control

HOLD, DATA = "hold", "data"
SCREEN_KEYS = frozenset({"view", "tab", "tables", "rows", "explain", "zoom", "events", HOLD, DATA})
WINDOW_KEYS = ("start", "end")
_LISTS = ("choices", "texts")


def adjust(view: View, model: type[BaseSettings], query: Mapping[str, str]) -> View:
    """The view with a query's changes made, as it would be saved."""
    controls = model.controls()
    series, paths, settings = dict(view.series), dict(view.path), dict(view.settings)
    views = dict(view.views)
    update: dict[str, Any] = {}
    for key, text in view_changes(query).items():
        if is_locked(key, view, model):
            continue
        if key in WINDOW_KEYS:
            update[key] = text or None
        elif key == "confirmed":
            update[key] = tuple(filter(None, map(str.strip, text.split(","))))
        elif key.startswith("series."):
            series[key.removeprefix("series.")] = text
        elif key.startswith("views."):
            views[key.removeprefix("views.")] = text
        elif key.startswith("path."):
            paths[key.removeprefix("path.")] = _levels(key, text)
        else:
            settings[key] = _decode(key, text, controls.get(key))
    update["series"] = {role: formula for role, formula in series.items() if formula}
    update["views"] = {page: name for page, name in views.items() if name}
    update["path"] = {role: levels for role, levels in paths.items() if levels}
    update["settings"] = {key: value for key, value in settings.items() if value is not None}
    return view.model_copy(update=update)


def view_changes(query: Mapping[str, str]) -> dict[str, str]:
    """What a query changes in its view, as against how the results are shown."""
    return {
        key: text
        for key, text in query.items()
        if key.partition(".")[0] != HOLD and key not in SCREEN_KEYS
    }


def held_query(query: Mapping[str, str]) -> dict[str, str]:
    """The query of the view that this one is compared with."""
    prefix = f"{HOLD}."
    held = {key.removeprefix(prefix): x for key, x in query.items() if key.startswith(prefix)}
    data = {DATA: held[DATA]} if held.get(DATA) else {}
    return {"view": query[HOLD]} | view_changes(held) | data


def released(query: Mapping[str, str]) -> dict[str, None]:
    """The changes that end a comparison."""
    return {key: None for key in query if key.partition(".")[0] == HOLD}


def is_locked(key: str, view: View, model: type[BaseSettings]) -> bool:
    """Whether a one-way switch that the view has on keeps a URL from changing `key`."""
    return any(
        key == lock or (lock.endswith(".") and key.startswith(lock))
        for name, control in model.controls().items()
        if control.one_way and view.settings.get(name)
        for lock in (name, *control.locks)
    )


def overruled(view: View, model: type[BaseSettings], query: Mapping[str, str]) -> list[str]:
    """The locked keys to which a query gives another value than the view's own."""
    locked = {key: x for key, x in view_changes(query).items() if is_locked(key, view, model)}
    if not locked:
        return []
    own = dict(model.of(view)) | {"start": view.start, "end": view.end}
    for group in ("series", "path", "views"):
        own |= {f"{group}.{name}": x for name, x in getattr(view, group).items()}
    return [key for key, text in locked.items() if text.lower() != encode(own.get(key)).lower()]


def encode(value: Any) -> str:
    """A setting's value as a URL holds it."""
    if type(value) is str:
        return value
    value = to_jsonable_python(value, fallback=_plain)
    if value is None:
        return ""
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, list) and not any(isinstance(item, list | dict) for item in value):
        items = [encode(item) for item in value]
        if all(item and "," not in item and item[0] not in "[{" for item in items):
            return ",".join(items)
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False)


def encode_changes(changes: Mapping[str, Any]) -> dict[str, str | None]:
    return {key: None if value is None else encode(value) for key, value in changes.items()}


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else str(value)


def _decode(key: str, text: str, control: Control | None) -> Any:
    if control is None:
        return text  # validation names the unknown key
    kind = control.kind
    if kind in ("table", "file", *_LISTS) and text[:1] in ("[", "{"):
        try:
            value = json.loads(text)
            encode(value).encode()  # an escape can spell half a character, which no reply can hold
            return value
        except (ValueError, RecursionError):
            raise InputError(f"The URL's value of '{key}' is not a valid table.", key) from None
    if kind in _LISTS:
        return [item.strip() for item in text.split(",") if item.strip()]
    if not text:
        if kind == "table":
            return {} if control.shape == "columns" else []
        return text if kind == "text" else None
    if kind == "switch":
        return {"true": True, "false": False}.get(text.lower(), text)
    return _number_or_text(text) if kind in ("slider", "number", "file") else text


def _levels(key: str, text: str) -> list[float]:
    items = [item.strip() for item in text.replace("−", "-").split(",")] if text.strip() else []
    levels = [_number_or_text(item) for item in items]
    for item, level in zip(items, levels, strict=True):
        if isinstance(level, str) or not abs(level) < 1e15:
            raise InputError(f"'{item}' is not a number. Write a path as -1, -2.5, -3.", key)
    return [float(level) for level in levels]


def _number_or_text(text: str) -> int | float | str:
    for convert in (int, float):
        try:
            return convert(text)
        except ValueError:
            continue
    return text
