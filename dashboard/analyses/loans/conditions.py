"""Filters on any column of the tape, as it was written."""

import operator
import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from dashboard.compute.errors import InputError, suggestion
from dashboard.library.loans.labels import folded, labels_of, positions
from dashboard.library.loans.tape import Tape

MAX_VALUES = 300
"""That a filter offers."""
_COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    ">=": operator.ge,
    "<=": operator.le,
    "!=": operator.ne,
    "=": operator.eq,
    ">": operator.gt,
    "<": operator.lt,
}
_CONDITION = re.compile(f"(.+?)({'|'.join(_COMPARISONS)})=?(.*)", re.DOTALL)


def meeting(tape: Tape, condition: str, secret: bool) -> np.ndarray:
    """The rows of the tape that meet a typed condition. A blank cell meets none."""
    if not (parts := _CONDITION.fullmatch(condition)):
        raise InputError(f"'{condition}' is not a condition. Write one such as founded > 2013.")
    heading, sign, value = (part.strip().strip("\"'") for part in parts.groups())
    naming = ("bank", "borrower", "loan_id") if secret else ("bank",)
    if folded(heading) in (folded(tape.headings.get(key, "")) for key in naming):
        raise InputError(
            "A condition cannot pick banks, whose names must stay out of URLs, nor borrowers or "
            "loans in confidential mode. Use the Bank filter."
        )
    labels, numbers = read_column(tape, heading)
    compare = _COMPARISONS[sign]
    if numbers is not None and re.fullmatch(r"-?\d+(\.\d+)?(e\d+)?", value):
        return compare(numbers, float(value)) & ~np.isnan(numbers)
    if sign in ("=", "!="):
        if (position := positions([value], labels.categories)[0]) < 0:
            near = suggestion(value, labels.categories[:MAX_VALUES])
            raise InputError(f"No row has {heading} = '{value}'.{near}")
        return compare(labels.codes, position) & (labels.codes >= 0)
    if re.fullmatch(r"\d{4}-\d\d-\d\d", value) and pd.notna(pd.to_datetime(value, errors="coerce")):
        dates = tape.sheet.try_periods(tape.sheet.column(heading)).values["date"]
        return compare(dates, pd.Timestamp(value)).to_numpy()
    raise InputError(
        f"In '{condition}', {sign} needs a column of numbers and a number such as 2500.5, or a "
        "column of dates and a date such as 2019-06-30."
    )


@lru_cache(maxsize=4)
def read_column(tape: Tape, heading: str) -> tuple[pd.Categorical, np.ndarray | None]:
    """A column as labels and, if nearly all of it is numbers, as numbers."""
    cells = tape.sheet.column(heading)
    parsed = tape.sheet.try_numbers(cells)
    if parsed.values.count() <= 20 * len(parsed.unread):
        return labels_of(cells), None
    if parsed.values.nunique() > MAX_VALUES:  # too many to list, and slow to label
        cells = cells.where(cells.isin(cells.unique()[:MAX_VALUES]), "")
    return labels_of(cells), parsed.values.to_numpy(float)
