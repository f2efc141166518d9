"""Telling a move in the fan that lenders made by repricing from one made by entry and exit."""

from dataclasses import dataclass, replace

import numpy as np

from dashboard.compute.dispersion.quantiles import quantiles


@dataclass(frozen=True, eq=False)
class Turnover:
    """Changes on the period before, by period and quantile. The two parts sum to the change."""

    entered: np.ndarray
    left: np.ndarray
    repricing: np.ndarray
    """The change among the lenders present in both periods."""
    composition: np.ndarray
    stayed: np.ndarray
    """Whether any lender is present in both periods."""

    def shifted(self, common: np.ndarray) -> "Turnover":
        """With each period's amount added to every lender, which is repricing if any stayed."""
        move, stayed = np.diff(common, prepend=np.nan)[:, None], self.stayed[:, None]
        return replace(
            self,
            repricing=self.repricing + np.where(stayed, move, 0.0),
            composition=self.composition + np.where(stayed, 0.0, move),
        )

    def decisive(self, threshold: float) -> np.ndarray:
        """Where entry and exit moved a quantile by `threshold`, and by more than repricing did."""
        size = np.abs(self.composition).round(9)
        return (size >= threshold) & (size > np.abs(self.repricing).round(9))


def turnover(values: np.ndarray, levels: np.ndarray, weights: np.ndarray | None = None) -> Turnover:
    """Split the change in `levels`, the quantiles of `values` under these weights."""
    present = ~np.isnan(values)
    before = np.vstack([present[:1], present[:-1]])
    entered, left = (present & ~before).sum(axis=1), (before & ~present).sum(axis=1)
    change = np.diff(levels, axis=0, prepend=np.nan)

    rows = np.flatnonzero(entered + left)
    stayed = (present & before)[rows]

    def among_stayers(at: np.ndarray) -> np.ndarray:
        shares = None if weights is None else weights[at]
        return quantiles(np.where(stayed, values[at], np.nan), shares)

    repricing = change.copy()
    moved = among_stayers(rows) - among_stayers(rows - 1)
    repricing[rows] = np.where(stayed.any(axis=1, keepdims=True), moved, 0.0)
    return Turnover(entered, left, repricing, change - repricing, (present & before).any(axis=1))


def balanced(present: np.ndarray) -> np.ndarray:
    """Which lenders are present in every period in which any is."""
    return np.all(present[present.any(axis=1)], axis=0)
