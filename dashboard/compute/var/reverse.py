"""Reverse stress: the most likely shocks that raise the first series by a given total.

The total above the baseline is c'e, where c holds each shock's summed effect on the first series.
Of all standard normal e with c'e = L, the most likely is the shortest: e = c L / c'c.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dashboard.compute.errors import InputError
from dashboard.compute.var.estimate import Model
from dashboard.compute.var.responses import impulse_responses, propagate


@dataclass(frozen=True)
class ReverseStress:
    """Arrays [period, series]."""

    shocks: np.ndarray
    """Cholesky shocks, in standard deviations. The first series' own are zero."""
    change: np.ndarray
    """From the baseline."""

    @property
    def distance(self) -> float:
        """The total, in standard deviations of what the other series' shocks do to it."""
        return float(np.linalg.norm(self.shocks))

    @property
    def shares(self) -> np.ndarray:
        """The part of the total that is due to each series' shocks."""
        return np.sum(self.shocks**2, axis=0) / self.distance**2


def reverse_stress(
    model: Model, total: float, periods: int, order: Sequence[int] = ()
) -> ReverseStress:
    """`total` is the first series' excess over its baseline, summed over `periods`.

    It is in that series' own unit.
    """
    responses = impulse_responses(model, order or "cholesky", periods - 1)
    effects = responses[:, 0].cumsum(axis=0)[::-1].copy()
    effects[:, 0] = 0
    if not effects.any():
        raise InputError("No other series can move the first so soon. Lengthen the horizon.")
    shocks = effects * total / np.sum(effects**2)
    at_rest = np.zeros(model.slopes.shape[1])
    return ReverseStress(shocks, propagate(model.slopes, at_rest, shocks @ responses[0].T))
