"""One chart laid over another: what differs in the second is added to the first, in pale."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import TypeVar

import numpy as np
import pandas as pd

from dashboard.charts import theme
from dashboard.charts.kinds import (
    Band,
    Bars,
    Boxes,
    Chart,
    Grid,
    HeatMap,
    Layer,
    Line,
    Plot,
    Points,
    Waterfall,
)
from dashboard.charts.numerals import format_number
from dashboard.charts.plotly.values import as_index, axis_kind
from dashboard.charts.tabulate import layer_columns

L = TypeVar("L", bound=Layer)

_MAX_LISTED = 2
"""With more pale layers than this, the legend leaves them to be told by their colours."""
_MAX_PAIRED_BARS = 30
_SETTING = re.compile(r"\s(?:[−+]\d[\d,.]*|0)\sbp$")
_VARIABLE = re.compile(
    r"\(.*?\)|[−+×-]?\d[\d,.]*(Q\d)?|\b(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)\b|s\b"
)


def overlaid(chart: Chart, other: Chart, word: str) -> Chart | None:
    """`chart` itself if nothing differs, and None if the two cannot share axes.

    `word` follows the name of each added layer: 'Median, held'.
    """
    match chart, other:
        case Plot(), Plot():
            return _plot(chart, other, word)
        case Waterfall(), Waterfall():
            return _waterfall(chart, other, word)
        case Grid(), Grid():
            return _grid(chart, other, word)
        case HeatMap(), HeatMap() if (
            chart.x_title == other.x_title and chart.y_title == other.y_title
        ):
            pale = [_pale(x, word) for x in _differing(other.overlay, chart.overlay)]
            return replace(chart, overlay=[*pale, *chart.overlay]) if pale else chart
    return None


def is_pale(layer: Layer) -> bool:
    return layer.colour.startswith(theme.PALE)


def paired(labels: Sequence[str], others: Sequence[str]) -> list[int | None]:
    """For each label, the position of the other that says the same but for dates and numbers."""
    if list(labels) == list(others):
        return list(range(len(labels)))
    gists, other_gists = ([*map(_gist, xs)] for xs in (labels, others))
    # Labels that are all number, such as 1 and 5 years, are told apart by nothing else.
    repeats = [x for x, gist in zip(labels, gists, strict=True) if gists.count(gist) > 1]
    if gists == other_gists and not set(repeats) & set(others):
        return list(range(len(labels)))

    def partner(label: str, gist: str) -> int | None:
        if label in others:
            return list(others).index(label)
        return (
            other_gists.index(gist) if gists.count(gist) == other_gists.count(gist) == 1 else None
        )

    return list(map(partner, labels, gists))


@lru_cache(maxsize=1024)
def _gist(label: str) -> str:
    return _VARIABLE.sub("", label).strip()


def _grid(grid: Grid, other: Grid, word: str) -> Grid | None:
    titles = Counter(x.title for x in other.panels)
    theirs = {x.title: x for x in other.panels if titles[x.title] == 1}
    panels = [_plot(x, theirs[x.title], word) if x.title in theirs else None for x in grid.panels]
    if not any(panels):
        return None
    joined = [new or old for new, old in zip(panels, grid.panels, strict=True)]
    unchanged = all(new is old for new, old in zip(joined, grid.panels, strict=True))
    return grid if unchanged else replace(grid, panels=joined)


def _waterfall(chart: Waterfall, other: Waterfall, word: str) -> Waterfall | None:
    partners = paired([x.label for x in chart.steps], [x.label for x in other.steps])
    if chart.y_title != other.y_title or all(at is None for at in partners):
        return None
    steps = list(chart.steps)
    for position, (step, at) in enumerate(zip(chart.steps, partners, strict=True)):
        if at is None or not np.isfinite((then := other.steps[at]).value):
            continue
        now, text = (
            format_number(x.value, chart.decimals, signed=not step.total) for x in (step, then)
        )
        if text != now:
            named = "" if then.label == step.label else f", {then.label}"
            steps[position] = replace(
                step, held=then.value, held_text=f"{word}{named}:\u00a0{text}"
            )
    return chart if steps == list(chart.steps) else replace(chart, steps=steps)


def _plot(plot: Plot, other: Plot, word: str) -> Plot | None:
    own, theirs = ([x for x in p.layers if len(x.x) and not is_pale(x)] for p in (plot, other))
    if not (own and theirs) or _axes(plot, own) != _axes(other, theirs):
        return None
    if not (changed := _differing(theirs, own)):
        return plot
    categories = axis_kind(own[0].x) == "category"
    bars = [x for x in own if isinstance(x, Bars)]
    lines = [x for x in changed if isinstance(x, Line)]
    points = [x for x in changed if isinstance(x, Points)]
    # The plainest marks that show a difference: more would bury the result.
    marks: Sequence[Layer] = [*lines, *points] if categories else lines
    if not marks and any(isinstance(x, Bars) for x in changed) and bars:
        if (len(bars) == 1 or not plot.stacked) and len(bars[0].x) <= _MAX_PAIRED_BARS:
            return _beside(plot, [x for x in theirs if isinstance(x, Bars)], word)
        marks = _tops(other, theirs, changed, categories)
    boxes = [Points(x.name or "Median", x.x, x.median) for x in changed if isinstance(x, Boxes)]
    marks = marks or points or boxes or _edges(changed, categories)
    placed = [x for mark in marks if (x := _on_axis(mark, own))]
    pale = [_pale(x, word, listed=len(placed) <= _MAX_LISTED) for x in placed]
    if not pale:
        return None
    # Over the areas, and under the lines.
    layers = list(plot.layers)
    at = max((i + 1 for i, x in enumerate(layers) if not isinstance(x, Line | Points)), default=0)
    return _with_room(replace(plot, layers=[*layers[:at], *pale, *layers[at:]]), other)


def _axes(plot: Plot, layers: Sequence[Layer]) -> tuple[object, ...]:
    return plot.x_title, plot.y_title, plot.horizontal, axis_kind(layers[0].x)


def _with_room(plot: Plot, other: Plot) -> Plot:
    if not (plot.y_range and other.y_range):
        return plot
    ends = (*plot.y_range, *other.y_range)
    return replace(plot, y_range=(min(ends), max(ends)))


def _differing(layers: Sequence[L], own: Sequence[Layer]) -> list[L]:
    return [x for x in layers if not is_pale(x) and not any(_same(x, y) for y in own)]


def _same(one: Layer, other: Layer) -> bool:
    if type(one) is not type(other) or len(one.x) != len(other.x):
        return False
    pairs = zip(layer_columns(one).values(), layer_columns(other).values(), strict=False)
    for first, second in pairs:
        a, b = np.asarray(first, float), np.asarray(second, float)
        if (np.abs(a - b) > 1e-9).any() or (np.isnan(a) != np.isnan(b)).any():
            return False
    return bool(as_index(one.x).equals(as_index(other.x)))


def _named(layer: Layer, word: str) -> str:
    return f"{layer.name}, {word}" if layer.name else word[:1].upper() + word[1:]


def _pale(layer: Line | Points, word: str, listed: bool = True) -> Line | Points:
    name, colour = _named(layer, word), theme.PALE + layer.colour
    if isinstance(layer, Line):
        return replace(layer, name=name, colour=colour, listed=listed)
    return Points(name, layer.x, layer.y, colour, layer.symbol, listed=listed)


def _beside(plot: Plot, others: Sequence[Bars], word: str) -> Plot | None:
    """Each set of bars, followed by its pale twin."""
    bars = [x for x in plot.layers if isinstance(x, Bars)]
    partners = iter(paired([x.name for x in bars], [x.name for x in others]))
    layers: list[Layer] = []
    for layer in plot.layers:
        layers.append(layer)
        if isinstance(layer, Bars) and (at := next(partners)) is not None:
            twin = others[at]
            if placed := _on_axis(twin, bars):
                colour = theme.PALE + ("grey" if twin.colours else twin.colour)
                listed = len(bars) <= _MAX_LISTED
                layers.append(Bars(_named(twin, word), placed.x, placed.y, colour, listed=listed))
    return replace(plot, layers=layers, stacked=False) if len(layers) > len(plot.layers) else None


def _tops(
    plot: Plot, layers: Sequence[Layer], changed: Sequence[Layer], categories: bool
) -> list[Line | Points]:
    """Where each bar that has changed ended, in its stack."""
    bars = [x for x in layers if isinstance(x, Bars)]
    stacked = plot.stacked and all(as_index(x.x).equals(as_index(bars[0].x)) for x in bars)
    above = below = np.zeros(len(bars[0].x))
    marks: list[Line | Points] = []
    for layer in bars:
        top, name = np.asarray(layer.y, float), layer.name
        if stacked and len(bars) > 1:
            height, name = np.nan_to_num(top), f"{name}, stacked"
            top = np.where(height < 0, below, above) + top
            above, below = above + np.maximum(height, 0), below + np.minimum(height, 0)
            if categories:
                top = np.where(height == 0, np.nan, top)
            else:  # a part that changes sign moves to the other end of the stack
                top = np.where(np.diff(height < 0, prepend=height[0] < 0), np.nan, top)
        if any(layer is x for x in changed):
            marks.append(
                Points(name, layer.x, top, symbol="diamond")
                if categories
                else Line(name, layer.x, top, width=1.5)
            )
    return marks


def _edges(changed: Sequence[Layer], categories: bool) -> list[Line | Points]:
    """The ends of floating bars, or the outline of the widest band."""
    bands = [x for x in changed if isinstance(x, Band)]
    ends = [
        (name, band, values)
        for band in (bands if categories else bands[:1])
        for name, values in layer_columns(band).items()
    ]
    if categories:
        return [Points(name, band.x, y, symbol="diamond") for name, band, y in ends]
    return [Line(name, band.x, y, dash="dot", width=1.5) for name, band, y in ends]


def _on_axis(layer: Layer, own: Sequence[Layer]) -> Line | Points | None:
    """The layer on the plot's own categories, or at its own frequency."""
    if isinstance(layer, Band | Boxes):
        return None
    x, y, axis = as_index(layer.x), np.asarray(layer.y, float), as_index(own[0].x)
    if axis_kind(axis) == "category":
        # A name may end in a setting, as '(i) −197 bp' does. Any other number tells it apart.
        known = {name: _SETTING.sub("", str(name)) for other in own for name in other.x}
        stems = Counter(known.values())
        alike = {stem: name for name, stem in known.items() if stems[stem] == 1}
        theirs = [_SETTING.sub("", str(name)) for name in x]
        names = [
            name if name in known else alike.get(stem) if theirs.count(stem) == 1 else None
            for name, stem in zip(x, theirs, strict=True)
        ]
        kept = np.array([name is not None for name in names], bool)
        x, y = as_index([name for name in names if name is not None]), y[kept]
    elif isinstance(axis, pd.PeriodIndex) and x.dtype != axis.dtype:
        days = x.to_timestamp() if isinstance(x, pd.PeriodIndex) else pd.DatetimeIndex(x)
        means = pd.Series(y, days.to_period(axis.freq)).groupby(level=0).mean()
        x, y = means.index, means.to_numpy()
    elif isinstance(axis, pd.DatetimeIndex) and isinstance(x, pd.PeriodIndex):
        x = x.to_timestamp()
    if not np.isfinite(y).any():
        return None
    if isinstance(layer, Line):
        return replace(layer, x=x, y=y)
    symbol = layer.symbol if isinstance(layer, Points) else "diamond"
    return Points(layer.name, x, y, layer.colour, symbol)
