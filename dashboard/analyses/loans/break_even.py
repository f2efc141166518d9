"""Break-even rates for the list of the worst loans, quickly enough to follow a slider."""

from threading import Lock

import numpy as np

from dashboard.analyses.loans.pricing import Priced
from dashboard.analyses.loans.study import Study
from dashboard.compute.loans.rate_response import break_even_from, rate_responses
from dashboard.compute.loans.rates import Rates
from dashboard.work.cache import memoize

_MOST_KEPT = 50_000
_lock = Lock()


def break_even(study: Study, rows: np.ndarray, soon: np.ndarray) -> np.ndarray:
    """In per cent, for these rows of the selection. If any has not been tabulated, so are the
    rows that may be wanted `soon`, since a few loans cost nearly as much as many."""
    numbers, returns = study.selection.numbers, study.returns
    wanted = numbers["position"][rows].tolist()
    with _lock:
        known = _tabulated(study.priced)
        if not all(position in known for position in wanted):
            if len(known) > _MOST_KEPT:
                known.clear()
            both = np.union1d(rows, soon)
            new = both[[position not in known for position in numbers["position"][both].tolist()]]
            positions = numbers["position"][new]
            interest, loss = (numbers[key][new] / 100 for key in ("net_interest", "expected_loss"))
            rates = Rates(interest, loss, numbers["average_maturity"][new])
            found = rate_responses(study.priced.book.take(positions), rates)
            known.update(zip(positions.tolist(), found, strict=True))
        responses = np.array([known[position] for position in wanted])
    kept = np.broadcast_to(returns.kept, len(returns.amount))[rows]
    rate = 100 * break_even_from(responses, kept, returns.capital_cost[rows] / 100)
    if (missed := np.isnan(rate) & (kept > 0)).any():
        rate[missed] = study.break_even(study.loans.iloc[rows[missed]])
    return rate


@memoize(2)
def _tabulated(priced: Priced) -> dict[int, np.ndarray]:
    """By position in the book. It is filled in as loans are asked for, under the lock."""
    return {}
