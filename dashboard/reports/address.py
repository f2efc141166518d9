"""A URL's query: the name of a view, and whatever differs from it.

    /stress?view=stress-corporate&lags=2&dummies=1995Q4,2020Q2&end=2019Q4&tab=impact

A key is a setting, `start`, `end`, `series.ROLE` (a formula; empty removes the series),
`path.ROLE`, or one of the keys that only arrange the screen.
Lists are separated by commas.
"""

from collections.abc import Mapping
from typing import Any

from dashboard.compute.errors import InputError
from dashboard.library.views import View
from dashboard.reports.settings import BaseSettings, Control

SCREEN_KEYS = frozenset({"view", "tab", "tables", "rows"})
WINDOW_KEYS = ("start", "end")


def adjust(view: View, model: type[BaseSettings], query: Mapping[str, str]) -> View:
    """The view with a query's changes made."""
    controls = model.controls()
    series, paths, settings = dict(view.series), dict(view.path), dict(view.settings)
    update: dict[str, Any] = {}
    for key, text in query.items():
        if key in WINDOW_KEYS:
            update[key] = text or None
        elif key.startswith("series."):
            series[key.removeprefix("series.")] = text
        elif key.startswith("path."):
            paths[key.removeprefix("path.")] = _levels(key, text)
        elif key not in SCREEN_KEYS:
            settings[key] = _decode(text, controls.get(key))
    update["series"] = {role: formula for role, formula in series.items() if formula}
    update["path"] = {role: levels for role, levels in paths.items() if levels}
    update["settings"] = {key: value for key, value in settings.items() if value is not None}
    return view.model_copy(update=update)


def encode(value: Any) -> str:
    """A setting's value as a URL holds it."""
    if isinstance(value, list | tuple):
        return ",".join(map(encode, value))
    return "" if value is None else str(value)


def encode_changes(changes: Mapping[str, Any]) -> dict[str, str | None]:
    return {key: None if value is None else encode(value) for key, value in changes.items()}


def _decode(text: str, control: Control | None) -> Any:
    kind = control.kind if control else "text"
    if kind == "texts":
        return [item.strip() for item in text.split(",") if item.strip()]
    if not text and control:
        return None
    return _number_or_text(text) if kind in ("slider", "number") else text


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
