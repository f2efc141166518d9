"""Reverse stress: the most likely shocks that raise the first series by a given total.

The total above the baseline is c'e, where c holds each shock's summed effect on the first series.
Of all standard normal e with c'e = L, the most likely is the shortest: e = c L / c'c.
For a series in logs or logits, c is the total's gradient at the solution, found by iteration.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dashboard.compute.errors import InputError
from dashboard.compute.var.estimate import Model
from dashboard.compute.var.responses import impulse_responses, propagate
from dashboard.compute.var.scale import Scale

_MAX_STEPS = 500


@dataclass(frozen=True)
class ReverseStress:
    """Arrays [period, series]."""

    shocks: np.ndarray
    """Cholesky shocks, in standard deviations. The first series' own are zero unless allowed."""
    change: np.ndarray
    """From the baseline."""

    @property
    def distance(self) -> float:
        """The total, in standard deviations of what the shocks do to it."""
        return float(np.linalg.norm(self.shocks))

    @property
    def shares(self) -> np.ndarray:
        """The part of the total that is due to each series' shocks."""
        return np.sum(self.shocks**2, axis=0) / self.distance**2


def reverse_stress(
    model: Model,
    total: float,
    periods: int,
    order: Sequence[int] = (),
    *,
    own_shocks: bool = False,
    scale: Scale | None = None,
    baseline: np.ndarray | None = None,
) -> ReverseStress:
    """`total` is the first series' excess over its baseline, summed over `periods`.

    Only the other series are shocked, unless `own_shocks`. Given the first series' `scale`, and its
    `baseline` as it is modelled, the total is of the series turned back.
    """
    responses = impulse_responses(model, order or "cholesky", periods - 1)
    age = np.arange(periods)[:, None] - np.arange(periods)
    effects = responses[np.maximum(age, 0), 0] * (age >= 0)[..., None]
    effects[..., 0] *= own_shocks
    if not effects.any():
        raise InputError("No other series can move the first so soon. Lengthen the horizon.")
    start = np.zeros(periods) if baseline is None else baseline
    shocks = _shortest(effects.reshape(periods, -1), total, scale or Scale(), start)
    shocks, at_rest = shocks.reshape(periods, -1), np.zeros(model.slopes.shape[1])
    return ReverseStress(shocks, propagate(model.slopes, at_rest, shocks @ responses[0].T))


def _shortest(effects: np.ndarray, total: float, scale: Scale, start: np.ndarray) -> np.ndarray:
    """Hasofer and Lind's iteration, in steps short enough not to overshoot an exponential."""
    shocks, target = np.zeros(effects.shape[1]), total + scale.back(start).sum()
    for _ in range(_MAX_STEPS):
        path = start + effects @ shocks
        gradient, miss = scale.slope(path) @ effects, target - scale.back(path).sum()
        if not (length := gradient @ gradient):
            break
        step = gradient * (miss + gradient @ shocks) / length - shocks
        if scale.transform == "none" or np.abs(step).max() < 1e-9:
            return shocks + step
        shocks += step / max(2, np.abs(effects @ step).max() / scale.multiple)
    raise InputError("No shocks give a loss that large. Choose a smaller one.", "loss")
