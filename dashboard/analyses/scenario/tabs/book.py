"""The existing book in the scenario: its margin, and the cost of renewing its funding."""

import numpy as np
import pandas as pd

from dashboard.analyses.scenario.study import Chain
from dashboard.charts.kinds import Line, Plot
from dashboard.compute.scenario import monthly_means
from dashboard.reports.model import Card, Notice, Section
from dashboard.reports.wording import bp, counted


def book_table(chain: Chain) -> pd.DataFrame:
    cost = chain.spread_cost_bp
    table = pd.DataFrame({"month": np.arange(len(cost)), "credit_spread_bp": cost})
    if chain.margin_bp is None:
        return table
    return table.assign(no_shock_bp=chain.margin_bp.no_shock, scenario_bp=chain.margin_bp.scenario)


def section(chain: Chain) -> Section:
    if chain.margin_bp is None:
        return Section([], [Notice("Under Views, choose one for the margins.", "prompt")])
    (calm, stressed), cost = chain.margin_bp, chain.spread_cost_bp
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
    card = Card(
        "book",
        f"Against no shock, market rates move the mortgage margin by {bp(mean, signed=True)} on "
        f"average, and leave it at {bp(stressed[-1])}{also}",
        f"Existing loans over {counted(months[-1], 'month')}, in basis points, on the bank's own "
        f"mix of funding. {chain.shocks.name}",
        Plot(lines, "Months", decimals=0),
        note=note,
    )
    return Section([card])
