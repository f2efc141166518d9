"""The briefing page: saved briefings, editions and the template, and the browser's draft."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal
from urllib.parse import urlencode

import dash_mantine_components as dmc
from dash import html

from dashboard.export.briefing import MAX_NOTE, MAX_TITLE, Briefing, Pin, saved_briefings
from dashboard.export.cells import is_numeric, text_rows
from dashboard.export.editions.archive import editions, stored_editions
from dashboard.export.formats import FORMATS
from dashboard.export.letterhead import template_name
from dashboard.export.pack import Exhibit
from dashboard.export.provenance import CONFIDENTIAL, SYNTHETIC
from dashboard.library.store import current
from dashboard.pages import workspace
from dashboard.pages.buttons import action_button
from dashboard.pages.card import graph
from dashboard.reports import wording
from dashboard.reports.model import Table
from dashboard.reports.registry import PAGES

_PREVIEW_ROWS = 15
_FIXING_KEYS = ("end", "date", "data")
_OPEN_EDITIONS = 4
CHANGES = "changes"
"""The tab of an edition's page that says what has changed since."""


@dataclass(frozen=True)
class Absent:
    """Why a pin has no result."""

    message: str
    level: Literal["progress", "error"]


def layout(query: Mapping[str, str]) -> html.Div:
    """The script fills `briefing-draft` from the route `briefing/draw`."""
    waiting = [html.H1("Briefing"), html.P("Drawing the charts…", className="briefing-state")]
    return html.Div(
        [
            html.Div(waiting, id="briefing-draft"),
            html.Aside([*_shelf(), *_editions(), *_template()]),
        ],
        id="briefing",  # or Dash would take the next page's Div for this one, and keep it on screen
        className="briefing",
    )


def _shelf() -> list[Any]:
    if current().read_only:
        return [
            html.H2("Saved briefings"),
            html.P("This server keeps nothing, so none can be saved."),
        ]
    items = [
        html.Li(
            [
                html.A(name, href=f"briefing?{urlencode({'open': name})}"),
                action_button("Delete", "deleteBriefing", name, **{"aria-label": f"Delete {name}"}),
            ]
        )
        for name in saved_briefings()
    ]
    listed = (
        html.Ul(items) if items else html.P("None yet. A saved one reopens on the latest data.")
    )
    return [
        html.H2("Saved briefings"),
        listed,
        action_button("New briefing", "newBriefing", "", "plain"),
    ]


def edition_address(name: str, tab: str = "") -> str:
    return "edition?" + urlencode({"name": name} | ({"tab": tab} if tab else {}))


def _editions() -> list[Any]:
    """One that cannot be read is listed by its name, so that it can be opened or deleted."""
    if current().read_only:
        return []
    labels = dict.fromkeys([*(x.name for x in editions()), *stored_editions()], "")
    labels |= {x.name: f"{x.title}, {x.day}" for x in editions()}

    def item(name: str, label: str) -> html.Li:
        since = html.A("What changed since", href=edition_address(name, CHANGES))
        delete = action_button("Delete", "deleteEdition", name, **{"aria-label": f"Delete {label}"})
        return html.Li(
            [html.A(html.B(label), href=edition_address(name)), html.Div([since, delete])]
        )

    items = [item(name, label or name) for name, label in labels.items()]
    latest, rest = (
        html.Ul(x, className="editions") for x in (items[:_OPEN_EDITIONS], items[_OPEN_EDITIONS:])
    )
    return [
        html.H2("Editions"),
        latest
        if items
        else html.P("None yet. Freeze keeps a briefing's figures as they are today."),
        html.Details([html.Summary("Earlier editions"), rest]) if items[_OPEN_EDITIONS:] else None,
    ]


def _template() -> list[Any]:
    if current().read_only:
        return []
    name = template_name()
    return [
        html.H2("Slide template"),
        html.P(f"Every deck is built on {name}." if name else "Decks use Spreadscope's own look."),
        action_button("Replace…" if name else "Use your own…", "chooseTemplate", "", "plain"),
        action_button("Remove", "removeTemplate") if name else None,
    ]


def draft(briefing: Briefing, results: Sequence[Exhibit | Absent]) -> list[Any]:
    """`results` holds one for each pin."""
    pairs = enumerate(zip(briefing.pins, results, strict=True))
    rows = [_row(pin, result, position, len(results)) for position, (pin, result) in pairs]

    def button(label: str, action: str, target: str = "", style: str = "plain") -> html.Button:
        return action_button(label, action, target, style, disabled=not rows)

    title = dmc.TextInput(
        value=briefing.title,
        placeholder="Title of the briefing",
        inputProps={"maxLength": MAX_TITLE},
        className="briefing-title",
        **{"aria-label": "Title of the briefing"},
    )
    saving = (
        []
        if current().read_only
        else [button("Save", "saveBriefing"), button("Freeze", "freezeBriefing")]
    )
    tools = [
        button("Present", "presentBriefing", style="primary"),
        *(button(label, "exportBriefing", suffix) for suffix, label in FORMATS.items()),
        button("Print", "print"),
        button("Refresh", "refreshBriefing"),
    ]
    heading = [html.H1("Briefing"), title, *saving, html.Span(className="briefing-state")]
    return [
        html.Div(heading, className="briefing-header"),
        html.Div(tools, className="briefing-tools"),
        mixed_modes(results),
        html.Ol(rows, className="pins") if rows else _nothing_pinned(),
    ]


