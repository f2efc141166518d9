"""One series or table: its description, its releases and what each of them revised."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from dash import html

from dashboard.charts.kinds import Line, Plot
from dashboard.compute.errors import InputError
from dashboard.editor.pending_uploads import loaded
from dashboard.library import store
from dashboard.library.intake.columns import check_columns
from dashboard.library.intake.contents import KINDS
from dashboard.library.scenarios.stored import stored_scenario
from dashboard.library.sources import stored_table
from dashboard.library.store.observations import Revision
from dashboard.library.view_saving import users
from dashboard.pages.buttons import change_button
from dashboard.pages.card import graph
from dashboard.pages.data import column_form, fields, scenarios
from dashboard.pages.data.listing import item_buttons, paged, view_link
from dashboard.pages.workspace import notice
from dashboard.reports import wording

_MAX_RELEASES = 40


def details(library: store.Library, query: Mapping[str, str]) -> list[Any]:
    name, item = library.catalogue().by_id(query["item"])
    form, used = f"item/{item.id}", users().get(name, [])
    facts = [
        fields.text(form, "name", "Name", name),
        fields.text(
            form,
            "source",
            "Source, as credited under charts",
            item.source,
            placeholder=item.releases[-1].origin,
        ),
    ]
    if item.kind == "series":
        facts += [
            fields.text(form, "label", "Description", item.label),
            fields.text(form, "unit", "Unit", item.unit),
        ]
    else:
        kinds = {kind: label for kind, label in KINDS.items() if kind != "series"}
        facts.append(fields.select(form, "kind", "Kind", kinds, item.kind))
    links = [part for view in used for part in (", ", view_link(view))][1:]
    usage = ["Used by ", *links, "."] if used else ["No view uses it yet."]
    if item.former_names:
        usage.append(
            f" It still answers to {wording.listed([repr(x) for x in item.former_names])}."
        )
    bar = [
        html.H2(name, id="item-title"),
        fields.region(
            "badge",
            html.Span("Synthetic", className="badge") if item.releases[-1].synthetic else None,
            "summary",
        ),
        *item_buttons(item, "plain"),
    ]
    try:
        body = {"series": _series, "scenario": _scenario}.get(item.kind, _table)(
            library, name, item, query
        )
    except InputError as error:
        body = [notice(str(error), "error")]
    return [
        html.A("← All of the library", href="data", className="back"),
        html.Div(bar, className="bar"),
        html.Div(facts, className="field-grid facts"),
        fields.region("usage", usage, "usage"),
        fields.region("item", body),
    ]


def _series(
    library: store.Library, name: str, item: store.Item, query: Mapping[str, str]
) -> list[Any]:
    def values(number: int) -> Any:
        release = item.releases[number - 1]
        return library.values(name, release.object, release.key)

    def earlier(number: int) -> int | None:
        same = item.releases[number - 1].frequency
        return next(
            (n for n in range(number - 1, 0, -1) if item.releases[n - 1].frequency == same), None
        )

    asked = query.get("release", "")[:8]
    fullest = max(item.current, key=lambda release: release.count)
    newest = max(n for n, release in enumerate(item.releases, 1) if release is fullest)
    number = int(asked) if asked.isdecimal() and 0 < int(asked) <= len(item.releases) else newest
    now, before = values(number), earlier(number)
    drawn = _as_steps if item.releases[number - 1].frequency == "changes" else _as_points
    lines = [Line(f"Release {number}" if before else "", *drawn(now), "navy", width=1.6)]
    revised: list[Any] = []
    if before:
        old = values(before)
        lines.insert(0, Line(f"Release {before}", *drawn(old), "grey", "dash", 1.6))
        revised = _revised(
            Revision.between(old, now), item.releases[number - 1], before, number, query
        )

    def about(n: int) -> list[Any]:
        release, previous = item.releases[n - 1], earlier(n)
        dates = fields.span(release.frequency, release.first, release.last, [release.frequency])
        words = (
            str(Revision.between(values(previous), values(n)))
            if previous
            else f"{release.count:,} values"
        )
        show = change_button(
            "Shown" if n == number else "Show", {"release": n}, disabled=n == number
        )
        return [dates, words.capitalize(), show]

    notes = [notice(text, "note") for text in item.releases[number - 1].notes]
    chart = html.Div(graph(Plot(lines)), className="item-chart")
    return [
        chart,
        *notes,
        *_releases(item, ["Span", "What changed", fields.unseen("Show")], about),
        *revised,
    ]


def _as_points(values: pd.Series) -> tuple[pd.Index, pd.Series]:
    return values.index, values


def _as_steps(changes: pd.Series) -> tuple[pd.Index, pd.Series]:
    """Each value holds until the day before the next."""
    eves = pd.DatetimeIndex(changes.index[1:]) - pd.Timedelta(days=1)
    return _as_points(changes.reindex(changes.index.union(eves), method="ffill"))


def _revised(
    revision: Revision, release: store.Release, before: int, after: int, query: Mapping[str, str]
) -> list[Any]:
    if not revision.revised:
        return []
    changes = revision.after - revision.before
    shown, pager = paged(np.argsort(-np.abs(changes), kind="stable").tolist(), query)
    rows = [
        [
            fields.period(release.frequency, revision.dates[at]),
            f"{revision.before[at]:,.10g}".replace("-", "−"),
            f"{revision.after[at]:,.10g}".replace("-", "−"),
            f"{changes[at]:+,.6g}".replace("-", "−"),
        ]
        for at in shown
    ]
    headings = ["Period", f"Release {before}", f"Release {after}", "Revision"]
    title = html.H3(f"{wording.counted(len(changes), 'value')} revised, the largest first")
    return [title, fields.table(headings, rows, "figures"), pager]


def _scenario(
    library: store.Library, name: str, item: store.Item, query: Mapping[str, str]
) -> list[Any]:
    releases = _releases(item, ["Periods"], lambda n: [f"{item.releases[n - 1].count:,}"])
    return [*scenarios.variables(stored_scenario(name)), fields.region("releases", releases)]


def _table(
    library: store.Library, name: str, item: store.Item, query: Mapping[str, str]
) -> list[Any]:
    form, source = f"item/{item.id}", loaded(stored_table(name))
    try:
        check_columns(item.kind, source, item.columns)
        fault = []
    except InputError as error:
        fault = [notice(str(error), "error")]
    return [
        fields.region("sample", column_form.sample(source, item.columns)),
        column_form.column_pickers(form, item.kind, source, item.columns),
        fields.region("fault", fault),
        column_form.lender_form(form, source, item.columns) if item.kind == "panel" else None,
        html.P(
            "A change here also reaches the saved views that use this table.", className="usage"
        ),
        fields.region(
            "releases", _releases(item, ["Rows"], lambda n: [f"{item.releases[n - 1].count:,}"])
        ),
    ]


def _releases(
    item: store.Item, headings: list[Any], about: Callable[[int], list[Any]]
) -> list[Any]:
    rows = []
    for number, release in reversed(list(enumerate(item.releases, 1))[-_MAX_RELEASES:]):
        again = fields.button("Use again", f"item/{item.id}", "revert", number, key=number)
        in_use = any(release is current for current in item.current)
        added = fields.two_lines(fields.moment(release.at), release.by)
        rows.append([number, added, release.origin, *about(number), "In use" if in_use else again])
    return [html.H3("Releases"), fields.table(["No.", "Added", "From", *headings, "State"], rows)]
