"""Telling, from its size, that a series meant to be in per cent is probably in another unit."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

_PER_CENT = re.compile(r"%|per ?cent|\bpct\b|\bpcpa\b|\bpp\b", re.I)
_BASIS_POINTS = re.compile(r"basis point|\bbps?\b", re.I)
_LEVEL = re.compile(r"million|billion|thousand|index|dollar|sterling|euro\b|[£$€]|\b[mb]n\b", re.I)


class _Plausible(NamedTuple):
    """In per cent, such a series reaches `least` at some time and is usually below `most`."""

    least: float
    most: float
    too_large: Literal["basis points", "level", "either"] = "basis points"
    """What a larger one is likely to be."""


# The first pattern found in a role's name decides.
_PLAUSIBLE = {
    r"exchange|_bp$|share|gearing|ltv": None,
    r"write_?off|charge_?off|loss": _Plausible(0.004, 25, "either"),
    r"swap": _Plausible(0.01, 8),
    r"spread|premium|margin": _Plausible(0.08, 15),
    r"arrears|delinquen": _Plausible(0.12, 40, "either"),
    r"(^|_)pd$": _Plausible(0.12, 40),
    r"(^|_)lgd$": _Plausible(1.01, 100),
    r"gap": _Plausible(0.2, 25, "level"),
    r"inflation|unemployment|growth": _Plausible(0.3, 50, "level"),
    r"deposit": _Plausible(0.15, 50),
    r"(^|_)rates?(_|$)|ibor|sofr|yield": _Plausible(0.3, 50),
}


@dataclass(frozen=True)
class Doubt:
    reason: str
    """Follows the series' name in a sentence."""
    factor: float | None
    """What to multiply by to get per cent, or None if no factor would do."""
    may_be_level: bool = False
    """It may be an amount or an index, which needs a ratio or a growth rate and not a factor."""

    @property
    def fix(self) -> str:
        if self.factor == 100:
            return "Multiply by 100"
        return "It is basis points: divide by 100" if self.may_be_level else "Divide by 100"

    def fixed(self, formula: str) -> str:
        whole = formula if re.fullmatch(r"`[^`]+`|\w+|[\d.]+", formula) else f"({formula})"
        return f"100 * {whole}" if self.factor == 100 else f"{whole} / 100"


@lru_cache(maxsize=256)
def _bounds_of(role: str) -> _Plausible | None:
    return next((x for words, x in _PLAUSIBLE.items() if re.search(words, role, re.I)), None)


def doubt_about(role: str, values: pd.Series, unit: str = "") -> Doubt | None:
    """Why these values may not be in per cent. `unit` is the publisher's, which is believed."""
    bounds = _bounds_of(role)
    sizes = np.abs(values.to_numpy(float))
    sizes = sizes[np.isfinite(sizes)]
    if bounds is None or not sizes.any() or _PER_CENT.search(unit):
        return None
    if _BASIS_POINTS.search(unit):
        return Doubt("is in basis points, where per cent is needed", 0.01)
    if _LEVEL.search(unit):
        return Doubt(f"is a level ({unit}), where per cent is needed", None, True)
    largest = float(sizes.max())
    if bounds.least <= largest <= bounds.most:
        return None
    typical = float(np.median(sizes[sizes > 0]))
    if largest < bounds.least:
        example = f"{typical:.3g} for {100 * typical:.3g}%"
        return Doubt(f"looks like a fraction ({example}), where per cent is needed", 100)
    if typical <= bounds.most:
        return None
    size = f"is about {typical:,.0f}, too large for per cent"
    if bounds.too_large == "level" or typical > 100 * bounds.most:
        return Doubt(f"{size}: it looks like an amount or an index", None, True)
    if bounds.too_large == "either":
        return Doubt(f"{size}: it is an amount of money, or else in basis points", 0.01, True)
    means = f"if that means {typical / 100:.3g}%, it is in basis points"
    return Doubt(f"is about {typical:,.0f}, which is high for per cent: {means}", 0.01)
