"""The opening tab: from baseline profit to stressed profit, and the write-offs behind it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from dashboard.analyses.scenario import effects
from dashboard.analyses.scenario.effects import was
from dashboard.analyses.scenario.study import Chain
from dashboard.analyses.scenario.tabs import book, lending
from dashboard.analyses.stress import forecasts
from dashboard.analyses.stress.losses import reading, rounded, unit_of
from dashboard.charts.kinds import Plot, Step, Waterfall
from dashboard.compute.scenario import Profit
from dashboard.reports.model import Card, KeyFigure, Notice, Section
from dashboard.reports.wording import (
    bp,
    counted,
    format_number,
    listed,
    mid_sentence,
    per_cent,
    when,
)

ITEMS = {
    "credit_losses": ("Credit losses", "expected_loss"),
    "mortgage_margin": ("Mortgage margin", "policy_rate"),
    "credit_spread": ("Credit spread", "funding"),
}
"""Each part of the change in profit, with its label and colour."""


def section(chain: Chain) -> Section:
    cards = [] if chain.profit is None else [_profit_card(chain, chain.profit)]
    cards += write_off_cards(chain)
    shown = cards or book.section(chain).cards[:1] or lending.section(chain).cards[:1]
    return Section(shown, _gaps(chain))


def key_figures(chain: Chain) -> list[KeyFigure]:
    """All but the loan tape's, which can take a while to price."""
    steps = (effects.profit, effects.write_offs, effects.new_loans, effects.lenders, effects.margin)
    found = {effect.measure: effect for step in steps for effect in step(chain)}
    figures, money = [], chain.totals.money
    if x := found.get("profit"):
        label = f"stressed profit {was(money(x.no_shock))}"
        figures.append(KeyFigure(money(x.scenario), label, x.scenario < 0))
    if x := found.get("loss_share_of_tier1"):
        label = f"of Tier 1 {'gained' if round(x.scenario, 1) < 0 else 'lost'} in profit"
        figures.append(KeyFigure(per_cent(abs(x.scenario), 1), label))
    if (x := found.get("write_offs_peak")) and chain.economy:
        label = f"{mid_sentence(chain.economy.study.labels[0])}, at the largest effect"
        figures.append(KeyFigure(rounded(x.change, signed=True) + " pp" * bool(x.unit), label))
    if x := found.get("residual_bp"):
        label = f"residual on new loans {was(bp(x.no_shock))}"
        figures.append(KeyFigure(bp(x.scenario), label, round(x.scenario) < 0))
    if x := found.get("lenders_below_cost"):
        label = f"lenders below cost {was(format_number(x.no_shock))}"
        figures.append(KeyFigure(f"{format_number(x.scenario)} {x.unit}", label, x.change > 0))
    if x := found.get("margin_after_spread_bp"):
        label = f"margin on existing mortgages {was(bp(x.no_shock))}"
        figures.append(KeyFigure(bp(x.scenario), label, round(x.scenario) < 0))
    return figures[:5]


def profit_table(chain: Chain, profit: Profit) -> pd.DataFrame:
    items = {
        "baseline_profit": profit.baseline,
        **profit.changes,
        "stressed_profit": profit.stressed,
    }
    table = pd.DataFrame(items.items(), columns=["item", "amount"])
    return table.assign(share_of_tier1=100 * table["amount"] / (chain.totals.tier1 or float("nan")))


def write_off_cards(chain: Chain) -> list[Card]:
    economy, paths = chain.economy, chain.write_offs
    if economy is None or paths is None:
        return []
    study, at = economy.study, paths.furthest
    calm, stressed = (reading(study, path[at]) for path in paths)
    title = (
        f"The scenario takes {study.called()} to {stressed} in {when(economy.periods[at])}, "
        f"against a baseline of {calm}"
    )
    if calm == stressed:
        nearly = "all but " if abs(paths.effect[at]) > 1e-9 else ""
        title = f"The scenario leaves {study.called()} {nearly}unmoved"
    subtitle = f"{unit_of(study)}. {chain.shocks.name}"
    return [Card("write_offs", title, subtitle, replace(path_plot(chain, economy.first), title=""))]


def path_plot(chain: Chain, name: str) -> Plot:
    """One of the VAR's series: its recent past, its baseline and the scenario."""
    assert chain.economy is not None and chain.forecast is not None
    study = chain.economy.study
    baseline, scenario = (
        np.transpose([*x.values()]) for x in (chain.economy.baseline, chain.forecast)
    )
    lines = [forecasts.baseline(baseline), forecasts.Future("Scenario", scenario)]
    return replace(forecasts.future_plot(study, study.names.index(name), lines), include_zero=True)


def _profit_card(chain: Chain, profit: Profit) -> Card:
    totals, quarters = chain.totals, chain.settings.quarters
    span = counted(quarters, "quarter") if quarters % 4 else counted(quarters // 4, "year")
    title = f"profit over {span} stays at {totals.money(profit.baseline)}"
    if round(profit.loss, totals.decimals):
        title = (
            f"profit over {span} {'falls' if profit.loss > 0 else 'rises'} from "
            f"{totals.money(profit.baseline)} to {totals.money(profit.stressed)}"
        )
        if totals.tier1:
            title += f", by {per_cent(100 * abs(profit.loss) / totals.tier1, 1)} of Tier 1"
    mortgages = ""
    if "mortgage_margin" in profit.changes:
        mortgages = f", of which {totals.mortgage_share:g}% are mortgages"
    steps = [
        Step("Baseline profit", profit.baseline, total=True),
        *(Step(ITEMS[item][0], value, ITEMS[item][1]) for item, value in profit.changes.items()),
        Step("Stressed profit", profit.stressed, total=True),
    ]
    return Card(
        "profit",
        f"{chain.shocks.name}: {title}",
        f"Before tax, on constant loans of {totals.money(totals.loans or 0)}{mortgages}",
        Waterfall(steps, totals.decimals),
        note=_basis(chain) if "credit_losses" in profit.changes else "",
    )


def _basis(chain: Chain) -> str:
    assert chain.economy is not None
    return (
        f"Each point of {chain.economy.study.called()} counts as losses of "
        f"{chain.write_off_scale:g}% of loans a year."
    )


def _gaps(chain: Chain) -> list[Notice]:
    if chain.profit is None:
        text = "For the effect on profit and capital, give loans and profit under Balance sheet."
        return [Notice(text, "prompt")]
    parts = {"credit_losses": "credit losses", "mortgage_margin": "the mortgage margin"}
    if not (absent := [words for x, words in parts.items() if x not in chain.profit.changes]):
        return []
    text = f"This profit leaves out {listed(absent)}."
    if chain.margin_bp is not None and chain.totals.mortgage_share is None:
        text += " Give the share of mortgages under Balance sheet."
    if chain.write_offs is not None and chain.write_off_scale is None:
        text += (
            " The stress view's first series is not write-offs: set Write-offs per point, under "
            "Links."
        )
    return [Notice(text)]
