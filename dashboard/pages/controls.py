"""The control that follows from a setting's declaration."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from dashboard.pages import table_control
from dashboard.pages.buttons import change_button
from dashboard.pages.live import live
from dashboard.reports.address import encode
from dashboard.reports.inputs import Input
from dashboard.reports.model import Hint
from dashboard.reports.settings import Control

_LIST = {"shadow": "md", "width": "max-content", "position": "bottom-start"}


def control_id(name: str, part: str = "input") -> dict[str, str]:
    """The id of anything whose `value` is a setting's value. The browser puts it in the URL."""
    return {"type": "control", "name": name, "part": part}


def control(
    name: str,
    declared: Control,
    value: Any,
    hint: Hint,
    locked: bool,
    used: Input | None = None,
    confirmed: Sequence[str] = (),
) -> html.Div:
    """A labelled control for `value`, given as plain JSON data, with room for an error.

    If it is one of the tab's inputs, `used` says of which kind.
    """
    label = hint.label or declared.label
    value = hint.value if value is None else value
    parts = _PARTS[declared.kind](name, declared, value, hint, label)
    if locked:
        parts = [html.Fieldset(parts, disabled=True, title="This view is saved with this fixed.")]
    fault = html.Div(id={"type": "fault", "name": name}, className="control-fault")
    return html.Div(
        [*parts, _kind(name, used, confirmed), fault],
        id={"type": "control-row", "name": name},
        className=f"control control-{declared.kind}",
        title=declared.help or None,
        hidden=hint.hidden,
        **{"data-setting": name},
    )


def _kind(name: str, used: Input | None, confirmed: Sequence[str]) -> html.Div:
    parts = []
    if used:
        origin = f"From {used.origin}" if used.origin else None
        parts.append(
            html.Span(used.kind.capitalize(), className=f"kind kind-{used.kind}", title=origin)
        )
    if used and used.kind == "borrowed" and "." not in name:
        named = {"aria-label": f"Confirm: {used.label}", "title": "Accept this value as your own"}
        parts.append(change_button("Confirm", {"confirmed": [*confirmed, name]}, **named))
    return html.Div(parts or None, id={"type": "kind", "name": name}, className="control-kind")


def asking(name: str, declared: Control, value: Any, hint: Hint) -> html.Div | None:
    """A second box for a setting, to stand in a notice."""
    label, value = hint.label or declared.label, hint.value if value is None else value
    if declared.kind in ("slider", "number"):
        [box] = _number(name, declared, value, hint, label)
        del box.inputProps
    elif declared.kind in ("choice", "file"):
        [box] = _choice(name, declared, value, hint, label)
    elif declared.kind == "table":
        *caption, box = table_control.parts(name, declared, value, hint, label)
        del box.id
        return html.Div([*caption, box], className="control", key=name, **{"data-asked": name})
    else:
        return None
    box.id = control_id(name, "asked")
    look = "control control-" + ("choice" if declared.kind in ("choice", "file") else declared.kind)
    return html.Div(
        box, className=look, key=name, title=declared.help or None, **{"data-asked": name}
    )


def _number(name: str, declared: Control, value: Any, hint: Hint, label: str) -> list[Any]:
    unit = declared.unit if hint.unit is None else hint.unit
    # Text, which the server reads: a number box would drop a comma or a minus sign unsaid.
    box = dmc.TextInput(
        id=control_id(name),
        label=label,
        value="" if value is None else _written(value),
        className="number-box",
        inputProps={"data-step": declared.step},
        autoComplete="off",
        rightSection=unit,
        rightSectionWidth=10 + 6.5 * len(unit),
        rightSectionPointerEvents="none",
        # On Enter or leaving the box. A timed pause can send an old value after a newer one.
        debounce=True,
        size="xs",
        style={"--unit": len(unit)},
    )
    return [box]


def _written(value: float) -> str:
    return f"{value:{',' * (abs(value) >= 1e4)}.12g}".replace(",", "\N{NARROW NO-BREAK SPACE}")


def _slider(name: str, declared: Control, value: Any, hint: Hint, label: str) -> list[Any]:
    low, high = hint.span or declared.span or (0, 1)
    marks = sorted((hint.marks or {}).items())
    slider = dmc.Slider(
        id=control_id(name, "slider"),
        value=low if value is None else min(max(value, low), high),
        min=low,
        max=high,
        step=declared.step,
        marks=[{"value": at, "label": text} for at, text in marks if low <= at <= high],
        updatemode="drag",
        thumbLabel=label,
        label=None,
        size="sm",
        thumbSize=14,
        className="marked" if marks else "",
    )
    return [live(f"slider {name}", [*_number(name, declared, value, hint, label), slider])]


