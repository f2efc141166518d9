"""The 'Use my data' dialog: a picker for each role, with what the choice comes to beside it."""

from typing import Any

from dash import html

from dashboard.compute.errors import InputError
from dashboard.editor.draft import Draft
from dashboard.editor.review import Review
from dashboard.library.intake.columns import lenders_of
from dashboard.library.panels.columns import as_list
from dashboard.library.scenarios.stored import library_scenarios
from dashboard.library.view_registry import views_for
from dashboard.library.views import View
from dashboard.pages.data import column_form, fields, returns_form
from dashboard.pages.data.role_form import FORM, role_rows
from dashboard.pages.data.save_form import REPLACE
from dashboard.pages.workspace import notice
from dashboard.reports import wording
from dashboard.reports.address import encode
from dashboard.reports.needs import TableNeed
from dashboard.reports.registry import PAGES, Page

_FREQUENCIES = {"monthly": "Monthly", "quarterly": "Quarterly", "annual": "Annual"}


def draft_form(
    page: Page, draft: Draft, base: View, review: Review, refusal: str, clash: str = ""
) -> list[Any]:
    """`refusal` is why the page could not use the draft when it was last submitted.

    `clash` says who has saved a version of the view that the user has not seen.
    """
    needs = page.needs
    kind = needs.main_table.kind if needs.main_table else "series"
    # Any table will do for a page that starts from one, since its kind may have been misjudged.
    has_data = any((x.kind == "series") == (kind == "series") for x in review.offers)
    if not (has_data or draft.table or needs.steps):
        return _nothing_yet(page)
    more = None if needs.steps else fields.choose_files("Add more files…", "quiet")
    parts = [html.Div([html.P(needs.introduction), more], className="bar")]
    if needs.main_table:
        kept = _filters(draft, review) if kind == "panel" else []
        parts.append(
            fields.region("draft|table", [*_table(needs.main_table, draft, review), *kept])
        )
    if steps := [*needs.steps, *needs.draws_on]:
        parts.append(
            html.Div(
                [_step(name, draft) for name in steps],
                className="field-grid wide",
            )
        )
    parts += role_rows(page, draft, review)
    if (
        (table := needs.table)
        and table.instead
        and (draft.table or any(x.kind == table.kind for x in review.offers))
    ):
        summary = html.Summary(f"{table.instead} (optional)")
        panel = fields.region(
            "draft|table",
            [*_table(table, draft, review, optional=True), *_filters(draft, review)],
        )
        parts.append(html.Details([summary, panel], id="panel-instead", open=bool(draft.table)))
    # A caveat may be about a series that has just been replaced.
    notes = [
        notice(note, "note", [fields.button("Remove this note", FORM, "drop_note", note, key=at)])
        for at, note in enumerate(draft.notes)
    ]
    return [
        *parts,
        fields.region("draft|notes", notes),
        _footer(page, draft, base, review, refusal, clash),
    ]


def _nothing_yet(page: Page) -> list[Any]:
    wanted = table.label.lower() if (table := page.needs.main_table) else "series"
    words = [
        html.Strong("Drop your files here"),
        html.Span(f"The library has no {wanted} yet. Files can be just as they were published."),
    ]
    help_ = [
        "Typing figures in yourself? ",
        fields.download("Blank template", f"library/template/{page.name}"),
        fields.download("Filled example", f"library/example/{page.name}"),
    ]
    zone = html.Div(
        [html.Div(words), fields.choose_files(look="primary")], className="drop-zone roomy"
    )
    return [zone, html.P(help_, className="usage")]


def _table(need: TableNeed, draft: Draft, review: Review, optional: bool = False) -> list[Any]:
    kind = need.kind
    tables = sorted((x for x in review.offers if x.kind != "series"), key=lambda x: x.kind != kind)
    chosen = draft.table.get("file")
    options = ({"": "None"} if optional else {}) | {x.value: x.label for x in tables}
    options |= {chosen: chosen} if chosen and chosen not in options else {}
    row = [
        fields.select(FORM, "table.file", need.label, options, chosen, placeholder="Choose", w=420)
    ]
    if kind == "returns" and chosen:
        row += returns_form.joining(FORM, draft.table, options)
    parts = [html.Div(row, className="field-row")]
    if review.source:
        parts.append(column_form.column_pickers(FORM, kind, review.source, draft.table))
    return parts


