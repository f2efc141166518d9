"""Contractual cash flows per unit lent, for many loans at once.

Payments run forward from origination, and the last period ends at maturity, so it may be short.
Loans with a term count a month as 1/12 of a year. Loans with a maturity date count actual/365.
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cache

import numpy as np

from dashboard.compute.loans.curves import Curves

REPAYMENTS = ("bullet", "annuity", "linear")
BULLET, ANNUITY, LINEAR = range(3)
FIRST_YEAR, LAST_YEAR = 1900, 2200
"""Of origination."""
_GRACE_DAYS = 4
"""A maturity moved this far past a payment date, as for a weekend, adds no payment."""
_CELLS = 40_000
"""Payments in a chunk: enough to hide Python's overhead, few enough to stay in the cache."""
_COUNT = 2**20 - 1
"""The bits of a sorting key that hold the number of payments."""


@dataclass(frozen=True)
class Contracts:
    """An array for each term, with an element for each loan."""

    start: np.ndarray
    """Origination, in days since 1970."""
    years: np.ndarray
    dated: np.ndarray
    """Whether `years` is a whole number of days over 365, and payments fall on calendar dates."""
    per_year: np.ndarray
    """Payments a year; 0 for one payment at maturity."""
    repayment: np.ndarray
    rate: np.ndarray
    """The nominal rate or, if `floating`, the spread."""
    floating: np.ndarray
    reference: np.ndarray
    """The number of the curve whose forward rates a floating loan pays."""
    balloon: np.ndarray | None = None
    """The fraction of the amount that is left out of the instalments, and repaid at maturity."""
    grace_years: np.ndarray | None = None
    """For this long only interest is paid."""

    def __len__(self) -> int:
        return len(self.years)

    def take(self, rows: np.ndarray | slice) -> "Contracts":
        terms = (getattr(self, field.name) for field in fields(self))
        return Contracts(*(None if x is None else x[rows] for x in terms))  # type: ignore[arg-type]


@dataclass(frozen=True)
class Schedule:
    """Payments down the rows and loans across. Rows after a loan's last payment are worth 0."""

    years: np.ndarray
    cash: np.ndarray
    exposure: np.ndarray
    """The opening balance plus the interest due."""


def months_of(days: np.ndarray) -> np.ndarray:
    """Months since January 1970."""
    return days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int32)


def payment_counts(loans: Contracts) -> np.ndarray:
    """The number of payments of each loan."""
    counts = np.ceil(loans.years * loans.per_year - 1e-6)
    if loans.dated.any():
        dated = loans.take(loans.dated)
        days = np.rint(dated.years * 365).astype(np.int32)
        step_months, step_days = _steps(dated.per_year)
        end = dated.start + days - _GRACE_DAYS
        month, day = _month_and_day(dated.start)
        whole = np.maximum(_month_and_day(end)[0] - month, 0) // np.maximum(step_months, 1)
        by_month = whole + (_calendar()[month + whole * step_months, day] < end)
        by_day = np.ceil(days / step_days)
        counts[loans.dated] = np.where(step_months > 0, by_month, by_day) * (dated.per_year > 0)
    return np.maximum(counts, 1).astype(np.int32)


