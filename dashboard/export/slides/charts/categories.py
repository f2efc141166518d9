"""A plot on one list of categories: areas for its bands, under its bars, under its lines."""

from typing import Any

import numpy as np
import pandas as pd

from dashboard.charts import theme
from dashboard.charts.kinds import Band, Bars, Layer, Line, Plot, Points, Values, is_listed
from dashboard.charts.tabulate import layer_columns
from dashboard.export.slides.charts.axes import Along
from dashboard.export.slides.charts.layers import line_series, point_series
from dashboard.export.slides.charts.model import (
    Column,
    Formula,
    Labels,
    NativeChart,
    Series,
    data_column,
    derived,
    printed,
)

# Beyond this many bars the gaps between them are a moiré.
_MAX_SEPARATE_BARS = 60


def draw_on_categories(chart: NativeChart, plot: Plot, along: Along) -> None:
    places, x = pd.Index(along.places), along.categories[-1]

    def aligned(layer: Layer, values: Values, missing: Any = np.nan) -> list[Any]:
        rows = pd.Index(layer.x).get_indexer(places)
        listed = list(values)
        return [listed[row] if row >= 0 else missing for row in rows]

    chart.columns += along.categories
    _arrange_bars(chart, plot, len(places))
    tints = [layer.colour for layer in plot.layers if isinstance(layer, Band)]
    nested = len(tints) > 1 and len(set(tints)) == 1
    for layer in plot.layers:
        data = [
            data_column(heading, aligned(layer, values), plot.decimals)
            for heading, values in layer_columns(layer).items()
        ]
        chart.columns += data
        match layer:
            case Line():
                chart.series.append(line_series(layer, "line", x, data[0]))
            case Points():
                texts = None
                if layer.texts is not None:
                    texts = Column(f"{data[0].heading}, label", aligned(layer, layer.texts, None))
                chart.series.append(point_series(layer, "line", x, data, texts))
            case Bars():
                colours = aligned(layer, layer.colours, layer.colour) if layer.colours else ()
                bars = Series(
                    "bar",
                    x,
                    data[0],
                    fill=theme.shade(layer.colour, layer.strength),
                    point_fills=[theme.shade(colour, layer.strength) for colour in colours],
                    labels=_bar_labels(chart, data[0], plot.decimals) if layer.labelled else None,
                    in_legend=is_listed(layer),
                )
                chart.series.append(bars)
            case Band():
                chart.series += _band(chart, layer, x, data, opaque=nested)


def _arrange_bars(chart: NativeChart, plot: Plot, count: int) -> None:
    """Only bars that are not stacked can have labels at their ends, so stack only if need be."""
    filled = [
        pd.Index(layer.x)[np.nan_to_num(np.asarray(layer.y, float)) != 0]
        for layer in plot.layers
        if isinstance(layer, Bars)
    ]
    shared = len(filled) > 1 and filled[0].append(filled[1:]).has_duplicates
    chart.bar_grouping = "clustered" if not plot.stacked else "stacked" if shared else "overlaid"
    # Three bars across a whole slide would be slabs.
    side_by_side = len(filled) if chart.bar_grouping == "clustered" else 1
    widest = 34 if chart.horizontal else 90
    slim = round(100 * (chart.slot / widest - side_by_side))
    usual = 60 if side_by_side > 1 else 35
    chart.bar_gap = 0 if count > _MAX_SEPARATE_BARS else min(max(usual, slim), 500)


def _bar_labels(chart: NativeChart, y: Column, decimals: int) -> Labels:
    """A number format would show a small negative value as −0, so that takes labels from cells."""
    vanishing = (y.values < 0) & (np.round(y.values, decimals) == 0)
    position = "ctr" if chart.bar_grouping == "stacked" else "outEnd"
    return Labels(position, theme.INK, printed(y, decimals) if vanishing.any() else None)


def _band(
    chart: NativeChart, band: Band, x: Column, edges: list[Column], opaque: bool
) -> list[Series]:
    """An invisible area from the top of the stack to the lower edge, then the band's depth."""
    lower, upper = edges
    known = np.isfinite(lower.values + upper.values)
    # An area cannot break, so beside a gap the band narrows to a point level with its middle.
    middle = pd.Series((lower.values + upper.values) / 2).interpolate(limit_direction="both")
    floor = np.where(known, lower.values, middle.fillna(0))
    stack = [series.y for series in chart.series if series.kind == "area"]
    formulas = []
    for row, present in enumerate(known):
        cells = [(column, row) for column in (lower, *stack)]
        start = "{0}" if present else repr(float(floor[row]))
        formulas.append(Formula(start + "".join(f"-{{{i}}}" for i in range(1, len(cells))), cells))
    name = band.name or "Band"
    rise = floor - sum(column.values for column in stack)
    base = Column(f"{name}, base", rise, formulas=formulas, aid=True)
    depth = derived(name, np.where(known, upper.values - lower.values, 0), "{0}-{1}", upper, lower)
    fill = theme.shade(band.colour, band.strength if opaque else 1)
    opacity = 1 if opaque else band.strength
    area = Series("area", x, depth, fill=fill, opacity=opacity, in_legend=bool(band.name))
    return [Series("area", x, base), area]
