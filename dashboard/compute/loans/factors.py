"""The Gaussian copula. With sector factor Z, larger in bad times, and loading w, a borrower
defaults with probability

    p(Z) = Φ((Φ⁻¹(PD) + w Z) / √(1 − w²)).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dashboard.compute.errors import InputError

HIGHEST_LOADING = 0.95


@dataclass(frozen=True)
class Axis:
    """Evenly spaced nodes, between which a function is taken to be linear."""

    first: float
    step: float
    count: int

    @cached_property
    def nodes(self) -> np.ndarray:
        return self.first + self.step * np.arange(self.count)

    def place(self, values: np.ndarray, row: np.ndarray) -> "Placement":
        """Where values fall, in a table whose rows run along this axis."""
        position = np.clip((values - self.first) / self.step, 0, self.count - 1.000001)
        below = position.astype(np.intp)
        return Placement(below + row * self.count, position - below)


@dataclass(frozen=True)
class Placement:
    cell: np.ndarray
    above: np.ndarray
    """The weight of the next cell."""

    def read(self, table: np.ndarray) -> np.ndarray:
        """Interpolate along the last axis of a table whose rows have been laid end to end."""
        below = table.take(self.cell, axis=-1)
        return below + self.above * (table.take(self.cell + 1, axis=-1) - below)

    def spread(self, weights: np.ndarray, size: int) -> np.ndarray:
        """The reverse of `read`: share each weight between its two cells."""
        upper = weights * self.above
        cells = self.cell.ravel()
        table = np.bincount(cells, (weights - upper).ravel(), size)
        table[1:] += np.bincount(cells, upper.ravel(), size)[:-1]
        return table


THRESHOLDS = Axis(-5.0, 0.0625, 129)
"""Φ⁻¹(PD)."""
STATES = Axis(-4.5, 0.1, 121)
"""Z."""


@dataclass(frozen=True)
class Factors:
    loadings: np.ndarray
    correlation: np.ndarray

    def default_rate(
        self, threshold: np.ndarray, state: np.ndarray, sector: np.ndarray
    ) -> np.ndarray:
        from scipy.special import ndtr

        loading = self.loadings[sector]
        return ndtr((threshold + loading * state) / np.sqrt(1 - loading**2))

    @cached_property
    def root(self) -> np.ndarray:
        """A with A A' = correlation. Unlike Cholesky's, it allows a correlation of one."""
        values, vectors = np.linalg.eigh(self.correlation)
        return vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T

    @cached_property
    def rate_table(self) -> np.ndarray:
        """p by sector, threshold and state. Every portfolio reads the same table."""
        _, first, inverse = np.unique(self.loadings, return_index=True, return_inverse=True)
        table = self.default_rate(THRESHOLDS.nodes[:, None], STATES.nodes, first[:, None, None])
        return table[inverse]

    @cached_property
    def variance_table(self) -> np.ndarray:
        return self.rate_table * (1 - self.rate_table)


def checked_correlation(matrix: np.ndarray, labels: Sequence[str]) -> np.ndarray:
    """The sectors' correlation matrix, or an InputError that says why it cannot be one."""

    def pair(where: np.ndarray) -> tuple[str, float, float]:
        row, column = np.argwhere(where)[0]
        return f"{labels[row]} with {labels[column]}", matrix[row, column], matrix[column, row]

    if (wrong := np.diag(np.abs(np.diag(matrix) - 1) > 1e-6)).any():
        names, value, _ = pair(wrong)
        raise InputError(f"the correlation of {names} is {value:g}, and must be 1.")
    if (wrong := np.abs(matrix) > 1 + 1e-6).any():
        names, value, _ = pair(wrong)
        raise InputError(f"the correlation of {names} is {value:g}, outside −1 to 1.")
    if (wrong := np.abs(matrix - matrix.T) > 1e-6).any():
        names, value, mirrored = pair(wrong)
        raise InputError(
            f"it is not symmetric: {names} is {value:g} one way and {mirrored:g} the other."
        )
    values, vectors = np.linalg.eigh(matrix)
    if values[0] < -1e-8:
        worst = ", ".join(labels[i] for i in np.sort(np.argsort(-np.abs(vectors[:, 0]))[:3]))
        raise InputError(
            f"it is not positive semi-definite (its smallest eigenvalue is {values[0]:.3g}), so no "
            f"factors could have these correlations. Check those among {worst}."
        )
    return matrix
