"""Which lenders stand outside the pack, and for how long."""

import numpy as np

FEWEST_IN_A_PACK = 4
# Where most lenders quote one rate the quartiles meet, and a single basis point would stand out.
_LEAST_MARGIN = 0.10


def outside_pack(
    values: np.ndarray, lower: np.ndarray, upper: np.ndarray, reach: float
) -> np.ndarray:
    """+1 above and −1 below Tukey's fences, `reach` interquartile ranges beyond the quartiles.

    `values` is periods by lenders, and the quartiles are by period, in the same unit.
    """
    margin = np.maximum(reach * (upper - lower), _LEAST_MARGIN)
    above = np.round(values - (upper + margin)[:, None], 9) > 0
    below = np.round(values - (lower - margin)[:, None], 9) < 0
    pack = (~np.isnan(values)).sum(axis=1, keepdims=True) >= FEWEST_IN_A_PACK
    return (above.astype(int) - below) * pack


def run_lengths(flags: np.ndarray) -> np.ndarray:
    """For how many periods on end, up to each, a lender has been flagged. A gap ends a run."""
    position = np.arange(1, len(flags) + 1)[:, None]
    return position - np.maximum.accumulate(np.where(flags, 0, position), axis=0)
