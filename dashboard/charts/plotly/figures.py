"""Whole figures: one for each kind of chart."""

from typing import Any

import numpy as np

from dashboard.charts import theme
from dashboard.charts.kinds import (
    Band,
    Bars,
    Chart,
    Grid,
    HeatMap,
    Layer,
    Plot,
    Waterfall,
    is_listed,
)
from dashboard.charts.plotly.frame import SMALL, axis, end_labels, markings, plot_axes
from dashboard.charts.plotly.grids import grid_rows, panels_of, rows_of
from dashboard.charts.plotly.traces import plot_traces
from dashboard.charts.plotly.values import label, numbers, plain

Figure = dict[str, Any]

# The cloud button would send a chart's data to an outside service.
CONFIG = {"displayModeBar": False, "showSendToCloud": False, "showTips": False}
_HALF_BAR = 0.375


def figure(chart: Chart) -> Figure:
    match chart:
        case Plot():
            return _plot(chart)
        case Waterfall():
            return _waterfall(chart)
        case HeatMap():
            return _heat_map(chart)
        case Grid():
            return _grid(chart)


def _layout(**keys: Any) -> dict[str, Any]:
    return {
        "font": {"family": theme.FONT, "size": 13, "color": theme.INK},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "margin": {"l": 44, "r": 20, "t": 12, "b": 28},
        "dragmode": False,
        "bargap": 1 - 2 * _HALF_BAR,
        "hovermode": "x unified",
        "hoverlabel": {"bgcolor": "white", "bordercolor": theme.GRID, "font": {"color": theme.INK}},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.02,
            "yanchor": "bottom",
            "traceorder": "normal",
            "font": {"size": 12},
            # Hiding one part of a stack would leave a total that is not true.
            "itemclick": False,
            "itemdoubleclick": False,
        },
    } | keys


def _bar_mode(plot: Plot) -> str:
    if not any(isinstance(layer, Bars) for layer in plot.layers):
        return "overlay"
    return "relative" if plot.stacked else "group"


def _plot(plot: Plot) -> Figure:
    xaxis, yaxis = plot_axes(plot)
    shapes, annotations = markings(plot)
    traces, labels = plot_traces(plot), end_labels(plot)
    named = [layer for layer in plot.layers if is_listed(layer)]
    lone_bars = len(plot.layers) == 1 and isinstance(plot.layers[0], Bars)
    layout = _layout(
        xaxis=xaxis,
        yaxis=yaxis,
        shapes=shapes,
        annotations=annotations + labels,
        showlegend=bool(named) and not labels and not lone_bars,
        barmode=_bar_mode(plot),
        boxmode="group" if sum(trace["type"] == "box" for trace in traces) > 1 else "overlay",
        hovermode="y unified" if plot.horizontal else "x unified",
    )
    if labels:
        layout["margin"]["r"] = 16 + 7.2 * max(len(layer.name) for layer in named)
    return {"data": traces, "layout": layout}


def _waterfall(chart: Waterfall) -> Figure:
    labels = [step.caption for step in chart.steps]
    starts, ends = np.array(chart.extents()).reshape(-1, 2).T
    layers: list[Layer] = [Band("", labels, starts, ends)]
    if held := chart.held_values():
        layers.append(Band("", labels, starts, starts + held, theme.PALE + "navy", 1))
    drawn = _plot(Plot(layers, y_title=chart.y_title, include_zero=True))
    for marks in drawn["data"][1:]:
        beside = {"offset": _HALF_BAR, "width": 0.14}
        marks |= beside | {"hoverinfo": "skip", "hovertemplate": ""}
    texts = [label(step.value, chart.decimals, signed=not step.total) for step in chart.steps]
    drawn["data"][0] |= {
        "marker": {"color": [theme.shade(step.fill) for step in chart.steps]},
        "text": texts,
        "textposition": "outside",
        "constraintext": "none",
        "cliponaxis": False,
        "hovertemplate": "<b>%{text}</b><extra></extra>",
    }
    links = "".join(
        f"M{i + _HALF_BAR},{level:f}L{i + 1 - _HALF_BAR},{level:f}"
        for i, level in enumerate(ends[:-1])
        if np.isfinite(level)
    )
    line = {"color": theme.shade("grey"), "width": 1}
    drawn["layout"]["shapes"] = [{"type": "path", "path": links, "layer": "below", "line": line}]
    drawn["layout"]["margin"]["t"] = 24
    return drawn


def _heat_map(chart: HeatMap) -> Figure:
    overlay = Plot(chart.overlay, decimals=chart.decimals)
    stops = (theme.shade("adverse", 0.8), "#FFFFFF", theme.shade("favourable", 0.7))
    value = f"%{{z:,.{chart.decimals}f}}"
    cells = {
        "type": "heatmap",
        "x": numbers(chart.x),
        "y": numbers(chart.y),
        "z": numbers(chart.z),
        "zmid": 0,
        "zsmooth": "fast",
        "colorscale": list(zip((0, 0.5, 1), stops, strict=True)),
        "colorbar": {
            "title": {"text": plain(chart.z_title), "side": "right", "font": SMALL},
            "tickfont": SMALL,
            "thickness": 12,
            "outlinewidth": 0,
        },
        "hovertemplate": f"{plain(chart.x_title)}: %{{x:,.4~r}}<br>"
        f"{plain(chart.y_title)}: %{{y:,.4~r}}<br>"
        f"{plain(chart.z_title)}: <b>{value}</b><extra></extra>",
    }
    layout = _layout(
        xaxis=axis(chart.x_title, range=numbers([np.min(chart.x), np.max(chart.x)])),
        yaxis=axis(chart.y_title, range=numbers([np.min(chart.y), np.max(chart.y)])),
        hovermode="closest",
        showlegend=any(layer.name for layer in chart.overlay),
    )
    on_top = [trace | {"hoverinfo": "skip", "hovertemplate": ""} for trace in plot_traces(overlay)]
    return {"data": [cells, *on_top], "layout": layout}


def least_height(chart: Chart) -> int:
    """In pixels. Rows of panels and of categories need their room, however short the window."""
    if isinstance(chart, Grid):
        row = 115 if chart.columns <= 4 else 190  # narrow headings wrap
        return 40 + grid_rows(chart) * max(row, *map(least_height, chart.panels))
    if isinstance(chart, Plot) and chart.horizontal:
        return 70 + 18 * len(rows_of(chart))
    return 0


def most_height(chart: Chart) -> int | None:
    """In pixels, for a few horizontal bars, which more room would only fatten."""
    if isinstance(chart, Plot) and chart.horizontal:
        abreast = 1 if chart.stacked else len(chart.layers)
        return 80 + (16 + 22 * abreast) * len(rows_of(chart))
    return None


def _grid(grid: Grid) -> Figure:
    traces, keys = panels_of(grid)
    first = grid.panels[0]
    hover = "y unified" if first.horizontal else "x unified"
    return {"data": traces, "layout": _layout(barmode=_bar_mode(first), hovermode=hover, **keys)}
