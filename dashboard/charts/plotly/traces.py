"""Each kind of layer as Plotly traces."""

from typing import Any

import numpy as np

from dashboard.charts import theme
from dashboard.charts.kinds import Band, Bars, Layer, Line, Plot, Points
from dashboard.charts.plotly.values import numbers, plain, positions

Trace = dict[str, Any]

# Beyond this many bars the gaps between them are a moiré, and each one slows the repaint.
_MOST_SEPARATE_BARS = 60


def plot_traces(plot: Plot, panel: int = 0) -> list[Trace]:
    """A plot's traces. Each one's `meta` is its panel and layer, so a click can be traced back."""
    dense = _dense_bars(plot)
    traces = []
    for position, layer in enumerate(plot.layers):
        along = {"x": positions(layer.x)}
        for trace in dense.get(position) or _traces(layer, plot):
            named = {"name": plain(layer.name), "showlegend": bool(layer.name)}
            group = {"legendgroup": plain(layer.name) or str(position), "meta": [panel, position]}
            traces.append(along | named | group | trace)
    return traces


def _hover(layer: Layer, plot: Plot, *fields: str) -> str:
    values = " to ".join(f"%{{{field}:,.{plot.decimals}f}}" for field in fields)
    name = "%{fullData.name}: " if layer.name else ""
    return f"{name}<b>{values}</b><extra></extra>"


def _traces(layer: Layer, plot: Plot) -> list[Trace]:
    match layer:
        case Line():
            return [_line(layer, plot)]
        case Band():
            return _band(layer, plot)
        case Bars():
            return [_bars(layer, plot)]
        case Points():
            return [_points(layer, plot)]


def _line(line: Line, plot: Plot) -> Trace:
    colour = theme.shade(line.colour)
    # A value between two gaps has no segment to show it, so it gets a dot.
    known = np.pad(np.isfinite(np.asarray(line.y, dtype=float)), 1)
    alone = known[1:-1] & ~known[:-2] & ~known[2:]
    return {
        "type": "scatter",
        "y": numbers(line.y),
        "mode": "lines+markers" if alone.any() else "lines",
        "line": {"color": colour, "width": line.width, "dash": line.dash},
        "marker": {"size": (5 * alone).tolist() if alone.any() else 0},
        "hovertemplate": _hover(line, plot, "y"),
    }


def _band(band: Band, plot: Plot) -> list[Trace]:
    lower, upper = np.asarray(band.lower, dtype=float), np.asarray(band.upper, dtype=float)
    colour = theme.shade(band.colour, band.strength)
    hover = {
        "customdata": list(zip(numbers(lower), numbers(upper), strict=True)),
        "hovertemplate": _hover(band, plot, "customdata[0]", "customdata[1]"),
    }

    # One closed outline for each unbroken run, so that a gap in the data is a gap in the band.
    x = positions(band.x)
    edges = np.flatnonzero(np.diff(np.pad(np.isfinite(lower + upper), 1).astype(int)))
    outline_x: list[Any] = []
    outline_y: list[Any] = []
    for start, stop in edges.reshape(-1, 2):
        outline_x += [*x[start:stop], *x[start:stop][::-1], None]
        outline_y += [*upper[start:stop].tolist(), *lower[start:stop][::-1].tolist(), None]
    unseen = {"type": "scatter", "mode": "lines", "line": {"width": 0, "color": colour}}
    area = {"x": outline_x, "y": outline_y, "fill": "toself", "fillcolor": colour}
    return [
        unseen | area | {"hoverinfo": "skip"},
        unseen | hover | {"y": numbers(upper), "showlegend": False},
    ]


def _bars(bars: Bars, plot: Plot) -> Trace:
    return {
        "type": "bar",
        "y": numbers(bars.y),
        "marker": {"color": theme.shade(bars.colour, bars.strength)},
        "hovertemplate": _hover(bars, plot, "y"),
    }


def _dense_bars(plot: Plot) -> dict[int, list[Trace]]:
    """Many stacked bars as one stepped area for each layer, by the layer's position."""
    layers = {i: layer for i, layer in enumerate(plot.layers) if isinstance(layer, Bars)}
    first = next(iter(layers.values()), None)
    if (
        first is None
        or len(first.x) <= _MOST_SEPARATE_BARS
        or any(not _same_places(bars, first) for bars in layers.values())
    ):
        return {}
    above, below = np.zeros(len(first.x)), np.zeros(len(first.x))
    traces: dict[int, list[Trace]] = {}
    for position, bars in layers.items():
        height = np.nan_to_num(np.asarray(bars.y, dtype=float))
        base = np.where(height < 0, below, above)
        above, below = above + np.maximum(height, 0), below + np.minimum(height, 0)
        colour = theme.shade(bars.colour, bars.strength)
        line = {"width": 0, "shape": "hvh", "color": colour, "simplify": False}
        edge = {"type": "scatter", "mode": "lines", "line": line}
        top = {
            "y": numbers(base + height),
            "fill": "tonexty",
            "fillcolor": colour,
            "customdata": numbers(bars.y),
            "hovertemplate": _hover(bars, plot, "customdata"),
        }
        bottom = {"y": numbers(base), "hoverinfo": "skip", "showlegend": False}
        traces[position] = [edge | bottom, edge | top]
    return traces


def _same_places(one: Bars, other: Bars) -> bool:
    return one.x is other.x or positions(one.x) == positions(other.x)


def _points(points: Points, plot: Plot) -> Trace:
    colour = theme.shade(points.colour)
    outline = {"width": 1, "color": "white"}
    return {
        "type": "scatter",
        "y": numbers(points.y),
        "mode": "markers",
        "marker": {"color": colour, "size": 10, "symbol": points.symbol, "line": outline},
        "cliponaxis": False,
        "hovertemplate": _hover(points, plot, "y"),
    }
