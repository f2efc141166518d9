"""The existing book in the scenario: its margin, and the cost of renewing its funding."""

from functools import partial

import numpy as np
import pandas as pd

from dashboard.analyses.scenario import headline, terms
from dashboard.analyses.scenario.effects import was
from dashboard.analyses.scenario.notices import proposals
from dashboard.analyses.scenario.study import Chain
from dashboard.charts.kinds import Line, Plot
from dashboard.compute.scenario import monthly_means
from dashboard.reports.model import Card, KeyFigure, Notice, Section
from dashboard.reports.wording import bp, counted


def book_table(chain: Chain) -> pd.DataFrame:
    cost = chain.spread_cost_bp
    table = pd.DataFrame({"month": np.arange(len(cost)), "credit_spread_bp": cost})
    if chain.margin_bp is None:
        return table
    return table.assign(no_shock_bp=chain.margin_bp.no_shock, scenario_bp=chain.margin_bp.scenario)


def figures(chain: Chain) -> list[KeyFigure]:
    """The margin at the horizon, after the credit spread; on borrowed pricing, only its change."""
    if chain.margin_bp is None or chain.models.present["margins"].doubt:
        return []
    calm, after = (
        chain.margin_bp.no_shock[-1],
        chain.margin_bp.scenario[-1] - chain.spread_cost_bp[-1],
    )
    how = partial(terms.margin, chain, chain.margin_is_priced)
    if not chain.margin_is_priced:
        label = "change in the margin on existing mortgages"
        return [KeyFigure(bp(after - calm, signed=True), label, round(after - calm) < 0, how)]
    label = f"margin on existing mortgages {was(bp(calm))}"
    return [KeyFigure(bp(after), label, round(after) < 0, how)]


def section(chain: Chain) -> Section:
    if chain.margin_bp is None:
        ways = proposals(chain.models, ["margins"])
        return Section([], [Notice("Under Views, choose one for the margins.", "prompt", ways)])
    (calm, stressed), cost, priced = chain.margin_bp, chain.spread_cost_bp, chain.margin_is_priced
    if not priced:  # Its level rests on borrowed pricing, so the chart starts from today.
        calm, stressed = calm - calm[0], stressed - calm[0]
    months = np.arange(len(cost))
    lines = [
        Line("No shock", months, calm, "navy", "dot"),
        Line("Market rates alone" if cost.any() else "Scenario", months, stressed, "highlight"),
    ]
    note = "The margin's own credit cost stays as it is, since defaults count as write-offs."
    if cost.any():
        lines.append(Line("With the credit spread", months, stressed - cost, "funding"))
        note += f" The credit spread ends by adding {bp(cost[-1], signed=True)} to funding costs."
    # The effect can come and go within the horizon, and it is the mean that reaches profit.
    mean = monthly_means(chain.margin_bp.effect).mean()
    also = f", or {bp(stressed[-1] - cost[-1])} with the credit spread" if cost.any() else ""
    title = (
        f"Against no shock, market rates move the {headline.where(chain, 'margins')}mortgage "
        f"margin by {bp(mean, signed=True)} on average"
    )
    title += f", and leave it at {bp(stressed[-1])}{also}" * priced
    label = "average effect of market rates on the mortgage margin"
    figure = next(iter(figures(chain)), None) if priced else KeyFigure(bp(mean, signed=True), label)
    if cause := chain.models.present["margins"].doubt:
        title, figure = f"The mortgage margin cannot be relied on, as {cause}", None
    own_mix = chain.outlook.whole_book[1] == "own_mix"
    funding = "the bank's own mix of funding" if own_mix else "interbank funds"
    card = Card(
        "book",
        title,
        f"Existing loans over {counted(months[-1], 'month')}, in basis points"
        f"{' from today' * (not priced)}, on {funding}. {chain.shocks.name}",
        Plot(lines, "Months", decimals=0),
        note=note,
        figure=figure,
    )
    return Section([card])
