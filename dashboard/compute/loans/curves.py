"""Functions of the time since origination: rates by tenor, and survival by rating."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dashboard.compute.errors import InputError

LONGEST_YEARS = 100
_SPACING = 128


@dataclass(frozen=True)
class Curves:
    """Numbered curves, each linear between its tenors and flat beyond them."""

    years: Sequence[np.ndarray]
    values: Sequence[np.ndarray]

    @classmethod
    def single(cls, years: Sequence[float], values: Sequence[float]) -> "Curves":
        return cls([np.asarray(years, float)], [np.asarray(values, float)])

    def shifted(self, by: float) -> "Curves":
        return Curves(self.years, [values + by for values in self.values])

    def at(self, years: np.ndarray, curve: np.ndarray) -> np.ndarray:
        """Values at `years`, whose last axis runs over loans, each on its own `curve`."""
        return np.interp(years + _SPACING * curve, *self._end_to_end)

    @cached_property
    def _end_to_end(self) -> tuple[np.ndarray, np.ndarray]:
        """All the curves along one axis, so that one call interpolates loans on any of them."""
        knots, levels = [], []
        for number, (years, values) in enumerate(zip(self.years, self.values, strict=True)):
            own = np.unique(np.clip([0, *years, _SPACING], 0, _SPACING - 1))
            knots.append(own + _SPACING * number)
            levels.append(np.interp(own, years, values))
        return np.concatenate(knots), np.concatenate(levels)


def later_survival(transitions: np.ndarray, multiplier: float = 1.0) -> Curves:
    """By rating, the log of survival from the end of year one. The last state is default.

    The default rate of year n is 1 − S(n) / S(n − 1), where 1 − S(n) is the default column of
    the matrix's nth power, and the hazard is constant within a year.
    """
    moves = transitions[:-1, :-1]
    alive, yearly = np.eye(len(moves)), []
    for _ in range(LONGEST_YEARS):
        alive = alive @ moves
        staying = alive.sum(axis=1)
        yearly.append(1 - staying)
        alive /= np.maximum(staying, 1e-300)[:, None]
    logs = np.log1p(-scaled_pd(np.maximum(yearly, 0), multiplier))
    logs[0] = 0  # year one uses the loan's own PD
    years = np.arange(1.0, LONGEST_YEARS + 1)
    return Curves([years] * len(moves), list(logs.cumsum(axis=0).T))


def scaled_pd(pd: np.ndarray, multiplier: float) -> np.ndarray:
    """A stressed PD, which stops short of certainty so that the loan can still be priced.

    PDs are fractions.
    """
    return np.minimum(pd * multiplier, np.clip(pd, 0.99, 1 - 1e-9))


def checked_transitions(per_cent: np.ndarray, labels: Sequence[str]) -> np.ndarray:
    """A yearly transition matrix as fractions, its rounding spread over each row."""
    if len(labels) < 2:
        raise InputError("it needs at least one rating and, in the last column, default.")
    if (per_cent < 0).any():
        row, column = np.argwhere(per_cent < 0)[0]
        raise InputError(
            f"the chance of moving from {labels[row]} to {labels[column]} is negative."
        )
    sums = per_cent.sum(axis=1)
    whole = 1 if np.median(sums) < 10 else 100  # rows that sum to one can only be fractions
    if (wrong := np.abs(sums / whole - 1) > 0.005).any():
        row = int(wrong.argmax())
        raise InputError(
            f"the row of {labels[row]} sums to {sums[row]:g}, not {whole}. Each row must hold "
            "the chances of all that can happen to that rating in a year."
        )
    matrix = per_cent / sums[:, None]
    if matrix[-1, -1] < 1 - 1e-9:
        raise InputError(
            f"its last state, {labels[-1]}, must be default, which no borrower leaves. "
            "Put default in the last row and column."
        )
    return matrix
