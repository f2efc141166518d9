"""URL → view → report → screen, for every page.

The browser asks for `screen/<page>?<query>` and gets the contents of each region of the shell,
as Dash components. It compares them with what it shows and updates only what differs (see
assets/00-patch.js). A plain route, unlike a Dash callback, lets it keep one request in flight
while a slider is dragged, and saves the callback scheduler's share of every repaint.

A browser that accepts lines of JSON gets the top of the results on a line of its own, which it
draws while the rest is being built.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext
from functools import partial
from itertools import islice
from typing import Any

from dash import Dash, Input, Output, dcc, html
from flask import Response, request, stream_with_context

from dashboard.callbacks import data
from dashboard.callbacks.faults import message_for
from dashboard.compute.errors import InputError
from dashboard.library import store
from dashboard.library.view_registry import version_of, views_for
from dashboard.library.views import View
from dashboard.pages import briefing, overview, workspace
from dashboard.pages.buttons import action_button, change_button
from dashboard.pages.card import chart_card
from dashboard.pages.key_figures import key_figures
from dashboard.pages.live import live
from dashboard.pages.meeting import origin_of
from dashboard.pages.panel import asked_box, panel
from dashboard.pages.serial import fragment, to_json
from dashboard.pages.shell import OTHER_PAGES
from dashboard.reports.address import adjust, is_locked, view_changes
from dashboard.reports.analysis import Analysis, analyse, settings_of, view_at
from dashboard.reports.inputs import Inputs
from dashboard.reports.model import Curable, Section, Tab
from dashboard.reports.redaction import redactor
from dashboard.reports.registry import PAGES, Page, page_named
from dashboard.resources import METHODS
from dashboard.work import jobs

Reply = dict[str, Any]


def _edition(query: Mapping[str, str]) -> html.Div:
    from dashboard.pages.edition import layout  # here, so that start-up does not wait for it

    return layout(query)


_LAYOUTS = {
    "overview": overview.layout,
    "briefing": briefing.layout,
    "edition": _edition,
    "data": data.layout,
}
_TITLES = OTHER_PAGES | {"edition": "Edition"}
_POLL_MS = 500
_LINES = "application/jsonl"


def register(app: Dash) -> None:
    @app.server.get("/screen/<name>")
    def reply(name: str) -> Response:
        query = request.args.to_dict()
        if name in PAGES and request.accept_mimetypes.best == _LINES:
            return Response(stream_with_context(_lines(PAGES[name], query)), mimetype=_LINES)
        return Response(to_json(screen(name, query)), mimetype="application/json")

    @app.callback(
        Output("method", "children"),
        Output("method", "opened"),
        Input("method-page", "data"),
        prevent_initial_call=True,
    )
    def show_method(asked: dict[str, Any]) -> tuple[dcc.Markdown, bool]:
        text = (METHODS / f"{page_named(asked['page']).name}.md").read_text(encoding="utf-8")
        return dcc.Markdown(text, mathjax=True, link_target="_blank"), True


def screen(name: str, query: Mapping[str, str]) -> Reply:
    """Everything that the browser shows for one URL."""
    if name in PAGES:
        _, whole = _analysis_screen(PAGES[name], query)
        return whole
    reply: Reply = {"title": _TITLES.get(name, "No such page"), "query": query}
    try:
        if name not in _LAYOUTS:
            raise InputError(f"There is no page '{name}'. Pick one from the menu.")
        with jobs.background() if name == "edition" else nullcontext():
            return reply | {"content": _LAYOUTS[name](query)}
    except jobs.Pending as work:
        return reply | {"content": _in_place_of_page(work), "retry": _POLL_MS}
    except Exception as error:
        return reply | {"content": _in_place_of_page(error)}


def _in_place_of_page(error: Exception) -> Any:
    """Without an id, Dash would take it for the last page's Div, and keep that on screen."""
    return html.Div(_problem(error, {}), id="page-problem")


def _lines(page: Page, query: Mapping[str, str]) -> Iterator[bytes]:
    try:
        for part in _analysis_screen(page, query):
            yield to_json(part) + b"\n"
    except Exception as error:  # too late for a status code
        yield to_json({"trouble": message_for(error)}) + b"\n"


