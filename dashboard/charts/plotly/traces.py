"""Each kind of layer as Plotly traces."""

from typing import Any

import numpy as np

from dashboard.charts import theme
from dashboard.charts.kinds import Band, Bars, Boxes, Layer, Line, Plot, Points, is_listed
from dashboard.charts.plotly.values import axis_kind, label, plain, positions, shortened

Trace = dict[str, Any]

# Beyond this many bars the gaps between them are a moiré, and each one slows the repaint.
_MAX_SEPARATE_BARS = 60


def plot_traces(plot: Plot, panel: int = 0) -> list[Trace]:
    """A plot's traces. Each one's `meta` is its panel and layer, so a click can be traced back."""
    dense = _dense_bars(plot)
    traces = []
    for position, layer in enumerate(plot.layers):
        along = {_axes(plot)[0]: positions(layer.x)}
        for trace in dense.get(position) or _traces(layer, plot):
            named = {"name": plain(layer.name), "showlegend": is_listed(layer)}
            traces.append(along | named | {"meta": [panel, position]} | trace)
    return traces


def _axes(plot: Plot) -> tuple[str, str]:
    """The letters of the axis that `x` runs along, and of the one that measures values."""
    return ("y", "x") if plot.horizontal else ("x", "y")


def _hover(layer: Layer, plot: Plot, *fields: str) -> str:
    values = " to ".join(f"%{{{field}:,.{plot.decimals}f}}" for field in fields)
    name = "%{fullData.name}: " if layer.name else ""
    return f"{name}<b>{values}</b><extra></extra>"


def _traces(layer: Layer, plot: Plot) -> list[Trace]:
    match layer:
        case Line():
            return [_line(layer, plot), *_lone_values(layer, plot)]
        case Band():
            return [_band(layer, plot), *_lone_ranges(layer, plot)]
        case Bars():
            return [_bars(layer, plot)]
        case Points():
            return [_points(layer, plot)]
        case Boxes():
            return [_boxes(layer, plot), _box_tips(layer, plot)]


def _line(line: Line, plot: Plot) -> Trace:
    across, colour = _axes(plot)[1], theme.shade(line.colour)
    return {
        "type": "scatter",
        across: shortened(line.y),
        "mode": "lines+markers" if line.markers else "lines",
        "line": {"color": colour, "width": line.width, "dash": line.dash},
        "marker": {"size": 6},
        "hovertemplate": _hover(line, plot, across),
    }


def _alone(values: np.ndarray) -> np.ndarray:
    """The positions of the values that have a gap on either side."""
    if (known := np.isfinite(values)).all() and len(known) > 1:
        return np.empty(0, int)
    known = np.concatenate([[False], known, [False]])
    return np.flatnonzero(known[1:-1] & ~known[:-2] & ~known[2:])


def _lone_values(layer: Line, plot: Plot) -> list[Trace]:
    """A value between two gaps has no segment to show it, so it gets a dot.

    On the line's own trace, Plotly would make a marker for every other value too.
    """
    values = np.asarray(layer.y, dtype=float)
    if layer.markers or not len(alone := _alone(values)):
        return []
    (along, across), x = _axes(plot), positions(layer.x)
    dots = {"type": "scatter", "mode": "markers", "hoverinfo": "skip", "showlegend": False}
    marker = {"color": theme.shade(layer.colour), "size": 5}
    return [
        dots | {along: [x[i] for i in alone], across: shortened(values[alone]), "marker": marker}
    ]


def _lone_ranges(band: Band, plot: Plot) -> list[Trace]:
    """A range between two gaps has no area, so it gets a stroke."""
    lower, upper = np.asarray(band.lower, dtype=float), np.asarray(band.upper, dtype=float)
    if not len(alone := _alone(lower + upper)) or axis_kind(band.x) == "category":
        return []
    (along, across), x = _axes(plot), positions(band.x)
    line = {"width": 7, "color": theme.shade(band.colour, band.strength)}
    strokes = {"type": "scatter", "mode": "lines", "hoverinfo": "skip", "showlegend": False}
    ends = shortened([end for i in alone for end in (lower[i], upper[i], np.nan)])
    places = [place for i in alone for place in (x[i], x[i], None)]
    return [strokes | {along: places, across: ends, "line": line}]


def _band(band: Band, plot: Plot) -> Trace:
    along, across = _axes(plot)
    lower, upper = np.asarray(band.lower, dtype=float), np.asarray(band.upper, dtype=float)
    colour = theme.shade(band.colour, band.strength)
    hover = {"hovertemplate": _hover(band, plot, "customdata[0]", "customdata[1]")}
    # The third is the position in the layer, for a click.
    lows, highs = shortened(lower), shortened(upper)
    ends = list(zip(lows, highs, range(len(lower)), strict=True))
    if axis_kind(band.x) == "category":
        bar = {"type": "bar", "base": lows, across: shortened(upper - lower)}
        placed = {"orientation": "h" if plot.horizontal else "v", "offsetgroup": "bands"}
        return bar | placed | hover | {"customdata": ends, "marker": {"color": colour}}

    # One closed outline for each unbroken run, so that a gap in the data is a gap in the band.
    x = positions(band.x)
    edges = np.flatnonzero(np.diff(np.isfinite(lower + upper), prepend=False, append=False))
    outline: Trace = {along: [], across: [], "customdata": []}
    for start, stop in edges.reshape(-1, 2):
        run = slice(start, stop)
        outline[along] += [*x[run], *x[run][::-1], None]
        outline[across] += [*highs[run], *lows[run][::-1], None]
        outline["customdata"] += [*ends[run], *ends[run][::-1], None]
    red, green, blue = theme.channels(theme.shade(band.colour))
    overlapping = len({b.colour for b in plot.layers if isinstance(b, Band)}) > 1
    fill = f"rgba({red},{green},{blue},{band.strength})" if overlapping else colour
    area = {"type": "scatter", "mode": "lines", "fill": "toself", "fillcolor": fill}
    return area | outline | hover | {"line": {"width": 0, "color": colour}, "hoveron": "points"}


