"""Each new loan's capital, within its bank's whole portfolio in the month of origination."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
import pandas as pd

from dashboard.compute.loans.capital import allocate
from dashboard.compute.loans.factors import Factors
from dashboard.compute.loans.losses import Portfolio
from dashboard.compute.loans.schedules import Runoff
from dashboard.compute.loans.tasks import Progress, in_parallel


@dataclass(frozen=True)
class Exposures:
    """An element for each loan. Banks, borrowers and sectors are numbered; months run from 1970."""

    bank: np.ndarray
    month: np.ndarray
    borrower: np.ndarray
    sector: np.ndarray
    amount: np.ndarray
    pd: np.ndarray
    lgd: np.ndarray
    pool: np.ndarray

    def take(self, rows: np.ndarray) -> "Exposures":
        return Exposures(*(getattr(self, field.name)[rows] for field in fields(self)))

    def join(self, other: "Exposures") -> "Exposures":
        names = [field.name for field in fields(self)]
        return Exposures(*(np.append(getattr(self, x), getattr(other, x)) for x in names))


@dataclass(frozen=True)
class Simulation:
    factors: Factors
    confidence: float = 0.999
    trials: int = 2048
    seed: int = 0
    by_shortfall: bool = False


@dataclass(frozen=True)
class Capital:
    share: np.ndarray
    """Of each new loan's amount."""
    error: np.ndarray
    portfolios: pd.DataFrame
    """A row for each bank and month in which a loan was made. Amounts are in currency."""


def economic_capital(
    new: Exposures,
    runoff: Runoff,
    stock: Exposures | None,
    simulation: Simulation,
    progress: Progress | None = None,
) -> Capital:
    """A portfolio is the month's new loans, with the `stock` where that has the bank and month,
    and otherwise with what is still owed on the bank's earlier loans in `new`.

    PDs and LGDs are fractions, and capital is in the currency of the loans' amounts.
    """
    share, error = np.empty((2, len(new.amount)))
    of_bank = _positions(new.bank)
    months = _positions(new.bank, new.month)
    stocks = _positions(stock.bank, stock.month) if stock else {}

    def existing(bank: int, month: int) -> Exposures:
        if stock and (bank, month) in stocks:
            return stock.take(stocks[bank, month])
        rows = of_bank[bank]
        rows = rows[(new.month[rows] < month) & (runoff.last_month[rows] > month)]
        earlier = new.take(rows)
        return replace(earlier, amount=earlier.amount * runoff.share(rows, month))

    def one(key: tuple[int, int]) -> dict[str, float]:
        bank, month = key
        rows = months[key]
        loans = existing(bank, month).join(new.take(rows))
        portfolio, borrower = by_borrower(loans)
        # Seeded by its own bank and month, a result depends on no other task.
        generator = np.random.default_rng([simulation.seed, bank, month % 2**16])
        found = allocate(
            portfolio,
            simulation.factors,
            simulation.confidence,
            generator,
            trials=simulation.trials,
            by_shortfall=simulation.by_shortfall,
        )
        own = borrower[-len(rows) :]
        share[rows] = new.lgd[rows] * found.capital[own]
        error[rows] = new.lgd[rows] * found.errors[own]
        expected = float(portfolio.loss @ portfolio.pd)
        return {
            "bank": bank,
            "month": month,
            "exposure": loans.amount.sum(),
            "expected_loss": expected,
            "var": found.value_at_risk,
            "capital": found.value_at_risk - expected,
            "std_error": found.error,
            "new_exposure": new.amount[rows].sum(),
            "new_capital": new.amount[rows] @ share[rows],
            "largest_loss": portfolio.loss.max(
                initial=0, where=~portfolio.pool & (portfolio.pd > 0)
            ),
            "from_stock": key in stocks,
        }

    return Capital(share, error, pd.DataFrame(in_parallel(one, list(months), progress)))


def by_borrower(loans: Exposures) -> tuple[Portfolio, np.ndarray]:
    """The loans added up by borrower, and each loan's borrower.

    A borrower has one fate, and so one PD: the mean of its loans', weighted by their loss on
    default, which keeps the expected loss. Its sector is that of its last loan. Each row that is
    a pool stands alone.
    """
    borrower, _ = pd.factorize(
        np.where(loans.pool, -1 - np.arange(len(loans.pool)), loans.borrower)
    )
    lost = loans.amount * loans.lgd
    loss = np.bincount(borrower, lost)
    last = np.zeros(len(loss), np.intp)
    np.maximum.at(last, borrower, np.arange(len(borrower)))
    chance = loans.pd[last]
    np.divide(np.bincount(borrower, lost * loans.pd), loss, out=chance, where=loss > 0)
    return Portfolio(loss, chance, loans.sector[last].astype(np.intp), loans.pool[last]), borrower


def _positions(*keys: np.ndarray) -> dict[Any, np.ndarray]:
    """The rows of each key, or of each pair of keys."""
    by = list(keys) if len(keys) > 1 else keys[0]
    return pd.Series(keys[0]).groupby(by).indices
