"""Sharing the system's write-offs among banks, by how each has fared against its peers.

Histories are quarters by banks, in any one currency unit, NaN where a bank did not report.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

FEWEST_QUARTERS = 8
"""A bank with a shorter record is taken to be like the system."""


def system_loss_rate(written_off: np.ndarray, loans: np.ndarray) -> np.ndarray:
    """By quarter, in per cent of loans a year, among the banks that report both."""
    both = ~np.isnan(written_off + loans)
    lent = loans.sum(axis=1, where=both)
    return 400 * written_off.sum(axis=1, where=both) / np.where(lent > 0, lent, np.nan)


def loss_multiples(written_off: np.ndarray, loans: np.ndarray) -> np.ndarray:
    """Each bank's write-offs over what its loans would have lost at the system's rate.

    NaN where it has under `FEWEST_QUARTERS`, or the system lost nothing in them.
    """
    expected = system_loss_rate(written_off, loans)[:, None] / 400 * loans
    both = ~np.isnan(written_off + expected)
    due = expected.sum(axis=0, where=both)
    known = (both.sum(axis=0) >= FEWEST_QUARTERS) & (due > 0)
    return written_off.sum(axis=0, where=both) / np.where(known, due, np.nan)


def relative_risk(
    multiples: np.ndarray, loans: np.ndarray, persistence: float, given: np.ndarray | None = None
) -> np.ndarray:
    """1 + persistence × (multiple − 1), or what is `given`, scaled to a loan-weighted mean of 1.

    Arrays are by bank, and `persistence` is in per cent. A missing multiple counts as 1. No risk is
    below nil: a record of recoveries does not make a bank gain from a recession.
    """
    risk = 1 + persistence / 100 * (np.nan_to_num(multiples, nan=1.0) - 1)
    risk = np.maximum(risk if given is None else np.where(np.isnan(given), risk, given), 0)
    weighted = risk @ loans
    return risk * loans.sum() / weighted if weighted > 0 else np.ones(len(risk))


def write_offs(path: np.ndarray, risk: np.ndarray, loans: np.ndarray) -> np.ndarray:
    """Quarters by banks, from the system's `path` in per cent of loans a year."""
    return np.outer(path / 400, risk * loans)


def worst_run(rates: np.ndarray, quarters: int) -> int | None:
    """Where the unbroken run of `quarters` with the highest sum starts, if there is one."""
    if len(rates) < quarters:
        return None
    sums = sliding_window_view(rates, quarters).sum(axis=1)
    return None if np.isnan(sums).all() else int(np.nanargmax(sums))


def mean_of_known(values: np.ndarray) -> np.ndarray:
    """Down each column. NaN for one with no value."""
    counts = (~np.isnan(values)).sum(axis=0)
    return np.nansum(values, axis=0) / np.where(counts > 0, counts, np.nan)