def _filters(draft: Draft, review: Review) -> list[Any]:
    """A picker for each of a panel's products, terms and segments."""
    try:
        facets = lenders_of(review.source, draft.table).facets if review.source else {}
    except InputError as error:
        return [notice(str(error), "error")]
    pickers = []
    for facet in facets.values():
        chosen = as_list(draft.table.get("where", {}).get(facet.heading, ""))
        options = {"": "All"} | {
            value: value for value in (*facet.lenders, ", ".join(chosen)) if value
        }
        field = f"table.where.{facet.heading}"
        pickers.append(
            fields.select(FORM, field, f"Keep {facet.heading}", options, ", ".join(chosen))
        )
    return [html.Div(pickers, className="field-grid")]


def _step(name: str, draft: Draft) -> Any:
    options = {"": "Leave out"} | {view.name: view.title or view.name for view in views_for(name)}
    return fields.select(
        FORM, f"views.{name}", PAGES[name].title, options, draft.views.get(name, "")
    )


def _footer(
    page: Page, draft: Draft, base: View, review: Review, refusal: str, clash: str
) -> html.Div:
    about = [
        fields.text(FORM, "title", "Title of the view", draft.title),
        fields.text(FORM, "economy", "Economy", draft.economy, placeholder="Optional"),
        fields.text(FORM, "source", "Source", draft.view(base).source, placeholder="File names"),
    ]
    for name in page.needs.asked_settings:
        control = page.settings.controls()[name]
        value = (base.settings | draft.settings).get(name, page.settings.model_fields[name].default)
        options, value = control.options or {}, encode(value) or None
        if name == page.needs.scenario_setting:
            options = {**options, **library_scenarios()}
        about.append(
            fields.select(
                FORM, f"settings.{name}", control.label, options, value, miw=186, placeholder="Auto"
            )
        )
    if draft.rows:
        frequencies = {"": f"Auto ({review.frequency})"} | _FREQUENCIES
        chooser = fields.select(
            FORM, "frequency", "Frequency", frequencies, draft.frequency or "", miw=146
        )
        about += [
            *([] if page.needs.frequency else [chooser]),
            fields.text(FORM, "start", "From", draft.start, placeholder="The earliest"),
            fields.text(FORM, "end", "To", draft.end, placeholder="The latest"),
        ]
    blocked = bool(review.wanted or review.fault or any(row.fault for row in review.rows))
    status = (
        f"Still to choose: {wording.listed(review.wanted)}." if review.wanted else review.coverage
    )
    saved = base.origin == "saved" and bool(base.name)
    buttons = [
        fields.button("Save and show", FORM, "submit", {"over": saved}, "primary", disabled=blocked)
    ]
    if saved:
        buttons.insert(
            0,
            fields.button(
                "Save as a new view", FORM, "submit", {}, "plain", key="new", disabled=blocked
            ),
        )
    faults = [notice(review.fault, "error")] if review.fault else []
    faults += [notice(text, "warning") for text in review.cautions]
    if refusal:
        anyway = fields.button(
            "Save it anyway",
            FORM,
            "submit",
            {"over": saved, "anyway": True},
            "remedy",
            key="anyway",
        )
        faults.append(notice(refusal, "error", [anyway]))
    if clash:
        how = {"over": True, "anyway": True, "keep_other": True}
        replace = fields.button(REPLACE, FORM, "submit", how, "remedy", key="replace")
        faults.append(notice(clash, "warning", [replace]))
    return html.Div(
        [
            html.Div(about, className="about"),
            fields.region("draft|faults", faults),
            html.Div([fields.region("draft|status", status, "summary"), *buttons], className="bar"),
        ],
        className="dialog-footer",
    )
