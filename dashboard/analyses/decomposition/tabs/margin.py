"""The Interest margin tab: what lenders earn on their existing loans, and what moved it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from dashboard.analyses.decomposition import arithmetic
from dashboard.analyses.decomposition.study import Pricing, in_bp
from dashboard.analyses.decomposition.tabs.changes import moved, two_dates
from dashboard.analyses.decomposition.tabs.components import ranged, unless_nil
from dashboard.analyses.lending_costs import series_named
from dashboard.charts.kinds import Bars, Layer, Line, Plot, Rule, Step, Waterfall
from dashboard.compute.decomposition.margin import margin_parts
from dashboard.reports.arithmetic import Operation, Term
from dashboard.reports.asking import ask_for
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


def has_data(pricing: Pricing) -> bool:
    """Whether the tab has anything to add to the others."""
    has = pricing.data.has
    funds = any(map(has, ("retail_rate", "deposit_rate", "wholesale_rate")))
    return has("existing_rate") or (funds and has("policy_rate"))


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
    title = (
        f"The margin {moved(moves['margin'])}, with {bp(moves['endowment'], signed=True)} from the "
        f"endowment, {bp(moves['back_book'], signed=True)} from the back book and "
        f"{bp(rest, signed=True)} from the rest"
    )
    if asked := ask_for(pricing.view, ["deposit_share"], "What share of loans do deposits fund?"):
        rates = (100 * pricing.series(role) for role in ("existing_rate", "deposit_rate"))
        loans, deposits = (x[pricing.row(last)] - x[pricing.row(first)] for x in rates)
        span = f"{when(first)} to {when(last)}"
        title = (
            f"From {span} the rate on existing loans {moved(loans)}, and that on "
            f"deposits {moved(deposits)}"
        )
    change = Card(
        "margin_change",
        title,
        f"Net interest margin, change in basis points of loans, {when(first)} to {when(last)}",
        Waterfall([*steps, Step("Total change", moves["margin"], total=True)]),
        note="The endowment is what deposits save against the policy rate; the back book is what "
        "existing loans pay over new ones; the rest is the new-lending spread and wholesale "
        f"funding. Deposits are assumed to fund {pricing.settings.deposit_share:g}% of loans.",
        inputs=_inputs(pricing),
    )
    level = parts["margin"][pricing.row(last)]

    def effect(label: str, move_bp: float, *names: str) -> KeyFigure:
        def worked() -> Term:
            later, earlier = (_arithmetic(pricing, date, names, parts) for date in (last, first))
            return arithmetic.change("Change", move_bp, later, earlier)

        return KeyFigure(bp(move_bp, signed=True), label, arithmetic=worked)

    whole = partial(_arithmetic, pricing, last, list(_EFFECTS), parts)
    figures = [
        KeyFigure(bp(level), f"net interest margin, {when(last)}", round(level) < 0, whole),
        effect(f"change in margin from {when(first)}", moves["margin"], *_EFFECTS),
        effect("endowment effect", moves["endowment"], "endowment"),
        effect("back-book effect", moves["back_book"], "back_book"),
        effect("the rest", rest, "new_lending_spread", "wholesale_funding"),
    ]
    date = pricing.data.chosen(pricing.settings.date, known)
    hints = {
        "date": date_hint(known, date),
        "since": date_hint(known, last if first == date else first),
    }
    rows = slice(pricing.row(known[0]), pricing.row(known[-1]) + 1)
    history = _history(pricing.periods[rows], {x: y[rows] for x, y in parts.items()}, first, last)
    history = replace(history, inputs=change.inputs)
    figure = figures[1] if round(moves["margin"]) else None
    if asked:
        figure = unless_nil(loans, f"change in the rate on existing loans, {span}", signed=True)
        history = replace(history, title=f"On a borrowed deposit share, t{history.title[1:]}")
    return Section([replace(change, figure=figure), history, *context], asked, figures, hints)


def _inputs(pricing: Pricing) -> list[str]:
    data = pricing.data
    funds = _wholesale_roles(pricing)
    roles = ["existing_rate", "rate", "policy_rate", "deposit_rate", *funds]
    return [
        *dict.fromkeys(f"series.{x}" if data.has(x) else "panel" for x in roles),
        "deposit_share",
    ]


def _arithmetic(pricing: Pricing, date: pd.Period, names: Sequence[str], parts_bp: Columns) -> Term:
    """The sum of these parts of the margin at a date."""
    at, share = partial(arithmetic.series_at, pricing, date=date), pricing.settings.deposit_share
    if pricing.data.has("wholesale_rate"):
        wholesale = at("wholesale_rate")
    else:
        funds = [
            arithmetic.costs_at(pricing, date).series(x)
            for x in ("reference_rate", "credit_spread")
        ]
        wholesale = Term("Wholesale rate", sum(x.value for x in funds), "%", funds)

    def saving(rate: Term, weight: float) -> tuple[list[Term], Operation]:
        gap = arithmetic.gap("Under the policy rate", at("policy_rate"), rate)
        return [gap, Term("Share of funding", weight, "%", inputs=["deposit_share"])], "product"

    recipes: dict[str, tuple[list[Term], Operation]] = {
        "endowment": saving(at("deposit_rate"), share),
        "back_book": ([at("existing_rate"), at("rate")], "difference"),
        "new_lending_spread": ([at("rate"), at("policy_rate")], "difference"),
        "wholesale_funding": saving(wholesale, 100 - share),
    }
    terms = [
        Term(_EFFECTS[x][0], parts_bp[x][pricing.row(date)], "bp", *recipes[x], date=when(date))
        for x in names
    ]
    label = "Margin" if len(names) == len(_EFFECTS) else "The rest"
    total = Term(label, sum(term.value for term in terms), "bp", terms, date=when(date))
    return total if len(terms) > 1 else terms[0]


def table(pricing: Pricing) -> Columns:
    rates = {
        "existing": pricing.series("existing_rate"),
        "new": pricing.parts["rate"],
        "policy": pricing.series("policy_rate"),
        "deposit": pricing.series("deposit_rate"),
        "wholesale": _wholesale(pricing),
    }
    return margin_parts(rates, pricing.settings.deposit_share)


def _wholesale_roles(pricing: Pricing) -> list[str]:
    own = pricing.data.has("wholesale_rate")
    return ["wholesale_rate"] if own else ["reference_rate", "credit_spread"]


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
        advice="Click a period to compare with it.",
    )


def _instruments(pricing: Pricing) -> Card | None:
    data = pricing.data
    if not data.has("policy_rate"):
        return None
    rates, keys = {}, ["series.policy_rate"]
    # A typed spread would only be read back as a finding.
    own = _wholesale_roles(pricing)
    if not any(map(data.is_typed, own)):
        rates["Wholesale funds", "funding"] = _wholesale(pricing)
        keys += [f"series.{role}" if data.has(role) else "panel" for role in own]
    for role, label, colour in (
        ("retail_rate", "New retail funds", "amber"),
        ("deposit_rate", "Deposits", "teal"),
    ):
        if data.has(role) and not data.is_typed(role):
            rates[data.label(role, label), colour] = pricing.series(role)
            keys.append(f"series.{role}")
    if not rates:
        return None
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
    label = f"cost of {mid_sentence(dearest.name)} over the policy rate, {when(x[row])}"
    return Card(
        "instruments",
        title,
        f"Cost of funds, basis points over the policy rate, {sample(x)}",
        Plot(lines, decimals=0, include_zero=True),
        inputs=keys,
        figure=unless_nil(dearest.y[row], label),
    )


def _books(pricing: Pricing) -> Card | None:
    if not pricing.data.has("existing_rate"):
        return None
    new, existing, x = pricing.parts["rate"], pricing.series("existing_rate"), pricing.periods
    if (row := _latest(pricing, existing - new)) is None:
        return None
    gap_bp = 100 * (existing[row] - new[row])
    side = more_or_less(gap_bp)
    lines = [
        Line("New loans", x, new, "rate"),
        Line(pricing.data.label("existing_rate", "Existing loans"), x, existing, "purple"),
    ]
    return Card(
        "books",
        f"In {when(x[row])} existing loans paid {per_cent(existing[row])}, {side} new ones",
        f"Per cent, {sample(x)}",
        Plot(lines),
        inputs=["series.rate" if pricing.data.has("rate") else "panel", "series.existing_rate"],
        figure=unless_nil(gap_bp, f"rate on existing loans less that on new ones, {when(x[row])}"),
    )


def _latest(pricing: Pricing, values: np.ndarray) -> int | None:
    """The last row with a value, up to the date."""
    rows = np.flatnonzero(~np.isnan(values[: pricing.row() + 1]))
    return int(rows[-1]) if rows.size else None
