"""The dialogs that choose a comparison, and that keep an economy's events."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import html

from dashboard.library.events import MAX_LABEL, Event
from dashboard.pages.data import fields
from dashboard.pages.workspace import notice


def compare_form(shelves: Mapping[str, Mapping[str, str]]) -> list[Any]:
    """By heading, the label of each thing that can be held, by its name in a URL."""
    parts: list[Any] = [html.P("It is drawn pale beside the results on screen.", className="usage")]
    for heading, labels in shelves.items():
        buttons = [
            fields.button(x, "compare", "with", name, key=name) for name, x in labels.items()
        ]
        parts += [html.H3(heading), html.Div(buttons, className="choices")] if buttons else []
    if len(parts) == 1:
        return [html.P("This page has no other view to compare with. Save one, or press Hold.")]
    return parts


def events_form(
    events: Sequence[Event], typed: Mapping[str, str], fault: str, shown: bool, read_only: bool
) -> list[Any]:
    if read_only:
        return [html.P("This server keeps nothing, so events cannot be added here.")]

    def row(event: Event) -> list[Any]:
        named = {"aria-label": f"Remove {event.label}", "key": f"{event.label} {event.dates}"}
        remove = fields.button("Remove", "events", "remove", event.model_dump(), **named)
        return [event.label, event.dates, remove]

    def box(field: str, label: str, example: str, **keys: Any) -> Any:
        return fields.text(
            "events", field, label, typed.get(field, ""), placeholder=example, **keys
        )

    boxes = [
        box("label", "Label", "Lehman fails", inputProps={"maxLength": MAX_LABEL}),
        box("start", "Date", "2008-09"),
        box("end", "Until, for a span", "2009Q2"),
        fields.button("Add", "events", "keep", look="primary"),
    ]
    listing = [
        fields.table(["Event", "When", fields.unseen("Remove")], [*map(row, events)]),
        fields.tick("events", "shown", "Show them on this page", shown),
    ]
    words = "Everyone who uses this library sees them, on each chart over time of this economy."
    return [
        html.P(words, className="usage"),
        fields.region("events", listing if events else []),
        html.Div(boxes, className="new-event"),
        fields.region("event-fault", notice(fault, "error") if fault else None),
    ]
