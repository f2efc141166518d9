"""What a column's numbers show about it. Arrays are quarters by banks."""

from itertools import pairwise

import numpy as np

from dashboard.compute.banks import mean_of_known

_RUNNING_TOTAL = np.log([1 / 4, 2, 3 / 2, 4 / 3])
"""A steady flow's growth into each quarter of the year, if it is summed through the year."""
NEVER = 4
_RECENT = 20
_JUMP = 1.25
_ENOUGH_BANKS = 500


def year_starts(values: np.ndarray, quarters: np.ndarray, doubt: float) -> int | None:
    """For a flow that is summed through the year: the calendar quarter, from 0, that restarts it.

    Its growth by quarter must miss the pattern by under `doubt` times what a steady flow would.
    """
    growth, values = np.full(4, np.nan), values[:, _some_banks(values)]
    filed = np.unique(quarters[~np.isnan(values).all(axis=1)])
    if len(filed) == 2 and filed[1] - filed[0] == 2:  # Half-yearly: the year is twice its half.
        for last in filed:
            if abs(_growth_into(values, quarters, last, 2) / np.log(2) - 1) < min(doubt, 0.4):
                return int(last + 1) % 4
    for quarter in range(4):
        growth[quarter] = _growth_into(values, quarters, quarter)
    known = ~np.isnan(growth)
    if known.sum() < 2 and not known[:2].any():  # A rise of a third or a half could be anything.
        return None
    starts = range(4 if known.sum() > 2 else 1)
    misses = [np.square(growth - np.roll(_RUNNING_TOTAL, x))[known].sum() for x in starts]
    return int(np.argmin(misses)) if min(misses) < doubt * np.square(growth[known]).sum() else None


def own_year_starts(values: np.ndarray, quarters: np.ndarray) -> np.ndarray | None:
    """Where banks plainly differ in how they report a steady flow, each one's `year_starts`.

    It is `NEVER` for a bank that gives each quarter's own. One that shows neither follows most.
    """
    values, quarters = values[-_RECENT:], quarters[-_RECENT:]
    growth = np.diff(np.log(np.where(values > 0, values, np.nan)), axis=0)
    shapes = [*(_RUNNING_TOTAL[(quarters[1:, None] - x) % 4] for x in range(4)), 0]
    # Capped, so that one odd quarter does not hide the pattern.
    misses = np.array([mean_of_known(np.square(growth - x).clip(max=0.5)) for x in shapes])
    plain = ((~np.isnan(growth)).sum(axis=0) >= 6) & (misses.min(axis=0) < 0.25**2)
    starts = misses.argmin(axis=0)
    if len(np.unique(starts[plain])) < 2:
        return None
    return np.where(plain, starts, np.bincount(starts[plain]).argmax())


def restarts(values: np.ndarray, quarters: np.ndarray, start: int) -> bool:
    """Whether a flow, however lumpy, drops in that calendar quarter as a year's total would."""
    return _growth_into(values, quarters, start, fewest=1) < np.log(0.6)


def may_accumulate(values: np.ndarray) -> bool:
    """Whether a flow is too short to show a year's pattern, and rises as a running total would."""
    filed = values[~np.isnan(values).all(axis=1)]
    return 1 < len(filed) < 4 and typical_share(filed[-1:], filed[-2:-1]) > 1.2


def _growth_into(
    values: np.ndarray, quarters: np.ndarray, quarter: int, lag: int = 1, fewest: int = 3
) -> float:
    """The median growth into a calendar quarter, in logs. NaN if it is seen too seldom."""
    rows = np.flatnonzero(quarters[lag:] == quarter)
    now, before = values[rows + lag], values[rows]
    both = (now > 0) & (before > 0)
    return float(np.log(np.median(now[both] / before[both]))) if both.sum() >= fewest else np.nan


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
