"""What a mortgage earns and what it costs to fund: HKMA (2005), section 4.3 and Annex I."""

import numpy as np


def net_margin_bp(
    lending_rate: np.ndarray, funding_rate: np.ndarray, costs_bp: float | np.ndarray
) -> np.ndarray:
    """Rates are in per cent, and `costs_bp` is everything else that comes off the margin."""
    return 100 * (lending_rate - funding_rate) - costs_bp


def rebate_cost_bp(rebate: float, years: float, months: int) -> np.ndarray:
    """A rebate of `rebate` per cent, written off evenly: its yearly cost in months 0, 1, ..."""
    return np.where(np.arange(months + 1) <= 12 * years, 100 * rebate / years, 0.0)


def capped_legs(
    hibor: np.ndarray, lending_rate: np.ndarray, spread_bp: float, discount_bp: float
) -> tuple[np.ndarray, np.ndarray]:
    """HIBOR plus a spread, and its cap below the best lending rate. The borrower pays the lower.

    The two rates and the two legs are in per cent.
    """
    return hibor + spread_bp / 100, lending_rate - discount_bp / 100


TELLING_HIBOR = 1.5
"""Below this, in per cent, any deposit rate is near zero, and a posted one cannot be told."""


def looks_posted(deposit_rate: float, hibor: float, *, all_deposits: bool = False) -> bool:
    """Whether a rate, in per cent, is too far below HIBOR for banks to raise funds at it.

    That is over a point below, and under a third of it. An average over `all_deposits` holds
    current accounts, and may be as little as a fifth.
    """
    return bool(hibor - deposit_rate > 1 and deposit_rate < hibor / (5 if all_deposits else 3))
