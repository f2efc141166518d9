"""Weighted percentiles of many records, each as the mean of a slice of the weight."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dashboard.compute.disclosure.rules import FEWEST_IN_A_MEAN, Records, Rules

_REACHES = (0.01, 0.05)


class Slices:
    """The records lined up by value. A slice must have three contributors, and none dominant."""

    def __init__(
        self, values: np.ndarray, weights: np.ndarray, records: Records, rules: Rules
    ) -> None:
        # A file sorted by bank would put one bank alone in a slice of equal values.
        mixed = np.argsort(np.arange(len(values)) * 0.6180339887498949 % 1)
        self._order = mixed[np.argsort(values[mixed], kind="stable")]
        self._values, self._contributors = values[self._order], records.contributors
        self._reached = np.append(0, np.cumsum(weights[self._order])) / weights.sum()
        self._rules = replace(rules, minimum=FEWEST_IN_A_MEAN)

    def mean(self, start: float, end: float) -> float:
        """Of the weight between two fractions of the whole. NaN if it breaks the rules."""
        first = max(int(np.searchsorted(self._reached, start + 1e-12, "right")) - 1, 0)
        last = min(int(np.searchsorted(self._reached, end - 1e-12)), len(self._values))
        held = np.diff(np.clip(self._reached[first : last + 1], start, end))
        inside = Records([codes[self._order[first:last]] for codes in self._contributors], [held])
        if not self._rules.met_by(inside):
            return np.nan
        return float(np.average(self._values[first:last], weights=held))

    def percentiles(self, levels: Sequence[float]) -> np.ndarray:
        """The mean within one point of each fraction or, failing that, within five. Else NaN."""
        means = ((self.mean(q - reach, q + reach) for reach in _REACHES) for q in levels)
        return np.array([next((x for x in own if not np.isnan(x)), np.nan) for own in means])

    def histogram(self) -> np.ndarray | None:
        """The means of 100 equal slices or, failing that, of 20. None if one breaks the rules."""
        for count in (100, 20):
            means = np.array([self.mean(n / count, (n + 1) / count) for n in range(count)])
            if not np.isnan(means).any():
                return means
        return None
