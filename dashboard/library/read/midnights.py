"""Local midnights written in UTC, which east of Greenwich fall on the day before.

A closing price has the same kind of time, so the dates are moved only where they prove it.
"""

import datetime as dt
import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.library.read.grid import TEXT, Cells, distinct, matching

_INSTANT = r"^(\d{9,13}|\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:00(\.0+)?)? ?(Z|UTC|GMT|\+00:?00))$"
_DAY, _HOUR = 86_400, 3_600
_EARLIEST, _NOON = 10 * _HOUR, 12 * _HOUR
_SATURDAY, _SUNDAY = 5, 6
_MAX_INSTANTS = 200_000


def as_local_days(cells: Cells, place: str) -> tuple[Cells, list[str]]:
    """The column with each such instant written as its local day, and a note; else as it is."""
    if not len(cells) or matching(cells[:1000], _INSTANT).mean() < 0.5:
        return cells, []
    unique, which = distinct(cells)
    if len(unique) > _MAX_INSTANTS:
        return cells, []
    texts = pc.filter(unique, pa.array(matching(unique, _INSTANT))).to_pylist()
    instants = {text: found for text in texts if (found := _seconds(text)) is not None}
    if not instants:
        return cells, []
    count, times = np.divmod(np.array(list(instants.values())), _DAY)
    # Clocks change by an hour in summer, and every zone is a whole number of quarters of one.
    if times.min() < _EARLIEST or np.ptp(times) > _HOUR or (times % (_HOUR // 4)).any():
        return cells, []
    days = count.astype("datetime64[D]")
    if not _are_eves(days, always_noon=bool((times == _NOON).all())):
        if _SUNDAY not in (weekdays := _weekdays(days)) and len(set(weekdays)) >= 5:
            return cells, []  # Working days, as they stand.
        return cells, [
            f"{place}: times of day are ignored. If these are local midnights written in UTC, "
            "each date is a day early: export the file in local time."
        ]
    local = dict(zip(instants, map(str, days + np.timedelta64(1, "D")), strict=True))
    moved = pa.array([local.get(text, text) for text in unique.to_pylist()], TEXT).take(which)
    first = next(iter(local))
    return moved, [
        f"{place}: the times are local midnights, which in UTC are a day early. '{first}' is "
        f"read as {local[first]}."
    ]


def _are_eves(days: np.ndarray, always_noon: bool) -> bool:
    """Whether the next days make a calendar and these do not: working days, or months' edges."""
    weekdays = set(_weekdays(days))
    if weekdays == {_SUNDAY, 0, 1, 2, 3}:
        return True
    later = [days + np.timedelta64(ahead, "D") for ahead in (1, 2)]
    firsts, lasts = (bool((x == x.astype("datetime64[M]")).all()) for x in later)
    # No market closes at a weekend, but noon is often written for a day with no time.
    return (firsts and bool(weekdays & {_SATURDAY, _SUNDAY}) and not always_noon) or lasts


def _weekdays(days: np.ndarray) -> list[int]:
    """Monday is 0."""
    return list((days.astype(int) + 3) % 7)


def _seconds(text: str) -> int | None:
    """Since 1970 began in UTC."""
    if text.isdigit():
        return int(text) // (1000 if len(text) > 10 else 1)
    try:
        instant = dt.datetime.fromisoformat(re.sub(r" ?(Z|UTC|GMT|\+00:?00)$", "", text))
    except ValueError:
        return None
    return int(instant.replace(tzinfo=dt.UTC).timestamp())