def mixed_modes(results: Sequence[Exhibit | Absent]) -> html.Div | None:
    """One chart's badge can lead its owner to think that the whole briefing is safe to send."""
    origins = {n: x.origin for n, x in enumerate(results, 1) if isinstance(x, Exhibit)}
    naming = [str(number) for number, origin in origins.items() if origin.may_name_lenders]
    if not (naming and any(CONFIDENTIAL in origin.badges for origin in origins.values())):
        return None
    which = f"{'charts' if len(naming) > 1 else 'chart'} {wording.listed(naming)}"
    text = f"Only part of this briefing is in confidential mode: {which} may name lenders."
    return workspace.notice(text, "warning")


def _nothing_pinned() -> html.Div:
    first = next(iter(PAGES.values()))
    steps = (
        ["Open an analysis, such as ", html.A(first.title, href=first.name), "."],
        "Set it as you want it, and press Pin under the chart.",
        "Come back here to order the charts, add notes, and present them or make slides.",
    )
    return html.Div(
        [html.H2("Nothing is pinned yet"), html.Ol([html.Li(step) for step in steps])],
        className="briefing-empty",
    )


def exhibit_parts(shown: Exhibit) -> list[Any]:
    card, origin = shown.card, shown.origin
    evidence = plain_table(card.numbers())
    if card.chart is not None:
        evidence = graph(card.chart)
    small_print = (card.note, *shown.notes, shown.assumptions, f"{origin.credit} {origin.stamp}")
    return [
        html.Div(
            [
                html.Span(shown.context),
                *workspace.badges(SYNTHETIC in origin.badges, CONFIDENTIAL in origin.badges),
            ],
            className="pin-topic",
        ),
        html.H2(card.title, className="card-title"),
        html.P(card.subtitle, className="card-subtitle"),
        evidence,
        *(workspace.notice(text, "warning") for text in shown.warnings),
        *(html.P(text, className="card-credit") for text in small_print if text),
    ]


def _remarks(pin: Pin, target: str, shown: Exhibit) -> list[html.Div]:
    remarks, news, origin = [], [], shown.origin
    if pin.data_hash and pin.data_hash != origin.data_hash:
        later = pin.as_of and origin.as_of and pin.as_of != origin.as_of
        news.append(
            f"New data: as of {origin.as_of}, where it was {pin.as_of}."
            if later
            else "The data has changed since this was last checked."
        )
    if pin.view_hash and pin.view_hash != origin.view_hash:
        news.append("Its view's series or settings have changed since this was last checked.")
    if news:
        text = " ".join(news) + " Do your title and note still hold?" * bool(pin.title or pin.note)
        remarks.append((text, action_button("Checked", "checkPin", target, "remedy")))
    if fixed := [key for key in _FIXING_KEYS if pin.changes.get(key)]:
        where = "on earlier data" if fixed[0] == "data" else f"at {pin.changes[fixed[0]]}"
        text = f"Pinned {where}, so it will not move on with later data."
        remarks.append((text, action_button("Follow the latest", "releasePin", target, "remedy")))
    return [workspace.notice(text, "prompt", [button]) for text, button in remarks]


def _row(pin: Pin, result: Exhibit | Absent, position: int, count: int) -> html.Li:
    """A pin with no result can still be moved, opened or removed."""
    if isinstance(result, Absent):
        why = workspace.notice(result.message, result.level)
        exhibit, remarks = [html.Div(pin.view, className="pin-topic"), why], []
    else:
        exhibit, remarks = exhibit_parts(result), _remarks(pin, str(position), result)

    def button(label: str, action: str, disabled: bool = False) -> html.Button:
        return action_button(label, action, str(position), disabled=disabled)

    tools = [
        html.Strong(f"{position + 1} of {count}"),
        button("Up", "raisePin", disabled=position == 0),
        button("Down", "lowerPin", disabled=position == count - 1),
        html.A("Open", href=f"{pin.page}?{urlencode(pin.query)}", className="quiet")
        if pin.page in PAGES
        else None,
        button("Remove", "removePin"),
    ]
    fields = [
        dmc.Textarea(
            label=label,
            value=getattr(pin, name),
            placeholder=hint,
            inputProps={"maxLength": most},
            autosize=True,
            minRows=rows,
            className=f"pin-{name}",
        )
        for name, label, hint, most, rows in (
            ("title", "Your title", "If empty, the finding is the title", MAX_TITLE, 2),
            ("note", "Your note", "Shown with the chart", MAX_NOTE, 4),
        )
    ]
    side = [html.Div(tools, className="pin-tools"), *fields, *remarks]
    return html.Li(
        [html.Div(exhibit, className="pin-exhibit"), html.Div(side, className="pin-side")],
        className="pin",
        **{"data-position": position},
    )


def plain_table(table: Table, most: int = _PREVIEW_ROWS) -> html.Div:
    styles = ["number" * is_numeric(column) for _, column in table.frame.items()]

    def row(cell: Any, texts: Any) -> html.Tr:
        return html.Tr([cell(x, className=style) for x, style in zip(texts, styles, strict=True)])

    head = html.Thead(row(html.Th, map(table.label, table.frame.columns)))
    body = html.Tbody([row(html.Td, texts) for texts in text_rows(table, most)])
    total = len(table.frame)
    rest = html.P(f"The first {most} of {total:,} rows.", className="card-credit")
    parts = [
        html.Table([head, body], className="plain-table"),
        rest if total > most else None,
    ]
    return html.Div(parts, className="pin-table", tabIndex=0)
