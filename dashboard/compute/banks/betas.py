"""How far each bank's interest income and expense follow the policy rate.

The regression is that of Drechsler, Savov and Schnabl.
"""

from dataclasses import dataclass

import numpy as np

LAGS = 3
FEWEST_CHANGES = 12
_LEAST_VARIATION = 0.01
"""In squared points, summed over quarters. With less, the rate as good as never moved."""


@dataclass(frozen=True, eq=False)
class Betas:
    """By bank, NaN where its record is too short or the policy rate stood still in it."""

    estimate: np.ndarray
    std_error: np.ndarray


def estimate_betas(yields: np.ndarray, policy_rate: np.ndarray) -> Betas:
    """The sum of the slopes of a yield's change on the policy rate's, at lags 0 to `LAGS`.

    `yields` is quarters by banks: interest income or expense in per cent of assets a year.
    `policy_rate` is in per cent, and starts `LAGS` quarters before them.
    """
    if len(yields) <= FEWEST_CHANGES:
        return Betas(*np.full((2, yields.shape[1]), np.nan))
    moves, changes = np.diff(policy_rate), np.diff(yields, axis=0)
    lagged = [moves[LAGS - lag : LAGS - lag + len(changes)] for lag in range(LAGS + 1)]
    design = np.column_stack([np.ones(len(changes)), *lagged])
    used = ~np.isnan(changes) & ~np.isnan(design).any(axis=1, keepdims=True)
    design, changes, terms = np.nan_to_num(design), np.where(used, changes, 0.0), LAGS + 2

    products = (design[:, :, None] * design[:, None, :]).reshape(len(design), terms**2)
    # Most banks report in the same quarters, and so share one matrix to invert.
    records = np.ascontiguousarray(np.packbits(used, axis=0).T)
    _, examples, record = np.unique(records.view(f"V{records.shape[1]}").ravel(), True, True)
    moments = (used[:, examples].T @ products).reshape(-1, terms, terms)
    varied = np.linalg.eigvalsh(moments)[:, 0] > _LEAST_VARIATION
    inverse = np.linalg.inv(np.where(varied[:, None, None], moments, np.eye(terms)))[record]
    counts = used.sum(axis=0)
    known = (counts >= FEWEST_CHANGES) & varied[record]
    slopes = np.einsum("bij,jb->ib", inverse, design.T @ changes)
    squares = np.square((changes - design @ slopes) * used).sum(axis=0)
    variance = squares / np.maximum(counts - terms, 1) * inverse[:, 1:, 1:].sum(axis=(1, 2))
    return Betas(*(np.where(known, x, np.nan) for x in (slopes[1:].sum(axis=0), variance**0.5)))


def shrink(betas: Betas, share: float | None = None) -> np.ndarray:
    """Each beta moved `share` per cent of the way to their mean, which a bank with none is given.

    With no `share`, each moves by the part of its variance that is sampling error, so that a
    precise estimate stays. The true spread is DerSimonian and Laird's, and the mean is weighted
    by precision.
    """
    known = ~np.isnan(betas.estimate)
    if not known.any():
        return betas.estimate
    own, noise = betas.estimate[known], np.maximum(betas.std_error[known] ** 2, 1e-12)
    weights, spread = 1 / noise, 0.0
    if len(own) > 1:
        excess = weights @ (own - np.average(own, weights=weights)) ** 2 - (len(own) - 1)
        spread = max(0.0, excess / (weights.sum() - weights @ weights / weights.sum()))
    centre = np.average(own, weights=1 / (noise + spread))
    shrunk = np.full(len(known), centre)
    pull = noise / (noise + spread) if share is None else share / 100
    shrunk[known] = own + pull * (centre - own)
    return shrunk
