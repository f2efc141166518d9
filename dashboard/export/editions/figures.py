"""The figures by which a chart is followed from one edition to the next."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from dashboard.charts.kinds import Bars, Chart, Grid, Line, Plot, Points, Waterfall
from dashboard.charts.plotly.values import as_index, axis_kind
from dashboard.reports.comparison import units_of
from dashboard.reports.model import Card, KeyFigure
from dashboard.reports.wording import format_number, mid_sentence, when

_MAX_OWN = 6
_PEAKS = (", at its highest", ", at its lowest")
_NUMBER = r"(?<![\w.,])(\d[\d,]*(?:\.\d+)?)(?![\dQ])(%| ?(?:bp|pp|points?|[bt]n|m)\b)?"
_RANGE_START = r"[−+]?\d[\d,]*(?:\.\d+)? to "
_LEVEL = re.compile(rf"(?<![\w.,])(?:{_RANGE_START})?[−+]?{_NUMBER}")
DATE = r"(?:[A-Z][a-z]{2} )?\b\d{4}(?:Q\d)?\b"
_MEASURED = re.compile(
    r"\d[\d.]*-point|[−+]?\d[\d,]*\.\d+"
    rf"|(?<=after )\d+ (?:quarter|month)s?|(?<=in quarter )\d+|{DATE}"
)
GAP = "[…]"
"""Where its figure stood, in a title that serves as that figure's label."""
_SYMBOLS = {"per cent": "%", "basis points": " bp", "points": " pp", "bn": " bn", "tn": " tn"}


def figures_of(card: Card, key_figures: Sequence[KeyFigure]) -> list[KeyFigure]:
    """The key figures of its tab, what can be read off the chart itself, and last each rate or
    sum in its title, which may be none of those."""
    symbol = _SYMBOLS.get(units_of(card)[0], "")
    found, topic = _read_off(card.chart), re.sub("[_-](?!offs)", " ", card.key).replace("_", "-")
    peaks = [x for x in found if is_peak(x[0])]
    own = [
        KeyFigure(text + symbol, f"{topic}, {mid_sentence(label or 'value')}")
        for label, text in [*[x for x in found if x not in peaks][:_MAX_OWN], *peaks]
    ]
    worded = [
        KeyFigure(x[0], f"{card.title[: x.start()]}{GAP}{card.title[x.end() :]}")
        for x in _LEVEL.finditer(card.title)
        if x[2]
    ]
    return [*(() if card.credit else key_figures), *own, *worded]


def is_worded(label: str) -> bool:
    """Whether the figure is known only by its place in a title."""
    return GAP in label


def wording_of(title: str) -> str:
    """Without its dates and measurements. Other numbers stay: 'Rating 7' is not 'Rating 8'."""
    return _MEASURED.sub("", _LEVEL.sub(lambda x: "" if x[2] else x[0], title))


def is_peak(label: str) -> bool:
    """A line's highest or lowest point is followed only where a title quotes it."""
    return label.endswith(_PEAKS)


def quoted(title: str, figures: Sequence[KeyFigure]) -> list[int]:
    """The positions of the figures that a title quotes, the one that it leads up to first.

    A title ends on its point, though a rate or a sum counts before a count. One end of a range
    is no figure.
    """
    said = {_quantity(x): x.start() for x in _LEVEL.finditer(title) if " to " not in x[0]}
    ranks: dict[tuple[str, str], tuple[bool, int, int]] = {}
    for position, figure in enumerate(figures):
        found = None if is_worded(figure.label) else re.search(_NUMBER, figure.value)
        if found and " to " not in figure.value and (quantity := _quantity(found)) in said:
            ranks.setdefault(quantity, (bool(quantity[1]), said[quantity], position))
    return [position for *_, position in sorted(ranks.values(), reverse=True)]


def gives_a_level(title: str) -> bool:
    """Whether it states a rate or a sum at all. One that voices a doubt often does not."""
    return any(found[2] for found in re.finditer(_NUMBER, title))


def _quantity(found: re.Match[str]) -> tuple[str, str]:
    unit = (found[2] or "").strip()
    return found[1], "pp" if unit.startswith("point") else unit


def _read_off(chart: Chart | None) -> list[tuple[str, str]]:
    if isinstance(chart, Waterfall):
        return [(x.label, format_number(x.value, chart.decimals)) for x in chart.steps]
    if isinstance(chart, Grid):
        return [
            (f"{panel.title}, {mid_sentence(label)}", text)
            for panel in chart.panels
            for label, text in _of_plot(panel)[:1]
        ]
    return _of_plot(chart) if isinstance(chart, Plot) else []


def _of_plot(plot: Plot) -> list[tuple[str, str]]:
    """A series' last value, each bar of a few, or the furthest point of a response."""
    found = []
    for layer in plot.layers:
        if not isinstance(layer, Line | Bars | Points):
            continue
        x, y = as_index(layer.x), np.asarray(layer.y, float)
        if not (given := np.flatnonzero(np.isfinite(y))).size:
            continue
        kind = axis_kind(x)
        if kind == "category":
            prefix = f"{layer.name}, " * (len(plot.layers) > 1 and bool(layer.name))
            found += [(f"{prefix}{x[at]}", y[at]) for at in given if len(x) <= _MAX_OWN]
        elif kind == "date" and layer.name:
            last: pd.Period = x[given[-1]]
            found.append((f"{layer.name}, {when(last)}", y[given[-1]]))
            if isinstance(layer, Line):
                ends = zip(_PEAKS, (y[given].max(), y[given].min()), strict=True)
                found += [(layer.name + words, value) for words, value in ends]
        elif layer.name and isinstance(layer, Line):
            found.append((f"{layer.name}, at its furthest", y[given[np.abs(y[given]).argmax()]]))
    return [(label, format_number(value, plot.decimals)) for label, value in found]
