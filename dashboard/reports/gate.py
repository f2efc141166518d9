"""The gate that every confidential report passes, on its way to a screen, a file or a program.

It refuses a view whose words name a lender or borrower, and rounds every chart, table and signal.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from dashboard.charts.kinds import Chart, Grid, HeatMap, Layer, Plot, Waterfall
from dashboard.compute.disclosure import to_significant
from dashboard.compute.errors import InputError
from dashboard.library.views import View
from dashboard.reports.arithmetic import Term
from dashboard.reports.confidential import refuse_names_in
from dashboard.reports.model import Card, KeyFigure, Report, Section
from dashboard.reports.redaction import is_confidential, lenders_of

_VALUES = ("y", "lower", "upper", "low", "q1", "median", "q3", "high")


def release(view: View, report: Report, sources: Iterable[str]) -> Report:
    """The report as it may be shown. `sources` are the credits of its data."""
    if (disclosure := report.disclosure) is None:
        if view.settings.get("confidential") is True:
            raise RuntimeError(f"The page '{view.page}' gave a confidential view no Disclosure.")
        return report
    refuse_names_in(view, lenders_of(view), sources)
    report = replace(report, confidential=True)
    if not disclosure.rounds:
        return report
    places = partial(_places, disclosure.decimals)
    return replace(
        report,
        key_figures=[_key_figure(x) for x in report.key_figures],
        tabs=[
            replace(tab, build=partial(_section, tab.build, disclosure.decimals))
            for tab in report.tabs
        ],
        tables={name: partial(_table, build, places) for name, build in report.tables.items()},
        signals={name: _number(x, places(name)) for name, x in report.signals.items()},
    )


def refuse_names_typed(view: View, texts: Iterable[str]) -> None:
    """For titles and notes that are typed onto an export, and so are no part of the view."""
    typed = [text for text in texts if text.strip()]
    if typed and is_confidential(view) and any(map(lenders_of(view).in_any_form, typed)):
        raise InputError(
            "A typed title or note names a lender or borrower of a confidential view, in full or "
            "in short. Reword it."
        )


def _places(own: Mapping[str, int], name: str) -> int:
    return own.get(name, 0 if name.endswith("_bp") else 2)


def _number(value: float, decimals: int) -> float:
    return float(to_significant(np.asarray(value, float), decimals))


def _table(build: Callable[[], pd.DataFrame], places: Callable[[str], int]) -> pd.DataFrame:
    frame = build().copy()
    for name in frame.select_dtypes("floating"):
        frame[name] = to_significant(frame[name].to_numpy(), places(str(name)))
    return frame


def _section(build: Callable[[], Section], decimals: Mapping[str, int]) -> Section:
    section = build()
    figures = section.key_figures and [_key_figure(x) for x in section.key_figures]
    return replace(section, cards=[_card(x, decimals) for x in section.cards], key_figures=figures)


def _key_figure(figure: KeyFigure) -> KeyFigure:
    if (arithmetic := figure.arithmetic) is None:
        return figure

    def rounded() -> Term:
        if (term := arithmetic()).disclosable:
            return term
        value = round(term.value, 0 if term.unit == "bp" else 2)
        inputs = list(dict.fromkeys(name for part in term.walk() for name in part.inputs))
        note = "Confidential mode withholds its parts" if term.parts else term.note
        return replace(term, value=value, parts=(), inputs=inputs, note=note)

    return replace(figure, arithmetic=rounded)


def _card(card: Card, decimals: Mapping[str, int]) -> Card:
    """To the decimals that are shown, so that a file or a page's source holds no more."""
    chart, table = card.chart and _chart(card.chart), card.table
    if table is not None:
        places = {x: min(table.places(x), decimals.get(x, 9)) for x in table.frame}
        frame = _table(table.frame.copy, places.__getitem__)
        table = replace(table, frame=frame, decimals=places)
    return replace(card, chart=chart, table=table)


def _chart(chart: Chart) -> Chart:
    match chart:
        case Plot():
            return _plot(chart)
        case Grid():
            return replace(chart, panels=[_plot(panel) for panel in chart.panels])
        case Waterfall():
            steps = [replace(x, value=_number(x.value, chart.decimals)) for x in chart.steps]
            return replace(chart, steps=steps)
        case HeatMap():
            overlay = [_layer(layer, 2) for layer in chart.overlay]
            z = to_significant(np.asarray(chart.z, float), chart.decimals)
            return replace(chart, z=z, overlay=overlay)


def _plot(plot: Plot) -> Plot:
    def ends(span: tuple[float, float] | None, decimals: int) -> tuple[float, float] | None:
        return span and (round(span[0], decimals), round(span[1], decimals))

    return replace(
        plot,
        layers=[_layer(layer, plot.decimals) for layer in plot.layers],
        x_range=ends(plot.x_range, 2),
        y_range=ends(plot.y_range, plot.decimals),
        rules=[x if x.y is None else replace(x, y=round(x.y, 2)) for x in plot.rules],
    )


def _layer(layer: Layer, decimals: int) -> Any:
    rounded: dict[str, Any] = {
        name: to_significant(np.asarray(values, float), decimals)
        for name in _VALUES
        if (values := getattr(layer, name, None)) is not None
    }
    if getattr(layer.x, "dtype", None) == np.float64:
        rounded["x"] = np.round(layer.x, 1)
    return replace(layer, **rounded)
