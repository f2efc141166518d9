"""A plot's axes: round limits for its values, and places for its periods, numbers or names."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from dashboard.charts.kinds import Band, Bars, Boxes, Line, Plot, Points, Values
from dashboard.charts.tabulate import layer_columns
from dashboard.export.slides.charts.model import Axis, Column, typeset
from dashboard.export.slides.measure import text_width
from dashboard.export.spreadsheet import number_format
from dashboard.reports import wording

_EXCEL_EPOCH = pd.Timestamp("1899-12-30")
_MAX_LISTED_PERIODS = 18
_YEAR_STEPS = (1, 2, 5, 10, 20, 50)


@dataclass(frozen=True)
class Along:
    """The axis that layers' `x` runs along, and the coordinate on it of any such `x`."""

    axis: Axis
    locate: Callable[[Values], Any]
    places: pd.Index | None = None
    categories: Sequence[Column] = ()
    """If the plot can be drawn on one list of categories: `places`, then any labels for them."""


def value_axis(
    low: float, high: float, most_steps: float, *, exact: bool = False, whole: bool = False
) -> Axis:
    """Round ticks that cover a range. An `exact` range is widened as little as possible."""
    if high - low <= 1e-12 * max(1, abs(high)):
        low, high = (0, 1) if abs(high) < 1e-12 else (min(0, 2 * low), max(0, 2 * high))
    power = 10.0 ** math.floor(math.log10((high - low) / max(most_steps, 2)))
    choices: list[tuple[float, int, int]] = []
    for step in (power * multiple for multiple in (1, 2, 2.5, 5, 10, 20, 50)):
        first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
        if whole and step % 1 and high - low >= 3:
            continue
        if 1 + (not choices) <= last - first <= max(most_steps, 3):
            choices.append((step, first, last))
    if exact:
        choices.sort(key=lambda c: round((c[2] - c[1]) * c[0] / (high - low), 1))
    step, first, last = choices[0]
    decimals = next(n for n in range(20) if abs(round(step, n) - step) < 1e-6 * step)
    return Axis(
        "value",
        round(first * step, decimals),
        round(last * step, decimals),
        round(step, decimals),
        typeset(number_format(decimals)),
        ticks=[wording.format_number(n * step, decimals) for n in range(first, last + 1)],
    )


def across_axis(plot: Plot, most_steps: float) -> Axis:
    """The axis of values, with room for whole stacks, rules and labels."""
    drawn = [np.asarray(x, float) for layer in plot.layers for x in layer_columns(layer).values()]
    bars = [layer for layer in plot.layers if isinstance(layer, Bars)]
    if bars and plot.stacked:
        heights = pd.concat(pd.Series(np.asarray(b.y, float), pd.Index(b.x)) for b in bars)
        for part in (heights.clip(lower=0), heights.clip(upper=0)):
            drawn.append(part.groupby(level=0, sort=False).sum().to_numpy())
    levels = [rule.y for rule in plot.rules if rule.y is not None]
    values = np.concatenate([*drawn, levels, [0.0] if bars or plot.include_zero else []])
    values = values[np.isfinite(values)]
    low, high = (values.min(), values.max()) if len(values) else (0.0, 1.0)
    written = any(b.labelled for b in bars) or any(
        isinstance(layer, Points) and layer.texts is not None for layer in plot.layers
    )
    room = (0.07 if written else 0) * (high - low)
    limits = plot.y_range or (low - room * (low < 0), high + room * (high > 0))
    axis = value_axis(*limits, most_steps, exact=bool(plot.y_range), whole=plot.decimals == 0)
    return replace(axis, title=plot.y_title)


def along_axis(plot: Plot, width: float, size: float) -> Along:
    """Categories where the layers allow them, since only they give true bars and areas."""
    indexes = [pd.Index(layer.x) for layer in plot.layers if len(layer.x)]
    if not indexes:
        return _names(plot, pd.Index([""]))
    timed = isinstance(indexes[0], pd.PeriodIndex | pd.DatetimeIndex)
    if not timed and not pd.api.types.is_numeric_dtype(indexes[0]):
        return _names(plot, reduce(pd.Index.append, indexes).unique())
    boxed = any(isinstance(layer, Boxes) for layer in plot.layers)
    if boxed and isinstance(indexes[0], pd.PeriodIndex) and not plot.spans:
        periods = pd.period_range(min(x.min() for x in indexes), max(x.max() for x in indexes))
        if 3 * size * len(periods) <= width:
            return _names(plot, periods)
    places = _shared_places(plot, indexes)
    if places is None:
        return _dates(plot, width, size) if timed else _numbers(plot, width, size)
    if isinstance(places, pd.PeriodIndex):
        return _periods(plot, places, width, size)
    return _steps(plot, places, width, size)


