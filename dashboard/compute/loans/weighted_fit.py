"""Weighted least squares with bank effects and robust (HC1) errors: the paper's Table 2.

The effects are swept out as weighted means and the cross-products are summed in chunks, so
millions of loans never make one design matrix.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from dashboard.compute.errors import InputError

_CHUNK = 50_000


@dataclass(frozen=True)
class WeightedFit:
    terms: pd.DataFrame
    """By term: estimate and std_error. `constant` is the weighted mean of the bank effects."""
    dropped: Sequence[str]
    """Terms that the banks and the earlier terms already determine."""
    observations: int
    r_squared: float
    adjusted_r_squared: float
    bic: float


def fit_weighted(
    outcome: np.ndarray, regressors: Mapping[str, np.ndarray], weights: np.ndarray, bank: np.ndarray
) -> WeightedFit:
    """Each argument has a row for each loan.

    Coefficients are in the outcome's unit per unit of their regressor.
    """
    count, weights = len(outcome), weights / weights.mean()
    bank = pd.factorize(bank)[0]
    columns = [outcome, *regressors.values()]
    totals = np.bincount(bank, weights)
    means = np.array([np.bincount(bank, weights * x) for x in columns]) / totals
    overall = means @ totals / count

    @lru_cache(1)  # both passes over a small tape share its one chunk
    def within(first: int) -> tuple[np.ndarray, np.ndarray]:
        """[column, loan], and the loans' weights."""
        rows = slice(first, first + _CHUNK)
        block = np.array([x[rows] for x in columns], float)
        block -= means.take(bank[rows], axis=1)
        return block, weights[rows]

    starts = range(0, count, _CHUNK)
    moments = np.sum([(block * weight) @ block.T for block, weight in map(within, starts)], axis=0)
    kept = _independent(moments, np.diag(moments) + means**2 @ totals)
    parameters = len(kept) + len(totals)
    if count <= parameters + 1:
        raise InputError(
            f"The regression has {parameters} terms and only {count} loans. Widen the filters."
        )
    inverse = np.linalg.inv(moments[np.ix_(kept, kept)])
    slopes = inverse @ moments[kept, 0]

    variances, squares = np.zeros(len(kept) + 1), 0.0
    for block, weight in map(within, starts):
        design = block[kept]
        residual = block[0] - slopes @ design
        design *= weight * residual
        pull = inverse @ design
        on_constant = weight * residual / count - overall[kept] @ pull
        variances += np.append(np.vecdot(pull, pull), on_constant @ on_constant)
        squares += weight @ residual**2

    names = [list(regressors)[position - 1] for position in kept]
    terms = pd.DataFrame(
        {
            "estimate": np.append(slopes, overall[0] - overall[kept] @ slopes),
            "std_error": np.sqrt(variances * count / (count - parameters)),
        },
        index=[*names, "constant"],
    )
    total = weights @ (outcome - overall[0]) ** 2
    unexplained = squares / total if total > 1e-20 * count else np.nan
    deviance = count * (1 + np.log(2 * np.pi * max(squares, 1e-300) / count))
    return WeightedFit(
        terms,
        [name for name in regressors if name not in names],
        count,
        1 - unexplained,
        1 - unexplained * (count - 1) / (count - parameters),
        deviance + parameters * np.log(count),
    )


def _independent(moments: np.ndarray, sizes: np.ndarray) -> list[int]:
    """The regressors, counted from 1, that add something to those before them."""
    kept: list[int] = []
    for position in range(1, len(moments)):
        shared = moments[kept, position]
        explained = shared @ np.linalg.solve(moments[np.ix_(kept, kept)], shared)
        if moments[position, position] - explained > 1e-10 * sizes[position]:
            kept.append(position)
    return kept
