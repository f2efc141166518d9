"""Rounding what is published, so that differences between figures say little."""

import numpy as np

from dashboard.compute.disclosure.rules import FEWEST_IN_A_MEAN


def to_step(values: np.ndarray, step: float) -> np.ndarray:
    """To the nearest multiple of `step`."""
    return np.round(np.round(values / step) * step, 10) + 0.0


def to_significant(values: np.ndarray, decimals: int, digits: int = 3) -> np.ndarray:
    """To `decimals` places and, from 10 ** `digits` up, to `digits` significant figures."""
    size = np.floor(np.log10(np.maximum(np.abs(np.nan_to_num(values, posinf=0, neginf=0)), 1)))
    unit = 10 ** (size + 1 - digits)
    return np.where(unit > 1, np.round(values / unit) * unit, np.round(values, decimals)) + 0.0


def published_count(count: np.ndarray, total: np.ndarray) -> np.ndarray:
    """How many of `total` lenders have some trait, so that it sets no one or two of them apart.

    NaN stands for any count under three, nil included. `total` − 2 stands for that many or more.
    """
    return np.where(
        count < FEWEST_IN_A_MEAN, np.nan, np.minimum(count, total - (FEWEST_IN_A_MEAN - 1))
    )
