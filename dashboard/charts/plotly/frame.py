"""What surrounds a plot's data: axes, reference lines, shaded spans and labels at line ends."""

from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from dashboard.charts import theme
from dashboard.charts.kinds import Bars, Line, Plot, is_listed
from dashboard.charts.plotly.values import as_index, axis_kind, plain, positions
from dashboard.charts.tabulate import layer_columns

Part = dict[str, Any]

_PERIOD_FORMATS = {"M": "%b %Y", "Q": "%YQ%q", "Y": "%Y"}
SMALL = {"size": 12, "color": theme.MUTED}


def axis(title: str = "", **keys: Any) -> Part:
    # Plotly would keep room for an empty title.
    titled = {"title": {"text": plain(title), "standoff": 8, "font": SMALL}} if title else {}
    return {
        **titled,
        "tickfont": SMALL,
        "automargin": True,
        "fixedrange": True,
        # The margins make room already, and checking each label costs a layout of the page.
        "ticklabeloverflow": "allow",
        "showgrid": False,
        "zeroline": False,
    } | keys


def value_axis(title: str, decimals: int) -> Part:
    return axis(
        title,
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
    across = value_axis(plot.y_title, plot.decimals)
    if plot.include_zero:
        across["rangemode"] = "tozero"
    across |= _room(plot)
    if plot.x_range:
        along["range"] = list(plot.x_range)
    if plot.y_range:
        across["range"] = list(plot.y_range)
    if not plot.horizontal:
        return along, across
    return across, along | {"autorange": "reversed"}


def _room(plot: Plot) -> Part:
    """Whole ticks for small counts, and room for the labels beside horizontal bars."""
    bars = [layer for layer in plot.layers if isinstance(layer, Bars)]
    labelled = plot.horizontal and any(layer.labelled for layer in bars)
    if not labelled and plot.decimals:
        return {}
    values = _drawn_values(plot)
    if not len(values):
        return {}
    keys: Part = {}
    low, high = min(values.min(), 0), max(values.max(), 0)
    if not plot.decimals and high - low <= 6 and (values == values.round()).all():
        keys["dtick"] = 1
    if labelled:
        room = 0.12 * (high - low)
        keys["autorangeoptions"] = {"include": [low - room * (low < 0), high + room * (high > 0)]}
    return keys


def _drawn_values(plot: Plot) -> np.ndarray:
    columns = (x for layer in plot.layers for x in layer_columns(layer).values())
    values = np.concatenate([[], *(np.asarray(column, dtype=float) for column in columns)])
    return values[np.isfinite(values)]


def _along(plot: Plot) -> Part:
    if not plot.layers:
        return {"visible": False}
    index = as_index(max((layer.x for layer in plot.layers), key=len))
    kind = axis_kind(index)
    if isinstance(index, pd.PeriodIndex):
        others = (as_index(layer.x) for layer in plot.layers)
        index = reduce(
            pd.Index.union,
            (x for x in others if x.dtype == index.dtype and not x.equals(index)),
            index,
        )
    if kind == "category":
        names = list(dict.fromkeys(str(x) for layer in plot.layers for x in layer.x))
        keys: Part = {"type": kind, "categoryarray": positions(names), "ticklabelstandoff": 6}
        if plot.horizontal or len(names) <= 14:
            wrap = 40 if plot.horizontal else max(9, 80 // max(len(names), 1))
            keys |= {"tickvals": positions(names), "ticktext": [plain(x, wrap) for x in names]}
        return keys
    keys = {"type": kind, "ticks": "outside", "ticklen": 4, "tickcolor": theme.shade("grey")}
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
        # Periods with gaps between them can fall close together, so they get fewer.
        most = 8 if not len(index) or np.ptp(index.asi8) < len(index) else 4
        ticks = positions(index[:: 1 + (len(index) - 1) // most])
        keys |= {"tickvals": ticks, "tickformat": keys["hoverformat"]}
    elif letter == "Q":
        keys["tickformatstops"] = [{"dtickrange": [None, "M11"], "value": keys["hoverformat"]}]
    return keys


def markings(plot: Plot, suffix: str = "") -> tuple[list[Part], list[Part]]:
    """Shapes and annotations for a plot's spans and rules, on the axes numbered `suffix`."""
    along, across = ("y", "x") if plot.horizontal else ("x", "y")
    shapes: list[Part] = []
    labels: list[Part] = []

    def mark(on: str, start: Any, end: Any, label: str, colour: str, style: Part) -> None:
        other = "y" if on == "x" else "x"
        low, high = positions([start, end])
        refs = {f"{on}ref": on + suffix, f"{other}ref": f"{other}{suffix} domain"}
        ends = {f"{on}0": low, f"{on}1": high, f"{other}0": 0, f"{other}1": 1}
        shapes.append(refs | ends | style)
        if not label:
            return
        place = (
            {"x": low, "y": 1, "yanchor": "top"}
            if on == "x"
            else {"x": 0, "y": low, "yanchor": "bottom"}
        )
        font = {"size": 12, "color": theme.text_colour(colour)}
        text = {"text": plain(label), "font": font, "showarrow": False, "xanchor": "left"}
        inwards = {"x": high, "xanchor": "right", "xshift": -2}
        labels.append(refs | place | text | {"xshift": 2})
        if on == "x" and _near_end(plot, low):
            labels[-1] |= inwards

    shaded = {"type": "rect", "layer": "below", "fillcolor": theme.SPAN}
    for span in plot.spans:
        mark(along, span.start, span.end, span.label, "grey", shaded | {"line": {"width": 0}})
    for rule in plot.rules:
        line = {"color": theme.shade(rule.colour), "width": 1.25, "dash": "dash"}
        on, at = (across, rule.y) if rule.x is None else (along, rule.x)
        mark(on, at, at, rule.label, rule.colour, {"type": "line", "line": line})
    # In a file, labels of upright marks step down in turn. The screen measures them.
    upright = sorted((x for x in labels if x["yanchor"] == "top"), key=lambda x: x["x"] or 0)
    for turn, label in enumerate(upright):
        label["yshift"] = -16 * (turn % 5)
    return shapes, labels


def _near_end(plot: Plot, place: Any) -> bool:
    """Whether a label to the right of this date might run off the chart."""
    dated = [positions(x.x) for x in plot.layers if len(x.x) and axis_kind(x.x) == "date"]
    if not dated:
        return False
    ends = np.array([min(x[0] for x in dated), max(x[-1] for x in dated), place], "datetime64[D]")
    first, last, day = ends.astype(int)
    return bool(last - day < 0.15 * (last - first))


def end_labels(plot: Plot) -> list[Part]:
    """Names at the ends of the lines, spread so that none overlap; none if a legend is better."""
    named = [layer for layer in plot.layers if is_listed(layer)]
    lines = [layer for layer in named if isinstance(layer, Line) and len(layer.x) > 1]
    if plot.horizontal or plot.x_range or plot.y_range or not 0 < len(lines) == len(named) <= 6:
        return []
    last_places = {positions(as_index(layer.x)[-1:])[0] for layer in plot.layers if len(layer.x)}
    ends = np.array([np.asarray(line.y, dtype=float)[-1] for line in lines])
    if len(last_places) > 1 or not np.isfinite(ends).all() or max(len(x.name) for x in lines) > 26:
        return []

    values = np.append(_drawn_values(plot), [0.0] * plot.include_zero)
    low, high = values.min(), values.max()
    if low == high:
        return []
    gap, order = 0.075 * (high - low), np.argsort(ends)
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
