"""A setting's value in words, as its control shows it."""

from typing import Any

from pydantic_core import to_jsonable_python

from dashboard.reports import wording
from dashboard.reports.address import encode
from dashboard.reports.model import Hint
from dashboard.reports.settings import Control


def setting_text(value: Any, control: Control, hint: Hint) -> str:
    """Empty if there is no value. A table is described, and its cells are not given."""
    value = to_jsonable_python(value, fallback=str)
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
        return number_text(value) + (unit if unit[:1] in ("", "%", "×") else f" {unit}")
    return encode(value)


def number_text(value: float) -> str:
    return f"{value:,.{12 if abs(value) >= 1e5 else 6}g}".replace("-", "−")
