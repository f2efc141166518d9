"""A view's settings in words, as the controls show them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic_core import to_jsonable_python

from dashboard.reports import wording
from dashboard.reports.address import encode
from dashboard.reports.analysis import Analysis
from dashboard.reports.model import Hint
from dashboard.reports.settings import Control


@dataclass(frozen=True)
class Assumption:
    key: str
    """As a URL names it."""
    label: str
    value: str
    changed: bool = False
    """It is not the page's default."""
    telling: bool = True
    """False for what says nothing in a footnote: a file's name, a formula or an option left off."""


def assumptions(analysis: Analysis, hints: Mapping[str, Hint]) -> list[Assumption]:
    """Every setting that is in force, then the view's paths."""
    found, model = [], type(analysis.settings)
    for name, control in model.controls().items():
        hint, own = hints.get(name, Hint()), getattr(analysis.settings, name)
        value = hint.value if own is None else own
        text = _in_words(to_jsonable_python(value, fallback=str), control, hint)
        if text and not hint.hidden:
            default = model.model_fields[name].get_default(call_default_factory=True)
            changed = own != default and encode(own) != encode(default)
            idle = not changed and (value in (None, False, "") or control.kind == "table")
            telling = type(value) in (int, float) or not (idle or control.kind in ("file", "text"))
            found.append(Assumption(name, hint.label or control.label, text, changed, telling))
    for role, levels in analysis.view.path.items():
        key = f"path.{role}"
        label = hints.get(key, Hint()).label or analysis.data.label(role)
        found.append(Assumption(key, label, ", ".join(map(_number, levels)), changed=True))
    return found


def in_brief(
    settings: Sequence[Assumption], main: Sequence[str] = (), elsewhere: Sequence[str] = ()
) -> str:
    """The main settings, and any other of this tab's that is not at its default, on one line."""
    by_key = {setting.key: setting for setting in settings if setting.telling}
    keys = [
        *main,
        *(setting.key for setting in settings if setting.changed and setting.key not in elsewhere),
    ]
    shown = [by_key[key] for key in dict.fromkeys(keys) if key in by_key]
    return " · ".join(f"{setting.label}: {setting.value}" for setting in shown)


def _in_words(value: Any, control: Control, hint: Hint) -> str:
    options = {encode(key): text for key, text in (hint.options or control.options or {}).items()}
    if isinstance(value, bool):
        return "yes" if value else "no"
    if control.kind == "table" or isinstance(value, dict):
        rows = (
            max(map(len, value.values()), default=0)
            if isinstance(value, dict)
            else len(value or ())
        )
        return f"a table of {wording.counted(rows, 'row')}" if rows else ""
    if isinstance(value, list):
        if any(isinstance(item, list | dict) for item in value):
            return f"a table of {wording.counted(len(value), 'row')}"
        return ", ".join(options.get(encode(item), encode(item)) for item in value)
    if encode(value) in options:
        return options[encode(value)]
    if isinstance(value, int | float):
        unit = control.unit if hint.unit is None else hint.unit
        return _number(value) + (unit if unit[:1] in ("", "%", "×") else f" {unit}")
    return encode(value)


def _number(value: float) -> str:
    return f"{value:,.{12 if abs(value) >= 1e5 else 6}g}".replace("-", "−")
