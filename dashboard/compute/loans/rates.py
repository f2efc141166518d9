"""Net interest i and the expected loss rate l of each loan: equations 1 and 2 of the paper.

    Σ CF(t) / (1 + i + r(t))^t = 1          Σ E[CF(t)] / (1 + i + r(t) − l)^t = 1

per unit lent, where r is the cost of funds and E[CF] = CF − EAD × marginal PD × LGD.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dashboard.compute.loans.curves import Curves
from dashboard.compute.loans.schedules import Contracts, Schedule, chunks, payment_counts, schedule
from dashboard.compute.loans.tasks import Progress, in_parallel

_TOLERANCE = 1e-11
_FEW_PAYMENTS = 100_000


@dataclass(frozen=True)
class Book:
    """Loans with all that their two rates depend on."""

    contracts: Contracts
    pd: np.ndarray
    lgd: np.ndarray
    reference_curves: Curves
    funding_curves: Curves
    funding: np.ndarray
    """The number of each loan's funding curve."""
    survival_curves: Curves | None = None
    """From `later_survival`. Without them the hazard is constant."""
    rating: np.ndarray | None = None

    def take(self, rows: np.ndarray) -> "Book":
        return replace(
            self,
            contracts=self.contracts.take(rows),
            pd=self.pd[rows],
            lgd=self.lgd[rows],
            funding=self.funding[rows],
            rating=None if self.rating is None else self.rating[rows],
        )


@dataclass(frozen=True)
class Rates:
    """NaN where an equation has no solution."""

    net_interest: np.ndarray
    expected_loss: np.ndarray
    average_maturity: np.ndarray
    """In years, weighted by contractual cash flow."""


def loan_rates(book: Book, progress: Progress | None = None) -> Rates:
    """Each loan's net interest and expected loss rate, as fractions a year of the amount lent."""
    counts = payment_counts(book.contracts)
    results = np.empty((3, len(counts)))

    def price(rows: np.ndarray) -> None:
        results[:, rows] = _price(book.take(rows), counts[rows])

    _by_chunk(price, book, counts, progress)
    return Rates(*results)


def loss_rates_of(book: Book) -> Callable[[Book], np.ndarray]:
    """A function that gives the expected loss rates of these loans at other default probabilities.

    A small book keeps its cash flows, which halves the time of each call.
    """
    counts = payment_counts(book.contracts)
    if counts.sum() > _FEW_PAYMENTS:
        return lambda shocked: loan_rates(shocked).expected_loss
    with np.errstate(all="ignore"):
        parts = [(x, _promised(book.take(x), counts[x])) for x in chunks(book.contracts, counts)]

    @np.errstate(all="ignore")
    def loss_rates(shocked: Book) -> np.ndarray:
        found = np.empty(len(counts))
        for rows, promised in parts:
            found[rows] = _loss_rate(shocked.take(rows), promised)
        return found

    return loss_rates


def cash_flows(loan: Book) -> tuple[Schedule, np.ndarray]:
    """The schedule of a book of one loan, and the loss expected at each payment."""
    flows = schedule(loan.contracts, payment_counts(loan.contracts), loan.reference_curves)
    return flows, _losses(loan, flows)


def break_even_rates(
    book: Book, rates: Rates, kept: np.ndarray, charge: np.ndarray, progress: Progress | None = None
) -> np.ndarray:
    """The rate, or spread, at which kept × i − l − charge = 0; NaN if there is none.

    `kept` is the share of net interest left after fees and operating costs, and `charge` the
    cost of capital. Both i and l move with the rate, so the loan is priced again at each step
    of a secant search.
    """
    counts = payment_counts(book.contracts)
    excess = kept * rates.net_interest - rates.expected_loss - charge
    found = np.full(len(counts), np.nan)

    def search(rows: np.ndarray) -> None:
        rows = rows[kept[rows] > 0]  # otherwise a higher rate only adds to the costs
        rate, gap, slope = book.contracts.rate[rows], excess[rows], kept[rows]
        for _ in range(30):
            step = -gap / slope
            tried = np.clip(rate + step, -0.5, 10)
            done = (np.abs(step) < 1e-7) & (np.abs(gap) < 1e-5)
            found[rows[done]] = tried[done]
            going = ~done & (np.abs(tried - rate) > 0)
            if not going.any():
                return
            rows, rate, tried, gap, slope = (x[going] for x in (rows, rate, tried, gap, slope))
            part = book.take(rows)
            part = replace(part, contracts=replace(part.contracts, rate=tried))
            interest, loss, _ = _price(part, counts[rows])
            after = kept[rows] * interest - loss - charge[rows]
            # A step can overshoot to a rate at which nothing is repaid. Then half of it is tried.
            priced = np.isfinite(after)
            slope = np.where(priced, after - gap, -2 * gap) / (tried - rate)
            rate, gap = np.where(priced, tried, rate), np.where(priced, after, gap)

    _by_chunk(search, book, counts, progress)
    return found


def _by_chunk(
    work: Callable[[np.ndarray], None], book: Book, counts: np.ndarray, progress: Progress | None
) -> None:
    def quietly(rows: np.ndarray) -> None:
        with np.errstate(all="ignore"):  # a loan with no solution ends as NaN, and is reported
            work(rows)

    parts = list(chunks(book.contracts, counts))
    in_parallel(quietly, parts, progress, small=counts.sum() <= _FEW_PAYMENTS)


