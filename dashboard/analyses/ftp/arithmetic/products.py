"""The arithmetic of the first tab: the price of funds, and the products that fall short of it."""

from collections.abc import Sequence

from dashboard.analyses.ftp.arithmetic import terms
from dashboard.analyses.ftp.curve import LAYERS
from dashboard.analyses.ftp.products import Priced
from dashboard.analyses.ftp.settings import BUFFER_SETTINGS, LINE_SETTINGS
from dashboard.analyses.ftp.study import Bank
from dashboard.compute.ftp.matched import ladder
from dashboard.reports.arithmetic import Term
from dashboard.reports.wording import per_cent

_INPUTS = {
    "market": ("curve",),
    "buffer": BUFFER_SETTINGS,
    "term_liquidity": ("debt_spreads",),
    "credit_spread": ("credit_spread_bp",),
    "rationing": (*LINE_SETTINGS, "loan_to_deposit_cap"),
    "asset_risk": ("products",),
}


def add_ons(bank: Bank, years: float) -> Term:
    return Term.of("Add-ons", "bp", terms.add_ons(bank, bank.position, ladder(bank.curve, years)))


def price(bank: Bank, years: float) -> Term:
    market = terms.market(bank, "Market rate", ladder(bank.curve, years).price, years)
    return Term.of("Price of funds", "%", [market, *add_ons(bank, years).parts])


def count(checked: Sequence[Priced]) -> Term:
    parts = [
        Term(x.product, 1, note=f"Reported at {per_cent(x.reported)}, for {per_cent(x.price)}")
        for x in checked
        if x.undercharged
    ]
    limit = ["products", "tolerance_bp"]
    return Term("Undercharged", len(parts), "", parts, inputs=limit, note="Out by over the gap")


def shortfall(bank: Bank, row: Priced) -> Term:
    layers = [
        Term(LAYERS.get(name, "Asset risk"), value, "%", inputs=bank.keys(*_INPUTS[name]))
        for name, value in row.layers.items()
        if value or name == "market"
    ]
    due = Term("Transfer price", row.price, "%", layers)
    reported = Term("Reported price", row.reported, "%", inputs=["products"])
    parts = [due, reported] if row.side == "loan" else [reported, due]
    return Term(row.product, row.shortfall_bp, "bp", parts, "difference")


def yearly_shortfall(short: Sequence[Priced]) -> Term:
    def part(row: Priced) -> Term:
        gap = Term("Shortfall", row.shortfall_bp, "bp", note="As in the table of layers")
        factors = [Term("Balance", row.amount, inputs=["products"]), gap]
        return Term(row.product, row.yearly_shortfall, "", factors, "product")

    return Term.of("Shortfall a year", "", [part(row) for row in short])
