"""A tab for each measure: its fan across lenders."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.analyses.dispersion.key_figures import key_figures, level, mean_label
from dashboard.analyses.dispersion.study import (
    BANDS,
    HEADINGS,
    MARK,
    MEASURES,
    OF_THE_PANEL,
    Fan,
    Spread,
    clipped,
    distance,
    lender_line,
    widths,
)
from dashboard.analyses.lending_costs import series_named
from dashboard.charts.kinds import Band, Boxes, Layer, Line, Plot, Points
from dashboard.reports.model import Card, Hint, KeyFigure, Notice, Section, Table
from dashboard.reports.wording import bp, counted, listed, per_cent, when

_MAX_NAMED = 4


@dataclass(frozen=True)
class Base:
    """What a fan is drawn over."""

    name: str
    values: np.ndarray


def section(spread: Spread, measure: str, highlighted: Sequence[str]) -> Section:
    if measure not in spread.sample.own:
        text = "For this tab, add the reference rate and the arrears rate in 'Use my data'."
        return Section([], [Notice(text, "prompt")])
    options = dict(spread.settings.controls()["over"].options or {})
    base, notices = None, spread.asking if measure == "residual" else []
    if spread.settings.over == "median":
        base = Base("the median", spread.fan(measure)["median"])
    elif spread.settings.over == "reference" and measure != "residual":
        if (reference := spread.reference) is None:
            text = "The fan is in levels until you add a reference rate in 'Use my data'."
            notices.append(Notice(text, "prompt"))
        else:
            name = "an assumed" if spread.data.is_typed("reference_rate") else "the"
            base = Base(f"{name} reference rate", reference)
    if measure == "residual":
        options["reference"] = "In levels, net of the reference rate"
    card = _fan_card(spread, measure, highlighted, base)
    return Section([card], notices, key_figures(spread, measure), {"over": Hint(options=options)})


def _fan_card(spread: Spread, measure: str, highlighted: Sequence[str], base: Base | None) -> Card:
    sample, settings, stats = spread.sample, spread.settings, spread.fan(measure)
    in_bp = bool(base) or measure == "residual"
    unit, scale, places = ("Basis points", 100, 0) if in_bp else ("Per cent", 1, 2)
    less = base.values if base else np.zeros(len(sample.periods))
    own = {f"highlight_{n + 1}" if n else "highlight": x for n, x in enumerate(highlighted)}
    levels = {name: values for name, values in stats.items() if name != "lenders"}
    levels |= {column: spread.by_period(measure, lender) for column, lender in own.items()}
    shown = {name: scale * (values - less) for name, values in levels.items()}
    labels = {name: HEADINGS.get(name, name.capitalize()) for name in ("period", *stats)}
    labels |= {"mean": mean_label(spread), **own}

    x, colour = sample.periods, MEASURES[measure][2]
    lines = [lender_line(n, own[column], x, shown[column]) for n, column in enumerate(own)]
    if len(x) == 1:
        layers = _box(x[0], shown, labels, colour, lines)
    else:
        moves = spread.turnover(measure)
        periods = moves["period"][moves["marked"]]
        heights = moves["level"][moves["marked"]] - less[periods.asi8 - x.asi8[0]]
        marks = Points(MARK, periods, scale * heights, "teal", "diamond")
        layers = [*_bands(x, shown, labels, colour, marks), *lines]
    columns = {"period": x, "lenders": stats["lenders"], **shown}
    withheld, filled = ("min", "max") if settings.confidential else (), stats["lenders"] > 0
    table = pd.DataFrame({name: y[filled] for name, y in columns.items() if name not in withheld})
    note = _outliers(spread) if measure == "rate" else ""
    if measure == "residual" and spread.common and spread.common.given.net_running_cost:
        note = (
            "The residual is before operating costs and fees. The count below cost is after them."
        )
    spans = spread.carried_spans if measure == "residual" and len(x) > 1 else []
    over = f" over {base.name}" if base else ""
    swap = base and settings.over == "reference" and spread.data.has("swap_cost")
    market = [f"series.{x}" for x in ("reference_rate", "swap_cost") if spread.data.has(x)]
    inputs = [*OF_THE_PANEL, *market * (settings.over == "reference")]
    title, figure = _finding(spread, measure, base)
    return Card(
        measure,
        title,
        spread.subtitle(f"{unit}{over}{' and swap cost' * bool(swap)}, percentiles across lenders"),
        Plot(layers, decimals=places, rules=spread.date_rule, spans=spans),
        Table(table, labels, places),
        note,
        inputs=inputs if measure == "rate" else None,
        figure=figure,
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
    layers.append(Line("Median", x, shown["median"], "navy", width=1.5, markers=gaps))
    if not np.isnan(shown["mean"]).all():
        layers.append(Line(labels["mean"], x, shown["mean"], "magenta", "dot", 1.5))
    return layers + [marks] * bool(len(marks.x))


def _box(
    date: pd.Period, shown: Fan, labels: dict[str, str], colour: str, lenders: list[Line]
) -> list[Layer]:
    """A single period has no length for a fan to run along."""
    x, layers = [when(date)], list[Layer]()
    if drawn := [(name, BANDS[name]) for name, width in widths(shown).items() if width[0] >= 0]:
        name, (low, high) = drawn[0]
        box = (shown[low], shown["p25"], shown["median"], shown["p75"], shown[high])
        layers.append(Boxes(f"{name}, with quartiles", x, *box, colour))
    for column, hue in (("median", "navy"), ("mean", "magenta")):
        layers.append(Points(labels[column], x, shown[column], hue))
    return layers + [Points(line.name, x, line.y, line.colour) for line in lenders]


def _outliers(spread: Spread) -> str:
    """The furthest lenders outside the pack at the date, each with the product behind its rate."""
    if spread.settings.confidential or not (products := spread.products):
        return ""
    rates, names = spread.by_lender("rate"), spread.sample.quotes.names
    outside = np.flatnonzero(spread.outside[spread.row])
    outside = outside[np.argsort(-np.abs(rates[outside] - spread.at("rate")["median"]))]
    named = [f"{names[x]} at {per_cent(rates[x])} ({products[names[x]]})" for x in outside]
    if len(named) > _MAX_NAMED:
        named[_MAX_NAMED - 1 :] = [f"{len(named) - _MAX_NAMED + 1} more"]
    return f"Outside the pack in {when(spread.date)}: {listed(named)}." * bool(named)


def _odd_product(spread: Spread, end: str) -> str:
    """The product behind the lowest or highest rate, if no lender in the pack offers it."""
    if not (products := spread.products):
        return ""
    rates, names = spread.by_lender("rate"), spread.sample.quotes.names
    at, outside = np.nanargmax(rates if end == "max" else -rates), spread.outside[spread.row] != 0
    usual = {products.get(name) for name in names[~outside]}
    product = products[names[at]]
    return f" ({clipped(product)})" if outside[at] and product not in usual else ""


def _finding(spread: Spread, measure: str, base: Base | None) -> tuple[str, KeyFigure | None]:
    now, date = spread.at(measure), when(spread.date)
    subject, lending = spread.subject(MEASURES[measure][1]), " of lending" * spread.sample.weighted
    middle, opening = distance(100 * (now["p75"] - now["p25"])), spread.opening
    singular, plural, _ = MEASURES[measure]
    label = f"width of the middle half of {plural}{', by lending' * bool(lending)}, {date}"
    width = KeyFigure(middle, label)
    if pd.isna(now["median"]):
        return f"The spread of {subject} in {date} is withheld", None
    if measure == "residual" and spread.borrowed and spread.settings.over != "median":
        if pd.isna(now["p75"] - now["p25"]) or now["lenders"] == 1:
            finding = "too few lenders quoted to show how far apart their residuals lay"
            return f"{opening} {finding}", None
        # Borrowed costs move every lender alike, so they leave the width as it is.
        return f"{opening} the middle half of {subject} lay within {middle}", width
    if measure != "rate" and (typed := spread.typed(measure)):
        opening = f"{opening}{',' * (opening[-1] != ':')} with {series_named(typed)} assumed,"

    less = base.values[spread.row] if base else 0.0
    if base and np.isnan(less):
        return f"The reference rate has no value in {date} to set {subject} against", None
    levels = {
        name: bp(100 * (value - less), signed=True) if base else level(measure, value)
        for name, value in now.items()
    }
    over = f" over {base.name}" if base else ""
    borrowed = ", on borrowed costs" * bool(measure == "residual" and spread.borrowed)
    median = KeyFigure(levels["median"], f"median {singular.lower()}{over}, {date}{borrowed}")
    if now["lenders"] == 1:
        return f"{opening} there was only one lender, at {levels['median']}{over}", median
    if now["min"] == now["max"]:
        return f"{opening} all {subject} were {levels['median']}{over}", median
    # Among positive rates, one of exactly nil is likelier a blank than the cheapest offer.
    nil = measure == "rate" and now["min"] == 0 and now["p25"] > 1
    if pd.notna(now["min"]) and not nil:
        low, high = (
            levels[end] + (_odd_product(spread, end) if measure == "rate" else "")
            for end in ("min", "max")
        )
        return (
            f"{opening} {subject} ran from {low} to {high}{over}; "
            f"the middle half{lending} lay within {middle}"
        ), width
    if pd.notna(now["p75"] - now["p25"]):
        zeros = counted(int((spread.by_lender("rate") == 0).sum()), "lender")
        return (
            f"{opening} the middle half of {subject}{', by lending,' * bool(lending)} lay between "
            f"{levels['p25']} and {levels['p75']}{over}"
            + f"; {zeros} reported exactly 0%"
            * bool(nil)
        ), median
    if spread.settings.over == "median":
        finding = f"too few lenders quoted to show how {subject} spread round the median"
        return f"{opening} {finding}", None
    return f"{opening} the median of {subject} was {levels['median']}{over}", median
