"""The transfer-price curve of a view, which other pages take as their cost of funds."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.analyses.ftp.settings import BUFFER_SETTINGS, LINE_SETTINGS, Settings
from dashboard.analyses.ftp.study import Bank
from dashboard.compute.ftp.curve import Curve
from dashboard.compute.ftp.layers import STABLE_YEARS, Position
from dashboard.compute.ftp.matched import ladder
from dashboard.library.dataset import Dataset
from dashboard.reports.analysis import settings_of, view_at
from dashboard.reports.wording import listed

LAYERS = {
    "market": "Market rate",
    "buffer": "Liquidity buffer",
    "term_liquidity": "Liquidity premium",
    "credit_spread": "Credit spread",
    "rationing": "Rationing",
}
# The month after the first year is where stable funding starts to count.
_YEARS = (1 / 12, 0.25, 0.5, 0.75, STABLE_YEARS, STABLE_YEARS + 1 / 12, 1.5, 2.5, *range(2, 31))


@dataclass(frozen=True)
class TransferCurve:
    frame: pd.DataFrame
    """`priced_curve` by years, with the price as a yearly compounded `zero_rate`."""
    title: str
    synthetic: bool
    illustrative: bool
    """Some of the inputs are still those of the worked examples."""
    notes: tuple[str, ...]


def transfer_curve(view_name: str, years: Sequence[float] | None = None) -> TransferCurve:
    """What the bank of a transfer pricing view should charge a bullet loan, by maturity."""
    view = view_at("ftp", {"view": view_name})
    settings = settings_of(view)
    assert isinstance(settings, Settings)
    bank = Bank(settings, Dataset(view), view.confirmed)
    frame = loan_curve(bank, years)
    title, examples = view.title or view.name, illustrative_inputs(bank)
    notes = [*view.notes, *bank.data.notes]
    if examples:
        notes.append(f"Illustrative in the transfer prices of '{title}': {listed(examples)}.")
    synthetic = view.synthetic or bank.data.synthetic or bank.is_illustrative("curve")
    return TransferCurve(frame, title, synthetic, bool(examples), tuple(notes))


def loan_curve(bank: Bank, years: Sequence[float] | None = None) -> pd.DataFrame:
    curve = priced_curve(bank.curve, bank.position, maturities(bank, bank.position))
    prices = Curve(tuple(curve["years"]), tuple(curve["price"] / 100))
    if years is not None:
        curve = priced_curve(bank.curve, bank.position, years)
    zero_rates = 100 * (prices.discount(curve["years"]) ** (-1 / curve["years"]) - 1)
    return pd.DataFrame(curve | {"zero_rate": zero_rates}).set_index("years")


def priced_curve(curve: Curve, position: Position, years: Sequence[float]) -> dict[str, np.ndarray]:
    """For bullet loans of these `years`, in per cent: each layer and their sums."""
    loans = [ladder(curve, max(x, 1e-3)) for x in years]
    rows = [{"market": x.price, **vars(position.add_ons("loan", x))} for x in loans]
    layers = {name: 100 * np.array([row[name] for row in rows]) for name in LAYERS}
    liquidity = layers["buffer"] + layers["term_liquidity"] + layers["rationing"]
    add_ons = liquidity + layers["credit_spread"]
    return {
        "years": np.array([x.years[-1] for x in loans]),
        **layers,
        "liquidity": liquidity,
        "add_ons": add_ons,
        "price": layers["market"] + add_ons,
    }


def maturities(bank: Bank, position: Position, longest: float | None = None) -> list[float]:
    """Enough of them to draw straight lines between."""
    knots = position.debt_spreads.years if position.debt_spreads else ()
    years = {float(x) for x in (*_YEARS, *bank.curve.years, *knots)}
    return sorted({x for x in years if x < longest} | {longest} if longest else years)


def illustrative_inputs(bank: Bank) -> list[str]:
    """The parts of the bank's position that count, and that the user has not yet given whole."""
    given = bank.settings
    parts = (
        (True, "the market rates", ("curve",)),
        (given.buffer, "the buffer's costs", BUFFER_SETTINGS),
        (given.stable_funding, "the spreads on the bank's debt", ("debt_spreads",)),
        (True, "the credit spread", ("credit_spread_bp",)),
        (given.rationed, "the lines of income and cost", LINE_SETTINGS),
    )
    return [
        words for counts, words, names in parts if counts and any(map(bank.is_illustrative, names))
    ]
