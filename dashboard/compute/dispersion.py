"""The distribution across lenders, period by period."""

import numpy as np
import pandas as pd

QUANTILES = {"min": 0, "p10": 0.1, "p25": 0.25, "median": 0.5, "p75": 0.75, "p90": 0.9, "max": 1}


def fan(values: pd.DataFrame, weights: pd.DataFrame | None = None) -> pd.DataFrame:
    """The count, quantiles and mean of each row of a table of periods by lenders.

    Quantiles interpolate linearly between order statistics. The mean is weighted if there are
    weights, and is missing in a period in which a lender with a value has no weight.
    """
    # np.nanquantile loops over rows in Python, which is too slow behind a slider.
    data = values.to_numpy(dtype=float)
    present = ~np.isnan(data)
    ordered, counts = np.sort(data, axis=1), present.sum(axis=1)
    rank = np.maximum(counts - 1, 0)[:, None] * np.array(list(QUANTILES.values()))
    below = np.take_along_axis(ordered, np.floor(rank).astype(int), axis=1)
    above = np.take_along_axis(ordered, np.ceil(rank).astype(int), axis=1)
    quantiles = below + (rank % 1) * (above - below)
    shares = np.where(present, 1.0 if weights is None else weights.to_numpy(dtype=float), 0.0)
    with np.errstate(invalid="ignore"):
        mean = (np.nan_to_num(data) * shares).sum(axis=1) / shares.sum(axis=1)
    columns = {"lenders": counts, **dict(zip(QUANTILES, quantiles.T, strict=True)), "mean": mean}
    return pd.DataFrame(columns, index=values.index)
