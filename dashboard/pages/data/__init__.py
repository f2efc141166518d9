"""The Data page: adding files, and all that the library holds."""

from collections.abc import Callable, Mapping
from typing import Any

from dash import html

from dashboard.compute.errors import InputError
from dashboard.editor.pending_uploads import arrivals
from dashboard.library import store
from dashboard.library.fetch.trace import report_interrupted
from dashboard.pages import fetching, workspace
from dashboard.pages.data import fields, listing
from dashboard.pages.data.history import history
from dashboard.pages.data.item import details
from dashboard.pages.data.previews import previews
from dashboard.pages.data.templates import templates
from dashboard.work.jobs import Pending, Stopped, background

_TABS = {
    "library": "Series and tables",
    "fetch": "Fetch public series",
    "views": "Saved views",
    "templates": "Templates",
    "history": "Back-up, bin and record",
}


def layout(query: Mapping[str, str]) -> html.Div:
    library = store.current()
    tab = query.get("tab", "library") if query.get("tab") in _TABS else "library"
    tabs = [
        html.A(
            label,
            href="data" if key == "library" else f"data?tab={key}",
            className="page-tab",
            **{"aria-current": "page" if key == tab else "false"},
        )
        for key, label in _TABS.items()
    ]
    with background():
        body = _guarded(lambda: _body(library, tab, query))
    return html.Div(
        [
            html.Div(
                [html.H1("Data"), html.Nav(tabs, **{"aria-label": "Data"})], className="data-header"
            ),
            fields.region("incidents", _incidents(library)),
            fields.region("body", body),
        ],
        id="data",
    )


def _body(library: store.Library, tab: str, query: Mapping[str, str]) -> list[Any]:
    if tab == "templates":
        return templates()
    if library.read_only:
        return [workspace.notice(str(store.SealedError()), "prompt")]
    if tab == "fetch":
        return fetching.section()
    if tab == "views":
        return listing.saved_views(library)
    if tab == "history":
        return history(library, query)
    if "item" in query:
        return details(library, query)
    waiting, held = previews(arrivals()), _guarded(lambda: listing.listing(library, query))
    return [
        fields.region("drop", _drop_zone(roomy=not waiting and not held)),
        fields.region("previews", waiting),
        fields.region("next", listing.next_steps() if len(held) > 1 and not waiting else None),
        fields.region("listing", held),
    ]


def _guarded(draw: Callable[[], list[Any]]) -> list[Any]:
    try:
        return draw()
    except InputError as error:
        return [workspace.notice(str(error), "error")]
    except Pending as pending:
        return [fields.progress("library", pending.message, pending.fraction)]
    except Stopped as stopped:
        again = fields.button("Start again", "library", "restart", stopped.job, "remedy")
        return [workspace.notice(stopped.message, "error", [again])]


def _incidents(library: store.Library) -> list[Any]:
    if library.read_only:
        return []
    report_interrupted(library)
    said = list(library.disk.incidents().values())
    dismiss = [fields.button("Dismiss", "library", "dismiss", look="remedy")]
    return [
        workspace.notice(text, "warning", dismiss * (at == 0))
        for at, text in enumerate(said[::-1][:10])
    ]


def _drop_zone(roomy: bool) -> html.Div:
    words = [
        html.Strong("Drop your files anywhere on this page"),
        html.Span(
            "Series, lender panels and loan tapes, just as they were saved: CSV, Excel, "
            "OpenDocument, Stata, SAS, SPSS, Parquet or JSON."
        ),
    ]
    steps = [
        html.Li([html.Strong(first), rest])
        for first, rest in (
            (
                "Drop",
                " the files. They are kept in this Spreadscope's library and sent nowhere else.",
            ),
            ("Check", " the names, dates and shapes that were found, and press Add."),
            ("Choose", " a page, say which series plays which part, and see your chart."),
        )
    ]
    zone = html.Div(
        [html.Div(words), fields.choose_files(look="primary" if roomy else "plain")],
        className="drop-zone" + " roomy" * roomy,
    )
    return html.Div([zone, html.Ol(steps, className="steps") if roomy else None])
