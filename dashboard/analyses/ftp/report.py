"""The page's tabs and tables."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial

import pandas as pd

from dashboard.analyses.ftp.curve import loan_curve
from dashboard.analyses.ftp.products import as_table, price_products, with_reported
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
from dashboard.reports.model import Hint, Notice, Report, Section, Tab
from dashboard.reports.thresholds import Signals, Thresholds
from dashboard.reports.wording import counted, when

_CASES: tuple[tuple[str, str, Callable[[Bank], Worked]], ...] = (
    ("matched", "1 Maturity", matched.case),
    ("sticky", "2 Sticky", sticky.case),
    ("rationing", "3 Rationing", rationing.case),
    ("buffer", "4 Buffer", buffer.case),
    ("asset-risk", "5 Asset risk", asset_risk.case),
    ("long-term", "6 Long term", long_term.case),
    ("own-credit", "7 Own credit", own_credit.case),
)


def build(view: View, settings: Settings, data: Dataset) -> Report:
    bank = Bank(settings, data)
    date = None if bank.quotes is None else bank.quotes.name
    hints = {
        "interbank_rate": Hint(round(100 * bank.interbank_rate, 2)),
        "curve": Hint(hidden=date is not None),
        "date": Hint(date and str(date), hidden=date is None),
    }
    priced = cache(partial(price_products, bank))

    # A fault in the products or the position is reported on the first tab, and spares the cases.
    key_figures, signals = [], {}
    with suppress(InputError):
        key_figures = together.key_figures(bank, priced())
        if checked := with_reported(priced()):
            signals = {
                "undercharged_products": float(sum(x.undercharged for x in checked)),
                "largest_shortfall_bp": max(x.shortfall_bp for x in checked),
            }

    def section_of(case: Callable[[Bank], Worked]) -> Section:
        return case(bank).section

    return Report(
        key_figures=key_figures,
        tabs=[
            Tab("products", "Products", lambda: together.section(bank, priced())),
            *(Tab(key, label, partial(section_of, case)) for key, label, case in _CASES),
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
        synthetic=bank.is_illustrative("curve", "products"),
    )


def _quantities(bank: Bank) -> pd.DataFrame:
    return pd.DataFrame(
        [
            (number, quantity, value)
            for number, (_, _, case) in enumerate(_CASES, 1)
            for quantity, value in case(bank).quantities.items()
        ],
        columns=["case", "quantity", "value"],
    )


def _unit_doubts(bank: Bank) -> list[Notice]:
    """Tables that look as if a spreadsheet's percentages had come through as plain ratios."""
    notices = []
    if 0 < max(map(abs, bank.curve.rates)) < 0.002 and bank.quotes is None:
        notices.append(Notice("Every rate on the curve is under 0.2%. Write 4.5 for 4.5%."))
    if 0 < max((spread for _, spread in bank.settings.debt_spreads), default=0) < 5:
        notices.append(Notice("Every spread on the bank's debt is under 5 bp. Write 90 for 0.9%."))
    for product in bank.settings.products:
        if 0 < (product.asset_spread_bp or 0) < 5:
            text = f"The asset spread of {product.product} is under 5 bp. Write 150 for 1.5%."
            return [*notices, Notice(text)]
    return notices


def flags(signals: Signals, limits: Thresholds) -> Iterator[str]:
    if (products := signals["undercharged_products"]) > 0:
        yield f"{counted(int(products), 'product')} undercharged for funds"
