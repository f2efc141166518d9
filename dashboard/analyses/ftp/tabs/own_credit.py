"""Case 7: the bank's own credit spread, taken conditionally, unconditionally and mixed."""

import pandas as pd

from dashboard.analyses.ftp.study import Bank
from dashboard.analyses.ftp.worked import Worked, formula, rate, spread, tex, tex_rate, verdict
from dashboard.charts.kinds import Bars, Plot
from dashboard.compute.errors import InputError
from dashboard.compute.ftp.own_credit import RiskyBank
from dashboard.reports.model import Card, KeyFigure, Notice, Section, Table
from dashboard.reports.wording import bp

_INPUTS = ("credit_spread_bp", "default_probability", "recovery", "contractual_return")
_LABELS = {
    "approach": "Approach",
    "asset_return": "Asset return, %",
    "cost_of_debt": "Debt, %",
    "cost_of_equity": "Equity, %",
    "cost_of_funds": "All funds, %",
    "profit_bp": "Profit, bp",
    "decision": "Decision",
}


def case(bank: Bank) -> Worked:
    given = bank.settings
    if given.default_probability == 100:
        raise InputError(
            "A bank that is certain to default has no conditional cost of equity. "
            "Give a probability below 100%.",
            "default_probability",
        )
    risky = RiskyBank(
        survival=1 - given.default_probability / 100,
        recovery=given.recovery / 100,
        equity=given.equity_ratio / 100,
        contractual_cost_of_debt=bank.interbank_rate + bank.credit_spread,
        cost_of_equity=given.cost_of_equity / 100,
    )
    approaches = _approaches(risky, given.contractual_return / 100)
    conditional, unconditional, high, low = approaches["profit_bp"]
    error = risky.conditional_cost - risky.mixed_cost
    decision, inputs = approaches["decision"][0], bank.inputs("interbank_rate", *_INPUTS)
    wrong = int((approaches["decision"] != decision).sum())
    mixing = {0: "mixing them gives the same answer here", 1: "one way of mixing them does not"}
    effect = f"leaves the price {bp(1e4 * error, 1)} short"
    effect = effect if round(1e4 * error, 1) else "makes no difference here"
    short = KeyFigure(bp(1e4 * error, 1), "undercharged by mixing")
    bars = Bars(
        "Economic profit",
        approaches["approach"],
        approaches["profit_bp"],
        colours=["navy", "teal", "grey", "grey"],
        labelled=True,
    )
    cards = [
        Card(
            "own-credit",
            f"Both approaches say {decision}; {mixing.get(wrong, 'mixing them does not')}",
            f"Economic profit, basis points of the asset{inputs}",
            Plot([bars], decimals=1),
            formula=_formula(risky, given.contractual_return / 100),
            note="Conditional figures hold if the bank survives, and unconditional ones allow for "
            "its default. The grey bars mix the two, which is a mistake.",
        ),
        Card(
            "approaches",
            f"Pairing the contractual cost of debt with a CAPM cost of equity {effect}",
            f"Conditional figures hold if the bank survives; the others are expected{inputs}",
            table=Table(approaches, _LABELS, {"profit_bp": 1}),
            figure=short if round(1e4 * error, 1) else None,
        ),
    ]
    section = Section(
        cards,
        _warnings(bank, risky),
        [
            KeyFigure(rate(risky.conditional_cost), "conditional cost of funds"),
            KeyFigure(rate(risky.unconditional_cost), "unconditional cost of funds"),
            KeyFigure(rate(risky.conditional_cost_of_equity), "conditional cost of equity"),
            short,
        ],
    )
    quantities = {
        "contractual_cost_of_debt": 100 * risky.contractual_cost_of_debt,
        "expected_cost_of_debt": 100 * risky.expected_cost_of_debt,
        "conditional_cost_of_equity": 100 * risky.conditional_cost_of_equity,
        "conditional_cost": 100 * risky.conditional_cost,
        "unconditional_cost": 100 * risky.unconditional_cost,
        "conditional_profit_bp": conditional,
        "unconditional_profit_bp": unconditional,
        "mixed_equity_error_bp": high - conditional,
        "mixed_debt_error_bp": low - unconditional,
    }
    return Worked(section, quantities)


def _approaches(risky: RiskyBank, promised: float) -> pd.DataFrame:
    expected, debt = risky.expected_return(promised), risky.contractual_cost_of_debt
    conditional, capm = risky.conditional_cost_of_equity, risky.cost_of_equity
    rows = {
        "Conditional": (promised, debt, conditional, risky.conditional_cost),
        "Unconditional": (expected, risky.expected_cost_of_debt, capm, risky.unconditional_cost),
        "Conditional, but CAPM equity": (promised, debt, capm, risky.mixed_cost),
        "Unconditional, but contractual debt": (expected, debt, capm, risky.mixed_cost),
    }
    return pd.DataFrame(
        [
            (name, *(100 * x for x in row), 1e4 * (row[0] - row[3]), verdict(row[0] - row[3]))
            for name, row in rows.items()
        ],
        columns=list(_LABELS),
    )


def _warnings(bank: Bank, risky: RiskyBank) -> list[Notice]:
    shortfall = bank.interbank_rate - risky.expected_cost_of_debt
    if shortfall < 0.001:
        return []
    return [
        Notice(
            f"The bank's creditors would expect {spread(shortfall)} less than the interbank rate: "
            "the credit spread is too small for this probability of default and recovery."
        )
    ]


def _formula(risky: RiskyBank, promised: float) -> str:
    equity, debt = tex(risky.equity), tex(1 - risky.equity)
    capm, conditional = tex_rate(risky.cost_of_equity), tex_rate(risky.conditional_cost_of_equity)
    expected = risky.expected_return(promised)
    return formula(
        (
            "Conditional cost of equity",
            rf"(1 + R_E)/p - 1 = (1 + {capm})/{tex(risky.survival)} - 1 = {conditional}",
        ),
        (
            "Conditional profit",
            rf"{tex_rate(promised)} - {debt} \times {tex_rate(risky.contractual_cost_of_debt)} - "
            rf"{equity} \times {conditional} = {tex_rate(promised - risky.conditional_cost, 3)}",
        ),
        (
            "Unconditional profit",
            rf"{tex_rate(expected, 3)} - {debt} \times {tex_rate(risky.expected_cost_of_debt, 3)} "
            rf"- {equity} \times {capm} = {tex_rate(expected - risky.unconditional_cost, 3)}",
        ),
    )
