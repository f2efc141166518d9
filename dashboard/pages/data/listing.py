"""Everything in the library, searchable, and the views made from it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any
from urllib.parse import urlencode

from dash import html

from dashboard.compute.errors import InputError
from dashboard.editor.examples import with_examples
from dashboard.library import store
from dashboard.library.intake.contents import KINDS
from dashboard.library.lookup import stored_series
from dashboard.library.searches import words_of
from dashboard.library.view_registry import find_view
from dashboard.library.view_saving import users
from dashboard.library.views import View
from dashboard.pages.buttons import action_button, change_button
from dashboard.pages.data import fields
from dashboard.pages.workspace import notice
from dashboard.reports import wording
from dashboard.reports.registry import PAGES

PAGE_ROWS = 30


def listing(library: store.Library, query: Mapping[str, str]) -> list[Any]:
    catalogue, search = library.catalogue(), words_of(query.get("q", ""))
    if not catalogue.items:
        return []
    names, used = catalogue.search(search), users()
    shown, pager = paged(names, query)
    rows = [_row(library, name, catalogue.items[name], used.get(name, [])) for name in shown]
    headings = [
        "Name",
        "Source",
        "Unit",
        "Span",
        fields.unseen("Shape"),
        "Used by",
        fields.unseen("Actions"),
    ]
    total = wording.counted(len(catalogue.items), "item")
    bar = [
        html.H2("In the library"),
        fields.region("count", f"{len(names):,} of {total}" if search else total, "summary"),
        fields.region(
            "bulk",
            [fields.button(f"Delete these {len(names):,}", "library", "delete", search)]
            if search and len(names) > 1
            else [],
        ),
        fields.text(
            "library",
            "search",
            "Search the library",
            search,
            False,
            placeholder="Search names, sources and files",
            className="search",
        ),
    ]
    found = fields.table(headings, rows, "items") if rows else notice("Nothing matches.", "note")
    return [html.Div(bar, className="bar"), fields.region("items", [found, pager])]


def next_steps() -> html.Div:
    buttons = [action_button(x.title, "useOn", x.name, "plain") for x in with_examples()]
    return html.Div([html.Strong("Chart your data in"), *buttons], className="next-steps")


def paged(things: Sequence[Any], query: Mapping[str, str]) -> tuple[Sequence[Any], Any]:
    """The page of a list that the URL's `rows` asks for, and the buttons for the others."""
    last, asked = max(1, -(-len(things) // PAGE_ROWS)), query.get("rows", "")[:8]
    page = min(max(int(asked), 1), last) if asked.isdecimal() else 1
    pager = [
        change_button("Previous", {"rows": page - 1}, disabled=page == 1),
        f"Page {page:,} of {last:,}",
        change_button("Next", {"rows": page + 1}, disabled=page == last),
    ]
    shown = things[(page - 1) * PAGE_ROWS : page * PAGE_ROWS]
    return shown, html.Div(pager, className="pager") if last > 1 else None


def view_link(view: View) -> html.A:
    page = view.page if view.page in PAGES else "data"
    return html.A(view.title or view.name, href=f"{page}?{urlencode({'view': view.name})}")


def item_buttons(item: store.Item, look: str = "quiet") -> list[html.Button]:
    return [
        fields.download("Download", f"library/item/{item.id}", look),
        fields.button("Delete", f"item/{item.id}", "delete", look=look),
    ]


def _row(library: store.Library, name: str, item: store.Item, used: list[View]) -> list[Any]:
    last, picture = max(item.current, key=lambda release: release.count), None
    span = fields.two_lines(wording.counted(last.count, "row"), KINDS[item.kind].lower())
    if item.kind == "series":
        frequencies = [x.frequency for x in item.current]
        span = fields.span(last.frequency, last.first, last.last, frequencies)
        picture = html.Span("Damaged", className="remark")
        with suppress(InputError):
            forms = stored_series(library, name, item).forms
            picture = fields.sparkline(max(forms, key=lambda x: len(x.values)).values)
    link = [html.A(name, href=f"data?item={item.id}", title=name, className="clamped")]
    if last.synthetic:
        link.append(html.Span("Synthetic", className="badge"))
    credit = item.source or last.origin
    releases = len(item.releases) // len(item.current)
    origin = ", ".join(
        [last.origin] * bool(item.source) + [f"{releases} releases"] * (releases > 1)
    )
    return [
        fields.two_lines(html.Div(link, className="name"), item.label * (item.label not in name)),
        fields.two_lines(html.Div(credit, className="one-line", title=credit), origin),
        html.Div(item.unit, className="clamped", title=item.unit),
        span,
        picture,
        html.Div(
            [html.Div(view_link(view), className="one-line", title=view.title) for view in used]
        ),
        html.Div(
            [html.A("Rename", href=f"data?item={item.id}", className="quiet"), *item_buttons(item)],
            className="actions",
        ),
    ]


def saved_views(library: store.Library) -> list[Any]:
    rows = []
    for name in reversed(library.catalogue().documents.get("views", {})):
        form = f"view/{name}"
        buttons = [fields.button("Delete", form, "delete")]
        try:
            view = find_view(name)
        except InputError as error:
            rows.append([notice(str(error), "error"), "", name, buttons])
            continue
        opener = html.A("Open", href=view_link(view).href, className="quiet")
        toml = fields.download("Download", f"library/view.toml?{urlencode({'view': name})}")
        rows.append(
            [
                fields.text(form, "title", f"Title of {name}", view.title, False),
                PAGES[view.page].title if view.page in PAGES else view.page,
                html.Code(name),
                html.Div([opener, toml, *buttons], className="actions"),
            ]
        )
    headings = ["Title (type to rename)", "Page", "Name in commands", fields.unseen("Actions")]
    empty = "No view is saved yet. On any page, press 'Use my data' or 'Save'."
    bar = [
        html.H2("Saved views"),
        html.Div(className="summary"),
        fields.choose_files("Upload a view…"),
    ]
    return [
        html.Div(bar, className="bar"),
        fields.region(
            "views", fields.table(headings, rows, "views") if rows else notice(empty, "note")
        ),
    ]
