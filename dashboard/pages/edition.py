"""An edition's page: its charts as they were frozen, and what has changed since."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any
from urllib.parse import urlencode

from dash import html

from dashboard.compute.errors import InputError
from dashboard.export.editions import summary
from dashboard.export.editions.archive import load_edition
from dashboard.export.editions.changes import ChartChange, changes_since
from dashboard.export.editions.model import Edition, FrozenChart
from dashboard.export.formats import FORMATS
from dashboard.export.provenance import CONFIDENTIAL, SYNTHETIC
from dashboard.library import store
from dashboard.pages import workspace
from dashboard.pages.briefing import (
    CHANGES,
    edition_address,
    exhibit_parts,
    mixed_modes,
    plain_table,
)
from dashboard.pages.buttons import action_button
from dashboard.pages.card import graph
from dashboard.pages.main_settings import main_settings
from dashboard.reports.address import DATA, HOLD
from dashboard.reports.registry import PAGES

_TABS = {"": "As it was", CHANGES: "What changed since"}


def layout(query: Mapping[str, str]) -> html.Div:
    edition, tab = load_edition(query.get("name", "")), query.get("tab", "")
    if tab not in _TABS:
        raise InputError(f"An edition has no tab '{tab}'.")
    marks = {"data-revision": store.current().revision()}
    tabs = [
        html.A(
            label,
            href=edition_address(edition.name, key),
            className="page-tab",
            **({"aria-current": "page"} if key == tab else {}),
        )
        for key, label in _TABS.items()
    ]
    tools = [
        *(action_button(text, "exportEdition", x, "plain", **marks) for x, text in FORMATS.items()),
        action_button("Print", "print", className="plain"),
    ]
    frozen = f"{edition.frozen.astimezone():%H:%M %Z}"
    about = f"Edition of {edition.day}, frozen at {frozen} by {edition.by}"
    head = [
        html.Div([html.H1(edition.title), html.P(about)], className="edition-header"),
        html.Div([html.Nav(tabs, **{"aria-label": "Edition"}), *tools], className="edition-tools"),
    ]
    body = _changes(edition) if tab else _as_it_was(edition)
    return html.Div([*head, *body], id="edition", className="edition", key=f"{edition.name} {tab}")


def _as_it_was(edition: Edition) -> list[Any]:
    rows = [
        html.Li(
            [
                html.Div(exhibit_parts(chart.shown), className="pin-exhibit"),
                html.Div(_beside(chart), className="edition-side"),
            ],
            className="pin",
        )
        for chart in edition.charts
    ]
    return [mixed_modes([x.shown for x in edition.charts]), html.Ol(rows, className="pins")]


def _beside(chart: FrozenChart) -> list[Any]:
    shown, figures = chart.shown, () if chart.card.credit else chart.key_figures
    data = {DATA: shown.origin.data_hash} if chart.releases else {}
    return [
        html.H3(shown.own_title) if shown.own_title else None,
        html.P(shown.own_note, className="edition-note") if shown.own_note else None,
        html.Ul([html.Li([html.Strong(x.value), " ", x.label]) for x in figures]),
        _link("Open today's view on this data", chart, data) if data else None,
        *(html.P(f"{x}: {text}", className="card-credit") for x, text in shown.origin.statement),
    ]


def _changes(edition: Edition) -> list[Any]:
    changes = changes_since(edition, main_settings)
    origins = [x.shown.origin for change in changes for x in (change.then, change.now) if x]
    synthetic = any(SYNTHETIC in origin.badges for origin in origins)
    unsaved = "Your briefing has unsaved changes. Only a saved one counts here."
    opening = [
        html.Div(
            [html.Span("Summary"), *workspace.badges(synthetic, False)], className="pin-topic"
        ),
        html.H2(summary.headline(edition, changes), className="card-title"),
        plain_table(summary.summary_table(changes), len(changes)),
        html.P(summary.METHOD, className="card-credit"),
        workspace.notice(unsaved, "note if-unsaved"),
    ]
    rows = [_change(edition, change) for change in changes]
    return [html.Section(opening, className="changes-summary"), html.Ol(rows, className="pins")]


def _change(edition: Edition, change: ChartChange) -> html.Li:
    charts = {edition.day: change.then, "Now": change.now}
    marks = {badge for chart in charts.values() if chart for badge in chart.shown.origin.badges}
    confidential = all(CONFIDENTIAL in x.shown.origin.badges for x in charts.values() if x)
    topic = [
        html.Span(change.chart.shown.context),
        *workspace.badges(SYNTHETIC in marks, confidential),
    ]
    findings = [
        part for when, x in charts.items() if x for part in (html.Dt(when), html.Dd(x.card.title))
    ]
    words = [
        html.Dl(findings, className="then-and-now"),
        workspace.notice(change.remark, "warning") if change.remark else None,
        html.Ul([html.Li(text) for text in summary.reasons(change)], className="reasons"),
        *(workspace.notice(text, "warning") for text in change.chart.shown.warnings),
    ]
    if change.then and change.now:
        words.append(
            _link("Open, with the edition held", change.now, {HOLD: f"edition:{edition.name}"})
        )
    card, origin = summary.with_then(edition, change), change.chart.shown.origin
    picture = [
        html.P(card.subtitle, className="card-subtitle"),
        graph(card.chart) if card.chart else plain_table(card.numbers()),
        html.P(f"{origin.credit} {origin.stamp}", className="card-credit"),
    ]
    parts = [
        html.Div(topic, className="pin-topic"),
        html.H2(_finding(change), className="card-title"),
        plain_table(summary.moves_table(change.moves), len(change.moves)) if change.moves else None,
        html.Div(words),
        html.Div(picture),
    ]
    return html.Li(parts, className="pin change")


def _finding(change: ChartChange) -> str:
    if change.lead:
        return summary.sentence(change.lead)
    if not (change.then and change.now):
        return "Not compared"
    return "Its finding has changed" if change.reworded else "Its finding is the same"


def in_brief(edition: Edition, changes: Sequence[ChartChange], most: int = 5) -> list[Any]:
    """For the overview: a line for each of a few charts that moved, from each view in turn."""
    by_view: dict[str, list[html.Li]] = defaultdict(list)
    for x in changes:
        if x.lead:
            words = [html.Strong(summary.subject(x)), ". ", summary.sentence(x.lead), "."]
            by_view[x.chart.pin.view].append(html.Li(words))
    lines = [x for turn in zip_longest(*by_view.values()) for x in turn if x is not None]
    if len(lines) > most:
        lines[most - 1 :] = [html.Li(f"And {len(lines) - most + 1} more charts.")]
    link = html.A(
        f"{edition.title}: then, now and why", href=edition_address(edition.name, CHANGES)
    )
    return [html.Div([html.H2(summary.headline(edition, changes)), link]), html.Ul(lines)]


def _link(label: str, chart: FrozenChart, keys: Mapping[str, str]) -> html.A | None:
    if chart.pin.page not in PAGES:
        return None
    own = {key: x for key, x in chart.pin.query.items() if key.partition(".")[0] not in keys}
    return html.A(label, href=f"{chart.pin.page}?{urlencode(own | dict(keys))}", className="opener")
