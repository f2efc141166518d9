"""The share of a loan tape that a shock leaves underpriced, without pricing every loan again.

Dearer funding lowers net interest by just as much and leaves the expected loss as it was, so only
default probabilities call for a loan to be solved again. The expected loss rises with them. It is
kept for a ladder of multipliers, and a loan that is on the same side of break-even at the rungs
below and above a multiplier is on that side at the multiplier too.
"""

from bisect import bisect_left
from collections.abc import Callable
from threading import Lock

import numpy as np
from cachetools import LRUCache, cached

from dashboard.analyses.loans.pricing import shocked
from dashboard.analyses.loans.settings import Settings
from dashboard.analyses.loans.study import study_of
from dashboard.compute.errors import InputError
from dashboard.compute.loans.rates import Book, loan_rates, loss_rates_of
from dashboard.library.dataset import Dataset
from dashboard.library.views import View
from dashboard.work import jobs

_RUNGS = (0, 0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3, 4, 6, 10, 25, 100)


def underpriced_share(
    view: View, settings: Settings, pd_multiplier: float, funding_shift_bp: float
) -> float:
    """In per cent of the view's loans by amount, with capital as it is under `settings`."""
    study = study_of(view, settings, Dataset(view))
    priced, returns, positions = study.priced, study.returns, study.loans["position"].to_numpy()
    dearer = (funding_shift_bp - settings.funding_shift_bp) / 100
    bearable = (returns.excess_return + returns.expected_loss - returns.kept * dearer) / 100

    def book(multiplier: float) -> Book:
        return shocked(priced.terms, settings.model_copy(update={"pd_multiplier": multiplier}))

    def on_rung(multiplier: float) -> np.ndarray:
        return jobs.run(
            ("losses", priced.key, multiplier),
            lambda progress: loan_rates(book(multiplier), progress).expected_loss,
            "Pricing the loans",
        )[positions]

    above = max(1, bisect_left(_RUNGS, pd_multiplier))
    least, losses = on_rung(_RUNGS[above - 1]), on_rung(_RUNGS[above])
    unsure = np.flatnonzero(((least > bearable) != (losses > bearable)) | np.isnan(losses))
    if len(unsure):
        own = book(pd_multiplier).take(positions[unsure])
        losses[unsure] = _solver(priced.key, positions[unsure], own)(own)
    solved = np.isfinite(losses)
    if not solved.any():
        raise InputError("No loan can be priced at such default probabilities.")
    share = 100 * float(np.average((losses > bearable)[solved], weights=returns.amount[solved]))
    return float(round(share)) if settings.confidential else share


@cached(LRUCache(4), key=lambda key, positions, _: (key, positions.tobytes()), lock=Lock())
def _solver(key: str, positions: np.ndarray, book: Book) -> Callable[[Book], np.ndarray]:
    """The same loans stay in doubt while the multiplier moves between two rungs."""
    return loss_rates_of(book)
