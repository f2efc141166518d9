"""From a series' observations to the series: one value for each period, at a known frequency."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from dashboard.compute.errors import InputError
from dashboard.library.read import vocabulary as says
from dashboard.library.read.dates import FREQUENCIES
from dashboard.library.read.frequency import Calendar, calendar_of
from dashboard.library.read.grid import listed
from dashboard.library.read.naming import Identity
from dashboard.library.read.observations import Observations
from dashboard.library.read.options import ReadOptions, refusal
from dashboard.library.series import Series


def assemble(part: Observations, identity: Identity, options: ReadOptions) -> Iterator[Series]:
    """One for each frequency in which the dates are written."""
    notes = [*part.notes, *_check_cells(part, identity.name)]
    known = np.isfinite(part.values)
    forms: dict[str, list[tuple[Any, Calendar]]] = {}
    for kind in np.unique(part.when.kinds[known]):
        at = np.flatnonzero(known & (part.when.kinds == kind))
        at = at[_once_each(part, at, part.when.days[at], identity.name, notes)]
        calendar = _calendar(part, part.when.days[at], kind, options)
        forms.setdefault(calendar.frequency, []).append((at, calendar))

    for frequency, pieces in forms.items():
        # The same months may be written in two ways, such as 2004-06 and 2004-06-30.
        at = np.concatenate([positions for positions, _ in pieces])
        days = np.concatenate([calendar.days for _, calendar in pieces])
        keep, calendar = _once_each(part, at, days, identity.name, notes), pieces[0][1]
        yield Series(
            pd.Series(part.values[at[keep]], pd.DatetimeIndex(days[keep].astype("datetime64[us]"))),
            frequency,
            name=identity.name,
            label=identity.label,
            unit=identity.unit,
            source=part.heading.source or part.table.grid.file,
            aliases=identity.aliases,
            earlier_names=identity.earlier_names,
            notes=tuple(notes),
            stops=tuple(map(pd.Timestamp, calendar.stops)),
            month_of_period=calendar.month_of_period,
        )


def _calendar(part: Observations, days: Any, kind: int, options: ReadOptions) -> Calendar:
    """A series with few values, or in a list of changes, is dated as the rows of its table are."""
    hinted = says.is_a(says.CHANGES, part.table.date_heading)
    own = calendar_of(days, FREQUENCIES[kind], options.changes, hinted)
    every = part.when.days[part.when.kinds == kind]
    if len(days) == len(every) or len(days) == len(every := np.unique(every)):
        return own
    whole = calendar_of(every, FREQUENCIES[kind], options.changes, hinted)
    as_table = whole._replace(days=whole.days[np.searchsorted(every, days)])
    if whole.frequency == "changes" and (hinted or options.changes):
        is_blank = ~np.isin(every, days)
        return as_table._replace(stops=every[1:][is_blank[1:] & ~is_blank[:-1]])
    enough = (
        6 if whole.frequency in ("daily", "weekly") else 2 if own.frequency == "quarterly" else 3
    )
    return own if len(days) >= enough else as_table


def _check_cells(part: Observations, name: str) -> list[str]:
    """Refuses unreadable cells, but only notes those such as 'Series discontinued'."""
    which = part.which[part.unread]
    if not which.size:
        return []
    texts = [text[:60] for text in part.line.cells.take(which).to_pylist()]
    if wrong := [i for i, text in enumerate(texts) if not says.is_a(says.ABSENCE, text)]:
        raise InputError(
            f"{_place(part, which[wrong])}, {part.table.place_of(part.line)}: '{texts[wrong[0]]}' "
            "is not a number like the others. Correct the cell, or empty it."
        )
    return [f"{_place(part, which)}: '{name}' has no value, and is marked '{texts[0]}'."]


def _once_each(part: Observations, at: Any, days: Any, name: str, notes: list[str]) -> Any:
    """Which of `at` to keep, in order of date. Exact repeats are noted, and conflicts refused."""
    order = np.argsort(days, kind="stable")
    which, values, days = part.which[at[order]], part.values[at[order]], days[order]
    again = np.flatnonzero(days[1:] == days[:-1]) + 1
    if (clashes := again[values[again] != values[again - 1]]).size:
        i = clashes[0]
        pair = np.sort(which[i - 1 : i + 1])
        more = f" In all, {len(clashes):,} dates clash." if len(clashes) > 1 else ""
        raise refusal(
            f"{_place(part, pair)}: '{name}' has two values for {days[i]}, "
            f"{values[i - 1]:.10g} and {values[i]:.10g}.{more} Remove one, or add a column that "
            "names the series.",
            "date_row" if part.table.across else "date_column",
            "If these are not its dates",
        )
    if again.size:
        notes.append(
            f"{_place(part, np.sort(which[again]))}: a repeat of a date and its value counts once."
        )
    return np.delete(order, again)


def _place(part: Observations, which: Any) -> str:
    table = part.table
    return f"{table.grid.place}, {listed(table.spots(which), 'column' if table.across else 'row')}"
