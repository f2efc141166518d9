"""Local projections (Jordà, 2005): a response from one regression for each horizon."""

from collections.abc import Sequence

import numpy as np

from dashboard.compute.regression import CannotFit
from dashboard.compute.var.estimate import VarFit

_ROWS_A_TERM = 2


def local_projection(
    fit: VarFit, shock: int, before: Sequence[int], horizon: int, level: float
) -> np.ndarray:
    """[value, lower or upper; horizon]: the first series after a rise of one point in `shock`.

    The regressors are the VAR's, with the present values of the series ordered `before` the shock.
    A row is left out if an excluded period lies among its lags or within its horizon. The band
    holds `level` per cent, from Newey and West's errors.
    """
    from statsmodels.tsa.vector_ar.local_proj import LocalProjections

    values, rows = fit.data.to_numpy(dtype=float), max(len(fit.kept) - horizon, 0)
    listed = fit.data.index[fit.lags :].isin(fit.excluded)
    ahead = np.array([listed[row : row + horizon + 1].any() for row in range(rows)], dtype=bool)
    kept = fit.kept[:rows] & ~ahead
    if kept.sum() < _ROWS_A_TERM * (fit.regressors.shape[1] + len(before) + 1):
        raise CannotFit("The sample is too short for local projections.")
    # statsmodels cannot skip a row, but a dummy of its own takes it out just the same.
    terms = fit.deterministic[:rows]
    controls = np.hstack([terms[:, np.ptp(terms[kept], axis=0) > 0], np.eye(rows)[:, ~kept]])
    padded = np.pad(controls, ((fit.lags, horizon), (0, 0))) if controls.size else None
    result = LocalProjections(values, [shock, *before], fit.lags, horizon, padded).fit()
    edges = result.conf_int(1 - level / 100)[:, 0, 0]
    return np.vstack([result.irfs[:, 0, 0], edges.T])
