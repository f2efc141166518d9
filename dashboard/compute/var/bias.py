"""Removing a known bias from slopes without making the model explosive: Kilian (1998)."""

import numpy as np

from dashboard.compute.var.estimate import companion

_SHARES = np.cumprod(np.arange(1, 0.6, -0.01))
_SQUARINGS = (5, 2, 2, 3, 4)
"""Between one look at a power and the next."""
_BATCH_CELLS = 60_000


def without_bias(slopes: np.ndarray, bias: np.ndarray) -> np.ndarray:
    """A stack of slopes less the bias. A model that is unstable already is left as it is.

    Where the whole correction would make one unstable, it is multiplied by 0.99, then by 0.98,
    and so on, until it does not.
    """
    corrected = slopes.copy()
    waiting = np.flatnonzero(is_stable(slopes))
    untried = _might_be_stable(slopes[waiting], bias)
    while (hopeful := untried.any(axis=1)).any():
        waiting, untried = waiting[hopeful], untried[hopeful]
        step = untried.argmax(axis=1)
        trial = slopes[waiting] - _SHARES[step, None, None] * bias
        stable = is_stable(trial)
        corrected[waiting[stable]] = trial[stable]
        untried[np.arange(len(step)), step] = False
        untried[stable] = False
    return corrected


def is_stable(slopes: np.ndarray) -> np.ndarray:
    """For each of a stack, whether every root is inside the unit circle."""
    batch = max(1, _BATCH_CELLS // slopes.shape[-1] ** 2)
    stable = np.zeros(len(slopes), dtype=bool)
    for first in range(0, len(slopes), batch):
        stable[first : first + batch] = _powers_shrink(companion(slopes[first : first + batch]))
    return stable


def _might_be_stable(slopes: np.ndarray, bias: np.ndarray) -> np.ndarray:
    """[model, share]: False where det(I − Σ A_j) < 0, which proves a real root above 1.

    The determinant is a polynomial in the share, so a few values of it give all the others.
    """
    size = len(bias)
    left, shift = (
        x.reshape(*x.shape[:-1], x.shape[-1] // size, size).sum(-2) for x in (slopes, bias)
    )
    nodes = np.polynomial.chebyshev.chebpts2(size + 1)
    values = np.linalg.det((np.eye(size) - left)[:, None] + (nodes[:, None, None] + 1) / 2 * shift)
    at_nodes, at_shares = (np.vander(x, size + 1) for x in (nodes, 2 * _SHARES - 1))
    return values @ np.linalg.solve(at_nodes.T, at_shares.T) >= 0


def _powers_shrink(power: np.ndarray) -> np.ndarray:
    """Squaring a matrix is many times quicker than finding its roots.

    A power with a norm below 1 proves stability, and one with a trace above its size disproves it.
    """
    stable, open_cases = np.zeros(len(power), dtype=bool), np.arange(len(power))
    with np.errstate(over="ignore", invalid="ignore"):  # an overflow disproves it too
        for squarings in _SQUARINGS:
            for _ in range(squarings):
                power = power @ power
            shrinks = np.einsum("nij,nij->n", power, power) < 1
            undecided = ~shrinks & (np.abs(np.einsum("nii->n", power)) <= power.shape[1])
            stable[open_cases[shrinks]] = True
            if not undecided.all():
                power, open_cases = power[undecided], open_cases[undecided]
            if not len(open_cases):
                break
    return stable
