"""The parts of an analysis page around its cards: heading, key figures, tabs and notices."""

from collections.abc import Callable, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from dashboard.library.views import View
from dashboard.pages.buttons import change_button
from dashboard.pages.controls import control_id
from dashboard.pages.live import tag
from dashboard.reports.model import Notice
from dashboard.reports.wording import counted

Box = Callable[[str], Any]

_OPEN_WARNINGS = 2
_SHELVES = {"served": "From files", "saved": "Saved", "bundled": "Bundled"}


def view_choices(views: Sequence[View]) -> list[dict[str, Any]]:
    shelves: dict[str, list[dict[str, str]]] = {}
    for view in views:
        item = {"value": view.name, "label": view.title or view.name}
        shelves.setdefault(_SHELVES[view.origin], []).append(item)
    return [{"group": shelf, "items": items} for shelf, items in shelves.items()]


def heading(title: str, question: str, choices: list[dict[str, Any]], view: str) -> list[Any]:
    picker = dmc.Select(
        id=control_id("view"),
        data=choices,
        value=view or None,
        placeholder="Choose a view",
        allowDeselect=False,
        comboboxProps={"shadow": "md", "width": "max-content", "position": "bottom-start"},
        maxDropdownHeight=480,
        className="view-picker",
        **{"aria-label": "View"},
    )
    return [html.H1(title, id="page-title", title=question), picker]


def badges(synthetic: bool, confidential: bool) -> list[html.Span]:
    marks = (
        (synthetic, "Synthetic", "Made-up data: no real lender or economy"),
        (confidential, "Confidential mode", "Nothing here names a lender or a borrower"),
    )
    return [
        html.Span(text, title=meaning, className=f"badge badge-{text.split()[0].lower()}")
        for shown, text, meaning in marks
        if shown
    ]


def tab_bar(main: dict[str, str], annex: dict[str, str], chosen: str) -> list[html.Button]:
    """Labels by key. More stands for the annex until one of its tabs is open."""

    def tab(key: str, label: str, look: str = "page-tab") -> html.Button:
        selected = {"aria-selected": str(key == chosen).lower()}
        identity = {"type": "tab", "key": key}
        return change_button(label, {"tab": key}, look, id=identity, role="tab", **selected)

    tabs = [tab(key, label) for key, label in main.items()]
    if len(annex) < 2:
        return tabs + [tab(key, label) for key, label in annex.items()]
    if chosen in annex:
        return tabs + [tab(key, label, "page-tab annex-tab") for key, label in annex.items()]
    return [*tabs, tab(next(iter(annex)), "More")]


def notice(text: str, level: str, buttons: Sequence[Any] = ()) -> html.Div:
    if len(buttons) > 1:  # so that they move to the next line together
        buttons = [html.Div(list(buttons), className="remedies")]
    return html.Div([html.Span(text), *buttons], className=f"notice notice-{level}")


def notices(items: Sequence[Notice], *levels: str, box: Box | None = None) -> list[html.Div]:
    """`box` gives the box of a setting that a notice asks for."""

    def drawn(item: Notice) -> html.Div:
        buttons = [change_button(way.label, way.changes, "remedy") for way in item.remedies]
        if box and item.asks:
            buttons = [html.Div([*map(box, item.asks), *buttons], className="asks")]
        look = "note" if item.level == "reading" else item.level
        return notice(item.text, look + " for-analyst" * (item.audience is not None), buttons)

    return [drawn(item) for item in items if item.level in levels]


def notes(items: Sequence[Notice]) -> list[Any]:
    """What stands below the charts: the tab's notes, and then two folded lists."""
    repeated = notices([x for x in items if x.repeated], "warning", "note")
    warned = sum(x.repeated and x.level == "warning" for x in items)
    lists = {
        "About the whole view" + f": {counted(warned, 'warning')}" * bool(warned): repeated,
        "How the data was read": notices(items, "reading"),
    }
    folded = [
        tag("Details", "more-notices", [tag("Summary", "", title), *drawn], key=title)
        for title, drawn in lists.items()
        if drawn
    ]
    return [*notices([x for x in items if not x.repeated], "note"), *folded]


def warnings(items: Sequence[Notice], box: Box | None = None) -> list[Any]:
    """What stands above the charts. A long list is folded, so that it leaves them in sight.

    Present shows each chart by itself, so there every warning stands, in an audience's words.
    """
    reworded = [
        notice(item.caveat, "caveat for-audience")
        for item in items
        if item.level == "warning" and item.caveat and (item.repeated or item.audience)
    ]
    items = [item for item in items if not item.repeated]
    drawn = notices(items, "warning", box=box)
    if len(drawn) > _OPEN_WARNINGS + 1:
        summary = html.Summary(f"{len(drawn) - _OPEN_WARNINGS} more warnings")
        rest = html.Details([summary, *drawn[_OPEN_WARNINGS:]], className="more-notices")
        drawn = [*drawn[:_OPEN_WARNINGS], rest]
    return [*drawn, *reworded, *notices(items, "prompt", box=box)]


def progress(message: str, fraction: float, cancel: html.Button) -> html.Div:
    bar = html.Progress(id="job-progress", value=f"{fraction:.3f}", max=1, title="Progress")
    return html.Div(
        [html.Span(message, id="job-message"), bar, cancel], className="notice notice-progress"
    )
