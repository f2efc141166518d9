"""The Interest margin tab: what lenders earn on their existing loans, and what moved it."""

import numpy as np
import pandas as pd

from dashboard.analyses.decomposition.study import Pricing, in_bp
from dashboard.analyses.decomposition.tabs.changes import moved, two_dates
from dashboard.analyses.decomposition.tabs.components import ranged
from dashboard.analyses.lending_costs import series_named
from dashboard.charts.kinds import Bars, Layer, Line, Plot, Rule, Step, Waterfall
from dashboard.compute.decomposition.margin import margin_parts
from dashboard.reports.dates import date_hint
from dashboard.reports.model import Card, Columns, Hint, KeyFigure, Notice, Section
from dashboard.reports.wording import bp, mid_sentence, more_or_less, per_cent, sample, when

_EFFECTS = {
    "endowment": ("Endowment effect", "teal"),
    "back_book": ("Back-book effect", "purple"),
    "new_lending_spread": ("New-lending spread", "amber"),
    "wholesale_funding": ("Wholesale funding", "funding"),
}


def lacking(pricing: Pricing) -> list[str]:
    """The series that the margin needs and the view does not have."""
    needed = ("policy_rate", "existing_rate", "deposit_rate")
    return [role for role in needed if not pricing.data.has(role)]


def section(pricing: Pricing) -> Section:
    context = [card for card in (_instruments(pricing), _books(pricing)) if card]
    parts = {} if lacking(pricing) else in_bp(table(pricing))
    known = pricing.periods[~np.isnan(parts["margin"]) if parts else []]
    if len(known) < 2:
        text = "The series of the net interest margin share fewer than two periods."
        if roles := lacking(pricing):
            text = f"To split the net interest margin, add {series_named(roles)} in 'Use my data'."
        hidden = dict.fromkeys(("since", "deposit_share"), Hint(hidden=True))
        return Section(context, [Notice(text, "prompt")], hints=hidden)

    first, last = two_dates(pricing, known)
    moves = {name: x[pricing.row(last)] - x[pricing.row(first)] for name, x in parts.items()}
    rest = moves["new_lending_spread"] + moves["wholesale_funding"]
    steps = [Step(label, moves[name], colour) for name, (label, colour) in _EFFECTS.items()]
    change = Card(
        "margin_change",
        f"The margin {moved(moves['margin'])}: {bp(moves['endowment'], signed=True)} from the "
        f"endowment, {bp(moves['back_book'], signed=True)} from the back book and "
        f"{bp(rest, signed=True)} from the rest",
        f"Net interest margin, change in basis points of loans, {when(first)} to {when(last)}",
        Waterfall([*steps, Step("Total change", moves["margin"], total=True)]),
        note="The endowment is what deposits save against the policy rate; the back book is what "
        "existing loans pay over new ones; the rest is the new-lending spread and wholesale "
        f"funding. Deposits are assumed to fund {pricing.settings.deposit_share:g}% of loans.",
    )
    level = parts["margin"][pricing.row(last)]
    figures = [
        KeyFigure(bp(level), f"net interest margin, {when(last)}", adverse=round(level) < 0),
        KeyFigure(bp(moves["margin"], signed=True), f"since {when(first)}"),
        KeyFigure(bp(moves["endowment"], signed=True), "endowment effect"),
        KeyFigure(bp(moves["back_book"], signed=True), "back-book effect"),
        KeyFigure(bp(rest, signed=True), "the rest"),
    ]
    date = pricing.data.chosen(pricing.settings.date, known)
    hints = {
        "date": date_hint(known, date),
        "since": date_hint(known, last if first == date else first),
    }
    rows = slice(pricing.row(known[0]), pricing.row(known[-1]) + 1)
    history = _history(pricing.periods[rows], {x: y[rows] for x, y in parts.items()}, first, last)
    return Section([change, history, *context], key_figures=figures, hints=hints)


def table(pricing: Pricing) -> Columns:
    rates = {
        "existing": pricing.series("existing_rate"),
        "new": pricing.parts["rate"],
        "policy": pricing.series("policy_rate"),
        "deposit": pricing.series("deposit_rate"),
        "wholesale": _wholesale(pricing),
    }
    return margin_parts(rates, pricing.settings.deposit_share)


def _wholesale(pricing: Pricing) -> np.ndarray:
    if pricing.data.has("wholesale_rate"):
        return pricing.series("wholesale_rate")
    return pricing.market.reference_rate + pricing.market.credit_spread


def _history(x: pd.PeriodIndex, parts: Columns, first: pd.Period, last: pd.Period) -> Card:
    margin = parts["margin"]
    layers: list[Layer] = [
        Bars(label, x, np.where(np.isnan(margin), np.nan, parts[name]), colour)
        for name, (label, colour) in _EFFECTS.items()
    ]
    layers.append(Line("Margin", x, margin, "rate", width=1.5))
    return Card(
        "margin",
        f"The net interest margin {ranged(margin, x)}",
        f"Basis points of loans, {sample(x)}",
        Plot(layers, decimals=0, include_zero=True, rules=[Rule(first), Rule(last)]),
        note="Click a period to compare with it.",
    )


def _instruments(pricing: Pricing) -> Card | None:
    data = pricing.data
    if not data.has("policy_rate"):
        return None
    rates = {("Wholesale funds", "funding"): _wholesale(pricing)}
    for role, label, colour in (
        ("retail_rate", "New retail funds", "amber"),
        ("deposit_rate", "Deposits", "teal"),
    ):
        if data.has(role):
            rates[data.label(role, label), colour] = pricing.series(role)
    policy, x = pricing.series("policy_rate"), pricing.periods
    lines = [Line(label, x, 100 * (y - policy), colour) for (label, colour), y in rates.items()]
    if (row := _latest(pricing, np.sum([line.y for line in lines], axis=0))) is None:
        return None
    dearest, *others = sorted(lines, key=lambda line: -line.y[row])
    title = (
        f"In {when(x[row])} {mid_sentence(dearest.name)} cost {more_or_less(dearest.y[row])} the "
        "policy rate"
    )
    if others:
        title += f", and {mid_sentence(others[-1].name)} {more_or_less(others[-1].y[row])} it"
    return Card(
        "instruments",
        title,
        f"Cost of funds, basis points over the policy rate, {sample(x)}",
        Plot(lines, decimals=0, include_zero=True),
    )


def _books(pricing: Pricing) -> Card | None:
    if not pricing.data.has("existing_rate"):
        return None
    new, existing, x = pricing.parts["rate"], pricing.series("existing_rate"), pricing.periods
    if (row := _latest(pricing, existing - new)) is None:
        return None
    side = more_or_less(100 * (existing[row] - new[row]))
    lines = [
        Line("New loans", x, new, "rate"),
        Line(pricing.data.label("existing_rate", "Existing loans"), x, existing, "purple"),
    ]
    return Card(
        "books",
        f"In {when(x[row])} existing loans paid {per_cent(existing[row])}, {side} new ones",
        f"Per cent, {sample(x)}",
        Plot(lines),
    )


def _latest(pricing: Pricing, values: np.ndarray) -> int | None:
    """The last row with a value, up to the date."""
    rows = np.flatnonzero(~np.isnan(values[: pricing.row() + 1]))
    return int(rows[-1]) if rows.size else None
