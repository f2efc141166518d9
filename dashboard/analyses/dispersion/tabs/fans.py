"""A tab for each measure: its fan across lenders."""

import numpy as np
import pandas as pd

from dashboard.analyses.dispersion.study import (
    BANDS,
    HEADINGS,
    MARK,
    MEASURES,
    Fan,
    Spread,
    widest_inner_band,
    widths,
)
from dashboard.charts.kinds import Band, Boxes, Layer, Line, Plot, Points
from dashboard.reports.model import Card, KeyFigure, Section, Table
from dashboard.reports.wording import bp, per_cent, when


def section(spread: Spread, measure: str, highlight: str | None) -> Section:
    card = _fan_card(spread, measure, highlight)
    return Section([card], key_figures=key_figures(spread, measure))


def key_figures(spread: Spread, measure: str) -> list[KeyFigure]:
    now = spread.at(measure)
    band = widest_inner_band(now)
    values = [
        (
            _level(measure, now["median"]),
            f"median {MEASURES[measure][0].lower()}, {when(spread.date)}",
        ),
        (_level(measure, now["mean"]), _mean_label(spread).lower()),
        (bp(widths(now)[band]), f"from {band} percentile"),
        (f"{now['lenders']:,.0f}", "lender" if now["lenders"] == 1 else "lenders"),
    ]
    figures = [KeyFigure(*pair) for pair in values]
    if spread.below_cost is not None:
        below = int(spread.below_cost[spread.row].sum())
        figures.append(KeyFigure(f"{below:,}", "pricing below cost", adverse=below > 0))
    return figures


def _level(measure: str, value: float) -> str:
    return bp(100 * value) if measure == "residual" else per_cent(value)


def _mean_label(spread: Spread) -> str:
    return "Weighted mean" if spread.sample.has_weights else "Mean"


def _fan_card(spread: Spread, measure: str, highlight: str | None) -> Card:
    sample, settings, stats = spread.sample, spread.settings, spread.fan(measure)
    unit, scale, places = ("Basis points", 100, 0) if measure == "residual" else ("Per cent", 1, 2)
    shown = {name: scale * values for name, values in stats.items() if name != "lenders"}
    if highlight:
        shown["highlight"] = scale * spread.by_period(measure, highlight)
    labels = {name: HEADINGS.get(name, name.capitalize()) for name in ("period", *stats)}
    labels |= {"mean": _mean_label(spread), "highlight": highlight or ""}

    x, colour = sample.periods, MEASURES[measure][2]
    if len(x) == 1:
        layers = _box(x[0], shown, labels, colour)
    else:
        moves = spread.turnover(measure)
        marked = moves["marked"]
        marks = Points(
            MARK, moves["period"][marked], scale * moves["level"][marked], "teal", "diamond"
        )
        layers = _bands(x, shown, labels, colour, marks)
    columns = {"period": x, "lenders": stats["lenders"], **shown}
    withheld, filled = ("min", "max") if settings.confidential else (), stats["lenders"] > 0
    table = pd.DataFrame({name: y[filled] for name, y in columns.items() if name not in withheld})
    note = ""
    if measure == "residual" and spread.common and spread.common.given.net_running_cost:
        note = (
            "The residual is before operating costs and fees. The count below cost is after them."
        )
    return Card(
        measure,
        _finding(measure, spread.at(measure), spread.date, settings.weighted),
        spread.subtitle(f"{unit}, percentiles across lenders"),
        Plot(layers, decimals=places, rules=spread.date_rule),
        Table(table, labels, places),
        note,
    )


def _bands(
    x: pd.PeriodIndex, shown: Fan, labels: dict[str, str], colour: str, marks: Points
) -> list[Layer]:
    depth = 0.5 if colour == "navy" else 0.95  # pale enough for the navy median to show
    layers: list[Layer] = [
        Band(name, x, shown[low], shown[high], colour, shade * depth)
        for (name, (low, high)), shade in zip(BANDS.items(), (0.22, 0.52, 1), strict=True)
        if not np.isnan(shown[low]).all()
    ]
    # A line shows nothing of a period that stands alone between gaps.
    gaps = bool(np.isnan(shown["median"]).any())
    layers += [
        Line("Median", x, shown["median"], "navy", width=1.5, markers=gaps),
        Line(labels["mean"], x, shown["mean"], "magenta", "dot", 1.5),
    ]
    if len(marks.x):
        layers.append(marks)
    if "highlight" in shown:
        own = shown["highlight"]
        layers.append(Line(labels["highlight"], x, own, "highlight", width=2, markers=len(x) < 25))
    return layers


def _box(date: pd.Period, shown: Fan, labels: dict[str, str], colour: str) -> list[Layer]:
    """A single period has no length for a fan to run along."""
    x, layers = [when(date)], list[Layer]()
    if drawn := [(name, BANDS[name]) for name, width in widths(shown).items() if width[0] >= 0]:
        name, (low, high) = drawn[0]
        box = (shown[low], shown["p25"], shown["median"], shown["p75"], shown[high])
        layers.append(Boxes(f"{name}, with quartiles", x, *box, colour))
    for column, hue in (("median", "navy"), ("mean", "magenta"), ("highlight", "highlight")):
        if column in shown:
            layers.append(Points(labels[column], x, shown[column], hue))
    return layers


def _finding(measure: str, now: dict[str, float], date: pd.Period, weighted: bool) -> str:
    opening, plural = f"In {when(date)}", MEASURES[measure][1]
    levels = {name: _level(measure, value) for name, value in now.items()}
    if now["lenders"] == 1:
        return f"{opening} there was only one lender, at {levels['median']}"
    if now["min"] == now["max"]:
        return f"{opening} all lenders' {plural} were {levels['median']}"
    if pd.notna(now["min"]):
        return (
            f"{opening} lenders' {plural} ran from {levels['min']} to {levels['max']}, "
            f"and the middle half{' of lending' * weighted} "
            f"lay within {bp(100 * (now['p75'] - now['p25']))}"
        )
    if pd.notna(now["p75"] - now["p25"]):
        return (
            f"{opening} the middle half of {'lending' if weighted else 'lenders'} had {plural} "
            f"between {levels['p25']} and {levels['p75']}"
        )
    if pd.isna(now["median"]):
        return f"The spread of {plural} in {when(date)} is withheld"
    return f"{opening} the median of lenders' {plural} was {levels['median']}"