def _bars(bars: Bars, plot: Plot) -> Trace:
    across = _axes(plot)[1]
    colours = [theme.shade(name, bars.strength) for name in bars.colours or ()]
    trace: Trace = {
        "type": "bar",
        across: shortened(bars.y),
        "orientation": "h" if plot.horizontal else "v",
        "marker": {"color": colours or theme.shade(bars.colour, bars.strength)},
        "hovertemplate": _hover(bars, plot, across),
    }
    if bars.labelled:
        texts = [label(value, plot.decimals) for value in np.asarray(bars.y, dtype=float)]
        trace |= {"text": texts, "textposition": "outside", "cliponaxis": False}
    return trace


def _dense_bars(plot: Plot) -> dict[int, list[Trace]]:
    """Many stacked bars as one stepped area for each layer, by the layer's position."""
    layers = {i: layer for i, layer in enumerate(plot.layers) if isinstance(layer, Bars)}
    first = next(iter(layers.values()), None)
    if (
        first is None
        or len(first.x) <= _MAX_SEPARATE_BARS
        or plot.horizontal
        or not plot.stacked
        or axis_kind(first.x) == "category"
        or any(bars.colours or not _same_places(bars, first) for bars in layers.values())
    ):
        return {}
    above, below = np.zeros(len(first.x)), np.zeros(len(first.x))
    traces: dict[int, list[Trace]] = {}
    tops: dict[int, Any] = {}
    for position, bars in layers.items():
        height = np.nan_to_num(np.asarray(bars.y, dtype=float))
        base = np.where(height < 0, below, above)
        above, below = above + np.maximum(height, 0), below + np.minimum(height, 0)
        colour = theme.shade(bars.colour, bars.strength)
        line = {"width": 0, "shape": "hvh", "color": colour, "simplify": False}
        edge = {"type": "scatter", "mode": "lines", "line": line}
        tops[position] = base + height
        top = {
            "y": shortened(tops[position]),
            "fill": "tonexty" if base.any() else "tozeroy",
            "fillcolor": colour,
            "customdata": shortened(bars.y),
            "hovertemplate": _hover(bars, plot, "customdata"),
        }
        traces[position] = [edge | top]
        # An area is filled down to the trace before it, which is usually the layer below.
        if base.any() and not np.array_equal(base, tops.get(position - 1, ())):
            bottom = {"y": shortened(base), "hoverinfo": "skip", "showlegend": False}
            traces[position].insert(0, edge | bottom)
    return traces


def _same_places(one: Bars, other: Bars) -> bool:
    return one.x is other.x or positions(one.x) == positions(other.x)


def _points(points: Points, plot: Plot) -> Trace:
    across, colour = _axes(plot)[1], theme.shade(points.colour)
    outline = {"width": 1, "color": "white"}
    trace = {
        "type": "scatter",
        across: shortened(points.y),
        "mode": "markers",
        "marker": {"color": colour, "size": 10, "symbol": points.symbol, "line": outline},
        "cliponaxis": bool(plot.x_range or plot.y_range),
        "hovertemplate": _hover(points, plot, across),
    }
    if points.lower is not None:
        centre = np.asarray(points.y, dtype=float)
        trace[f"error_{across}"] = {
            "array": shortened(np.asarray(points.upper, dtype=float) - centre),
            "arrayminus": shortened(centre - np.asarray(points.lower, dtype=float)),
            "color": colour,
            "thickness": 1.5,
            "width": 0,
        }
    if points.texts is not None:
        trace |= {
            "mode": "markers+text",
            "text": [plain(text) for text in points.texts],
            "textposition": "middle right" if plot.horizontal else "top center",
            "textfont": {"color": theme.text_colour(points.colour)},
        }
    return trace


def _boxes(boxes: Boxes, plot: Plot) -> Trace:
    return {
        "type": "box",
        "orientation": "h" if plot.horizontal else "v",
        "lowerfence": shortened(boxes.low),
        "q1": shortened(boxes.q1),
        "median": shortened(boxes.median),
        "q3": shortened(boxes.q3),
        "upperfence": shortened(boxes.high),
        "fillcolor": theme.shade(boxes.colour, 0.4),
        "line": {"color": theme.text_colour(boxes.colour), "width": 1.5},
        "whiskerwidth": 0.3,
        "hoverinfo": "skip",
    }


def _box_tips(boxes: Boxes, plot: Plot) -> Trace:
    """Plotly's own would call the ends of the whiskers a minimum and a maximum."""
    across = _axes(plot)[1]
    middle = _hover(boxes, plot, "customdata[0]", "customdata[1]")
    median = f", median <b>%{{{across}:,.{plot.decimals}f}}</b><extra>"
    return {
        "type": "scatter",
        across: shortened(boxes.median),
        "mode": "lines",
        "line": {"width": 0},
        "customdata": list(zip(shortened(boxes.q1), shortened(boxes.q3), strict=True)),
        "hovertemplate": ("" if boxes.name else "Middle half: ")
        + middle.replace("<extra>", median),
        "showlegend": False,
    }