def chunks(loans: Contracts, counts: np.ndarray) -> Iterator[np.ndarray]:
    """The loans' positions, in groups of one kind and of nearly the same number of payments."""
    by_day = loans.dated & (_steps(loans.per_year)[0] == 0)
    kind = ((loans.repayment.astype(np.int64) * 2 + loans.floating) * 2 + loans.dated) * 2 + by_day
    key = kind << 20 | counts
    # Neighbours on the same curve make its interpolation several times faster.
    order = np.argsort(key << 32 | loans.reference.astype(np.int64) << 9 | _steps_key(loans))
    key, first = key[order], 0
    while first < len(order):
        most = _CELLS // int(key[first] & _COUNT) + 1
        end = min(int(np.searchsorted(key, key[first] | _COUNT, "right")), first + most)
        own = key[first:end] & _COUNT
        cells = np.arange(1, len(own) + 1) * own
        # Padding is allowed while it costs less than starting another chunk.
        fitting = (cells <= _CELLS) & (cells - own.cumsum() <= _CELLS // 8)
        last = first + max(int(fitting.sum()), 1)
        yield order[first:last]
        first = last


def schedule(loans: Contracts, counts: np.ndarray, reference: Curves) -> Schedule:
    """The cash flows of one of `chunks`.

    A period's interest is the rate times its length, on the opening balance. A floating loan
    adds the reference curve's forward rate for that period.
    """
    number = np.arange(1, counts.max() + 1)[:, None]
    live = number <= counts
    years = np.where(number < counts, _regular_times(loans, number, counts), loans.years)
    growth = _changes(years)
    growth *= loans.rate
    if loans.floating[0]:
        compounded = years * np.log1p(reference.at(years, loans.reference))
        growth += np.exp(_changes(compounded))
    else:
        growth += 1

    if loans.repayment[0] == BULLET:
        return _bullet(years, growth, number, counts)
    grace = grace_counts(loans, counts)
    if loans.repayment[0] == LINEAR:
        paid = np.maximum(np.arange(len(number) + 1)[:, None] - grace, 0)
        balance = np.maximum(1 - paid / (counts - grace), 0)
        exposure = balance[:-1] * growth
        cash = exposure - balance[1:]
    else:
        waiting = number <= grace if np.any(grace) else None
        paying = live if waiting is None else live & ~waiting
        compounding = growth if waiting is None else np.where(waiting, 1, growth)
        discount = paying / np.cumprod(compounding, axis=0)
        remaining = np.cumsum(discount[::-1], axis=0)[::-1]
        cash = paying / remaining[0]
        exposure = remaining * cash / (discount + ~paying)
        if waiting is not None:
            cash, exposure = cash + waiting * (growth - 1), exposure + waiting * growth
    if loans.balloon is not None and loans.balloon.any():
        # The balloon is a bullet loan beside a smaller one that is paid off in full.
        rest = _bullet(years, growth, number, counts)
        cash += loans.balloon * (rest.cash - cash)
        exposure += loans.balloon * (rest.exposure - exposure)
    return Schedule(years, cash, exposure)


def grace_counts(loans: Contracts, counts: np.ndarray) -> np.ndarray | int:
    """The payments of interest only. The last payment is never one of them."""
    if loans.grace_years is None:
        return 0
    return np.minimum(np.floor(loans.grace_years * loans.per_year + 1e-6), counts - 1)


def _bullet(
    years: np.ndarray, growth: np.ndarray, number: np.ndarray, counts: np.ndarray
) -> Schedule:
    growth *= number <= counts
    return Schedule(years, growth - (number < counts), growth)


def _regular_times(loans: Contracts, number: np.ndarray, counts: np.ndarray) -> np.ndarray:
    if not loans.dated[0]:
        return number / np.where(loans.per_year > 0, loans.per_year, 1)
    step_months, step_days = _steps(loans.per_year)
    if not step_months[0]:
        return number * step_days / 365
    month, day = _month_and_day(loans.start)
    cells = np.minimum(number, counts - 1) * (31 * step_months) + (31 * month + day)
    return (_calendar().take(cells) - loans.start) / 365


def _changes(levels: np.ndarray) -> np.ndarray:
    changes = np.empty_like(levels)
    changes[0] = levels[0]
    np.subtract(levels[1:], levels[:-1], out=changes[1:])
    return changes


def _steps(per_year: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The months between payments, or 0 if that is no whole number; and the days between them."""
    months = 12 / np.where(per_year > 0, per_year, 12)
    whole = np.rint(months)
    days = np.maximum(np.rint(months * (365 / 12)), 1)
    return np.where(np.abs(months - whole) < 0.01 * months, whole, 0).astype(np.int32), days


def _steps_key(loans: Contracts) -> np.ndarray:
    return np.minimum(loans.per_year, 511).astype(np.int64)


def _month_and_day(days: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Positions in `_calendar`."""
    month = months_of(days) + (1970 - FIRST_YEAR + 1) * 12
    return month, days - _calendar()[month, 0]


@cache
def _calendar() -> np.ndarray:
    """The date of each day of each month, where the 31st of a shorter month is its last day."""
    months = np.arange(f"{FIRST_YEAR - 1}-01", f"{LAST_YEAR + 102}-01", dtype="datetime64[M]")
    firsts = months.astype("datetime64[D]").astype(np.int32)
    return np.minimum(firsts[:-1, None] + np.arange(31, dtype=np.int32), firsts[1:, None] - 1)


@dataclass(frozen=True)
class Runoff:
    """What is left of loans at the end of a later month, in closed form.

    It takes every period to be regular, and a floating annuity to run at its spread.
    """

    first_month: np.ndarray
    last_month: np.ndarray
    """In which the last payment falls."""
    counts: np.ndarray
    per_year: np.ndarray
    repayment: np.ndarray
    rate: np.ndarray
    balloon: np.ndarray | None = None
    grace: np.ndarray | None = None
    """In payments."""

    @classmethod
    def of(cls, loans: Contracts) -> "Runoff":
        first = months_of(loans.start)
        by_date = months_of(loans.start + np.rint(loans.years * 365).astype(np.int32))
        last = np.where(loans.dated, by_date, first + np.ceil(loans.years * 12 - 1e-6))
        counts = payment_counts(loans)
        grace = None if loans.grace_years is None else np.asarray(grace_counts(loans, counts))
        terms = (loans.per_year, loans.repayment, loans.rate, loans.balloon, grace)
        return cls(first, last.astype(np.int32), counts, *terms)

    def share(self, rows: np.ndarray, month: int) -> np.ndarray:
        """For loans that have not matured by then, the share of the amount that is still owed."""
        per_year, counts, kind = self.per_year[rows], self.counts[rows], self.repayment[rows]
        paid = np.floor((month - self.first_month[rows]) * per_year / 12 + 1e-6)
        if self.grace is not None:
            counts, paid = counts - self.grace[rows], np.maximum(paid - self.grace[rows], 0)
        left = counts - np.minimum(paid, counts - 1)
        share = np.where(kind == BULLET, 1.0, left / counts)
        level = np.flatnonzero((kind == ANNUITY) & (self.rate[rows] != 0) & (per_year > 0))
        force = -np.log1p(np.maximum(self.rate[rows[level]] / per_year[level], -0.5))
        share[level] = np.expm1(force * left[level]) / np.expm1(force * counts[level])
        return share if self.balloon is None else share + self.balloon[rows] * (1 - share)
