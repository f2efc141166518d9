"""The home page: an outline that paints at once, and a tile for each view of one economy."""

from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import urlencode

from dash import html

from dashboard.charts.kinds import Chart, Waterfall
from dashboard.charts.legend import layers_of, step_swatches, swatches
from dashboard.charts.plotly import thumbnail
from dashboard.compute.errors import InputError
from dashboard.export.provenance import stamp
from dashboard.library.economies import DEMO_ECONOMY
from dashboard.pages import workspace
from dashboard.pages.buttons import action_button, change_button
from dashboard.pages.card import legend
from dashboard.pages.controls import control
from dashboard.pages.live import plot
from dashboard.reports.model import Hint
from dashboard.reports.overview import (
    UNSTATED,
    Brief,
    Tile,
    chosen_economy,
    tiles_of,
    views_by_economy,
)
from dashboard.reports.registry import PAGES, Page
from dashboard.reports.thresholds import Thresholds, thresholds
from dashboard.reports.wording import listed


def layout(query: Mapping[str, str]) -> html.Div:
    views = views_by_economy()
    economy = chosen_economy(views, query.get("economy", ""))
    shown = tiles_of(economy, views[economy])
    tiles = [
        html.Section(
            tile(PAGES[x.page], html.P("Working…", className="tile-wait"), view=x.view),
            id=f"tile-{x.key}",
            className="tile",
        )
        for x in shown
    ]
    question = (
        "Is lending priced to cover its costs and risks, "
        "and what is left when rates or the economy turn?"
    )
    heading = [
        html.H1("Overview"),
        _economies(list(views), economy) if len(views) > 1 else html.P(question),
    ]
    if len(views) == 1:  # The demo's tiles fill the first screen.
        heading.append(html.A("Start with your own data", href="data", className="start"))
    # A new id has all the tiles drawn afresh, so that none shows the last economy's results.
    key = " ".join([economy, *(x.view for x in shown)])
    grid = html.Div([*tiles, _own_data(query, economy, shown, len(views) > 1)], className="tiles")
    since = html.Section(id="tile-changes", className="since", **{"aria-label": "What changed"})
    return html.Div(
        [html.Header(heading), html.Div([since, grid], id={"type": "tiles", "of": key})],
        className="overview",
    )


def _economies(names: Sequence[str], chosen: str) -> html.Div:
    buttons = [
        change_button(
            "Demo" if name == DEMO_ECONOMY else name[:1].upper() + name[1:],
            {"economy": name},
            **{"aria-pressed": str(name == chosen).lower()},
        )
        for name in names
    ]
    return html.Div(buttons, className="modes economies", role="group", **{"aria-label": "Economy"})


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
    bundled = analysis.view.origin == "bundled"
    origin = ", ".join(filter(None, (analysis.as_of, analysis.title * bundled)))
    finding = card.title if card else analysis.page.question
    finding = finding if bundled else finding.removeprefix(f"{analysis.title}: ")
    return tile(
        analysis.page,
        None if bundled else html.P(analysis.title, className="tile-view"),
        html.Div(headline, className="tile-figure"),
        html.P(finding[:1].upper() + finding[1:], className="tile-finding"),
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
    named = step_swatches(chart) if isinstance(chart, Waterfall) else swatches(layers_of(chart))
    key = html.Div(legend(named), className="tile-key" + " needed" * steps)
    return [plot(thumbnail(chart), static=True), key]


def _own_data(
    query: Mapping[str, str], economy: str, tiles: Sequence[Tile], has_own: bool
) -> html.Section:
    fault = None
    try:
        limits = thresholds(query)
    except InputError as error:
        limits, fault = Thresholds(), workspace.notice(str(error), "error")
    controls = [
        control(name, declared, getattr(limits, name), Hint(), False)
        for name, declared in Thresholds.controls().items()
    ]
    lacking = [page.title for name, page in PAGES.items() if all(x.page != name for x in tiles)]
    if economy == UNSTATED:
        text = "These views do not say whose data they are. Give each its economy in “Use my data”."
    elif economy != DEMO_ECONOMY:
        text = (
            "These are all your views of this economy."
            + f" It has none yet on {listed(lacking)}." * bool(lacking)
        )
    elif has_own:
        text = "These cards show examples. Choose an economy above to see your own views."
    else:
        text = (
            "These cards show examples. Drop your spreadsheets on the Data page, choose "
            "“Use my data” on any analysis and save the view: this page then shows your economy."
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
