"""A grid of plots, each on its own pair of axes and under its own heading."""

from typing import Any

from dashboard.charts import theme
from dashboard.charts.kinds import Grid, Plot
from dashboard.charts.plotly.frame import markings, plot_axes
from dashboard.charts.plotly.traces import Trace, plot_traces
from dashboard.charts.plotly.values import as_index, plain

Box = tuple[float, float, float, float]
"""Left, right, bottom and top, as shares of the plotting area."""


def panels_of(grid: Grid) -> tuple[list[Trace], dict[str, Any]]:
    """The traces, and the keys of the layout that they need."""
    rows = grid_rows(grid)
    layout: dict[str, Any] = {"shapes": [], "annotations": []}
    traces: list[Trace] = []
    in_legend: set[str] = set()
    for position, panel in enumerate(grid.panels):
        row, column = divmod(position, grid.columns)
        suffix = str(position + 1) if position else ""
        xaxis, yaxis = plot_axes(panel)
        left, right, bottom, top = _panel_box(grid, position)
        small = {"nticks": 5 if rows > 1 else 7, "tickfont": {"size": 11, "color": theme.MUTED}}
        across = {"domain": [left, right], "anchor": f"y{suffix}"}
        layout[f"xaxis{suffix}"] = xaxis | small | across
        layout[f"yaxis{suffix}"] = yaxis | small | {"domain": [bottom, top], "anchor": f"x{suffix}"}
        ticks = xaxis.get("tickvals", ())
        if grid.columns > 1 and xaxis.get("type") == "date" and len(ticks) > 4:
            layout[f"xaxis{suffix}"]["tickvals"] = ticks[:: -(-len(ticks) // 3)]
        if column and panel.horizontal and rows_of(panel) == rows_of(grid.panels[position - 1]):
            layout[f"yaxis{suffix}"]["showticklabels"] = False
        if row < rows - 1:
            layout[f"xaxis{suffix}"].pop("title", None)
        if not _ticks_shown(grid, position):
            layout[f"xaxis{suffix}"] |= {"showticklabels": False, "ticks": ""}
        shapes, annotations = markings(panel, suffix)
        text, font = _heading_of(grid, panel)
        heading = {
            "text": text,
            "font": font,
            "name": "heading",
            "xref": f"x{suffix} domain",
            "yref": f"y{suffix} domain",
            "x": 0,
            "y": 1,
            "xanchor": "left",
            "yanchor": "bottom",
            "yshift": 3,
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
    return traces, layout


def rows_of(plot: Plot) -> list[Any]:
    return list(dict.fromkeys(x for layer in plot.layers for x in layer.x))


def _panel_box(grid: Grid, position: int) -> Box:
    rows = grid_rows(grid)
    row, column = divmod(position, grid.columns)
    # Between columns, for the next one's tick labels. The first column's are in the margin.
    gap = 0.065 if grid.columns <= 4 else 0.26 / grid.columns
    width = (1 + gap) / grid.columns - gap
    left = column * (width + gap)
    top = 1 - (row + (0.24 if rows > 2 else 0.15 if rows > 1 else 0.06)) / rows
    bottom = 1 - (row + (1 if row == rows - 1 else 0.85)) / rows
    return left, min(left + width, 1), bottom, top


def grid_rows(grid: Grid) -> int:
    return -(-len(grid.panels) // grid.columns)


def _heading_of(grid: Grid, panel: Plot) -> tuple[str, dict[str, Any]]:
    """Its text and font."""
    font = {"size": 12 if grid.columns <= 4 else 10, "weight": 600}
    return plain(panel.title, 110 // grid.columns), font


def _ticks_shown(grid: Grid, position: int) -> bool:
    """In a tall grid, the ticks under one panel serve those above it that have the same steps."""
    panel, below = grid.panels[position], grid.panels[position + grid.columns :][:1]
    if grid_rows(grid) <= 2 or not below or panel.horizontal:
        return True
    if panel.x_range != below[0].x_range or not (panel.layers and below[0].layers):
        return True
    first, *others = (as_index(layer.x) for layer in (*panel.layers, *below[0].layers))
    return not all(x is first or x.equals(first) for x in others)
