"""The figures by which a chart is followed from one edition to the next."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from dashboard.charts.kinds import Bars, Chart, Grid, Line, Plot, Points, Waterfall
from dashboard.charts.plotly.values import as_index, axis_kind
from dashboard.reports.comparison import units_of
from dashboard.reports.model import Card, KeyFigure
from dashboard.reports.wording import format_number, mid_sentence, when

_MAX_OWN = 6
_DATE = r"(?:[A-Z][a-z]{2} )?\b\d{4}(?:Q\d)?\b"
_DATES = re.compile(rf"(?:,| in| by| from)? ({_DATE}(?: to {_DATE})?)")
_START = re.compile(r" \(from\s(.*?)\)")
_LOOSE = re.compile(r"\d[\d,.]*|, (?:on|if) [^,]*")
_SYMBOLS = {"per cent": "%", "basis points": " bp", "points": " pp", "bn": " bn", "tn": " tn"}


class Figures(NamedTuple):
    lead: KeyFigure | None = None
    """What its title leads up to. A page keeps out of its title any figure that is in doubt."""
    key: Sequence[KeyFigure] = ()
    """Those of its tab."""
    own: Sequence[KeyFigure] = ()
    """What can be read off the chart itself."""

    def like(self, figure: KeyFigure) -> KeyFigure | None:
        """The title's figure or a key figure that measures the same: at whatever date, or failing
        that, with other numbers or another proviso in its label."""
        known = [x for x in (self.lead, *self.key) if x]
        for gist in (_undated, lambda label: _LOOSE.sub("", _undated(label))):
            if found := [x for x in known if gist(x.label) == gist(figure.label)]:
                return found[0]
        return None


def figures_of(card: Card, key_figures: Sequence[KeyFigure]) -> Figures:
    symbol = _SYMBOLS.get(units_of(card)[0], "")
    own = [
        KeyFigure(text + symbol, mid_sentence(label or "value"))
        for label, text in _read_off(card.chart)[:_MAX_OWN]
    ]
    return Figures(card.figure, () if card.credit else key_figures, own)


def _undated(label: str) -> str:
    label = _START.sub("", label)
    return _DATES.sub("", label).strip() or label


def is_same(one: KeyFigure, other: KeyFigure) -> bool:
    return _undated(one.label) == _undated(other.label)


def labels_of(then: str, now: str) -> tuple[str, str, str]:
    """One label for two figures, and what each needs beside it where their own labels differ."""
    terms = [_terms(x) for x in (then, now)]
    if _undated(then) != _undated(now):
        return now, then, ""
    return (
        (_START.sub("", now), "", "")
        if terms[0] == terms[1]
        else (_undated(now), terms[0], terms[1])
    )


def _terms(label: str) -> str:
    baselines = (f"baseline {x}" for x in _START.findall(label))
    return ", ".join([*_DATES.findall(_START.sub("", label)), *baselines])


def is_quoted(figure: KeyFigure, title: str) -> bool:
    """Whether the title prints its number."""
    number = re.search(r"\d[\d,]*(\.\d+)?", figure.value)
    return bool(number and re.search(rf"(?<![\d.,]){re.escape(number[0])}(?![.,]?\d)", title))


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
        elif layer.name and isinstance(layer, Line):
            found.append((f"{layer.name}, at its furthest", y[given[np.abs(y[given]).argmax()]]))
    return [(label, format_number(value, plot.decimals)) for label, value in found]
