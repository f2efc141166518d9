"""A plot as a scatter chart, for whatever does not lie on one list of categories.

A scatter chart has only lines and markers, so a bar, a box or a strip of a band is a stretch
of thick line whose ends are formulas on the data.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from dashboard.charts import theme
from dashboard.charts.kinds import Band, Bars, Boxes, Layer, Line, Plot, Points
from dashboard.charts.tabulate import layer_columns
from dashboard.export.slides.charts.axes import Along, spacing
from dashboard.export.slides.charts.frame import SIDE_LABEL_SHARE
from dashboard.export.slides.charts.layers import line_series, point_series
from dashboard.export.slides.charts.model import (
    Column,
    Formula,
    Labels,
    NativeChart,
    Series,
    Stroke,
    data_column,
    printed,
)
from dashboard.export.slides.measure import shortened, wrap

_STRIP_WIDTH = 2.5
_WIDEST_BAR = 70


@dataclass(frozen=True)
class Level:
    """A constant plus a weighted sum of cells, each given as its weight, column and row."""

    terms: Sequence[tuple[float, Column, int]] = ()
    constant: float = 0

    @property
    def value(self) -> float:
        return self.constant + sum(w * column.values[row] for w, column, row in self.terms)

    @property
    def formula(self) -> Formula | None:
        if not self.terms:
            return None
        parts = [f"{{{i}}}" + (f"*{w!r}" if w != 1 else "") for i, (w, *_) in enumerate(self.terms)]
        return Formula("+".join(parts), [(column, row) for _, column, row in self.terms])


Segment = tuple[float, Level, float, Level]
"""From one place and level to another."""


def add_segments(chart: NativeChart, name: str, stroke: Stroke, pieces: Sequence[Segment]) -> None:
    """One series of straight pieces, with an empty row after each to lift the pen."""
    places: list[float] = []
    levels: list[Level] = []
    for start, start_level, end, end_level in pieces:
        if np.isfinite([start, end, start_level.value, end_level.value]).all():
            places += [start, end, np.nan]
            levels += [start_level, end_level, Level(constant=np.nan)]
    if not places:
        return
    along = Column(f"{name}, place", np.array(places), aid=True)
    values, formulas = np.array([x.value for x in levels]), [x.formula for x in levels]
    across = Column(f"{name}, ends", values, formulas=formulas, aid=True)
    x, y = (across, along) if chart.horizontal else (along, across)
    chart.series.append(Series("scatter", x, y, name=across, stroke=stroke))


def draw_as_scatter(chart: NativeChart, plot: Plot, along: Along) -> None:
    stacks: dict[tuple[float, bool], Level] = {}
    for layer in plot.layers:
        places = np.asarray(along.locate(layer.x), dtype=float)
        data = [data_column(*column, plot.decimals) for column in layer_columns(layer).items()]
        x = Column(plot.x_title or "x", places)
        if along.places is not None:
            chart.columns.append(Column(plot.x_title or "Item", [str(name) for name in layer.x]))
            x = Column(f"{data[0].heading}, place", places, aid=True)
        elif not pd.api.types.is_numeric_dtype(pd.Index(layer.x)):
            x = Column(plot.x_title or "Date", places, "d mmm yyyy")
        chart.columns += [x, *data]
        room = 1.0 if along.places is not None else spacing(places)
        shift, width = _lane(chart, plot, layer, room)
        match layer:
            case Line():
                chart.series.append(line_series(layer, "scatter", x, data[0], chart.horizontal))
            case Points():
                texts = None
                if layer.texts is not None:
                    texts = Column(f"{data[0].heading}, label", list(layer.texts))
                series = point_series(layer, "scatter", x, data, texts, chart.horizontal)
                chart.series.append(series)
            case Bars():
                ends = _bars(chart, layer, places + shift, data[0], width, stacks)
                if layer.labelled:
                    _label_bars(chart, places + shift, ends, data[0], plot.decimals)
            case Boxes():
                _boxes(chart, layer, places + shift, data, 0.8 * width)
            case Band():
                pieces = _floating(places, data[0], data[1])
                if along.places is None:
                    pieces, width = _strips(chart, places, data[0], data[1]), 1.4 * _STRIP_WIDTH
                stroke = Stroke(theme.shade(layer.colour, layer.strength), width)
                add_segments(chart, layer.name or "Band", stroke, pieces)
    if along.places is not None and along.axis.ticks:
        _name_places(chart, along.axis.ticks, along.locate(along.places))


def _lane(chart: NativeChart, plot: Plot, layer: Layer, room: float) -> tuple[float, float]:
    """How far a layer stands aside for others of its kind, and its width in points."""
    beside = isinstance(layer, Boxes) or (isinstance(layer, Bars) and not plot.stacked)
    peers = [x for x in plot.layers if type(x) is type(layer)] if beside else [layer]
    if not any(set(x.x) & set(layer.x) for x in peers if x is not layer):
        peers = [layer]
    position = next(i for i, peer in enumerate(peers) if peer is layer)
    widest = _WIDEST_BAR / 2 if chart.horizontal else _WIDEST_BAR
    width = min(0.75 * room * chart.slot / len(peers), widest)
    shift = (position - (len(peers) - 1) / 2) * width / chart.slot
    return -shift if chart.horizontal else shift, width


def _cell(column: Column, row: int) -> Level:
    return Level([(1, column, row)])


def _floating(places: Any, lower: Column, upper: Column) -> list[Segment]:
    return [(x, _cell(lower, row), x, _cell(upper, row)) for row, x in enumerate(places)]


def _strips(chart: NativeChart, places: Any, lower: Column, upper: Column) -> list[Segment]:
    """Thin strips side by side, their ends interpolated between the data's places."""
    pieces = []
    for row, (start, end) in enumerate(pairwise(places)):
        if not np.isfinite(start + end):
            continue
        count = int(min(abs(end - start) * chart.slot, chart.frame.width) / _STRIP_WIDTH) + 1
        for share in ((np.arange(count) + 0.5) / count).round(6).tolist():
            x = start + share * (end - start)
            low, high = (Level([(1 - share, y, row), (share, y, row + 1)]) for y in (lower, upper))
            pieces.append((x, low, x, high))
    return pieces


