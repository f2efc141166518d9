"""A measure's statistics across lenders, as they may be shown."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dashboard.compute.disclosure import PanelSummary, Rules, summarise_panel, to_step
from dashboard.compute.dispersion.quantiles import QUANTILES, mean, quantiles
from dashboard.compute.dispersion.turnover import Turnover, turnover

STEP = 0.05
"""What confidential mode rounds to, in points. When a lender leaves and no other reprices, the
step in the mean of n gives its rate, but only to within n times this."""


@dataclass(frozen=True, eq=False)
class Distribution:
    values: np.ndarray
    """Periods by lenders."""
    weights: np.ndarray | None
    weighted: bool
    """Whether the quantiles use the weights. The mean always does."""
    rules: Rules | None
    """In confidential mode."""
    withheld: np.ndarray | None = None
    """The periods in which it would give a lender away beside the other measures."""

    @cached_property
    def all_levels(self) -> np.ndarray:
        """Periods by quantiles, with those that may not be shown."""
        return quantiles(self.values, self._quantile_weights)

    @cached_property
    def summary(self) -> PanelSummary:
        assert self.rules
        summary = summarise_panel(self.values, self.rules, self.weights, self.weighted)
        return summary if self.withheld is None else summary.without(self.withheld)

    @cached_property
    def levels(self) -> np.ndarray:
        """Periods by quantiles, NaN where one is withheld."""
        return to_step(self.summary.levels, STEP) if self.rules else self.all_levels

    @cached_property
    def fan(self) -> dict[str, np.ndarray]:
        """The quantiles and the mean, each by period."""
        average = (
            to_step(self.summary.mean, STEP) if self.rules else mean(self.values, self.weights)
        )
        return dict(zip(QUANTILES, self.levels.T, strict=True)) | {"mean": average}

    @cached_property
    def turnover(self) -> Turnover:
        """Of the exact quantiles, so its amounts are not for confidential mode."""
        drawn = np.where(np.isnan(self.levels), np.nan, self.all_levels)
        return turnover(self.values, drawn, self._quantile_weights)

    @property
    def _quantile_weights(self) -> np.ndarray | None:
        return self.weights if self.weighted else None
