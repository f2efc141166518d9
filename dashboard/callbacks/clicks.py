"""A click on a chart or a row, passed to its page as a `Click` and answered with URL changes."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from dash import Dash, Input, Output, no_update

from dashboard.charts.kinds import Grid, HeatMap, Plot
from dashboard.charts.overlay import is_pale
from dashboard.charts.plotly import figure
from dashboard.reports.address import encode_changes
from dashboard.reports.analysis import analyse_address
from dashboard.reports.model import Card
from dashboard.reports.registry import page_named
from dashboard.reports.wiring import Click
from dashboard.work import jobs


def register(app: Dash) -> None:
    @app.callback(
        Output("changes", "data", allow_duplicate=True),
        Output("navigate", "data", allow_duplicate=True),
        Input("click", "data"),
        prevent_initial_call=True,
    )
    def answer(event: dict[str, Any]) -> Any:
        page, query = page_named(event["page"]), event["query"]
        handler = page.wiring.clicks.get(event["card"])
        if handler is None:
            return no_update
        with jobs.background():
            analysis = analyse_address(page.name, query)
            click = read_click(analysis.card(event["card"], query.get("tab")), event)
            if click is None:
                return no_update
            with analysis.reading():
                result = handler(click, analysis)
        return (
            (no_update, result) if isinstance(result, str) else (encode_changes(result), no_update)
        )


def read_click(card: Card, event: Mapping[str, Any]) -> Click | None:
    """What the browser's event means on this card."""
    if "row" in event:
        keys = card.numbers().row_keys
        return Click(row=keys[int(event["row"])]) if keys is not None else None
    chart, point = card.chart, event["point"]
    if isinstance(chart, HeatMap):
        return Click(x=point["x"], y=point["y"])
    index = point["pointNumber"]
    if not isinstance(chart, Plot | Grid):
        return Click(x=chart.steps[index].label, index=index) if chart else None
    trace = figure(chart)["data"][point["curveNumber"]]
    panel, layer = trace["meta"]
    if trace.get("fill") == "toself":  # a band's outline passes each place twice
        index = trace["customdata"][index][2]
    plot = chart.panels[panel] if isinstance(chart, Grid) else chart
    x = pd.Index(plot.layers[layer].x)[index]
    # A comparison can reach dates that this view does not.
    own = (pd.Index(other.x) for other in plot.layers if not is_pale(other))
    return Click(x=x, index=index, panel=panel) if any(x in places for places in own) else None
