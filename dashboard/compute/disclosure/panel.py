"""Percentiles and means across lenders that give no lender's value away.

Arrays are periods by lenders, NaN where one is absent.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dashboard.compute.disclosure.rules import FEWEST_IN_A_MEAN, Rules
from dashboard.compute.dispersion.quantiles import QUANTILES, mean, quantiles

_MEDIAN = list(QUANTILES).index("median")
_INNER = range(1, len(QUANTILES) - 1)
_CELLS_AT_ONCE = 100_000


@dataclass(frozen=True, eq=False)
class PanelSummary:
    """Not yet rounded. What is withheld is NaN."""

    levels: np.ndarray
    """Periods by `QUANTILES`. The minimum and the maximum are always withheld."""
    mean: np.ndarray
    ranks: np.ndarray
    """Periods by lenders: each one's place, from 0 for the lowest."""
    windows: np.ndarray
    """Periods by the five inner quantiles by two: the first and last rank that went into each."""
    shares: np.ndarray
    """Periods by lenders: each one's part in the mean."""

    def without(self, periods: np.ndarray) -> "PanelSummary":
        """With the periods that this mask marks withheld."""
        levels = np.where(periods[:, None], np.nan, self.levels)
        return replace(self, levels=levels, mean=np.where(periods, np.nan, self.mean))

    def coefficients(self, periods: slice) -> np.ndarray:
        """Periods by published figures by lenders: each figure as a sum over the lenders."""
        shown = ~np.isnan(np.column_stack([self.levels[periods, 1:-1], self.mean[periods]]))
        ranks, ends = self.ranks[periods, None], self.windows[periods]
        members = (ranks >= ends[:, :, :1]) & (ranks <= ends[:, :, 1:])
        rows = np.concatenate([members, self.shares[periods, None]], axis=1)
        figures = np.where(shown[:, :, None], rows, 0.0)
        return figures / np.maximum(np.linalg.norm(figures, axis=2, keepdims=True), 1e-300)


def summarise_panel(
    values: np.ndarray, rules: Rules, weights: np.ndarray | None = None, weighted: bool = False
) -> PanelSummary:
    """Each percentile as the plain mean of the three or four lenders round it, and the mean.

    Two percentiles share one lender at most, so quartiles take 9 lenders, and the 10th and 90th
    take 11. The mean uses any `weights`, and the percentiles' places do if `weighted`. Whatever
    uses them is withheld where they break the rules, as is a mean that would give a lender back.
    """
    present = ~np.isnan(values)
    counts = present.sum(axis=1)
    enough = counts >= max(rules.minimum, FEWEST_IN_A_MEAN)
    shares = np.where(present, 1.0 if weights is None else weights, 0.0)
    fair = enough & rules.met_by_rows(shares) & ~np.isnan(shares).any(axis=1)

    order = np.argsort(np.where(present, values, np.inf), axis=1, kind="stable")
    ranks = np.argsort(order, axis=1)
    places = quantiles(np.where(present, ranks, np.nan), weights if weighted else None).round(9)
    places[~(fair if weighted else enough)] = np.nan
    windows, levels = _windows(places, counts), np.full(places.shape, np.nan)
    for level, (first, last) in zip(_INNER, windows.transpose(1, 2, 0), strict=True):
        inside = (ranks >= first[:, None]) & (ranks <= last[:, None])
        levels[:, level] = mean(np.where(inside, values, np.nan))

    average = np.where(fair, mean(values, weights), np.nan)
    summary = PanelSummary(levels, average, ranks, windows, shares)
    return replace(summary, mean=np.where(jointly_solvable([summary]), np.nan, summary.mean))


def jointly_solvable(
    summaries: Sequence[PanelSummary], definitions: Sequence[Sequence[float]] = ((1,),)
) -> np.ndarray:
    """By period, whether some sum of multiples of the published figures is one lender's value.

    This supposes the worst: that the reader knows the weights, and who went into each percentile.
    `definitions` gives each summary's measure in terms of the unknowns. For a rate, a cost and
    the rate less the cost it is (1, 0), (0, 1) and (1, −1).
    """
    measures, (periods, lenders) = np.array(definitions, float), summaries[0].ranks.shape
    measures /= np.linalg.norm(measures, axis=1, keepdims=True)
    alike = np.repeat(measures @ measures.T, len(_INNER) + 1, axis=0)
    solvable, step = np.zeros(periods, bool), max(1, _CELLS_AT_ONCE // lenders)
    for rows in (slice(start, start + step) for start in range(0, periods, step)):
        figures = np.concatenate([x.coefficients(rows) for x in summaries], axis=1)
        gram = figures @ figures.transpose(0, 2, 1) * np.repeat(alike, len(_INNER) + 1, axis=1)
        inverse = np.linalg.pinv(gram, 1e-10, hermitian=True)
        for overlap in alike.T:
            # A value lies in the span of the figures if projecting it there keeps its length.
            target = figures * overlap[:, None]
            solvable[rows] |= ((target * (inverse @ target)).sum(axis=1) > 1 - 1e-7).any(axis=1)
    return solvable


def _windows(places: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """As `PanelSummary.windows`, with NaN where a percentile has too few lenders of its own.

    None is moved to make room for another: that would widen the fan.
    """
    width, middle = FEWEST_IN_A_MEAN - 1, places[:, _MEDIAN]
    first = np.clip(np.floor(middle) - 1, 0, counts - 1 - width)
    last = np.clip(np.ceil(middle) + 1, width, counts - 1)
    windows = {_MEDIAN: (first, last)}
    for step in (1, 2):
        low = np.floor(places[:, _MEDIAN - step] + 0.5) - 1
        high = np.ceil(places[:, _MEDIAN + step] - 0.5) + 1
        first = np.where((low >= 0) & (low + width <= first), low, np.nan)
        last = np.where((high < counts) & (high - width >= last), high, np.nan)
        windows[_MEDIAN - step] = first, first + width
        windows[_MEDIAN + step] = last - width, last
    return np.array([windows[level] for level in _INNER]).transpose(2, 0, 1)
