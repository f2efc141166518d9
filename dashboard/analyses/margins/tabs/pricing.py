"""How a new mortgage is priced: when the capped product's cap binds, and what a rebate costs."""

from typing import Any

import numpy as np
import pandas as pd

from dashboard.analyses.margins.names import spans
from dashboard.analyses.margins.settings import CAPPED_TERMS
from dashboard.analyses.margins.study import Outlook
from dashboard.charts.kinds import Bars, Line, Plot, Rule
from dashboard.compute.pass_through.mortgage import rebate_cost_bp
from dashboard.library.published import hkma
from dashboard.reports.model import Card, Hint, KeyFigure, Notice, Remedy, Section
from dashboard.reports.wording import bp, counted, when

_MONTHS_OF_HISTORY = 120


def capped_rates(outlook: Outlook) -> dict[str, Any]:
    """The capped product at today's terms, through the sample and then the scenario."""
    market = outlook.market
    rates = {
        role: np.concatenate([market.levels[role], outlook.paths[role][1:]])
        for role in ("hibor", "lending_rate")
    }
    linked, cap = outlook.legs(rates)
    return {
        "period": pd.period_range(market.history.index[0], periods=len(cap)),
        "linked_rate": linked,
        "cap": cap,
        "rate": np.minimum(linked, cap),
        "cap_binds": linked > cap + 1e-9,
        "projected": np.arange(len(cap)) >= len(market.history),
    }


def section(outlook: Outlook) -> Section:
    s, cards, notices = outlook.settings, [_cap_card(outlook)], []
    if s.product != "capped" and not s.capped_share:
        way = Remedy("Price new loans this way", {"product": "capped"})
        notices.append(Notice("The margins do not use the capped product yet.", "prompt", [way]))
    if s.cash_rebate:
        cards.append(_rebate_card(outlook))
    paper = hkma()["rebate"]
    if (
        s.product == "prime"
        and outlook.terms.bp["new_discount_bp"] == paper["effective_discount_bp"]
    ):
        text = (
            f"The HKMA's discount of {bp(s.new_discount_bp)} is {bp(paper['new_discount_bp'])} and "
            f"a cash rebate of {paper['cash_rebate']}% over {paper['rebate_years']} years, rounded."
        )
        changes = {key: paper[key] for key in ("new_discount_bp", "cash_rebate", "rebate_years")}
        ways = [Remedy("Itemise the rebate", changes)]
        twice = Notice(
            f"{text} If that is your discount, the rebate is counted twice.", remedies=ways
        )
        notices.append(twice if s.cash_rebate else Notice(text, "note", ways, audience=""))
    spread = Hint(label=f"Spread over {outlook.market.names.the('hibor')}")
    shown = {"hibor_spread_bp": spread, "cap_discount_bp": Hint()}
    shown = {name: hint for name, hint in shown.items() if name not in outlook.terms.observed}
    return Section(cards, notices, hints=shown)


def _cap_card(outlook: Outlook) -> Card:
    s, names = outlook.settings, outlook.market.names
    table = {name: x[-_MONTHS_OF_HISTORY - s.months :] for name, x in capped_rates(outlook).items()}
    months, past = table["period"], table["cap_binds"][~table["projected"]]
    spread, discount = (outlook.terms.bp[name] for name in CAPPED_TERMS)
    title, figure = _cap_finding({name: x[-s.months - 1 :] for name, x in table.items()})
    if set(CAPPED_TERMS) <= set(outlook.borrowed):
        title = f"On illustrative terms, t{title[1:]}"
    lines = [
        Line("Rate paid", months, table["rate"], "accent", width=4.5),
        Line(
            f"{names['hibor']} {bp(spread, signed=True)}",
            months,
            table["linked_rate"],
            "funding",
            width=1.75,
        ),
        Line("Cap", months, table["cap"], "rate", "dash", 1.75),
    ]
    return Card(
        "cap",
        title,
        f"Per cent. The cap is {names.the('lending_rate')} {bp(-discount, signed=True)}, "
        "and binds in the shaded months",
        Plot(
            lines,
            spans=spans(months, table["cap_binds"]),
            rules=[Rule(outlook.market.month, label="Scenario")] if len(past) > 1 else [],
        ),
        note=f"At these terms it would have bound in {past.sum()} of the last {len(past)} months."
        if len(past) > 1
        else "",
        figure=figure,
    )


def _cap_finding(ahead: dict[str, Any]) -> tuple[str, KeyFigure | None]:
    months, binds, over_cap = (
        ahead["period"],
        ahead["cap_binds"],
        ahead["linked_rate"] - ahead["cap"],
    )
    if not binds.any():
        room = bp(-100 * over_cap.max())
        title = f"The cap does not bind in this scenario: it stays at least {room} away"
        return title, KeyFigure(room, "least room under the cap")
    if not binds[-1]:
        return f"The cap last binds in {when(months[binds][-1])}, and then stops binding", None
    since = "now and throughout" if binds.all() else f"from {when(months[~binds][-1] + 1)}"
    cost = bp(100 * over_cap[-1])
    title = f"The cap binds {since}, and costs the lender {cost} by {when(months[-1])}"
    return title, KeyFigure(cost, f"cost of the cap, {when(months[-1])}")


def _rebate_card(outlook: Outlook) -> Card:
    s = outlook.settings
    years = np.arange(1, s.rebate_years + 3)
    cost = rebate_cost_bp(s.cash_rebate, s.rebate_years, 12 * years[-1])[12 * years]
    labels = [f"Year {year}" for year in years]
    title = (
        f"A rebate of {s.cash_rebate:g}% costs {bp(cost[0])} a year for "
        f"{counted(s.rebate_years, 'year')}"
    )
    layers = [Bars("Rebate written off", labels, cost, "fees", labelled=s.product != "prime")]
    if s.product == "prime":
        discount = outlook.terms.bp["new_discount_bp"]
        title += f", so the discount is {bp(discount + cost[0])} at first"
        layers.insert(0, Bars("Discount", labels, np.full(len(years), discount), "rate"))
    figure = KeyFigure(bp(cost[0]), "yearly cost of the rebate")
    return Card(
        "rebate",
        title,
        "Basis points, by year of the loan",
        Plot(layers, decimals=0),
        figure=figure,
    )
