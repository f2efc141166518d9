"""A measure's statistics across lenders. Confidential mode removes some of them here."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dashboard.compute.dispersion.quantiles import QUANTILES, mean, quantiles
from dashboard.compute.dispersion.turnover import Turnover, turnover

# Up to so many lenders, an extreme can be worked out from a quantile and the next one in.
_SOLVABLE_UP_TO = {
    "min": np.inf,
    "p10": 5,
    "p25": 3,
    "median": 0,
    "p75": 3,
    "p90": 5,
    "max": np.inf,
}


@dataclass(frozen=True, eq=False)
class Distribution:
    values: np.ndarray
    """Periods by lenders."""
    weights: np.ndarray | None
    weighted: bool
    """Whether the quantiles use the weights. The mean always does."""
    confidential: bool

    @cached_property
    def all_levels(self) -> np.ndarray:
        """Periods by quantiles, with those that may not be shown."""
        return quantiles(self.values, self._quantile_weights)

    @cached_property
    def levels(self) -> np.ndarray:
        """Periods by quantiles, NaN where one is withheld."""
        levels = self.all_levels
        if not self.confidential:
            return levels
        counts = (~np.isnan(self.values)).sum(axis=1, keepdims=True)
        solvable = counts <= [_SOLVABLE_UP_TO[name] for name in QUANTILES]
        # A weighted quantile can fall wholly within the lowest or the highest lender.
        for extreme in (levels[:, :1], levels[:, -1:]):
            alone = (np.abs(self.values - extreme) < 1e-9).sum(axis=1, keepdims=True) == 1
            solvable |= alone & (np.abs(levels - extreme) < 1e-9)
        # One between an extreme and the next lender in gives it away, if that lender's is shown.
        ordered = np.sort(self.values, axis=1)
        for end, inward in ((0 * counts, 1), (counts - 1, -1)):
            places = (np.clip(x, 0, np.maximum(counts - 1, 0)) for x in (end, end + inward))
            extreme, second = (np.take_along_axis(ordered, x, axis=1) for x in places)
            known = (np.abs(levels - second) < 1e-9).any(axis=1, keepdims=True)
            solvable |= known & ((levels - extreme) * (levels - second) < -1e-12)
        return np.where(solvable, np.nan, levels)

    @cached_property
    def fan(self) -> dict[str, np.ndarray]:
        """The quantiles and the mean, each by period."""
        by_name = dict(zip(QUANTILES, self.levels.T, strict=True))
        return by_name | {"mean": mean(self.values, self.weights)}

    @cached_property
    def turnover(self) -> Turnover:
        return turnover(self.values, self.levels, self._quantile_weights)

    @property
    def _quantile_weights(self) -> np.ndarray | None:
        return self.weights if self.weighted else None
