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
    return WeightedDesign(regressors, weights, bank).fit(outcome)


class WeightedDesign:
    """All of a fit that no outcome changes, so that a slider need only pay for the rest."""

    def __init__(
        self, regressors: Mapping[str, np.ndarray], weights: np.ndarray, bank: np.ndarray
    ) -> None:
        self._weights, self._bank = weights / weights.mean(), pd.factorize(bank)[0]
        self._totals = np.bincount(self._bank, self._weights)
        self._chunks = [slice(x, x + _CHUNK) for x in range(0, len(bank), _CHUNK)]
        columns = list(regressors.values())
        means = np.array([self._by_bank(x) for x in columns]).reshape(-1, len(self._totals))

        def within(rows: slice) -> np.ndarray:
            """[column, loan]."""
            block = np.array([x[rows] for x in columns], float).reshape(-1, len(self._bank[rows]))
            return block - means.take(self._bank[rows], axis=1)

        blocks = ((within(rows), self._weights[rows]) for rows in self._chunks)
        moments = np.sum([(block * weight) @ block.T for block, weight in blocks], axis=0)
        kept = _independent(moments, np.diag(moments) + means**2 @ self._totals)
        self._parameters = len(kept) + len(self._totals)
        if len(bank) <= self._parameters + 1:
            raise InputError(
                f"The regression has {self._parameters} terms and only {len(bank)} loans. "
                "Widen the filters."
            )
        inverse = np.linalg.inv(moments[np.ix_(kept, kept)])
        overall = means[kept] @ self._totals / len(bank)

        @lru_cache(1)  # a small tape keeps its one chunk
        def parts(chunk: int) -> tuple[np.ndarray, np.ndarray]:
            """[term, loan]: the design, and each loan's pull on each estimate and the constant."""
            design = within(self._chunks[chunk])[kept]
            pull = inverse @ design
            return design, np.vstack([pull, 1 / len(bank) - overall @ pull])

        self._parts, self._overall = parts, overall
        self._names = [list(regressors)[position] for position in kept]
        self._dropped = [name for name in regressors if name not in self._names]

    def _by_bank(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self._bank, self._weights * values) / self._totals

    def fit(self, outcome: np.ndarray) -> WeightedFit:
        count, weights, parameters = len(outcome), self._weights, self._parameters
        mean, within = weights @ outcome / count, outcome - self._by_bank(outcome)[self._bank]
        chunks = list(enumerate(self._chunks))
        slopes = sum(self._parts(at)[1][:-1] @ (weights[x] * within[x]) for at, x in chunks)

        variances, squares = np.zeros(len(self._names) + 1), 0.0
        for at, rows in chunks:
            design, pull = self._parts(at)
            residual = within[rows] - slopes @ design
            scores = pull * (weights[rows] * residual)
            variances += np.vecdot(scores, scores)
            squares += weights[rows] @ residual**2

        terms = pd.DataFrame(
            {
                "estimate": np.append(slopes, mean - self._overall @ slopes),
                "std_error": np.sqrt(variances * count / (count - parameters)),
            },
            index=[*self._names, "constant"],
        )
        total = weights @ (outcome - mean) ** 2
        unexplained = squares / total if total > 1e-20 * count else np.nan
        deviance = count * (1 + np.log(2 * np.pi * max(squares, 1e-300) / count))
        return WeightedFit(
            terms,
            self._dropped,
            count,
            1 - unexplained,
            1 - unexplained * (count - 1) / (count - parameters),
            deviance + parameters * np.log(count),
        )


def _independent(moments: np.ndarray, sizes: np.ndarray) -> list[int]:
    """The positions of the regressors that add something to those before them."""
    kept: list[int] = []
    for position in range(len(moments)):
        shared = moments[kept, position]
        explained = shared @ np.linalg.solve(moments[np.ix_(kept, kept)], shared)
        if moments[position, position] - explained > 1e-10 * sizes[position]:
            kept.append(position)
    return kept
