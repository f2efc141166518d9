"""Whole figures: one for each kind of chart."""

from typing import Any

from dashboard.charts import theme
from dashboard.charts.kinds import Bars, Chart, Grid, Plot
from dashboard.charts.plotly.frame import end_labels, plot_axes, rules
from dashboard.charts.plotly.traces import plot_traces
from dashboard.charts.plotly.values import plain

Figure = dict[str, Any]

# The cloud button would send a chart's data to an outside service.
CONFIG = {"displayModeBar": False, "showSendToCloud": False, "showTips": False}


def figure(chart: Chart) -> Figure:
    match chart:
        case Plot():
            return _plot(chart)
        case Grid():
            return _grid(chart)


def _layout(**keys: Any) -> dict[str, Any]:
    return {
        "font": {"family": theme.FONT, "size": 13, "color": theme.INK},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "margin": {"l": 44, "r": 20, "t": 12, "b": 28},
        "dragmode": False,
        "bargap": 0.25,
        "barmode": "relative",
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


def _plot(plot: Plot) -> Figure:
    xaxis, yaxis = plot_axes(plot)
    shapes = rules(plot)
    traces, labels = plot_traces(plot), end_labels(plot)
    named = [layer for layer in plot.layers if layer.name]
    lone_bars = len(plot.layers) == 1 and isinstance(plot.layers[0], Bars)
    layout = _layout(
        xaxis=xaxis,
        yaxis=yaxis,
        shapes=shapes,
        annotations=labels,
        showlegend=bool(named) and not labels and not lone_bars,
    )
    if labels:
        layout["margin"]["r"] = 16 + 7.2 * max(len(layer.name) for layer in named)
    elif layout["showlegend"]:
        layout["margin"]["t"] = 36
    return {"data": traces, "layout": layout}


def grid_rows(grid: Grid) -> int:
    return -(-len(grid.panels) // grid.columns)


def _grid(grid: Grid) -> Figure:
    rows = grid_rows(grid)
    layout = _layout(annotations=[])
    traces: list[dict[str, Any]] = []
    in_legend: set[str] = set()
    for position, panel in enumerate(grid.panels):
        row, column = divmod(position, grid.columns)
        suffix = str(position + 1) if position else ""
        xaxis, yaxis = plot_axes(panel)
        left = (column + (0.22 if grid.columns > 2 else 0.1)) / grid.columns
        top = 1 - (row + (0.24 if rows > 2 else 0.15 if rows > 1 else 0.06)) / rows
        bottom = 1 - (row + (1 if row == rows - 1 else 0.85)) / rows
        small = {"nticks": 5 if rows > 1 else 9, "tickfont": {"size": 11, "color": theme.MUTED}}
        across = {"domain": [left, (column + 1) / grid.columns], "anchor": f"y{suffix}"}
        layout[f"xaxis{suffix}"] = xaxis | small | across
        layout[f"yaxis{suffix}"] = yaxis | small | {"domain": [bottom, top], "anchor": f"x{suffix}"}
        if row < rows - 1:
            layout[f"xaxis{suffix}"]["title"] = {"text": ""}
        heading = {
            "text": plain(panel.title, 110 // grid.columns),
            "font": {"size": 12 if grid.columns <= 4 else 10, "weight": 600},
            "xref": "paper",
            "yref": "paper",
            "x": left,
            "y": top,
            "xanchor": "left",
            "yanchor": "bottom",
            "align": "left",
            "showarrow": False,
        }
        layout["annotations"] += [heading]
        for trace in plot_traces(panel, position):
            first = trace["showlegend"] and trace["name"] not in in_legend
            in_legend |= {trace["name"]} if first else set()
            axes = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
            traces.append(trace | axes | {"showlegend": first})
    layout["showlegend"] = len(in_legend) > 1
    layout["margin"]["l"] = 12
    return {"data": traces, "layout": layout}
