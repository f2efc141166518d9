"""Case 2: deposits and loans with no fixed maturity."""

import numpy as np

from dashboard.analyses.ftp.study import Bank
from dashboard.analyses.ftp.worked import Worked, formula, rate, tex, tex_rate
from dashboard.charts.kinds import Line, Plot
from dashboard.compute.ftp.matched import ladder
from dashboard.compute.ftp.sticky import PersistenceFit, effective_maturity
from dashboard.reports.model import Card, Hint, KeyFigure, Notice, Remedy, Section
from dashboard.reports.wording import sample

_WIDE_INTERVAL = 0.4


def case(bank: Bank) -> Worked:
    given, side = bank.settings, bank.settings.sticky_side
    typed, sticky = bank.sticky_rate, bank.sticky
    market = sticky.market_rates
    prices, break_even = sticky.prices(typed / 100), sticky.break_even_rates()
    maturity = effective_maturity(given.core_share / 100, given.core_years, given.volatile_years)
    rule_of_thumb = ladder(bank.curve, maturity).price

    years, core = np.arange(1, given.sticky_years + 1), given.core_share / 100
    layers = [
        Line("Price, with later margins", years, 100 * prices, "navy", markers=True),
        Line("Break-even rate", years, 100 * break_even, "teal"),
        Line("Core and volatile rule", years, [100 * rule_of_thumb] * len(years), "grey", "dash"),
    ]
    first, second = tex_rate(market[0]), tex_rate(market[1])
    next_rate = tex_rate(sticky.customer_rates(typed / 100)[1])
    two_years = (
        r"b_1 + \alpha (b_2 - d_2) / (1 + b_2) = "
        rf"{first} + {tex(sticky.persistence, 3)} \times "
        rf"({second} - {next_rate}) / (1 + {second}) = {tex_rate(prices[1])}"
    )
    all_years = (
        rf"b_1 + \sum_{{t=2}}^{{{years[-1]}}} \alpha^{{t-1}} "
        r"(b_t - d_t) / [(1 + b_2) \cdots (1 + b_t)] = "
        f"{first} + {tex_rate(prices[-1] - market[0])} = {tex_rate(prices[-1])}"
    )
    thumb = (
        rf"r({tex(core)} \times {tex(given.core_years)} + {tex(1 - core)} \times "
        rf"{tex(given.volatile_years)}) = r({tex(maturity, 2)}\text{{ years}}) = "
        + tex_rate(rule_of_thumb)
    )
    price = KeyFigure(rate(prices[-1]), f"price over {years[-1]} years")
    cards = [
        Card(
            "sticky",
            f"With {years[-1]} years' margins booked at once, a new {side}'s transfer price is "
            f"{rate(prices[-1])}; it breaks even at {rate(break_even[-1])}",
            f"Per cent{bank.inputs('curve', 'persistence', 'sticky_rate')}",
            Plot(layers, x_title="Years counted"),
            formula=formula(
                ("Two years", two_years), ("All years", all_years), ("Rule of thumb", thumb)
            ),
            note="The price books later years' margins at once. Compare a price that a bank "
            "applies every year with the break-even rate.",
            figure=price,
        )
    ]
    quantities = {
        "persistence": 100 * sticky.persistence,
        "two_period_ftp": 100 * prices[1],
        "many_period_ftp": 100 * prices[-1],
        "two_period_break_even_rate": 100 * break_even[1],
        "break_even_rate": 100 * break_even[-1],
        "effective_maturity": maturity,
        "core_volatile_ftp": 100 * rule_of_thumb,
    }
    if fit := bank.persistence_fit:
        cards.append(_estimate_card(bank, fit))
        quantities |= {
            "estimated_persistence": 100 * fit.persistence,
            "estimated_persistence_lower": 100 * fit.lower,
            "estimated_persistence_upper": 100 * fit.upper,
        }
    section = Section(
        cards,
        _notices(bank),
        [
            price,
            KeyFigure(rate(prices[1]), "price over 2 years"),
            KeyFigure(rate(break_even[-1]), f"break-even {side} rate"),
            KeyFigure(rate(rule_of_thumb), "core and volatile rule"),
        ],
        {
            "sticky_rate": Hint(typed),
            "persistence": Hint(
                round(100 * sticky.persistence, 1), observed="the series of balances" * bool(fit)
            ),
        },
    )
    return Worked(section, quantities)


def _estimate_card(bank: Bank, fit: PersistenceFit) -> Card:
    balances = bank.balances
    return Card(
        "persistence",
        f"The balances suggest that {rate(fit.persistence, 0)} of an inflow is still there a year "
        f"later (95% interval: {rate(fit.lower, 0)} to {rate(fit.upper, 0)})",
        f"Amounts outstanding, {sample(balances.index)}",
        Plot(
            [
                Line(bank.data.label("balances"), balances.index, balances),
                Line("Trend", balances.index, fit.trend, "grey", "dash"),
            ],
            decimals=1,
        ),
        note="From how fast the total returns to its trend, which is not how long accounts last.",
        figure=KeyFigure(rate(fit.persistence, 0), "estimated persistence of balances"),
    )


def _notices(bank: Bank) -> list[Notice]:
    fit = bank.persistence_fit
    if fit is None:
        return [
            Notice("To estimate persistence, give Balances under Use my data.", "note", audience="")
        ]
    if bank.settings.persistence is not None:
        text = f"The persistence is typed. The balances give {rate(fit.persistence, 0)}."
        return [Notice(text, "note", [Remedy("Use the estimate", {"persistence": ""})])]
    if fit.upper == 1 or fit.upper - fit.lower > _WIDE_INTERVAL:
        text = (
            f"The balances cannot tell a persistence of {rate(fit.lower, 0)} from one of "
            f"{rate(fit.upper, 0)}."
        )
        ends = [round(100 * x) for x in (fit.lower, fit.upper)]
        ways = [Remedy(f"Try {x}%", {"persistence": x}) for x in ends]
        return [Notice(f"{text} Use a longer sample, or try both.", remedies=ways, audience=text)]
    return []
