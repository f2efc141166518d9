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
from dashboard.charts.plotly.panels import (
    can_flatten,
    flattened,
    grid_rows,
    heading_of,
    panel_box,
    ticks_shown,
)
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
            return _flat_grid(chart) if can_flatten(chart) else _grid(chart)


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
    links = "".join(  # as one shape, since Plotly is slow to draw each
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
        return 70 + 18 * len(_rows_of(chart))
    return 0


def most_height(chart: Chart) -> int | None:
    """In pixels, for a few horizontal bars, which more room would only fatten."""
    if isinstance(chart, Plot) and chart.horizontal:
        abreast = 1 if chart.stacked else len(chart.layers)
        return 80 + (16 + 22 * abreast) * len(_rows_of(chart))
    return None


def _rows_of(plot: Plot) -> list[Any]:
    return list(dict.fromkeys(x for layer in plot.layers for x in layer.x))


def _flat_grid(grid: Grid) -> Figure:
    traces, keys = flattened(grid)
    listed = sum(trace["showlegend"] for trace in traces)
    layout = _layout(**keys, showlegend=listed > 1)
    layout["hoverlabel"]["align"] = "left"
    return {"data": traces, "layout": layout}


def _grid(grid: Grid) -> Figure:
    rows = grid_rows(grid)
    layout = _layout(shapes=[], annotations=[], barmode=_bar_mode(grid.panels[0]))
    if grid.panels[0].horizontal:
        layout["hovermode"] = "y unified"
    traces: list[dict[str, Any]] = []
    in_legend: set[str] = set()
    for position, panel in enumerate(grid.panels):
        row, column = divmod(position, grid.columns)
        suffix = str(position + 1) if position else ""
        xaxis, yaxis = plot_axes(panel)
        left, right, bottom, top = panel_box(grid, position)
        small = {"nticks": 5 if rows > 1 else 7, "tickfont": {"size": 11, "color": theme.MUTED}}
        across = {"domain": [left, right], "anchor": f"y{suffix}"}
        layout[f"xaxis{suffix}"] = xaxis | small | across
        layout[f"yaxis{suffix}"] = yaxis | small | {"domain": [bottom, top], "anchor": f"x{suffix}"}
        if xaxis.get("type") == "date" and len(ticks := xaxis.get("tickvals", ())) > 4:
            layout[f"xaxis{suffix}"]["tickvals"] = ticks[:: -(-len(ticks) // 3)]
        if column and panel.horizontal and _rows_of(panel) == _rows_of(grid.panels[position - 1]):
            layout[f"yaxis{suffix}"]["showticklabels"] = False
        if row < rows - 1:
            layout[f"xaxis{suffix}"].pop("title", None)
        if not ticks_shown(grid, position):
            layout[f"xaxis{suffix}"] |= {"showticklabels": False, "ticks": ""}
        shapes, annotations = markings(panel, suffix)
        text, font = heading_of(grid, panel)
        heading = {
            "text": text,
            "font": font,
            "xref": "paper",
            "yref": "paper",
            "x": left,
            "y": top,
            "xanchor": "left",
            "yanchor": "bottom",
            "align": "left",
            "showarrow": False,
        }
        layout["shapes"] += shapes
        layout["annotations"] += [heading, *annotations]
        for trace in plot_traces(panel, position):
            first = trace["showlegend"] and trace["name"] not in in_legend
            in_legend |= {trace["name"]} if first else set()
            axes = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
            if trace["type"] == "bar" and "text" in trace:
                trace |= {"textfont": {"size": 11}, "constraintext": "none"}
            traces.append(trace | axes | {"showlegend": first})
    layout["showlegend"] = len(in_legend) > 1
    return {"data": traces, "layout": layout}
