"""What can be done to any chart over time: showing its last years alone, and marking events."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from dashboard.charts.kinds import Chart, Grid, Layer, Plot, Rule, Span
from dashboard.charts.plotly.values import as_index

_PER_PLACE = ("y", "lower", "upper", "low", "q1", "median", "q3", "high", "colours", "texts")

Mark = tuple[str, pd.Timestamp, pd.Timestamp | None]
"""A label, the first day and, for a span, the last."""


def extent(chart: Chart) -> tuple[pd.Timestamp, pd.Timestamp] | None:
    """The first days of the first and last periods, or None if the chart is not over time."""
    ends = [_day(x) for x in _all_ends(chart)]
    return (min(ends), max(ends)) if ends else None


def first_place(chart: Chart) -> pd.Period | pd.Timestamp:
    """Of a chart over time."""
    return min(_all_ends(chart), key=_day)


def _all_ends(chart: Chart) -> list[Any]:
    plots = chart.panels if isinstance(chart, Grid) else [chart] if isinstance(chart, Plot) else []
    return [x for plot in plots for x in _ends(plot) or ()]


def since(chart: Chart, day: pd.Timestamp) -> Chart:
    """The chart from the period that holds `day`. A panel that ends before it stays whole."""

    def cut(plot: Plot, first: Any, last: Any, _position: int) -> Plot:
        start = _place(day, first)
        if not first < start <= last:
            return plot
        return replace(
            plot,
            layers=[x for layer in plot.layers if len((x := _cropped(layer, day)).x)],
            x_range=None,
            rules=[x for x in plot.rules if x.x is None or _day(x.x) >= _day(start)],
            spans=[
                x if _day(x.start) >= _day(start) else replace(x, start=_place(day, x.end))
                for x in plot.spans
                if _day(x.end) > _day(start)
            ],
        )

    return _over_time(chart, cut)


def marked(chart: Chart, marks: Sequence[Mark]) -> Chart:
    """The chart with those marks that fall within it. In a grid, the first panel names them."""

    def mark(plot: Plot, first: Any, last: Any, position: int) -> Plot:
        rules, spans = list(plot.rules), list(plot.spans)
        for text, begins, ends in marks:
            label, start = "" if position else text, _place(begins, first)
            end = start if ends is None else _place(ends, first)
            if end < first or start > last:
                continue
            start, end = max(start, first), min(end, last)
            if start < end:
                spans.append(Span(start, end, label))
            else:
                rules.append(Rule(x=start, label=label))
        return replace(plot, rules=rules, spans=spans)

    return _over_time(chart, mark)


def labelled(chart: Chart) -> list[tuple[str, list[Any]]]:
    """What is marked on a chart over time: each label, with its date or its two ends."""
    plot = chart.panels[0] if isinstance(chart, Grid) else chart
    if not isinstance(plot, Plot) or not _ends(plot):
        return []
    dates = [(x.label, [x.x]) for x in plot.rules if x.x is not None]
    return [x for x in (*dates, *((x.label, [x.start, x.end]) for x in plot.spans)) if x[0]]


def _over_time(chart: Chart, change: Callable[[Plot, Any, Any, int], Plot]) -> Chart:
    def changed(plot: Plot, position: int = 0) -> Plot:
        return change(plot, *ends, position) if (ends := _ends(plot)) else plot

    if isinstance(chart, Grid):
        return replace(chart, panels=[changed(x, at) for at, x in enumerate(chart.panels)])
    return changed(chart) if isinstance(chart, Plot) else chart


def _ends(plot: Plot) -> tuple[Any, Any] | None:
    """The first and last places, as periods or days."""
    indexes = [as_index(layer.x) for layer in plot.layers if len(layer.x)]
    if plot.horizontal or not indexes:
        return None
    if not isinstance(axis := indexes[0], pd.PeriodIndex | pd.DatetimeIndex):
        return None
    if isinstance(axis, pd.PeriodIndex) and all(x.dtype == axis.dtype for x in indexes):
        ordinals = np.concatenate([x.asi8 for x in indexes])  # pandas' own min is slow
        first, last = (
            pd.Period(ordinal=x, freq=axis.freq) for x in (ordinals.min(), ordinals.max())
        )
        return first, last
    return min(_day(x.min()) for x in indexes), max(_day(x.max()) for x in indexes)


def _day(place: Any) -> pd.Timestamp:
    return place.start_time if isinstance(place, pd.Period) else pd.Timestamp(place)


def _place(day: pd.Timestamp, like: Any) -> Any:
    return day.to_period(like.freq) if isinstance(like, pd.Period) else day


def _cropped(layer: Layer, day: pd.Timestamp) -> Layer:
    if not len(x := as_index(layer.x)):
        return layer
    kept = np.flatnonzero(x >= _place(day, x[0]))
    parts: dict[str, Any] = {
        name: np.asarray(values)[kept].tolist()
        for name in _PER_PLACE
        if (values := getattr(layer, name, None)) is not None
    }
    return replace(layer, x=x[kept], **parts)
