"""The key figures of a measure at the date, each with its arithmetic."""

from dataclasses import replace
from functools import partial

import numpy as np

from dashboard.analyses.cost_arithmetic import CostArithmetic
from dashboard.analyses.dispersion.study import (
    BANDS,
    HEADINGS,
    MEASURES,
    Spread,
    distance,
    widest_inner_band,
    widths,
)
from dashboard.compute.dispersion.quantiles import QUANTILES
from dashboard.reports.arithmetic import Term
from dashboard.reports.model import KeyFigure
from dashboard.reports.wording import bp, counted, per_cent, when

_OWN = {"rate": "rate", "funding": "own credit spread", "residual": "rate less own credit spread"}


def key_figures(spread: Spread, measure: str) -> list[KeyFigure]:
    """A figure that confidential mode withholds is left out."""
    now, name = spread.at(measure), MEASURES[measure][0].lower()
    band, lenders = widest_inner_band(now), now["lenders"]
    borrowed = ", on borrowed costs" * bool(spread.borrowed)
    labels = {"median": f"median {name}, {when(spread.date)}", "mean": mean_label(spread).lower()}
    figures = [
        KeyFigure(
            level(measure, now[key]),
            label + borrowed * (measure == "residual"),
            arithmetic=partial(_statistic, spread, measure, key),
        )
        for key, label in labels.items()
        if not np.isnan(now[key])
    ]
    if not np.isnan(width := widths(now)[band]):
        arithmetic = partial(_width, spread, measure, band)
        figures.append(KeyFigure(distance(width), f"from {band} percentile", arithmetic=arithmetic))
    note = "Those with a quote" + ", and with every cost" * bool(spread.common)
    quoting = partial(Term, "Lenders", lenders, inputs=["panel"], date=when(spread.date), note=note)
    word = "lender" if lenders == 1 else "lenders"
    figures.append(KeyFigure(f"{lenders:,.0f}", word, arithmetic=quoting))
    if spread.below_cost is not None:
        counts = spread.count(spread.below_cost)
        count, label = float(counts[spread.row]), "pricing below cost" + borrowed
        arithmetic = partial(_below_cost, spread, count)
        figures.append(KeyFigure(spread.in_words(counts), label, count > 0, arithmetic))
    return figures


def level(measure: str, value: float) -> str:
    return bp(100 * value) if measure == "residual" else per_cent(value)


def mean_label(spread: Spread) -> str:
    return "Weighted mean" if spread.sample.has_weights else "Mean"


def _statistic(spread: Spread, measure: str, key: str) -> Term:
    """Lenders differ only in their own part, so the common costs move every statistic alike."""
    name = mean_label(spread) if key == "mean" else HEADINGS.get(key, "Median")
    name += " percentile" * (key in HEADINGS)
    own, date = _own(spread, measure, key, f"{name} {_OWN[measure]}"), when(spread.date)
    if measure == "rate":
        return replace(own, date=date)
    funding, *others = _common(spread)
    label, value = f"{name} {MEASURES[measure][0].lower()}", spread.at(measure)[key]
    if measure == "funding":
        return Term(label, value, "%", [own, funding], date=date)
    return Term(label, 100 * value, "bp", [own, funding, *others], "difference", date=date)


def _own(spread: Spread, measure: str, key: str, label: str) -> Term:
    sample, row = spread.sample, spread.row
    own, among = sample.own[measure], counted(sample.counts[row], "lender")
    whole = Term(label, float(own.fan[key][row]), "%", inputs=["panel"], note=f"Among {among}")
    if spread.settings.rules:
        rule = "" if key == "mean" else ": the mean of the three or four round it"
        return replace(whole, note=f"{whole.note}{rule}, rounded")
    values, names = own.values[row], sample.quotes.names
    order = np.argsort(values, kind="stable")[: sample.counts[row]]
    if key == "mean":
        weights = np.ones(len(order)) if own.weights is None else own.weights[row, order]
        what = "values" if own.weights is None else "values times weights"
        parts = [
            Term(f"Sum of {what}", float(values[order] @ weights), "%", inputs=["panel"]),
            Term(
                "Lenders" if own.weights is None else "Sum of weights",
                float(weights.sum()),
                inputs=["panel"],
            ),
        ]
        return replace(whole, parts=parts, operation="ratio", inputs=(), note="")
    if own.weighted:
        return replace(whole, note=f"{whole.note}, each counted by its lending")
    below, beyond = divmod(round(QUANTILES[key] * (len(order) - 1), 9), 1)
    parts = [
        Term(
            names[at],
            float(values[at]),
            "%",
            inputs=["panel"],
            note=f"Number {place} of {len(order)} from the lowest",
        )
        for place, at in enumerate(
            order[int(below) : int(below) + 1 + bool(beyond)], int(below) + 1
        )
    ]
    if beyond in (0, 0.5):
        return replace(whole, parts=parts, operation="mean", inputs=(), note="")
    shares = [Term("Its share", x, "×", note="By interpolation") for x in (1 - beyond, beyond)]
    parts = [
        Term(f"From {x.label}", x.value * share.value, "%", [x, share], "product")
        for x, share in zip(parts, shares, strict=True)
    ]
    return replace(whole, parts=parts, inputs=(), note="")


def _common(spread: Spread) -> list[Term]:
    """Funding, expected loss and the capital charge, without lenders' own credit spreads."""
    costs = _costs(spread)
    funding = replace(costs.funding(), label="Funding common to all lenders")
    return [funding, costs.expected_loss(), costs.capital_charge()]


class _CommonCosts(CostArithmetic):
    def series(self, role: str, value: float | None = None, unit: str = "%") -> Term:
        term = super().series(role, value, unit)
        if role == "credit_spread" and not np.any(self.market.credit_spread):
            return Term(term.label, 0, unit, note="Each lender's own is counted above")
        return term


def _costs(spread: Spread) -> CostArithmetic:
    common = spread.common
    assert common
    return _CommonCosts(common.market, common.given, spread.date, spread.data, common.carried)


def _width(spread: Spread, measure: str, band: str) -> Term:
    parts = [_statistic(spread, measure, key) for key in reversed(BANDS[band])]
    value = widths(spread.at(measure))[band]
    value, unit = (value, "bp") if distance(value).endswith("bp") else (value / 100, "pp")
    return Term(f"From {band} percentile", value, unit, parts, "difference", date=when(spread.date))


def _below_cost(spread: Spread, count: float) -> Term:
    assert spread.below_cost is not None
    costs = [*_common(spread), *_costs(spread).running_costs()]
    inputs = ["panel", *(name for cost in costs for term in cost.walk() for name in term.inputs)]
    note = "Lenders whose rate, with any fees, falls short of all their costs by 1 bp or more"
    whole = Term("Pricing below cost", count, inputs=[*dict.fromkeys(inputs)], note=note)
    if spread.settings.rules or not count:
        return replace(whole, date=when(spread.date))
    assert spread.common
    short = spread.common.given.net_running_cost - spread.by_lender("residual")
    parts = [
        Term(
            spread.sample.quotes.names[at], 1, inputs=["panel"], note=f"{bp(100 * short[at])} short"
        )
        for at in np.flatnonzero(spread.below_cost[spread.row])
    ]
    return replace(whole, parts=parts, date=when(spread.date))
