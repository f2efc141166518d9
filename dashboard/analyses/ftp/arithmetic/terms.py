"""The terms that several of the cases share."""

import numpy as np

from dashboard.analyses.ftp.settings import LINE_SETTINGS
from dashboard.analyses.ftp.study import Bank
from dashboard.compute.ftp.layers import STABLE_YEARS, Position
from dashboard.compute.ftp.matched import Ladder
from dashboard.reports.arithmetic import Term
from dashboard.reports.wording import counted, when

WHOLE = Term("The whole", 100, "%", note="All of it")
NIL = Term("Nil", 0, note="It cannot be negative")
_MAX_REPAYMENTS = 6


def setting(bank: Bank, name: str) -> Term:
    control = bank.settings.controls()[name]
    return Term(control.label, getattr(bank.settings, name), control.unit, inputs=[name])


def market(bank: Bank, label: str, ratio: float, years: float | None = None) -> Term:
    """A rate read off the curve, with the quotes on either side of `years`, or else all."""
    if bank.quotes is None:
        return Term(label, 100 * ratio, "%", inputs=["curve"])
    keys, quoted = bank.keys("curve"), bank.quotes.index.to_numpy()
    if years is not None:
        below, above = np.searchsorted(quoted, years, "right") - 1, np.searchsorted(quoted, years)
        keys = keys[max(int(below), 0) : int(above) + 1]
    return Term(label, 100 * ratio, "%", inputs=keys, date=when(bank.quotes.name))


def interbank(bank: Bank) -> Term:
    if bank.settings.interbank_rate is not None:
        return setting(bank, "interbank_rate")
    return market(bank, "Interbank rate", bank.interbank_rate, 0)


def ladder_price(bank: Bank, label: str, loan: Ladder) -> Term:
    """The par rate of each repayment's date, by its weight."""
    rungs = [x for x in zip(loan.years, loan.weights, loan.par_rates, strict=True) if x[1]]
    if len(rungs) == 1:
        return Term.of(label, "%", [market(bank, _par(rungs[0][0]), loan.price, rungs[0][0])])
    parts = [
        Term.of(
            f"Repayment at {years:.3g} years",
            "%",
            [
                market(bank, _par(years), rate, years),
                Term("Weight", 100 * weight, "%", note="Its share of the discounted balances"),
            ],
            "product",
        )
        for years, weight, rate in rungs
    ]
    return Term.of(label, "%", abridged(parts, "later repayment"))


def abridged(parts: list[Term], what: str) -> list[Term]:
    """The parts of a sum, with the tail of a long one as one term."""
    if len(parts) <= _MAX_REPAYMENTS:
        return parts
    shown, rest = parts[:3], parts[3:]
    total = sum(part.value for part in rest)
    return [*shown, Term(counted(len(rest), what), total, rest[0].unit, note="In the same way")]


def carry(bank: Bank) -> Term:
    rates = [setting(bank, "long_term_rate"), setting(bank, "liquid_yield")]
    return Term.of("Cost of holding the bonds", "%", rates, "difference")


def add_ons(bank: Bank, position: Position, loan: Ladder) -> list[Term]:
    """A loan's layers above the market rate, in basis points."""
    long = (loan.years > STABLE_YEARS + 1e-9) & (position.debt_spreads is not None)
    credit, layers = setting(bank, "credit_spread_bp"), []
    if position.buffer:
        share = 100 * (1 - float(loan.weights @ long))
        short = Term("Share funded short", share, "%", note="Long funds need no buffer")
        parts = [setting(bank, "interbank_outflow"), carry(bank), short]
        layers.append(Term.of("Liquidity buffer", "bp", parts, "product"))
    if position.debt_spreads:
        layers.append(liquidity_premium(bank, position, loan))
    layers.append(credit)
    if position.loan_rationing:
        lines, note = [*LINE_SETTINGS, "loan_to_deposit_cap"], "What brings loans within the cap"
        layers.append(
            Term("Rationing", 1e4 * position.loan_rationing, "bp", inputs=lines, note=note)
        )
    return layers


def liquidity_premium(bank: Bank, position: Position, loan: Ladder) -> Term:
    weights = loan.weights * (loan.years > STABLE_YEARS + 1e-9)
    spreads = np.maximum(bank.debt_spreads.at(loan.years), position.credit_spread)
    note = "Weighted by the repayments after a year, and no less than the credit spread"
    debt = Term(
        "Spread on debt", 1e4 * float(weights @ spreads), "bp", inputs=["debt_spreads"], note=note
    )
    share = Term("Share funded long", 100 * float(weights.sum()), "%", note="Due after a year")
    credit = Term.of("Already charged", "bp", [setting(bank, "credit_spread_bp"), share], "product")
    return Term.of("Liquidity premium", "bp", [debt, credit], "difference")


def _par(years: float) -> str:
    return f"Par rate at {years:.3g} years"
