"""A heat map as a scatter chart: each row is runs of thick line, a colour to a class of values."""

from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from dashboard.charts import theme
from dashboard.charts.kinds import HeatMap, Plot
from dashboard.export.slides.charts.axes import Along, value_axis
from dashboard.export.slides.charts.frame import empty_chart
from dashboard.export.slides.charts.key import Entry
from dashboard.export.slides.charts.model import Axis, Column, NativeChart, Stroke, data_column
from dashboard.export.slides.charts.scatter import Level, Segment, add_segments, draw_as_scatter
from dashboard.export.slides.measure import Box

_MAX_CLASSES = 8


def classes(heat: HeatMap) -> tuple[Axis, list[Entry]]:
    """Round classes of value, zero always a boundary, and the colour and name of each."""
    z = np.asarray(heat.z, dtype=float)
    known = z[np.isfinite(z)]
    low, high = (known.min(), known.max()) if known.size else (0, 1)
    scale = value_axis(low, high, _MAX_CLASSES)
    reach = max(abs(scale.low), abs(scale.high))
    entries = []
    for position, bounds in enumerate(pairwise(scale.ticks)):
        middle = scale.low + (position + 0.5) * scale.step
        strength = 0.08 + 0.72 * abs(middle) / reach
        colour = theme.shade("adverse" if middle < 0 else "favourable", strength)
        entries.append(Entry("■", colour, " to ".join(bounds)))
    return scale, entries


def heat_map_chart(heat: HeatMap, frame: Box, size: float) -> NativeChart:
    x, y, z = (np.asarray(values, dtype=float) for values in (heat.x, heat.y, heat.z))
    along = _axis(x, heat.x_title, min(12, frame.width / (4 * size)))
    across = _axis(y, heat.y_title, frame.height / (2.2 * size))
    chart = empty_chart(frame, along, across, size)
    mesh_x, mesh_y = np.meshgrid(x, y)
    chart.columns += [
        Column(heat.x_title, mesh_x.ravel()),
        Column(heat.y_title, mesh_y.ravel()),
        data_column(heat.z_title, z.ravel(), heat.decimals),
    ]

    scale, entries = classes(heat)
    # Shaded on a finer mesh, as on screen, so that the classes meet in smooth lines.
    x_edges, y_edges = np.linspace(x.min(), x.max(), 401), np.linspace(y.min(), y.max(), 101)
    fine = _between(y_edges, y, _between(x_edges, x, z).T).T
    ranks = np.floor((fine - scale.low) / scale.step).clip(0, len(entries) - 1)
    ranks = np.where(np.isfinite(fine), ranks, -1).astype(int)
    runs: dict[int, list[Segment]] = {}
    for row, (bottom, top) in enumerate(pairwise(y_edges)):
        level, first = Level(constant=(bottom + top) / 2), 0
        for rank, cells in groupby(ranks[row].tolist()):
            last = first + len(list(cells))
            runs.setdefault(rank, []).append((x_edges[first], level, x_edges[last], level))
            first = last
    # A little overlap, or hairlines would show between the rows.
    thickness = (across.share(y_edges[1]) - across.share(y_edges[0])) * chart.inner.height + 1
    for rank, entry in enumerate(entries):
        add_segments(chart, entry.text, Stroke(entry.colour, thickness), runs.get(rank, []))
    overlay = Plot(heat.overlay, heat.x_title, decimals=2)
    draw_as_scatter(chart, overlay, Along(along, lambda places: np.asarray(places, dtype=float)))
    return chart


def _axis(places: np.ndarray, title: str, most_steps: float) -> Axis:
    return replace(value_axis(places.min(), places.max(), most_steps, exact=True), title=title)


def _between(edges: np.ndarray, places: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Each row, known at `places`, interpolated half way between the edges."""
    middles, order = (edges[1:] + edges[:-1]) / 2, np.argsort(places)
    return np.array([np.interp(middles, places[order], row[order]) for row in rows])
