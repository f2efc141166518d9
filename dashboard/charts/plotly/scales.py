"""The axes of a panel that is laid out here and not by Plotly: its places, limits and ticks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from dashboard.charts.kinds import Plot, Values
from dashboard.charts.plotly.values import as_index, axis_kind, plain, positions

Ticks = Sequence[tuple[float, str]]

_DATES = {"M": "%b %Y", "Q": "%YQ%q", "Y": "%Y"}


@dataclass(frozen=True)
class Scale:
    """From values between `low` and `high` to places between `start` and `end`."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, values: Any) -> Any:
        return self.start + (values - self.low) * ((self.end - self.start) / (self.high - self.low))


class Along:
    """A panel's `x` as numbers: dates in days since 1970, and categories counted from 0."""

    def __init__(self, panel: Plot) -> None:
        index = as_index(next(layer.x for layer in panel.layers if len(layer.x)))
        self.kind = axis_kind(index)
        self._frequency = index.freqstr[0] if isinstance(index, pd.PeriodIndex) else "D"
        listed = (x for layer in panel.layers for x in layer.x) if self.kind == "category" else ()
        self.names = list(dict.fromkeys(listed))
        places = np.unique(np.concatenate([self(layer.x) for layer in panel.layers]))
        self.places: np.ndarray = places[np.isfinite(places)]
        """Where any layer has a value, in order."""

    def __call__(self, x: Values) -> np.ndarray:
        if self.kind == "category":
            return np.array([self.names.index(n) if n in self.names else np.nan for n in x], float)
        if self.kind == "date":
            return np.array(positions(x), "datetime64[D]").astype(float)
        return np.asarray(x, float)

    @property
    def spacing(self) -> float:
        return float(np.diff(self.places).min()) if len(self.places) > 1 else 1.0

    def name(self, place: float) -> str:
        if self.kind == "category":
            return plain(self.names[int(place)])
        return _date(place, self._frequency) if self.kind == "date" else _minus(f"{place:,.4g}")

    def ticks(self, most: int, characters: int) -> Ticks:
        """Categories are all named, wrapped to share a line of so many `characters`."""
        if self.kind == "category":
            wrap = max(9, characters // len(self.names))
            return [(at, plain(name, wrap)) for at, name in enumerate(self.names)]
        first, last = self.places[0], self.places[-1]
        if self.kind == "linear" and first < last:
            return round_ticks(first, last, most + 1)
        if last - first < 3 * 365:
            return [(x, self.name(x)) for x in self.places[:: -(-len(self.places) // most)]]
        start, end = (pd.Timestamp(int(day), unit="D").year for day in (first - 1, last))
        step = next(x for x in (1, 2, 5, 10, 20, 50, 100, 500) if (end - start) / x <= most + 1)
        years = [year for year in range(start + 1, end + 1) if year % step == 0]
        return [(float(np.datetime64(f"{year}-01-01").astype(int)), str(year)) for year in years]


def round_ticks(low: float, high: float, most: int) -> Ticks:
    """Round values within a range, with their labels: two or more, and seldom over `most` + 1."""
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    steps = [power * multiple for multiple in (0.5, 1, 2, 5, 10, 20)]
    spans = [(x, range(math.ceil(low / x - 1e-9), math.floor(high / x + 1e-9) + 1)) for x in steps]
    spans = [span for span in spans if len(span[1]) >= 2]
    step, multiples = next((span for span in spans if len(span[1]) <= most + 1), spans[-1])
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    return [(n * step, _minus(f"{n * step:,.{decimals}f}") if n else "0") for n in multiples]


def formatted(values: Sequence[float], decimals: int) -> list[str]:
    """For tips, which are too many for `format_number`."""
    spec = f"z,.{decimals}f"
    return [_minus(format(value, spec)) for value in values]


def _minus(digits: str) -> str:
    return digits.replace("-", "−")


@lru_cache(maxsize=8192)
def _date(place: float, frequency: str) -> str:
    day = pd.Timestamp(int(place), unit="D")
    if frequency in _DATES:
        return str(day.to_period(frequency).strftime(_DATES[frequency]))
    return f"{day.day} {day:%b %Y}"
