"""The page's tabs and tables."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import pandas as pd

from dashboard.analyses.ftp.arithmetic import cases
from dashboard.analyses.ftp.curve import illustrative_inputs, loan_curve
from dashboard.analyses.ftp.inputs import with_inputs
from dashboard.analyses.ftp.products import as_table, price_products
from dashboard.analyses.ftp.settings import Settings
from dashboard.analyses.ftp.study import Bank
from dashboard.analyses.ftp.tabs import (
    asset_risk,
    buffer,
    long_term,
    matched,
    own_credit,
    rationing,
    sticky,
    together,
)
from dashboard.analyses.ftp.worked import Worked
from dashboard.compute.errors import InputError
from dashboard.library.dataset import Dataset
from dashboard.library.views import View
from dashboard.reports.arithmetic import Term
from dashboard.reports.model import Hint, Notice, Report, Section, Tab
from dashboard.reports.thresholds import Signals, Thresholds
from dashboard.reports.wording import counted, when


class _Case(NamedTuple):
    key: str
    label: str
    work: Callable[[Bank], Worked]
    arithmetic: Callable[[Bank], list[Term]]
    annex: bool = False


_CASES = (
    _Case("matched", "Maturity", matched.case, cases.matched),
    _Case("sticky", "Sticky products", sticky.case, cases.sticky),
    _Case("rationing", "Rationing", rationing.case, cases.rationing, annex=True),
    _Case("buffer", "Buffer", buffer.case, cases.buffer),
    _Case("asset-risk", "Asset risk", asset_risk.case, cases.asset_risk, annex=True),
    _Case("long-term", "Long term", long_term.case, cases.long_term),
    _Case("own-credit", "Own credit", own_credit.case, cases.own_credit, annex=True),
)
"""In the paper's order, by which the table numbers them."""


def build(view: View, settings: Settings, data: Dataset) -> Report:
    bank = Bank(settings, data, view.confirmed)
    date = None if bank.quotes is None else bank.quotes.name
    hints = {
        "interbank_rate": Hint(
            round(100 * bank.interbank_rate, 2),
            observed="the curve's shortest rate" * (date is not None),
        ),
        "curve": Hint(hidden=date is not None),
        "date": Hint(date and str(date), hidden=date is None),
        "persistence": Hint(None if data.has("balances") else 100 * bank.persistence),
    }
    priced = cache(partial(price_products, bank))

    # A fault in the products or the position is reported on the first tab, and spares the cases.
    key_figures, signals, example = [], {}, bank.is_illustrative("curve", "products")
    with suppress(InputError):
        key_figures = together.key_figures(bank, priced())
        if checked := together.judged(bank, priced()):
            signals = {
                "undercharged_products": float(sum(x.undercharged for x in checked)),
                "largest_shortfall_bp": max(x.shortfall_bp for x in checked),
                "in_doubt": float(bool(illustrative_inputs(bank)) and not example),
            }

    def section_of(case: _Case) -> Section:
        section = with_inputs(case.work(bank).section, bank, view)
        figures = [
            replace(figure, arithmetic=partial(_term, case, bank, position))
            for position, figure in enumerate(section.key_figures or ())
        ]
        return replace(section, key_figures=figures)

    return Report(
        key_figures=key_figures,
        tabs=[
            Tab("products", "Products", lambda: together.section(bank, priced(), view)),
            *(
                Tab(x.key, x.label, partial(section_of, x), x.annex)
                for x in sorted(_CASES, key=lambda case: case.annex)
            ),
        ],
        tables={
            "ftp": partial(_quantities, bank),
            "products": lambda: as_table(priced()),
            "curve": lambda: loan_curve(bank).reset_index(),
        },
        notices=_unit_doubts(bank),
        hints=hints,
        signals=signals,
        source="Spreadscope's calculations, after Dermine (2013)",
        as_of="" if date is None else when(date),
        synthetic=example,
    )


def _term(case: _Case, bank: Bank, position: int) -> Term:
    return case.arithmetic(bank)[position]


def _quantities(bank: Bank) -> pd.DataFrame:
    return pd.DataFrame(
        [
            (number, quantity, value)
            for number, case in enumerate(_CASES, 1)
            for quantity, value in case.work(bank).quantities.items()
        ],
        columns=["case", "quantity", "value"],
    )


def _unit_doubts(bank: Bank) -> list[Notice]:
    """Tables that look as if a spreadsheet's percentages had come through as plain ratios."""
    doubts = []
    if 0 < max(map(abs, bank.curve.rates)) < 0.002 and bank.quotes is None:
        doubts.append(("Every rate on the curve is under 0.2%.", "Write 4.5 for 4.5%."))
    if 0 < max((spread for _, spread in bank.settings.debt_spreads), default=0) < 5:
        doubts.append(("Every spread on the bank's debt is under 5 bp.", "Write 90 for 0.9%."))
    if tiny := [x.product for x in bank.settings.products if 0 < (x.asset_spread_bp or 0) < 5]:
        doubts.append((f"The asset spread of {tiny[0]} is under 5 bp.", "Write 150 for 1.5%."))
    return [Notice(f"{caveat} {advice}", audience=caveat) for caveat, advice in doubts]


def flags(signals: Signals, limits: Thresholds) -> Iterator[str]:
    if (products := signals["undercharged_products"]) > 0:
        doubt = ", on example inputs" * (signals["in_doubt"] > 0)
        yield f"{counted(int(products), 'product')} undercharged for funds{doubt}"