def _names(plot: Plot, names: pd.Index) -> Along:
    texts = [wording.when(x) if isinstance(x, pd.Period) else str(x) for x in names]
    axis = Axis("category", -0.5, len(names) - 0.5, title=plot.x_title, ticks=texts)
    kinds = {type(layer) for layer in plot.layers}
    repeats = any(pd.Index(layer.x).has_duplicates for layer in plot.layers)
    # PowerPoint cannot turn lines or markers on their side, nor float one bar over another.
    if repeats or not kinds <= ({Bars} if plot.horizontal else {Bars, Line, Points}):
        axis = replace(axis, kind="value", hidden=True)
        if plot.horizontal:
            return Along(axis, lambda x: len(names) - 1 - names.get_indexer(pd.Index(x)), names)
        return Along(axis, lambda x: names.get_indexer(pd.Index(x)), names)
    categories = [Column(plot.x_title or "Item", texts)]
    return Along(axis, lambda x: names.get_indexer(pd.Index(x)), names, categories)


def _shared_places(plot: Plot, indexes: list[pd.Index]) -> pd.Index | None:
    """Evenly spaced places on which every layer lies, if there are any and they are of use."""
    kinds = {type(layer) for layer in plot.layers}
    if plot.horizontal or plot.x_range or Boxes in kinds or any(x.has_duplicates for x in indexes):
        return None
    if isinstance(indexes[0], pd.PeriodIndex):
        if any(x.dtype != indexes[0].dtype for x in indexes) or indexes[0].freqstr[0] not in "MQY":
            return None
        places = pd.period_range(min(x.min() for x in indexes), max(x.max() for x in indexes))
    elif isinstance(indexes[0], pd.DatetimeIndex) or not kinds & {Band, Bars}:
        return None
    else:
        places = reduce(pd.Index.append, indexes).unique().sort_values()
        gaps = np.diff(places) if len(places) > 1 else np.zeros(1)
        marked = np.array([rule.x for rule in plot.rules if rule.x is not None], dtype=float)
        outside = (marked < places[0] - gaps[0] / 2) | (marked > places[-1] + gaps[0] / 2)
        if outside.any() or not np.allclose(gaps, gaps[0]):
            return None
    # A line that skips a category would break there.
    joined = (layer.x for layer in plot.layers if isinstance(layer, Line | Band))
    unbroken = all((np.diff(places.get_indexer(pd.Index(x))) == 1).all() for x in joined)
    return places if unbroken else None


def _edge(plot: Plot, count: int) -> float:
    """Bars and markers need half a place at each end; lines and bands run to the edge."""
    return 0.5 * (count < 2 or any(isinstance(layer, Bars | Points) for layer in plot.layers))


def _every(texts: list[str], width: float, size: float, steps: tuple[int, ...]) -> int:
    room = min(25, width / (max(text_width(text, size) for text in texts) + 1.5 * size))
    return next((step for step in steps if len(texts) / step <= room), len(texts))


def _thinned(texts: list[str], step: int) -> list[Column]:
    """Labels with blanks between them, since LibreOffice ignores an axis' own interval."""
    texts = [text.replace(" ", "\u00a0") for text in texts]
    labels = [text if row % step == 0 else "" for row, text in enumerate(texts)]
    return [Column("Axis label", labels, aid=True)] if step > 1 else []


def _steps(plot: Plot, places: pd.Index, width: float, size: float) -> Along:
    gap = float(places[1] - places[0]) if len(places) > 1 else 1.0
    decimals = next((n for n in range(4) if np.allclose(places, np.round(places, n))), None)
    decimals = max(0, 1 - math.floor(math.log10(gap))) if decimals is None else decimals
    texts = [wording.format_number(place, decimals) for place in places]
    step = _every(texts, width, size, (1, 2, 4, 5, 10, 20, 50, 100, 500))
    edge, code = _edge(plot, len(places)), typeset(number_format(decimals))
    axis = Axis("category", -edge, len(places) - 1 + edge, step, code, plot.x_title, texts[::step])
    categories = [Column(plot.x_title or "x", places.to_numpy(float), code), *_thinned(texts, step)]
    return Along(axis, lambda x: (np.asarray(x, float) - places[0]) / gap, places, categories)


