"""How far the mark-up depends on each assumption.

Without operating costs and fees, the mark-up is the residual.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from dashboard.compute.decomposition.price import Assumptions, Market, Values, mark_up

Ranges = Mapping[str, tuple[float, float]]
"""The low and high ends of fields of `Assumptions`."""

# Raising one of these raises the mark-up. Raising any other lowers it, apart from the retail
# share, whose effect turns with the gap between retail and wholesale rates.
_FAVOURABLE = frozenset({"recovery", "fee_income_bp"})
_HALVINGS = 40


def one_at_a_time(
    rate: Values, market: Market, given: Assumptions, ranges: Ranges
) -> dict[str, np.ndarray]:
    """The mark-up with each assumption alone at its low and its high end: ends by periods.

    Mark-ups are in per cent a year, and each range is in the unit of its assumption.
    """
    return {
        name: np.array([_with(rate, market, given, {name: end}) for end in ends])
        for name, ends in ranges.items()
    }


def all_at_once(
    rate: Values, market: Market, given: Assumptions, ranges: Ranges
) -> tuple[np.ndarray, np.ndarray]:
    """The least and the greatest mark-up in each period, with every assumption at an end.

    Mark-ups are in per cent a year.
    """
    corners = [mark_up(rate, market, given)]
    for adverse in (True, False):
        corner = {name: ends[adverse != (name in _FAVOURABLE)] for name, ends in ranges.items()}
        for share in {given.retail_share, *ranges.get("retail_share", ())}:
            corners.append(_with(rate, market, given, corner | {"retail_share": share}))
    return np.fmin.reduce(corners), np.fmax.reduce(corners)


def break_even(
    rate: Values, market: Market, given: Assumptions, name: str, limits: tuple[float, float]
) -> float:
    """The value of one assumption at which a one-period market leaves no mark-up; NaN if none.

    Where the mark-up jumps across zero, as at an LTV that changes the risk weight, it is the
    value at the jump.
    """

    def left(value: float) -> float:
        return float(_with(rate, market, given, {name: value})[0])

    start = getattr(given, name)
    if (now := left(start)) == 0:
        return float(start)
    for limit in limits:
        if now * left(limit) <= 0:
            return _crossing(left, start, limit)
    return np.nan


def _with(rate: Values, market: Market, given: Assumptions, changes: dict[str, Any]) -> Values:
    return mark_up(rate, market, replace(given, **changes))


def _crossing(function: Callable[[float], float], near: float, far: float) -> float:
    """By bisection, which copes with kinks and jumps, and spares the page the import of scipy.

    The mark-up is linear in most assumptions, so every few steps it tries the straight line.
    """
    here, there = function(near), function(far)
    for step in range(_HALVINGS):
        if step % 8 == 0 and there:
            straight = near + (far - near) * here / (here - there)
            if abs(function(straight)) < 1e-12:
                return straight
        middle = (near + far) / 2
        if (between := function(middle)) * here > 0:
            near, here = middle, between
        else:
            far, there = middle, between
    return far
