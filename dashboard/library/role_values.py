"""A formula's values in a view's window, with notes on how its series were brought to fit."""

import calendar
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from dashboard.compute.errors import InputError
from dashboard.library.formulas import Name, Scope, evaluate
from dashboard.library.formulas.remarks import Remark, floored
from dashboard.library.lookup import Found
from dashboard.library.periods import when
from dashboard.library.series import Series, nearest


class Window(NamedTuple):
    frequency: str
    start: pd.Period | None
    end: pd.Period | None
    horizon: pd.Period | None
    """The period to which the last of a list of changes holds."""


class Evaluated(NamedTuple):
    values: pd.Series | float
    notes: tuple[str, ...]
    partial: dict[str, list[pd.Period]]
    """For each series, the periods in the window that are averaged from only a part."""
    doubts: tuple["FormulaDoubt", ...] = ()


class FormulaDoubt(NamedTuple):
    """A result in the window that may not mean what it seems to."""

    text: str
    """It follows the series' name."""
    mended: str = ""
    """The formula with a floor at zero, if that would settle it."""


@lru_cache(maxsize=512)
def evaluated(
    formula: str, found: tuple[tuple[Name, Found], ...], window: Window, label: str
) -> Evaluated:
    """A formula sees all history up to the window's end, and is then cut at its start.

    If it names only one series, the notes call that by `label`.
    """
    forms = {name: list(one.forms) for name, one in found}
    notes = [note for _, one in found for note in one.notes]
    partial = {}

    def look_up(name: Name) -> pd.Series:
        series = nearest(forms[name], window.frequency)
        called = label if label and len(found) == 1 else name.series
        notes.extend(_notes(called, series, window.frequency))
        periods = series.partial_periods(window.frequency).to_series()
        if inside := periods.loc[window.start : window.end].tolist():
            partial[called] = inside
        return series.at(window.frequency, window.horizon).loc[: window.end]

    scope = Scope(window.frequency, window.end, forms.__getitem__, window.start)
    values = evaluate(formula, look_up, scope)
    if isinstance(values, pd.Series):
        values = _cut(values, formula, window)
    if np.isinf(values).any() or np.isnan(values).all():
        where = f" in {np.isinf(values).idxmax()}" if isinstance(values, pd.Series) else ""
        raise InputError(
            f"'{formula}' has no finite value{where}: it divides by zero, overflows, or "
            "takes the logarithm of a number that is not positive."
        )
    subject = label or (found[0][0].series if len(found) == 1 else formula)
    notes += [f"'{subject}' {remark.text}" for remark in scope.remarks if not remark.doubt]
    doubts = _doubts(formula, values, scope.remarks) if isinstance(values, pd.Series) else ()
    return Evaluated(values, tuple(notes), partial, tuple(doubts))


def _doubts(formula: str, values: pd.Series, remarks: list[Remark]) -> Iterator[FormulaDoubt]:
    for remark in remarks:
        reached = values[values.index.isin(remark.periods)].dropna()
        if remark.doubt == "below zero" and (reached < 0).any():
            yield FormulaDoubt(remark.text.format(when((reached < 0).idxmax())), floored(formula))
        elif remark.doubt == "negative base" and len(reached):
            base = (reached.index[0].asfreq("M") - 12).asfreq(reached.index.freq)
            yield FormulaDoubt(remark.text.format(when(base)))


def _notes(name: str, series: Series, frequency: str) -> list[str]:
    if series.is_coarser_than(frequency):
        text = f"'{name}' is {series.frequency}, so it is held flat to make it {frequency}."
        if series.month_of_period and series.frequency == "annual":
            month = calendar.month_name[series.month_of_period + 1]
            text += f" Each value, dated {month}, stands for its calendar year."
        return [text]
    if series.frequency == "fiscal":
        return [f"'{name}' is in fiscal years, each taken as the year in which it starts."]
    if series.frequency == "changes":
        last = when(series.values.index[-1])
        return [f"'{name}' is a list of changes, each held until the next. The last was on {last}."]
    return []


def partial_note(name: str, periods: list[pd.Period]) -> str:
    more = len(periods) - 1
    which = when(periods[-1]) + (f" and of {more} earlier period{'s' * (more > 1)}" if more else "")
    return f"'{name}' covers only part of {which}, so that part is averaged."


def _cut(values: pd.Series, formula: str, window: Window) -> pd.Series:
    inside = values.loc[window.start : window.end]
    first, last = inside.first_valid_index(), inside.last_valid_index()
    if first is None:
        between = f"{window.start or 'its start'} and {window.end or 'its end'}"
        raise InputError(f"'{formula}' has no values between {between}. Change the period.")
    return inside.loc[first:last]
