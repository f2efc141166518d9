"""A view's settings in words, as the controls show them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from dashboard.reports.address import encode
from dashboard.reports.analysis import Analysis
from dashboard.reports.inputs import Inputs
from dashboard.reports.model import Hint
from dashboard.reports.setting_text import number_text, setting_text

_IN_THE_STATEMENT = ("confidential", "min_lenders", "max_share")
"""A confidential export's badge and statement give these."""


@dataclass(frozen=True)
class Assumption:
    key: str
    """As a URL names it."""
    label: str
    value: str
    changed: bool = False
    """It is not the page's default."""
    telling: bool = True
    """False for what says nothing in a footnote: a file's name, a formula, or a default that
    is no quantity."""


def assumptions(analysis: Analysis, hints: Mapping[str, Hint]) -> list[Assumption]:
    """Every setting that is in force, then the view's paths."""
    found, model = [], type(analysis.settings)
    for name, control in model.controls().items():
        hint, own = hints.get(name, Hint()), getattr(analysis.settings, name)
        value = hint.value if own is None else own
        text = setting_text(value, control, hint)
        if text and not hint.hidden:
            default = model.model_fields[name].get_default(call_default_factory=True)
            changed = own != default and encode(own) != encode(default)
            quantity = type(value) in (int, float)
            telling = (changed or bool(value)) if quantity else changed
            telling &= quantity or control.kind not in ("file", "text")
            telling &= not hint.unused
            found.append(Assumption(name, hint.label or control.label, text, changed, telling))
    for role, levels in analysis.view.path.items():
        key = f"path.{role}"
        label = hints.get(key, Hint()).label or analysis.data.label(role)
        found.append(Assumption(key, label, ", ".join(map(number_text, levels)), changed=True))
    return found


def in_brief(
    inputs: Inputs,
    settings: Sequence[Assumption],
    main: Sequence[str] = (),
    elsewhere: Sequence[str] = (),
    only: Sequence[str] | None = None,
) -> str:
    """The inputs (all, or `only` these) by kind. Then the main settings that are no inputs, and
    any other of this tab's that is not at its default."""
    said = {*inputs.listed, *(only or ()), *_IN_THE_STATEMENT}
    by_key = {x.key: x for x in settings if x.telling and x.key not in said}
    keys = [
        *main,
        *(setting.key for setting in settings if setting.changed and setting.key not in elsewhere),
    ]
    shown = [by_key[key] for key in dict.fromkeys(keys) if key in by_key]
    others = " · ".join(f"{setting.label}: {setting.value}" for setting in shown)
    return f"{inputs.summary(only)} {others}".strip()