def _bars(
    chart: NativeChart,
    bars: Bars,
    places: Any,
    y: Column,
    width: float,
    stacks: dict[tuple[float, bool], Level],
) -> Any:
    """Returns the level at which each bar ends."""
    by_colour: dict[str, list[Segment]] = {}
    ends = np.full(len(places), np.nan)
    for row in np.flatnonzero(np.isfinite(y.values)).tolist():
        side = (places[row], bool(y.values[row] < 0))
        base = stacks.get(side, Level())
        stacks[side] = top = Level([*base.terms, (1, y, row)])
        ends[row] = top.value
        colour = bars.colours[row] if bars.colours else bars.colour
        by_colour.setdefault(colour, []).append((places[row], base, places[row], top))
    for colour, pieces in by_colour.items():
        add_segments(chart, y.heading, Stroke(theme.shade(colour, bars.strength), width), pieces)
    return ends


def _label_bars(chart: NativeChart, places: Any, ends: Any, y: Column, decimals: int) -> None:
    texts = printed(y, decimals)
    beyond = ("r", "l") if chart.horizontal else ("t", "b")
    for position, side_has in zip(beyond, (y.values >= 0, y.values < 0), strict=True):
        if side_has.any():
            levels = np.where(side_has, ends, np.nan)
            _add_labels(chart, y.heading, places, levels, Labels(position, theme.INK, texts))


def _boxes(chart: NativeChart, boxes: Boxes, places: Any, data: list[Column], width: float) -> None:
    low, lower_quartile, median, upper_quartile, high = data
    name, ink = boxes.name or "Box", theme.text_colour(boxes.colour)
    half = width / chart.slot / 2
    middles = [
        (x - half, _cell(median, i), x + half, _cell(median, i)) for i, x in enumerate(places)
    ]
    body = Stroke(theme.shade(boxes.colour, 0.4), width)
    add_segments(chart, f"{name}, whiskers", Stroke(ink, 1.5), _floating(places, low, high))
    add_segments(chart, f"{name}, box", body, _floating(places, lower_quartile, upper_quartile))
    add_segments(chart, f"{name}, median", Stroke(ink, 2.5), middles)


def _name_places(chart: NativeChart, names: Sequence[str], places: Any) -> None:
    """A scatter chart's axes hold only numbers, so names are labels on an invisible series."""
    size, room, lines = chart.font_size, chart.slot - 6, 4
    if chart.horizontal:
        room, lines = SIDE_LABEL_SHARE * chart.frame.width, max(int(chart.slot / (1.2 * size)), 1)
    texts = ["\n".join(wrap(shortened(name, size, room, lines), size, room)) for name in names]
    position = "l" if chart.horizontal else "b"
    labels = Labels(position, theme.MUTED, Column("Axis label", texts, aid=True))
    _add_labels(chart, "Axis", places, np.full(len(names), chart.across.low), labels)


def _add_labels(chart: NativeChart, name: str, places: Any, levels: Any, labels: Labels) -> None:
    along = Column(f"{name}, label's place", np.asarray(places, dtype=float), aid=True)
    across = Column(f"{name}, label's level", levels, aid=True)
    x, y = (across, along) if chart.horizontal else (along, across)
    chart.series.append(Series("scatter", x, y, labels=labels))
