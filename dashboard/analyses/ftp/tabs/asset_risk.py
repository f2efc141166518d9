"""Case 5: foundation against advanced economic profit."""

import numpy as np

from dashboard.analyses.ftp.settings import RISK_SETTINGS
from dashboard.analyses.ftp.study import Bank
from dashboard.analyses.ftp.worked import Worked, formula, rate, tex, tex_rate, verdict
from dashboard.charts.kinds import Band, Line, Plot, Points
from dashboard.compute.ftp.asset_risk import Funding
from dashboard.reports.model import Card, KeyFigure, Section
from dashboard.reports.wording import format_number

_RISK = "Asset risk: the return on bonds as risky as the loan, per cent"


def case(bank: Bank) -> Worked:
    given = bank.settings
    funding = Funding(
        given.allocated_equity / 100,
        given.cost_of_debt / 100,
        given.cost_of_equity / 100,
        given.tax_rate / 100,
    )
    loan, risk = given.asset_return / 100, given.bond_return / 100
    foundation, advanced = funding.foundation_profit(loan), funding.advanced_profit(loan, risk)
    turning = funding.break_even_risk(loan)
    neutral = funding.break_even_risk(funding.foundation_hurdle)
    risks = np.array([min(risk, turning, neutral) - 0.01, max(risk, turning, neutral) + 0.01])
    whose = "; the paper's example" if bank.is_illustrative(*RISK_SETTINGS) else ""
    credit = "Source: Spreadscope's calculations on the example of Dermine (2013)." if whose else ""

    side = "below" if foundation < 0 else "above"
    opposed = np.array([risks[0], turning] if foundation < 0 else [turning, risks[1]])
    low, high = np.sort([[foundation] * 2, [funding.advanced_profit(loan, k) for k in opposed]], 0)
    profits = Plot(
        [
            Band("Opposite decisions", 100 * opposed, 100 * low, 100 * high, "amber"),
            Line("Foundation", 100 * risks, [100 * foundation] * 2, "grey"),
            Line("Advanced", 100 * risks, [100 * funding.advanced_profit(loan, k) for k in risks]),
            Points("This loan", [100 * risk] * 2, [100 * foundation, 100 * advanced], "highlight"),
        ],
        x_title=_RISK,
        decimals=4,
        include_zero=True,
    )
    differ = KeyFigure(rate(turning), f"asset risk {side} which they differ")
    fair = KeyFigure(rate(neutral), "asset risk that average costs price correctly")
    cards = [
        Card(
            "asset-risk",
            _finding(verdict(foundation), verdict(advanced), f"{side} {rate(turning)}"),
            f"Economic profit a year for 100 lent, after tax{whose}",
            profits,
            formula=_formula(funding, loan, risk),
            note="Foundation charges the bank's average cost of funds, and advanced a cost that "
            "fits the loan's own risk. They are not Basel's approaches of the same names.",
            credit=credit,
            figure=None if credit else differ,
        ),
        Card(
            "hurdles",
            f"Average costs ask too much of loans with asset risk below {rate(neutral)}, "
            "and too little of riskier ones",
            f"The expected return that a loan needs, per cent{whose}",
            _hurdles(funding, np.array([risks[0], neutral, risks[1]]), loan, risk),
            credit=credit,
            figure=None if credit else fair,
        ),
    ]
    key_figures = [
        KeyFigure(
            format_number(100 * profit, 4), f"{name} profit per 100: {verdict(profit)}", profit < 0
        )
        for name, profit in (("foundation", foundation), ("advanced", advanced))
    ]
    key_figures.append(differ)
    quantities = {
        "foundation_profit": 100 * foundation,
        "advanced_profit": 100 * advanced,
        "foundation_hurdle": 100 * funding.foundation_hurdle,
        "advanced_hurdle": 100 * funding.advanced_hurdle(risk),
        f"opposite_decisions_{side}": 100 * turning,
    }
    return Worked(Section(cards, key_figures=key_figures), quantities)


def _finding(foundation: str, advanced: str, where: str) -> str:
    if foundation == advanced:
        return f"Both approaches say {advanced}; they would differ at an asset risk {where}"
    return (
        f"Foundation says {foundation} and advanced says {advanced}; "
        f"they differ at any asset risk {where}"
    )


def _hurdles(funding: Funding, risks: np.ndarray, loan: float, risk: float) -> Plot:
    flat = np.full(len(risks), 100 * funding.foundation_hurdle)
    rising = np.array([100 * funding.advanced_hurdle(k) for k in risks])
    x = 100 * risks
    return Plot(
        [
            Band("Good loans turned away", x[:2], rising[:2], flat[:2], "blue"),
            Band("Bad loans accepted", x[1:], flat[1:], rising[1:], "adverse"),
            Line("Foundation", x, flat, "grey"),
            Line("Advanced", x, rising),
            Points("This loan", [100 * risk], [100 * loan], "highlight"),
        ],
        x_title=_RISK,
    )


def _formula(funding: Funding, loan: float, risk: float) -> str:
    tax, equity, debt = (
        tex(x) for x in (funding.tax_rate, 100 * funding.equity, 100 * (1 - funding.equity))
    )
    r, k = tex_rate(loan), tex_rate(risk)
    return formula(
        (
            "Foundation",
            rf"(1 - {tax})({r} \times 100 - {tex_rate(funding.cost_of_debt)} \times {debt}) - "
            rf"{tex_rate(funding.cost_of_equity)} \times {equity} = "
            + tex(100 * funding.foundation_profit(loan)),
        ),
        (
            "Advanced",
            rf"(1 - {tax}) \times {r} \times 100 - {k} \times 100 + {tax} \times {k} \times {debt}"
            f" = {tex(100 * funding.advanced_profit(loan, risk))}",
        ),
    )
