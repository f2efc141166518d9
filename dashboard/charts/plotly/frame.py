"""What surrounds a plot's data: axes, reference lines and labels at line ends."""

from typing import Any

import numpy as np
import pandas as pd

from dashboard.charts import theme
from dashboard.charts.kinds import Line, Plot
from dashboard.charts.plotly.values import axis_kind, plain, positions
from dashboard.charts.tabulate import layer_columns

Part = dict[str, Any]

_PERIOD_FORMATS = {"M": "%b %Y", "Q": "%YQ%q", "Y": "%Y"}
_SMALL = {"size": 12, "color": theme.MUTED}


def axis(title: str = "", **keys: Any) -> Part:
    return {
        "title": {"text": plain(title), "standoff": 8, "font": _SMALL},
        "tickfont": _SMALL,
        "automargin": True,
        "fixedrange": True,
        "showgrid": False,
        "zeroline": False,
    } | keys


def value_axis(decimals: int) -> Part:
    return axis(
        showgrid=True,
        gridcolor=theme.GRID,
        zeroline=True,
        zerolinecolor=theme.MUTED,
        zerolinewidth=1,
        zerolinelayer="above traces",
        hoverformat=f",.{decimals}f",
        separatethousands=True,
        exponentformat="none",
        ticklabelstandoff=6,
    )


def plot_axes(plot: Plot) -> tuple[Part, Part]:
    """Plotly's horizontal and vertical axes."""
    along = axis(plot.x_title) | _along(plot)
    across = value_axis(plot.decimals)
    if plot.include_zero:
        across["rangemode"] = "tozero"
    if plot.y_range:
        across["range"] = list(plot.y_range)
    return along, across


def _along(plot: Plot) -> Part:
    if not plot.layers:
        return {"visible": False}
    index = pd.Index(max((layer.x for layer in plot.layers), key=len))
    kind = axis_kind(index)
    keys: Part = {"type": kind, "ticks": "outside", "ticklen": 4, "tickcolor": theme.shade("grey")}
    if kind == "linear":
        whole = pd.api.types.is_integer_dtype(index) and len(index) > 0 and np.ptp(index) <= 8
        return (
            keys
            | {"hoverformat": ",.4~r", "exponentformat": "none"}
            | ({"dtick": 1} if whole else {})
        )
    letter = index.freqstr[0] if isinstance(index, pd.PeriodIndex) else "D"
    keys["hoverformat"] = _PERIOD_FORMATS.get(letter, "%e %b %Y")
    if letter in _PERIOD_FORMATS and len(index) <= 16:
        # So few periods that Plotly's own ticks would fall inside them.
        ticks = positions(index[:: 1 + (len(index) - 1) // 8])
        keys |= {"tickvals": ticks, "tickformat": keys["hoverformat"]}
    elif letter == "Q":
        keys["tickformatstops"] = [{"dtickrange": [None, "M11"], "value": keys["hoverformat"]}]
    return keys


def rules(plot: Plot) -> list[Part]:
    line = {"color": theme.MUTED, "width": 1.25, "dash": "dash"}
    upright = {"type": "line", "line": line, "yref": "paper", "y0": 0, "y1": 1}
    return [upright | {"x0": x, "x1": x} for x in positions([rule.x for rule in plot.rules])]


def end_labels(plot: Plot) -> list[Part]:
    """Names at the ends of the lines, spread so that none overlap; none if a legend is better."""
    named = [layer for layer in plot.layers if layer.name]
    lines = [layer for layer in named if isinstance(layer, Line) and len(layer.x) > 1]
    if plot.y_range or not 0 < len(lines) == len(named) <= 6:
        return []
    last_places = {positions(pd.Index(layer.x)[-1:])[0] for layer in plot.layers if len(layer.x)}
    ends = np.array([np.asarray(line.y, dtype=float)[-1] for line in lines])
    if len(last_places) > 1 or not np.isfinite(ends).all() or max(len(x.name) for x in lines) > 26:
        return []

    drawn = [np.asarray(x, dtype=float) for y in plot.layers for x in layer_columns(y).values()]
    values = np.concatenate([*drawn, [0.0] if plot.include_zero else []])
    low, high = np.nanmin(values), np.nanmax(values)
    if low == high:
        return []
    gap, order = 0.06 * (high - low), np.argsort(ends)
    heights = ends[order]
    for i in range(1, len(heights)):
        heights[i] = max(heights[i], heights[i - 1] + gap)
    heights = np.minimum(heights, high - gap * np.arange(len(heights))[::-1])
    return [
        {
            "text": plain(lines[i].name),
            "font": {"size": 13, "color": theme.text_colour(lines[i].colour)},
            "xref": "paper",
            "x": 1,
            "xanchor": "left",
            "xshift": 4,
            "y": float(height),
            "showarrow": False,
        }
        for i, height in zip(order, heights, strict=True)
    ]
