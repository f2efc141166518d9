"""What a user should know about a function's result, although it could be computed."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd

from dashboard.library.formulas.arguments import every_period, months_in, per_year
from dashboard.library.formulas.conversions import days_short_at_end
from dashboard.library.periods import when

_UNBROKEN = ("hp_trend", "hp_gap", "trend_gap", "production_gap")
_INTERPOLATION = re.compile(r"`[^`]*`|interpolate_\w+\s*\(|[()]")


@dataclass(frozen=True)
class Remark:
    text: str
    """It follows the series' name. A doubt's has a place, {}, for the first period affected."""
    doubt: Literal["below zero", "negative base"] | None = None
    """Without one it is a note on how the data was treated."""
    periods: tuple[pd.Period, ...] = ()
    """Those of the result that a doubt is about."""


def after_early_gaps(function: str, x: Any, start: pd.Period | None) -> tuple[Any, list[Remark]]:
    """For a function that can bridge no gap, the run after the last gap before the window."""
    needs_run = function in _UNBROKEN or function.startswith("interpolate_")
    if not (needs_run and start and isinstance(x, pd.Series) and x.count() and months_in(x)):
        return x, []
    whole = every_period(x.loc[x.first_valid_index() : x.last_valid_index()])
    gaps = whole.index[whole.isna() & (whole.index.end_time < start.start_time)]
    if gaps.empty:
        return x, []
    text = f"has no value in {when(gaps[-1])}, before the sample, so {function} starts after that."
    return whole[whole.index > gaps[-1]], [Remark(text)]


def remarks_on(function: str, x: Any, result: Any) -> Iterator[Remark]:
    """`x` is the function's first argument."""
    if not isinstance(x, pd.Series):
        return
    if function == "yoy" and (x < 0).any():
        text = (
            "grows from a negative value in {}. The change a year later is taken over that "
            "value's size, so a rise is positive, but a per cent change says little there."
        )
        yield Remark(text, "negative base", tuple(x.index[x < 0] + per_year(x)))
    if function.startswith("interpolate_") and x.min() >= 0 > result.min():
        text = "is interpolated to below zero, first in {}, although no value given is negative."
        yield Remark(text, "below zero", tuple(result.index[result < 0]))
    if function in ("sum", "last") and not months_in(x) and len(result):
        day = x.last_valid_index()
        period = day.asfreq(result.index.freq)
        if days_short_at_end(x, period):
            outcome = "is taken as it then stood" if pd.notna(result.get(period)) else "is left out"
            yield Remark(f"stops on {when(day)}, so {when(period)} {outcome}.")


def floored(formula: str) -> str:
    """The formula with each of its interpolations kept from going below zero."""
    opened: list[bool] = []

    def rewritten(token: re.Match[str]) -> str:
        if token[0].endswith("("):
            opened.append(token[0] != "(")
            return "max(" * opened[-1] + token[0]
        return "), 0)" if token[0] == ")" and opened and opened.pop() else token[0]

    return _INTERPOLATION.sub(rewritten, formula)
