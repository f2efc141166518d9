"""A rate that is modelled in logs or logits, and the way back to the rate."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

Transform = Literal["none", "log", "logit"]

_MAX_EXPONENT = 50
"""Keeps the forecasts of an explosive model finite."""


@dataclass(frozen=True)
class Scale:
    """y = multiple × ln(rate / unit + offset), or y = multiple × ln(rate / (unit − rate)).

    Both rise with the rate, so the median and the bands of y turn back into those of the rate.
    """

    transform: Transform = "none"
    multiple: float = 1
    unit: float = 1
    offset: float = 0

    def back(self, values: ArrayLike) -> np.ndarray:
        """The rate, from the series as it is modelled."""
        y = np.asarray(values, dtype=float)
        if self.transform == "none":
            return y
        odds = np.exp(np.minimum(y / self.multiple, _MAX_EXPONENT))
        return self.unit * (odds - self.offset if self.transform == "log" else odds / (1 + odds))

    def forward(self, rates: ArrayLike) -> np.ndarray:
        x = np.asarray(rates, dtype=float)
        if self.transform == "none":
            return x
        odds = x / self.unit + self.offset if self.transform == "log" else x / (self.unit - x)
        return self.multiple * np.log(odds)

    def slope(self, values: ArrayLike) -> np.ndarray:
        """The derivative of `back`."""
        rate = self.back(values)
        if self.transform == "logit":
            return rate * (1 - rate / self.unit) / self.multiple
        if self.transform == "log":
            return (rate + self.unit * self.offset) / self.multiple
        return np.ones_like(rate)

    def change(self, rate: float, changes: ArrayLike) -> np.ndarray:
        """What changes in y do to a rate that stands at `rate`."""
        moves = np.asarray(changes, dtype=float)
        if self.transform == "none":
            return moves
        start = self.forward(rate)
        return self.back(start + moves) - self.back(start)
