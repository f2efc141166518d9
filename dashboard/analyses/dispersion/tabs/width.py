"""The Width and sample tab: how wide each fan is, and the lenders that came and went."""

import pandas as pd

from dashboard.analyses.dispersion.study import (
    HEADINGS,
    MARK,
    MEASURES,
    OF_THE_PANEL,
    Spread,
    distance,
    widest_inner_band,
    widths,
)
from dashboard.charts.kinds import Bars, Layer, Line, Plot, Points
from dashboard.reports.model import Card, KeyFigure, Section, Table
from dashboard.reports.wording import bp, counted, more_or_less, when

_MOVES = {
    "period": "Period",
    "entered": "Entered",
    "left": "Left",
    "quantile": "Moved most",
    "composition_bp": "By entry and exit, bp",
    "repricing_bp": "By repricing, bp",
    "lenders": "Lenders",
}


def section(spread: Spread) -> Section:
    first, *others = (_width_card(spread, measure) for measure in spread.sample.own)
    return Section([first, _lenders_card(spread), *others])


def _width_card(spread: Spread, measure: str) -> Card:
    plural, band = spread.subject(MEASURES[measure][1]), widest_inner_band(spread.at(measure))
    by_band, (now, earlier) = widths(spread.fan(measure)), spread.width_change(measure, band)
    title = f"{spread.opening} {plural} spanned {distance(now)} from {band} percentile"
    label = f"width of {MEASURES[measure][1]} from {band} percentile"
    if pd.isna(now):
        title = f"The spread of {plural} in {when(spread.date)} is withheld"
    elif pd.notna(earlier):
        change = round(now) - round(earlier)
        compared = more_or_less(change).replace(bp(abs(change)), distance(abs(change)))
        title += f", {compared} a year earlier"
    lines = [
        Line(name, spread.sample.periods, width, colour, width=1.75)
        for (name, width), colour in zip(by_band.items(), ("grey", "navy", "blue"), strict=True)
        if pd.notna(width).any()
    ]
    chart = Plot(lines, decimals=0, include_zero=True, rules=spread.date_rule) if lines else None
    subtitle = spread.subtitle("Basis points")
    figure = None if pd.isna(now) else KeyFigure(distance(now), label)
    return Card(f"{measure}_width", title, subtitle, chart, inputs=OF_THE_PANEL, figure=figure)


def _lenders_card(spread: Spread) -> Card:
    sample, moves = spread.sample, spread.turnover("rate")
    filled = sample.counts > 0
    counts, marked = sample.counts[filled], moves.pop("marked")
    always = "throughout" if filled.all() else f"in every {sample.word} shown"
    title = f"The sample holds {counted(counts.max(), 'lender')} {always}"
    figure: KeyFigure | None = KeyFigure(
        f"{counts.max():,}", "lender" + "s" * int(counts.max() != 1)
    )
    if counts.min() < counts.max():
        title, figure = f"The sample holds {counts.min():,} to {counts.max():,} lenders", None
    layers: list[Layer] = [Bars("Lenders", sample.periods[filled], counts, "grey", 0.6)]
    moves["lenders"] = sample.counts[sample.periods.get_indexer(moves["period"])]
    if marked.any():
        periods = counted(marked.sum(), sample.word)
        title += f"; entry or exit, not repricing, moved the percentiles in {periods}"
        figure = KeyFigure(periods, "periods in which entry or exit moved the percentiles")
        at = moves["period"][marked], moves["lenders"][marked]
        layers.append(Points(MARK, *at, "teal", "diamond"))
    moves["quantile"] = [HEADINGS.get(name, name.capitalize()) for name in moves["quantile"]]
    rows = pd.DataFrame({name: moves[name] for name in _MOVES})
    if spread.settings.confidential:
        rows = rows.drop(columns=["composition_bp", "repricing_bp"])
    return Card(
        "lenders",
        title,
        spread.subtitle("Lenders"),
        Plot(layers, decimals=0),
        Table(rows, _MOVES, 0) if len(rows) else None,
        inputs=OF_THE_PANEL,
        figure=figure,
    )
