"""Case 6: the price when long loans need long funds."""

from dataclasses import replace

import numpy as np

from dashboard.analyses.ftp.curve import maturities, priced_curve
from dashboard.analyses.ftp.study import Bank
from dashboard.analyses.ftp.worked import Worked, formula, rate, spread, term, tex_rate
from dashboard.charts.kinds import Band, Bars, Layer, Line, Plot, Points
from dashboard.compute.ftp.layers import STABLE_YEARS, Position
from dashboard.reports.model import Card, KeyFigure, Notice, Remedy, Section
from dashboard.reports.wording import more_or_less


def case(bank: Bank) -> Worked:
    given, loan = bank.settings, bank.typical_loan
    bound = Position(bank.buffer if given.buffer else None, bank.debt_spreads, bank.credit_spread)
    free = replace(bound, debt_spreads=None)
    add_ons = bound.add_ons("loan", loan)
    price, unbound = loan.price + add_ons.total, loan.price + free.add_ons("loan", loan).total

    years = maturities(bank, bound, max(10, given.loan_years))
    binding, slack = (priced_curve(bank.curve, position, years) for position in (bound, free))
    inputs = bank.inputs("curve", "debt_spreads", "credit_spread_bp")
    parts = (loan.price, add_ons.term_liquidity, add_ons.buffer, add_ons.credit_spread)
    figure = KeyFigure(rate(price), "price if stable funding binds")
    card = Card(
        "long-term",
        f"If stable funding binds, the {bank.loan_name}'s funds cost {rate(price)}, "
        + f"{more_or_less(1e4 * (price - unbound))} otherwise",
        f"Price of funds, per cent; the lines are for bullet loans{inputs}",
        Plot(
            [
                Band("", years, slack["price"], binding["price"], "purple"),
                Line("Stable funding binds", years, binding["price"], "navy"),
                Line("Funded short and hedged", years, slack["price"], "teal"),
                Line("Market curve", years, binding["market"], "funding"),
                Points(f"The {bank.loan_name}", [given.loan_years], [100 * price], "highlight"),
            ],
            x_title="Years to maturity",
        ),
        formula=formula(
            (
                "Price",
                r"\text{market} + \text{liquidity premium} + \text{buffer} + \text{credit spread}"
                f" = {' + '.join(map(tex_rate, parts))} = {tex_rate(price)}",
            )
        ),
        note="Principal that is due within a year is still funded short, and bears the buffer "
        "instead of the premium.",
        figure=figure,
    )
    tenors = np.array([x for x in bank.debt_spreads.years if x > STABLE_YEARS] or [years[-1]])
    premia = bound.liquidity_premium(tenors)
    section = Section(
        [card, _premium_card(bound, tenors, premia, inputs)],
        warnings(bound),
        [
            figure,
            KeyFigure(rate(unbound), "price if it does not"),
            KeyFigure(spread(add_ons.term_liquidity), "liquidity premium in the price"),
            KeyFigure(rate(loan.price), "matched market rate"),
        ],
    )
    quantities = {
        "stable_funding_ftp": 100 * price,
        "unconstrained_ftp": 100 * unbound,
        "liquidity_premium_bp": 1e4 * add_ons.term_liquidity,
    } | {f"liquidity_premium_{x:g}y_bp": 1e4 * y for x, y in zip(tenors, premia, strict=True)}
    return Worked(section, quantities)


def warnings(position: Position) -> list[Notice]:
    """Where long funds come out cheaper than short ones, which no binding constraint can cause."""
    if position.debt_spreads is None:
        return []
    years = np.array([STABLE_YEARS, *(x for x in position.debt_spreads.years if x > STABLE_YEARS)])
    if position.debt_spreads.at(years).min() < position.credit_spread - 1e-12:
        text = (
            "The credit spread exceeds some of the spreads on the bank's debt that include it. "
            "The liquidity premium is taken as zero there."
        )
        changes = {"spreads_include_credit": False}
        return [Notice(text, remedies=[Remedy("Add it to them instead", changes)])]
    if position.buffer and position.liquidity_premium(years).min() < position.buffer.loan_add_on:
        text = (
            f"At some maturities the liquidity premium is below the buffer's "
            f"{spread(position.buffer.loan_add_on)}, so long funds come out cheaper than short."
        )
        return [Notice(f"{text} Check the spreads on the bank's debt.", audience=text)]
    return []


def _premium_card(position: Position, tenors: np.ndarray, premia: np.ndarray, inputs: str) -> Card:
    low, high = int(premia.argmin()), int(premia.argmax())
    finding = (
        f"runs from {spread(premia[low])} on {term(tenors[low])} debt to {spread(premia[high])} "
        f"on {term(tenors[high])} debt"
    )
    if spread(premia[low]) == spread(premia[high]):
        finding = f"is {spread(premia[low])} at every maturity shown"
    names = list(map(term, tenors))
    layers: list[Layer] = [Bars("Liquidity premium", names, 1e4 * premia, "purple", labelled=True)]
    if position.buffer:
        replaced = [1e4 * position.buffer.loan_add_on] * len(names)
        layers.append(Line("The buffer's cost, which it replaces", names, replaced, dash="dash"))
    return Card(
        "liquidity-premium",
        f"The liquidity premium {finding}",
        f"Spread on the bank's debt less its credit spread, basis points{inputs}",
        Plot(layers, decimals=0),
        figure=KeyFigure(spread(premia[high]), "highest liquidity premium"),
    )
