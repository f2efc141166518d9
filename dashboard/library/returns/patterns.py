"""What a column's numbers show about it. Arrays are quarters by banks."""

from itertools import pairwise

import numpy as np

from dashboard.compute.banks import mean_of_known

_RUNNING_TOTAL = np.log([1 / 4, 2, 3 / 2, 4 / 3])
"""A steady flow's growth into each quarter of the year, if it is summed through the year."""
_JUMP = 1.25
_ENOUGH_BANKS = 500


def year_starts(values: np.ndarray, quarters: np.ndarray, doubt: float) -> int | None:
    """For a flow that is summed through the year: the calendar quarter, from 0, that restarts it.

    Its growth by quarter must miss the pattern by under `doubt` times what a steady flow would.
    """
    growth, values = np.full(4, np.nan), values[:, _some_banks(values)]
    for quarter in range(4):
        rows = np.flatnonzero(quarters[1:] == quarter)
        now, before = values[rows + 1], values[rows]
        if (both := (now > 0) & (before > 0)).sum() >= 3:
            growth[quarter] = np.log(np.median(now[both] / before[both]))
    known = ~np.isnan(growth)
    if known.sum() < 2 and not known[:2].any():  # A rise of a third or a half could be anything.
        return None
    starts = range(4 if known.sum() > 2 else 1)
    misses = [np.square(growth - np.roll(_RUNNING_TOTAL, x))[known].sum() for x in starts]
    return int(np.argmin(misses)) if min(misses) < doubt * np.square(growth[known]).sum() else None


def is_running_mean(values: np.ndarray, quarters: np.ndarray) -> bool:
    """Whether a ratio is the calendar year's so far: it then settles, and jumps in January."""
    moves = np.abs(np.diff(values, axis=0))
    first, last = (moves[quarters[1:] == x] for x in (0, 3))
    first, last = first[~np.isnan(first)], last[~np.isnan(last)]
    return min(len(first), len(last)) >= 12 and bool(np.median(first) > 1.8 * np.median(last))


def by_quarter(totals: np.ndarray, elapsed: np.ndarray) -> np.ndarray:
    """Each quarter's own flow, from totals of the `elapsed` quarters of the year.

    After a gap it is the year's mean so far.
    """
    own = np.diff(totals, axis=0, prepend=np.nan)
    return np.where((elapsed[:, None] == 1) | np.isnan(own), totals / elapsed[:, None], own)


def growth_with_size(values: np.ndarray, size: np.ndarray) -> tuple[float, float]:
    """The slope of log values on log size across banks, and its standard error.

    It is near 1 for an amount and near 0 for a ratio. NaN if the banks are too few or too alike.
    """
    own, sizes = mean_of_known(np.abs(values)), mean_of_known(size)
    both = (own > 0) & (sizes > 0)
    y, x = np.log(own[both]), np.log(sizes[both])
    if len(x) < 3 or x.std() < 0.2:
        return np.nan, np.nan
    x, y = x - x.mean(), y - y.mean()
    slope = x @ y / (x @ x)
    return float(slope), float((np.square(y - slope * x).sum() / (len(x) - 2) / (x @ x)) ** 0.5)


def typical_share(values: np.ndarray, base: np.ndarray | float = 1.0) -> float:
    """The median bank's mean of `values`, without sign, over its mean of `base`. NaN if none."""
    some = _some_banks(values)
    values, bases = values[:, some], np.broadcast_to(base, values.shape)[:, some]
    both = ~np.isnan(values + bases)
    own, bases = np.abs(values).sum(axis=0, where=both), bases.sum(axis=0, where=both)
    known = (own > 0) & (bases > 0)
    return float(np.median(own[known] / bases[known])) if known.any() else np.nan


def unit_changes(values: np.ndarray) -> np.ndarray:
    """By quarter, the power of 1,000 that brings it to the unit of the last.

    A change of unit is a step that the sum over all banks takes, and that no business could.
    """
    sizes = np.nansum(np.abs(values), axis=1) / np.maximum((~np.isnan(values)).sum(axis=1), 1)
    rows, steps = np.flatnonzero(sizes), np.zeros(len(values))
    for before, now in pairwise(rows):
        if abs(np.log10(sizes[now] / sizes[before])) > 2.3:
            both = np.abs(values[now] * values[before]) > 0
            growth = np.log10(np.abs(values[now, both] / values[before, both]))
            if len(growth) >= 3 and np.abs(growth).min() > 1.5:
                steps[before] = np.round(np.median(growth) / 3)
    return steps[::-1].cumsum()[::-1]


def jumps(loans: np.ndarray) -> np.ndarray:
    """Loans over the quarter before's where they rose by a quarter or fell by a fifth, else 1."""
    lent = np.where(loans > 0, loans, np.nan)
    growth = np.vstack([np.ones(loans.shape[1]), lent[1:] / lent[:-1]])
    return np.where((growth > _JUMP) | (growth < 1 / _JUMP), growth, 1.0)


def sums_of_the_rest(amounts: np.ndarray) -> np.ndarray:
    """By bank, whether its amount is that of three or more others together, at every date."""
    own = ~np.isnan(amounts)
    rest = np.nansum(amounts, axis=1, keepdims=True) - amounts
    alike = (np.abs(amounts - rest) <= 0.002 * rest) & (own.sum(axis=1, keepdims=True) > 3)
    return own.any(axis=0) & (alike | ~own).all(axis=0)


def _some_banks(values: np.ndarray) -> np.ndarray:
    """Enough of the columns that have any value to show a pattern."""
    banks = np.flatnonzero(~np.isnan(values).all(axis=0))
    return banks[:: 1 + len(banks) // _ENOUGH_BANKS]
