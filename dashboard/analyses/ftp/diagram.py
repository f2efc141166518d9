"""The separation diagram, which cases 1 and 3 share."""

import numpy as np

from dashboard.analyses.ftp.worked import volume
from dashboard.charts.kinds import Layer, Line, Plot, Points
from dashboard.compute.ftp.separation import Lines, Optimum


def separation_diagram(lines: Lines, free: Optimum, rationed: Optimum | None = None) -> Plot:
    """The two lines, the market rate and the best volumes; under rationing, the prices too."""
    best = rationed or free
    ends = np.array([0, 1.25 * max(free.loans, free.deposits, best.deposits)])

    def level(name: str, price: float, colour: str) -> Line:
        return Line(name, ends, [100 * price] * 2, colour, "dash", 1.75)

    income = [100 * lines.marginal_income(x) for x in ends]
    cost = [100 * lines.marginal_cost(x) for x in ends]
    layers: list[Layer] = [
        Line("Marginal income on loans", ends, income, "navy"),
        Line("Marginal cost of deposits", ends, cost, "teal"),
        level("Interbank rate", free.loan_price, "funding"),
    ]
    if rationed:
        if rationed.loan_price == rationed.deposit_price:
            layers.append(level("Price with the cap", rationed.loan_price, "orange"))
        else:
            layers.append(level("Price for loans", rationed.loan_price, "orange"))
            layers.append(level("Price for deposits", rationed.deposit_price, "magenta"))
        layers.append(_volumes("With no cap", free, "grey"))
    layers.append(_volumes("Best", best, "highlight"))
    return Plot(layers, x_title="Amount of loans or deposits, in units of currency")


def _volumes(name: str, best: Optimum, colour: str) -> Points:
    label = f"{name}: loans {volume(best.loans)}, deposits {volume(best.deposits)}"
    prices = [100 * best.loan_price, 100 * best.deposit_price]
    return Points(label, [best.loans, best.deposits], prices, colour)
