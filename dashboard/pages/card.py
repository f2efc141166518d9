"""The one chart card: finding, unit and sample, chart or table, source, Method and downloads."""

from collections.abc import Mapping
from typing import Any

from dash import html

from dashboard.charts.kinds import Chart
from dashboard.charts.legend import Swatch, layers_of, swatches
from dashboard.charts.plotly import figure, least_height, most_height
from dashboard.pages.buttons import action_button, change_button
from dashboard.pages.display import display_tools
from dashboard.pages.formula import formula_lines
from dashboard.pages.grid import grid
from dashboard.pages.live import Node, live, plot, tag
from dashboard.pages.serial import fragment
from dashboard.reports.model import Card


def chart_card(card: Card, credit: str, query: Mapping[str, str], inputs: str = "") -> Node:
    """`query` says which cards show their table (`tables`), and which page of it (`rows`).

    `inputs` says what the card rests on.
    """
    tabled = frozenset(filter(None, query.get("tables", "").split(",")))
    paged_card, _, page = query.get("rows", "").rpartition(":")
    page_number = int(page) if paged_card == card.key and page.isdecimal() and len(page) < 9 else 1

    def part(kind: str) -> dict[str, str]:
        return {"type": kind, "card": card.key}

    def changing(name: str, content: Any) -> Node:
        return live(name, content, card.key)

    body: list[Any] = []
    if card.chart is not None and card.key not in tabled:
        body = [changing("chart", graph(card.chart, card.key))]
    elif card.chart is not None or card.table is not None:
        body = [changing("table", grid(card.key, card.numbers(), page_number))]
    tools = fragment(_tools, card.key, card.chart is not None, bool(body), sorted(tabled))
    pictured = None if card.key in tabled else card.whole or card.chart
    subtitle = [tag("P", "card-subtitle", card.subtitle), display_tools(pictured, query)]
    above = [tag("H2", "card-title", card.title), tag("Div", "card-lead", subtitle)]
    advice = tag("Span", "card-advice", " " + card.advice)
    below = [
        tag("Div", "card-formula", formula_lines(card.formula)),
        tag("P", "card-note", [card.note, advice] if card.advice else card.note),
        tag("P", "card-inputs", "" if card.credit else inputs),
        tag("Div", "card-footer", [tag("P", "card-credit", card.credit or credit), tools]),
    ]
    return tag(
        "Section",
        "card" + " half" * card.half + " worked" * bool(card.formula),
        [
            changing("above", above),
            tag("Div", "card-body", body, id=part("body")),
            changing("below", below),
        ],
        id=part("card"),
        **{"data-card": card.key},
    )


def graph(chart: Chart, card: str = "") -> Node:
    drawn = figure(chart)
    listed = swatches(layers_of(chart)) if drawn["layout"]["showlegend"] else []
    parts = [fragment(legend, listed) if listed else None, plot(drawn, card)]
    style = {"height": f"max(var(--chart-height), {least_height(chart)}px)"}
    if most := most_height(chart):
        style["--most-height"] = f"{most}px"
    return tag("Div", "chart", parts, style=style)


def legend(listed: list[Swatch]) -> html.Ul:
    def item(swatch: Swatch) -> html.Li:
        mark = html.Span(className=f"swatch {swatch.mark}", style={"color": swatch.colour})
        return html.Li([mark, swatch.name])

    return html.Ul([item(swatch) for swatch in listed], className="legend")


def _tools(key: str, has_chart: bool, has_numbers: bool, tabled: list[str]) -> html.Div:
    others = [other for other in tabled if other != key]
    modes = [
        change_button(
            label,
            {"tables": tables or None},
            **{"aria-pressed": str((key in tabled) == (key in tables)).lower()},
        )
        for label, tables in (("Chart", others), ("Table", [*others, key]))
    ]
    formats = ["CSV"] * has_numbers + ["PNG", "SVG"] * (has_chart and key not in tabled)
    downloads = [
        action_button(name, name.lower(), key, title=f"Download as {name}") for name in formats
    ]
    return html.Div(
        [
            html.Div(modes, className="modes") if has_chart else None,
            action_button("Method", "method"),
            *downloads,
            action_button("Link", "link", title="Copy a link to this view"),
            action_button("Pin", "pin", key, title="Pin this to a briefing"),
        ],
        className="card-tools",
    )