def _options(declared: Control, hint: Hint, chosen: list[str]) -> list[dict[str, str]]:
    offered = hint.options if hint.options is not None else declared.options or {}
    options = {encode(value): text for value, text in offered.items()}
    options |= {value: value for value in chosen if value not in options}
    return [{"value": value, "label": text} for value, text in options.items()]


def _choice(name: str, declared: Control, value: Any, hint: Hint, label: str) -> list[Any]:
    options = _options(declared, hint, [] if value in (None, "") else [encode(value)])
    labels = {option["value"]: option["label"] for option in options}
    return [
        dmc.Select(
            id=control_id(name),
            label=label,
            data=options,
            value=encode(value) or ("" if "" in labels else None),
            # A search empties the box, which must still say what is chosen.
            placeholder=labels.get(encode(value), "None"),
            searchable=len(options) > 12,
            clearSearchOnFocus=len(options) > 12,
            allowDeselect=False,
            comboboxProps=_LIST,
            size="xs",
        )
    ]


def _choices(name: str, declared: Control, value: Any, hint: Hint, label: str) -> list[Any]:
    # A view file may name a bank whose option has an id, and only the id may reach a URL.
    offered = hint.options or {}
    ids = {text.casefold(): encode(key) for key, text in offered.items()}
    chosen = [x if x in offered else ids.get(x.casefold(), x) for x in map(encode, value or ())]
    if declared.ordered:
        options = {x["value"]: x["label"] for x in _options(declared, hint, chosen)}
        return _ranking(name, chosen, options, label)
    return [
        dmc.MultiSelect(
            id=control_id(name),
            label=label,
            data=_options(declared, hint, chosen),
            value=chosen,
            placeholder="" if chosen else "Choose",
            searchable=True,
            hidePickedOptions=True,
            limit=200,
            comboboxProps=_LIST,
            size="xs",
        )
    ]


def _ranking(name: str, chosen: list[str], options: dict[str, str], label: str) -> list[Any]:
    """Each button, and each option to add, holds the whole list as it would then be."""

    def row(place: int, item: str) -> html.Li:
        others = [other for other in chosen if other != item]
        ways = (
            ("↑", "Move up", [*others[: place - 1], item, *others[place - 1 :]], place == 0),
            (
                "↓",
                "Move down",
                [*others[: place + 1], item, *others[place + 1 :]],
                item == chosen[-1],
            ),
            ("×", "Remove", others, not others),
        )
        buttons = [
            change_button(
                sign, {name: after}, disabled=off, **{"aria-label": f"{verb}: {options[item]}"}
            )
            for sign, verb, after, off in ways
        ]
        return html.Li([html.Span(options[item]), *buttons])

    additions = [
        {"value": encode([*chosen, item]), "label": text}
        for item, text in options.items()
        if item not in chosen
    ]
    adder = dmc.Select(
        id=control_id(name),
        data=additions,
        value=None,
        placeholder="Add…",
        searchable=True,
        comboboxProps=_LIST,
        size="xs",
        **{"aria-label": f"Add to: {label}"},
    )
    rows = [row(place, item) for place, item in enumerate(chosen)]
    return [
        html.Label(label),
        html.Ol(rows, id={"type": "ranked", "name": name}, className="ranked"),
        adder,
    ]


def _switch(name: str, declared: Control, value: Any, hint: Hint, label: str) -> list[Any]:
    return [dmc.Switch(id={"type": "switch", "name": name}, label=label, checked=bool(value))]


def _text(name: str, declared: Control, value: Any, hint: Hint, label: str) -> list[Any]:
    return [
        dmc.TextInput(
            id=control_id(name),
            label=label,
            value=encode(value),
            placeholder="2019Q4 or 2019-12" if declared.kind == "period" else "",
            spellCheck=False,
            debounce=True,
            size="xs",
        )
    ]


def _texts(name: str, declared: Control, value: Any, hint: Hint, label: str) -> list[Any]:
    return [
        dmc.TagsInput(
            id=control_id(name),
            label=label,
            value=[encode(item) for item in value or ()],
            data=list(hint.options or declared.options or ()),
            placeholder="Type, then Enter",
            limit=50,
            size="xs",
        )
    ]


def _period(name: str, declared: Control, value: Any, hint: Hint, label: str) -> list[Any]:
    return (_choice if hint.options else _text)(name, declared, value, hint, label)


_PARTS = {
    "slider": _slider,
    "number": _number,
    "choice": _choice,
    "text": _text,
    "texts": _texts,
    "period": _period,
    "choices": _choices,
    "switch": _switch,
    "table": table_control.parts,
    "file": _choice,
}
