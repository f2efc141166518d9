"""The home page: an outline that paints at once, and a tile for each analysis to fill it."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from dash import html

from dashboard.charts.kinds import Chart, Waterfall
from dashboard.charts.legend import layers_of, step_swatches, swatches
from dashboard.charts.plotly import thumbnail
from dashboard.compute.errors import InputError
from dashboard.export.provenance import stamp
from dashboard.library.view_registry import all_views
from dashboard.pages import workspace
from dashboard.pages.buttons import action_button
from dashboard.pages.card import legend
from dashboard.pages.controls import control
from dashboard.pages.live import plot
from dashboard.reports.model import Hint
from dashboard.reports.overview import Brief
from dashboard.reports.registry import PAGES, Page
from dashboard.reports.thresholds import Thresholds, thresholds


def layout(query: Mapping[str, str]) -> html.Div:
    tiles = [
        html.Section(
            tile(page, html.P("Working…", className="tile-wait")),
            id=f"tile-{page.name}",
            className="tile",
        )
        for page in PAGES.values()
    ]
    heading = [
        html.H1("Overview"),
        html.P(
            "Is lending priced to cover its costs and risks, "
            "and what is left when rates or the economy turn?"
        ),
    ]
    return html.Div(
        [html.Header(heading), html.Div([*tiles, _own_data(query)], className="tiles")],
        className="overview",
    )


def tile(page: Page, *content: Any, view: str = "") -> list[Any]:
    """The heading's link covers the whole tile."""
    address = page.name + (f"?{urlencode({'view': view})}" if view else "")
    return [html.H2(html.A(page.title, href=address, title=page.question)), *content]


def filled(brief: Brief) -> list[Any]:
    analysis, card, figure = brief.analysis, brief.card, brief.key_figure
    name = analysis.page.name
    headline = figure and [
        html.Span(figure.value, className="key-value" + (" adverse" if figure.adverse else "")),
        html.Span(figure.label, className="key-label"),
    ]
    chart = card and card.chart and _small_chart(card.chart)
    flags = [html.Li(flag) for flag in brief.flags]
    origin = ", ".join(filter(None, (analysis.as_of, analysis.title)))
    return tile(
        analysis.page,
        html.Div(headline, className="tile-figure"),
        html.P(card.title if card else analysis.page.question, className="tile-finding"),
        html.Div(chart, className="tile-chart", **{"aria-hidden": "true"}),
        html.Ul(flags, id=f"flags-{name}", className="tile-flags"),
        html.Footer(
            [
                html.Span(origin, title=origin, className="tile-origin"),
                *workspace.badges(analysis.synthetic, analysis.confidential),
            ]
        ),
        html.P(stamp(analysis), className="print-only card-credit"),
        view=analysis.view.name,
    )


def _small_chart(chart: Chart) -> list[Any]:
    """A waterfall's figures need their names. Other legends show only on a large screen."""
    steps = isinstance(chart, Waterfall)
    listed = step_swatches(chart) if isinstance(chart, Waterfall) else swatches(layers_of(chart))
    key = html.Div(legend(listed), className="tile-key" + " needed" * steps)
    return [plot(thumbnail(chart), static=True), key]


def _own_data(query: Mapping[str, str]) -> html.Section:
    fault = None
    try:
        limits = thresholds(query)
    except InputError as error:
        limits, fault = Thresholds(), workspace.notice(str(error), "error")
    controls = [
        control(name, declared, getattr(limits, name), Hint(), False)
        for name, declared in Thresholds.controls().items()
    ]
    if any(view.origin != "bundled" for view in all_views()):
        text = "Each card follows your own view of its page, where you have one."
    else:
        text = (
            "These cards show examples. Drop your spreadsheets on the Data page, choose "
            "“Use my data” on any analysis and save the view: its card then shows your economy."
        )
    return html.Section(
        [
            html.H2("Your own data"),
            html.P(text, id="own-data-text"),
            html.A("Add your data", href="data", className="primary"),
            html.Div(fault, id="thresholds-fault", role="alert"),
            html.Details(
                [
                    html.Summary("What is flagged"),
                    *controls,
                    action_button("Keep as the default", "keepThresholds", className="plain"),
                ]
            ),
        ],
        className="tile-own",
    )