def _periods(plot: Plot, places: pd.PeriodIndex, width: float, size: float) -> Along:
    letter, edge = places.freqstr[0], _edge(plot, len(places))
    has_bars = any(isinstance(layer, Bars) for layer in plot.layers)

    def periods(x: Values) -> pd.PeriodIndex:
        return _moments(x).to_period(places.freq)

    # A date axis knows no quarters: it would draw a quarter's bar one month wide.
    if len(places) <= _MAX_LISTED_PERIODS or letter == "Y" or (letter == "Q" and has_bars):
        in_years = letter == "Q" and len(places) > _MAX_LISTED_PERIODS
        if in_years:
            places = pd.period_range(places[0] - (places[0].quarter - 1), places[-1])
        texts = [wording.when(place) for place in places]
        labels = [text[:4] for text in texts] if in_years else texts
        steps = _YEAR_STEPS if letter == "Y" else (1, 2, 3, 6) if letter == "M" else (1, 2, 4)
        step = _every(labels, width, size, tuple(4 * n for n in _YEAR_STEPS) if in_years else steps)
        high = len(places) - 1 + edge
        axis = Axis("category", -edge, high, step, title=plot.x_title, ticks=labels[::step])
        categories = [Column(plot.x_title or "Period", texts), *_thinned(labels, step)]
        return Along(axis, lambda x: periods(x).asi8 - places[0].ordinal, places, categories)

    months = places.asfreq("M", "start").asi8
    count = months[-1] - months[0] + 1
    if count <= 61:
        step, code, tick = (
            _every(["May 2000"] * count, width, size, (3, 6, 12)),
            "mmm yyyy",
            "May 2000",
        )
    else:
        years = _every(["2000"] * (count // 12 + 1), width, size, _YEAR_STEPS)
        step, code, tick = 12 * years, "yyyy", "2000"
    # Ticks count from the axis' start, so it starts on a January or a calendar quarter.
    first = months[0] - months[0] % min(step, 12)
    axis = Axis("month", first - edge, months[-1] + edge, step, code, plot.x_title, [tick])
    categories = [Column(plot.x_title or "Period", serial_days(places), "mmm yyyy")]
    return Along(axis, lambda x: periods(x).asfreq("M", "start").asi8, places, categories)


def _extent(plot: Plot, locate: Callable[[Values], Any]) -> tuple[float, float]:
    if plot.x_range:
        return tuple(locate(plot.x_range))
    places = [locate([rule.x for rule in plot.rules if rule.x is not None])]
    for layer in plot.layers:
        x = locate(layer.x)
        half = spacing(x) / 2 if isinstance(layer, Bars | Boxes) else 0
        places += [x - half, x + half]
    known = np.concatenate(places)
    known = known[np.isfinite(known)]
    return (known.min(), known.max()) if len(known) else (0.0, 1.0)


def _numbers(plot: Plot, width: float, size: float) -> Along:
    def locate(x: Values) -> Any:
        return np.asarray(x, dtype=float)

    low, high = _extent(plot, locate)
    most = min(12, width / (4 * size))
    counted = all(pd.api.types.is_integer_dtype(pd.Index(layer.x)) for layer in plot.layers)
    axis = value_axis(low, high, most, exact=True, whole=counted)
    return Along(replace(axis, title=plot.x_title), locate)


def _dates(plot: Plot, width: float, size: float) -> Along:
    """Ticks are the longest quarter or year apart, so none slips back into the one before."""
    low, high = _extent(plot, serial_days)
    high, first = max(high, low + 1), _EXCEL_EPOCH + pd.Timedelta(days=low)
    if high - low > 3 * 366:
        first, code, tick, steps = (
            first.to_period("Y"),
            "yyyy",
            "2000",
            [366 * n for n in _YEAR_STEPS],
        )
    elif high - low > 92:
        first, code, tick, steps = first.to_period("M"), "mmm yyyy", "May 2000", [92, 184, 366]
    else:
        code, tick, steps = "d mmm yyyy", "28 May 2000", [1, 7, 14, 28, 56]
    room = width / (text_width(tick, size) + 1.5 * size)
    step = next((days for days in steps if (high - low) / days <= min(room, 14)), steps[-1])
    axis = Axis("value", serial_days([first])[0], high, step, code, plot.x_title, [tick])
    return Along(axis, serial_days)


def serial_days(x: Values) -> Any:
    """Dates as Excel counts them. A period stands at its first day."""
    days = _moments(x) - _EXCEL_EPOCH
    return days.days.to_numpy(float)


def spacing(x: Any) -> float:
    """The least distance between two places."""
    gaps = np.diff(np.unique(x[np.isfinite(x)]))
    return float(gaps.min()) if len(gaps) else 1.0


def _moments(x: Values) -> pd.DatetimeIndex:
    index = pd.Index(x)
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    return pd.DatetimeIndex([getattr(one, "start_time", one) for one in index])
