"""The threshold rule and the (n, k) dominance rule, which every published figure must meet."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

FEWEST_IN_A_MEAN = 3
"""Behind a percentile or a count. With two, either could work out the other."""
MAX_PAIR_SHARE = 90.0
"""The most, in per cent, that the two largest contributors to a weighted figure may hold."""


@dataclass(frozen=True, eq=False)
class Records:
    """Rows, such as loans, of which one contributor may have many."""

    contributors: Sequence[np.ndarray]
    """For each kind, such as banks and borrowers: each row's, as a code. −1 is unknown."""
    weights: Sequence[np.ndarray] = ()
    """Each weight that a figure may use, by row. None is negative."""

    def __len__(self) -> int:
        return len(self.contributors[0])

    def take(self, rows: np.ndarray) -> "Records":
        return Records([x[rows] for x in self.contributors], [x[rows] for x in self.weights])


@dataclass(frozen=True)
class Rules:
    minimum: int = 5
    """The fewest contributors of each kind."""
    max_share: float = 75.0
    """The most, in per cent of a figure's weight, that one of them may hold."""

    def met(self, records: Records, group: np.ndarray, groups: int) -> np.ndarray:
        """Whether each of `groups` may be published. `group` is each record's, from 0."""
        met = np.ones(groups, bool)
        for codes in records.contributors:
            which, pairs = pd.factorize((codes.astype(np.int64) + 1) * groups + group)
            cell = pairs % groups
            met &= np.bincount(cell[pairs >= groups], minlength=groups) >= self.minimum
            for weights in records.weights:
                held = np.bincount(which, weights, len(pairs))
                total = np.bincount(cell, held, groups)
                met &= self._undominated(*_two_largest(held, cell, groups), total)
        return met

    def met_or_empty(self, records: Records, group: np.ndarray, groups: int) -> np.ndarray:
        return self.met(records, group, groups) | (np.bincount(group, minlength=groups) == 0)

    def met_by(self, records: Records) -> bool:
        """Whether a figure for all of them may be published."""
        return bool(self.met(records, np.zeros(len(records), np.intp), 1)[0])

    def met_by_rows(self, weights: np.ndarray) -> np.ndarray:
        """Whether each row's total or weighted mean may be published.

        `weights` is rows by lenders: shares or amounts, and nil or NaN where a lender adds nothing.
        """
        held = np.sort(np.pad(np.abs(np.nan_to_num(weights)), ((0, 0), (2, 0))), axis=1)
        enough = (held > 0).sum(axis=1) >= self.minimum
        return enough & self._undominated(held[:, -1], held[:, -2], held.sum(axis=1))

    def _undominated(self, first: np.ndarray, second: np.ndarray, total: np.ndarray) -> np.ndarray:
        limit = total * (1 + 1e-12) / 100
        return (first <= self.max_share * limit) & (first + second <= MAX_PAIR_SHARE * limit)


def _two_largest(held: np.ndarray, cell: np.ndarray, cells: int) -> tuple[np.ndarray, np.ndarray]:
    first, second = np.zeros((2, cells))
    np.maximum.at(first, cell, held)
    top = held == first[cell]
    np.maximum.at(second, cell[~top], held[~top])
    return first, np.where(np.bincount(cell[top], minlength=cells) > 1, first, second)
