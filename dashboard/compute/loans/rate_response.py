"""How loans' net interest and expected loss move with their rates, as polynomials.

Neither depends on fees, costs or the cost of equity. So once they are tabulated, a break-even rate
for any of those needs no loan to be priced again.
"""

from dataclasses import replace

import numpy as np
from numpy.polynomial import chebyshev, polynomial

from dashboard.compute.loans.rates import Book, Rates, loan_rates

_NODES = chebyshev.chebpts1(8)
_TOLERANCE = 1e-8
_LAST_TERM = 1e-5
"""The most that the highest term may add. The error in a rate is then about a hundredth of it."""


def rate_responses(book: Book, rates: Rates) -> np.ndarray:
    """A row for each loan, for `break_even_from`: the range of rates covered, from the loan's own
    upwards, then the polynomials' coefficients. It is NaN where they would not be accurate."""
    count, low = len(book.pd), book.contracts.rate
    span = 0.08 + 4 * rates.expected_loss + 2 * np.maximum(-rates.net_interest, 0)
    copies = book.take(np.tile(np.arange(count), len(_NODES)))
    tried = low + np.outer(_NODES + 1, span / 2)
    found = loan_rates(replace(copies, contracts=replace(copies.contracts, rate=tried.ravel())))
    values = np.stack([found.net_interest, found.expected_loss]).reshape(2, len(_NODES), count)
    last_term = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))[-1] @ values
    coefficients = np.linalg.inv(polynomial.polyvander(_NODES, len(_NODES) - 1)) @ values
    rows = np.vstack([low, span, *coefficients]).T
    return np.where((np.abs(last_term) < _LAST_TERM).all(axis=0)[:, None], rows, np.nan)


def break_even_from(responses: np.ndarray, kept: np.ndarray, charge: np.ndarray) -> np.ndarray:
    """As `break_even_rates`, in fractions. NaN where the rate is not in the range covered."""
    low, span, *_ = responses.T
    interest, loss = responses[:, 2:].T.reshape(2, len(_NODES), -1)
    excess = kept * interest - loss
    excess[0] -= charge
    slope, x = polynomial.polyder(excess), np.full(len(low), -1.0)
    with np.errstate(all="ignore"):
        for _ in range(12):
            step = polynomial.polyval(x, excess, False) / polynomial.polyval(x, slope, False)
            x = np.clip(x - step, -1, 1)
            if not (np.abs(step) >= _TOLERANCE).any():
                break
    return np.where(np.abs(step) < _TOLERANCE, low + (x + 1) * span / 2, np.nan)
