"""Draws of the sector factors that crowd around the bad years, with weights that undo it.

The factors are A x, with x standard normal. A trial's severity is the length of x along a
direction in which losses grow; severity is stratified, and the rest of x is drawn plainly.
"""

from dataclasses import dataclass

import numpy as np

from dashboard.compute.loans.factors import STATES, Factors

_MAX_SECTORS = 15
AIMED_SEVERITY = 3.0
"""The severity at which a trial with an `Aim` meets it."""
_RAMP = 2.6
"""From a severity of 0 to this one, a trial takes a growing part of its shift."""


@dataclass(frozen=True)
class Aim:
    """A mean loss on which to centre the trials, whatever the rest of x is."""

    mean: np.ndarray
    """By sector and state."""
    loss: float

    def shift(self, factors: Factors, along: np.ndarray, across: np.ndarray) -> np.ndarray:
        """What each trial needs, beyond AIMED_SEVERITY, to have that mean loss. By bisection."""
        start, slope = (AIMED_SEVERITY * along + across) @ factors.root, along @ factors.root
        sectors, shift = np.arange(len(factors.loadings)), np.zeros((*across.shape[:-1], 1))
        for step in 2.0 ** -np.arange(-1, 6):
            losses = STATES.place(start + shift * slope, sectors).read(self.mean)
            shift += np.where(losses.sum(axis=-1, keepdims=True) < self.loss, step, -step)
        return shift[..., 0]


@dataclass(frozen=True)
class Draws:
    states: np.ndarray
    """Sectors by trials, a batch after another."""
    severity: np.ndarray
    """Before any shift towards an aim."""
    weights: np.ndarray
    """Batches by trials. Each batch is a whole sample of its own."""


def bad_directions(factors: Factors, mean: np.ndarray, severity: float) -> np.ndarray:
    """Unit vectors, given the `mean` loss by sector and state.

    The first is the one in which losses grow fastest. Where sectors have little in common, a
    slump in one alone can cost nearly as much, and trials along the first would seldom meet it.
    Then the costliest sectors' own directions follow.
    """
    sectors, root = np.arange(len(factors.loadings)), factors.root
    slopes = np.ravel(np.gradient(mean.reshape(len(sectors), -1), axis=1))
    main = np.zeros(len(sectors))
    for _ in range(4):
        gradient = STATES.place(severity * root @ main, sectors).read(slopes) @ root
        main = gradient / length if (length := np.linalg.norm(gradient)) > 0 else root[0]

    candidates = np.vstack([main, root, 0 * main])
    losses = STATES.place(severity * candidates @ root, sectors).read(mean).sum(axis=1)
    rise, rises = losses[0] - losses[-1], losses[1:-1] - losses[-1]
    rivals = root[rises > 0.4 * rise]
    if rise <= 0 or ((rivals @ main > 0.6).all() and (rivals @ rivals.T > 0.25).all()):
        return main[None]
    worst = np.argsort(-rises)[:_MAX_SECTORS]
    return np.vstack([main, root[worst[rises[worst] > 0.1 * rise]]])


def draw(
    factors: Factors,
    directions: np.ndarray,
    around: tuple[float, float],
    shape: tuple[int, int],
    generator: np.random.Generator,
    aim: Aim | None = None,
) -> Draws:
    """`shape` is batches by strata, and `around` the centre and width of the severity wanted.

    Each stratum of each direction gets an antithetic pair, weighted by its true probability.
    """
    from scipy.special import ndtr, ndtri

    (batches, strata), (centre, width) = shape, around
    axis = np.linspace(-4, 8, 1201)
    share = 0.65 * ndtr((axis - centre) / width) + 0.35 * ndtr((axis - 2) / 1.8)
    beyond = np.concatenate(
        [[1], ndtr(-np.interp(np.arange(1, strata) / strata, share, axis)), [0]]
    )
    mass = beyond[:-1] - beyond[1:]

    # Axes: batch, direction, side of the pair, stratum, factor.
    size, along = (batches, len(directions), 1, strata), directions[:, None, None, :]
    within = generator.uniform(1e-9, 1 - 1e-9, size)
    severity = -ndtri(beyond[1:] + mass * np.concatenate([within, 1 - within], axis=2))
    across = generator.standard_normal((*size, directions.shape[1]))
    across -= (across * along).sum(axis=-1, keepdims=True) * along
    across = np.concatenate([across, -across], axis=2)
    moved, weights = severity, mass / 2
    if aim:
        # Ordinary years stay put: one large default can bring them to the percentile too.
        shift = np.maximum(aim.shift(factors, along, across), -0.8 * _RAMP)
        part = np.clip(severity / _RAMP, 0, 1)
        moved, stretch = severity + part * shift, 1 + shift / _RAMP * (part % 1 > 0)
        weights = weights * stretch * np.exp((severity**2 - moved**2) / 2)
    normals = moved[..., None] * along + across
    # Every direction samples the whole space, so each point is shared out, mostly to the nearest.
    claim = np.exp(3 * moved) / np.exp(3 * normals @ directions.T).sum(axis=-1)
    states = factors.root @ normals.reshape(-1, directions.shape[1]).T
    return Draws(states, severity.ravel(), (claim * weights).reshape(batches, -1))