def _analysis_screen(page: Page, query: Mapping[str, str]) -> Iterator[Reply]:
    """The top of the results, and then the whole screen."""
    view, analysis, section, problem, inputs, shown = None, None, None, None, None, []
    revision, version = store.current().revision(), ""
    try:
        with jobs.background():
            view = view_at(page.name, query)
            version = version_of(view)
            analysis = analyse(view, query)
            built, inputs = analysis.section(query.get("tab")), analysis.inputs(query.get("tab"))
            shown = key_figures(built.key_figures or (), inputs, query.get("explain"))
            section = built
    except Exception as error:
        problem = error

    if section is None:
        hints = problem.hints if isinstance(problem, Curable) else {}
        section = Section([], hints=analysis.report.hints if analysis else hints)
    figures = live("figures", shown)
    box = partial(asked_box, analysis, section.hints) if analysis else None
    warnings = live("warnings", workspace.warnings(section.notices, box))
    cards = (
        chart_card(card, analysis.credit, query, inputs.summary(card.inputs))
        for card in section.cards
        if analysis and inputs
    )
    first_card = list(islice(cards, 1))
    yield {"top": [] if problem else [figures, warnings, first_card]}

    tabs = analysis.report.tabs if analysis else ()
    tab = query.get("tab") or (tabs[0].key if tabs else "")
    name = view.name if view else ""
    redact_view = redactor(view, query)
    choices = workspace.view_choices([redact_view(other) for other in views_for(page.name)])
    badges = (
        workspace.badges(analysis.synthetic_in(section), analysis.confidential) if analysis else []
    )
    regions = {
        "heading": fragment(workspace.heading, page.title, page.question, choices, name),
        "badges": badges,
        "controls": _controls(page, redact_view(view), analysis, query, tab, section, inputs)
        if view
        else [],
        "key-figures": figures,
        "tabs": _tab_bar(tabs, tab),
        "problem": [_problem(problem, query)] if problem else [],
        "warnings": warnings,
        "cards": [*first_card, *cards],
        "notes": live("notes", workspace.notes(section.notices)),
    }
    field = problem.field if isinstance(problem, InputError) else None
    origin = origin_of(analysis, query, revision, version) if analysis and not problem else None
    yield {
        "title": page.title,
        "query": ({"view": name} if name else {}) | _differences(view, analysis, query, inputs),
        "regions": regions,
        "origin": origin,
        "failed": problem is not None,
        "faults": {field: str(problem)} if field else {},
        "retry": _POLL_MS if isinstance(problem, jobs.Pending) else None,
    }


def _tab_bar(tabs: Sequence[Tab], chosen: str) -> list[Any]:
    shown = [tab for tab in tabs if tab.offered or tab.key == chosen]
    main, annex = ({x.key: x.label for x in shown if x.annex == side} for side in (False, True))
    return fragment(workspace.tab_bar, main, annex, chosen) if len(shown) > 1 else []


def _controls(
    page: Page,
    view: View,
    analysis: Analysis | None,
    query: Mapping[str, str],
    tab: str,
    section: Section,
    inputs: Inputs | None,
) -> list[Any]:
    locked = partial(is_locked, view=view, model=page.settings)
    if analysis:
        values, used = dict(analysis.settings), inputs.listed if inputs else None
        return panel(page, analysis.view, tab, values, section.hints, locked, used)
    # With no report, the controls are the way out, so they show whatever is still valid.
    valid = dict(query)
    while True:
        try:
            changed = adjust(view, page.settings, valid)
            return panel(page, changed, tab, dict(settings_of(changed)), section.hints, locked)
        except InputError as error:
            if not valid:
                return panel(page, view, tab, dict(page.settings.model_construct()), {}, locked)
            if valid.pop(error.field or "", None) is None:
                valid.clear()


def _problem(error: Exception, query: Mapping[str, str]) -> Any:
    if isinstance(error, jobs.Pending):
        cancel = action_button("Cancel", "cancelJob", error.job, "remedy")
        return workspace.progress(error.message, error.fraction, cancel)
    if isinstance(error, jobs.Stopped):
        again = action_button("Start again", "restartJob", error.job, "remedy")
        return workspace.notice(error.message, "warning", [again])
    field = (error.field if isinstance(error, InputError) else None) or ""
    remedies = error.remedies if isinstance(error, Curable) else ()
    ways = [change_button(x.label, x.changes, "remedy") for x in remedies]
    if field in query:
        label = {
            "view": "Open the default view",
            "tab": "Open the first tab",
            "data": "Use the latest data",
        }
        ways.append(change_button(label.get(field, "Undo this setting"), {field: None}, "remedy"))
    elif view_changes(query):
        ways.append(action_button("Reset the settings", "reset", className="remedy"))
    return workspace.notice(message_for(error), "error", ways)


def _differences(
    view: View | None, analysis: Analysis | None, query: Mapping[str, str], inputs: Inputs | None
) -> dict[str, str]:
    """The query without the keys that merely repeat the view.

    A borrowed default that the user has typed is no repetition: it is now her assumption.
    """
    if view is None or analysis is None:
        return dict(query)
    try:
        own = dict(settings_of(view))
    except InputError:
        return dict(query)
    changed = dict(analysis.settings)
    same = {key for key, value in own.items() if changed[key] == value}
    same -= {key for key in same if inputs and inputs.borrowed_from(key) and not view.states(key)}
    texts = {"start": view.start or "", "end": view.end or "", "tab": analysis.report.tabs[0].key}
    texts |= {f"series.{role}": formula for role, formula in view.series.items()}
    texts |= {f"views.{page}": name for page, name in view.views.items()}
    return {key: text for key, text in query.items() if key not in same and texts.get(key) != text}
