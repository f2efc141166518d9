"""The frequency that a series' dates imply."""

from typing import Any, NamedTuple

import numpy as np

from dashboard.library.periods import MONTHS_IN

_MONTH = np.timedelta64(1, "M")


class Calendar(NamedTuple):
    days: Any
    """Each observation's day, or its period's first."""
    frequency: str
    month_of_period: int = 0
    stops: Any = ()


def calendar_of(days: Any, written_as: str, changes: bool | None, hinted: bool) -> Calendar:
    """`days` are distinct and in order. `hinted`: their heading speaks of changes."""
    if written_as not in ("daily", "monthly"):
        return Calendar(days, written_as)
    if changes:
        return Calendar(days, "changes")
    months = days.astype("datetime64[M]")
    steps = np.diff(months).astype(int)
    gaps = np.diff(days).astype(int)
    if written_as == "monthly":
        return _by_month(months, steps) if len(days) > 2 else Calendar(days, "monthly")

    day = (days - months).astype(int) + 1
    left = ((months + _MONTH).astype("datetime64[D]") - days).astype(int) - 1
    if len(days) == 1:
        return _by_month(months, steps) if day[0] == 1 or not left[0] else Calendar(days, "daily")
    at_edge = max((day <= 4).mean(), (left <= 3).mean())
    mostly_even = len(steps) >= 5 and (steps == steps.min()).mean() >= 0.9
    same_day = at_edge == 1 or (len(days) > 2 and np.ptp(day) == 0)
    if hinted:
        is_periodic = same_day and (mostly_even or np.ptp(steps) == 0)
    else:
        is_periodic = same_day or (mostly_even and (at_edge >= 0.8 or np.ptp(day) <= 9))
    if is_periodic and (steps > 0).all():
        return _by_month(months, steps)

    typical = np.median(gaps)
    if 4 < typical <= 10 and not (hinted and (gaps != 7).mean() > 0.2):
        return Calendar(days, "weekly")
    # Month-ends with a stray date among them belong to their own months, not to the next.
    are_readings = changes is False or (at_edge >= 0.8 and not hinted)
    return Calendar(days, "daily" if typical <= 4 or are_readings else "changes")


def _by_month(months: Any, steps: Any) -> Calendar:
    step = int(np.gcd.reduce(steps)) if len(steps) else 1
    frequency = next(name for name, size in reversed(MONTHS_IN.items()) if step % size == 0)
    size = MONTHS_IN[frequency]
    offset = int(months[0].astype(int) % size)
    inside = offset if offset < size - 1 else 0
    return Calendar((months - offset * _MONTH).astype("datetime64[D]"), frequency, inside)
