"""Spreads over the interest rate cycle: HKMA (2005), section II."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

NEWEY_WEST_MONTHS = 12
FEWEST_PHASE_MONTHS = 6
_EXTREME_DEVIATIONS = 4


def without_extremes(premium: pd.Series) -> pd.Series:
    """The months left once none is over four standard deviations from the mean of those left."""
    while (far := (premium - premium.mean()).abs() > _EXTREME_DEVIATIONS * premium.std()).any():
        premium = premium[~far]
    return premium


def tightening(libor: pd.Series, policy_rate: pd.Series | None = None) -> pd.Series:
    """1 in months of tightening, 0 in months of easing, and NaN where it cannot be told.

    A month is tightening if the policy rate's last move was up. Where that is not known, it is
    tightening if LIBOR is above its level six months before.
    """
    rise = libor.diff(6)
    phase = (rise > 0).astype(float).where(rise.notna())
    if policy_rate is None:
        return phase
    move = policy_rate.dropna().diff()
    last_move = move.where(move.abs() > 1e-9).ffill().dropna()
    return (last_move > 0).astype(float).reindex(libor.index).fillna(phase)


@dataclass(frozen=True)
class PhaseTest:
    easing: float
    tightening: float
    std_error: float
    """Of the difference between the two means."""
    p_value: float


def compare_phases(spread: pd.Series, phase: pd.Series) -> PhaseTest | None:
    """Mean spreads, leaving out months whose phase is NaN; None if either phase is too short.

    The spread is regressed on the phase, with Newey and West's errors over twelve months.
    Means are in the unit of `spread`.
    """
    if min((phase == 0).sum(), (phase == 1).sum()) < FEWEST_PHASE_MONTHS:
        return None
    from statsmodels.regression.linear_model import OLS

    # Months left out become rows of zeros, so the months either side stay as far apart as they are.
    kept = phase.notna().to_numpy(dtype=float)
    fit = OLS(spread.to_numpy() * kept, np.column_stack([kept, phase.fillna(0)])).fit(
        cov_type="HAC", cov_kwds={"maxlags": NEWEY_WEST_MONTHS}
    )
    return PhaseTest(fit.params[0], fit.params.sum(), fit.bse[1], fit.pvalues[1])