def _price(book: Book, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    promised = _promised(book, counts)
    return promised.interest, _loss_rate(book, promised), promised.maturity


class _Promised(NamedTuple):
    """What one chunk's two rates owe to its contracts and curves alone."""

    flows: Schedule
    base: np.ndarray
    """One plus the cost of funds, at each payment."""
    period: np.ndarray
    interest: np.ndarray
    maturity: np.ndarray


def _promised(book: Book, counts: np.ndarray) -> _Promised:
    loans = book.contracts
    flows = schedule(loans, counts, book.reference_curves)
    years, cash = flows.years, flows.cash
    maturity = _sum_of(cash, years) / cash.sum(axis=0)
    base = book.funding_curves.at(years, book.funding)
    base += 1

    period = np.where(counts > 1, years[0], loans.years)
    nominal = loans.rate + loans.floating * book.reference_curves.at(maturity, loans.reference)
    effective = np.expm1(np.log1p(nominal * period) / period)
    guess = effective - book.funding_curves.at(maturity, book.funding)
    return _Promised(flows, base, period, _margin(cash, years, base, guess), maturity)


def _loss_rate(book: Book, promised: _Promised) -> np.ndarray:
    flows, base, period, interest, _ = promised
    years, losses = flows.years, _losses(book, flows)
    yearly = losses.sum(axis=0) / (_sum_of(flows.exposure[1:], np.diff(years, axis=0)) + period)
    return interest - _margin(flows.cash - losses, years, base, interest - np.minimum(yearly, 0.5))


def _losses(book: Book, flows: Schedule) -> np.ndarray:
    hazard = np.log1p(-book.pd)
    if book.survival_curves is None or book.rating is None:
        logs = flows.years * hazard
    else:
        logs = np.minimum(flows.years, 1) * hazard
        logs += book.survival_curves.at(flows.years, book.rating)
    survival = np.exp(logs, out=logs)
    losses = np.empty_like(survival)
    losses[0] = 1 - survival[0]
    np.subtract(survival[:-1], survival[1:], out=losses[1:])
    losses *= flows.exposure
    losses *= book.lgd
    return losses


def _margin(cash: np.ndarray, years: np.ndarray, base: np.ndarray, guess: np.ndarray) -> np.ndarray:
    """The x at which Σ cash / (base + x)^years = 1.

    Powers are the costly part and derivatives are cheap, so each pass takes four derivatives
    and inverts the Taylor series. From a good guess, one pass is enough for most loans.
    """
    x, whole = guess.copy(), (cash, years, base)
    rows = np.arange(len(x))
    for _ in range(6):
        step, error = _taylor_step(cash, years, base + x[rows])
        x[rows] += step
        if not (going := ~(error < _TOLERANCE)).any():
            return x
        rows = rows[going]
        if not going.all():
            cash, years, base = cash[:, going], years[:, going], base[:, going]
    x[rows] = _bisect(*(array[:, rows] for array in whole))
    return x


def _taylor_step(
    cash: np.ndarray, years: np.ndarray, base: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The step to the root, and the size of the first term that it leaves out."""
    term = np.log(base)
    term *= years
    np.exp(term, out=term)
    np.divide(cash, term, out=term)
    gap = term.sum(axis=0) - 1
    inverse = np.reciprocal(base, out=base)
    factor = years * inverse
    moments = []
    for order in (1, 2, 6):
        term *= factor
        moments.append(term.sum(axis=0) / order)
        factor += inverse
    moments.append(_sum_of(term, factor) / 24)
    # With y = gap / m1, solve y = s − a s² + b s³ − c s⁴ by reverting the series.
    y, a, b, c = (value / moments[0] for value in (gap, *moments[1:]))
    step = y * (1 + y * (a + y * (2 * a * a - b + y * (5 * a * (a * a - b) + c))))
    reach = np.abs(y) * np.maximum(np.abs(a), np.sqrt(np.abs(b)))
    return np.where(reach < 0.3, step, np.clip(y, -0.05, 0.05)), 4 * np.abs(y) * reach**4


def _bisect(cash: np.ndarray, years: np.ndarray, base: np.ndarray) -> np.ndarray:
    """For the few loans whose losses or rates are too extreme for a local step."""
    floor = base.min(axis=0)

    def worth_more(log_distance: np.ndarray) -> np.ndarray:
        logs = -years * np.log(base - floor + np.exp(log_distance))
        top = np.maximum(logs.max(axis=0), 0)  # keeps a fifty-year power from overflowing
        return _sum_of(cash, np.exp(logs - top)) > np.exp(-top)

    low, high = np.full(len(floor), -25.0), np.full(len(floor), 12.0)
    solvable = worth_more(low) & ~worth_more(high)
    for _ in range(48):
        middle = (low + high) / 2
        above = worth_more(middle)
        low, high = np.where(above, middle, low), np.where(above, high, middle)
    return np.where(solvable, np.exp(low) - floor, np.nan)


def _sum_of(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.einsum("kn,kn->n", first, second)
