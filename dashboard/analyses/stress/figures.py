"""What the tabs' key figures are made of: the parts of their arithmetic that recur."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from dashboard.analyses.stress.study import Study
from dashboard.reports.arithmetic import Term
from dashboard.reports.wording import when

_MAX_PARTS = 24


def estimate(study: Study, label: str, value: float, unit: str, how: str) -> Term:
    """A number that comes out of the fitted model."""
    inputs = [f"series.{name}" for name in study.names if name in study.view.series]
    fitted = f"{when(study.periods[0])} to {when(study.periods[-1])}"
    note, places = how + study.leaving_out, 0 if isinstance(value, int) else 3
    return Term(label, float(value), unit, inputs=inputs, date=fitted, note=note, decimals=places)


def observed(study: Study, label: str, value: float, unit: str, period: pd.Period) -> Term:
    """A value of the first series."""
    inputs = [f"series.{study.names[0]}"]
    return Term(label, float(value), unit, inputs=inputs, date=when(period))


def setting(study: Study, name: str, unit: str = "") -> Term:
    label = study.settings.controls()[name].label
    return Term(label, float(getattr(study.settings, name)), unit, inputs=[name])


def by_period(label: str, periods: Sequence[str], values: np.ndarray, unit: str, how: str) -> Term:
    """A sum with a part for each period, or for each run of them if they are many."""
    step, parts = -(-len(values) // _MAX_PARTS), []
    for first in range(0, len(values), step):
        names = periods[first : first + step]
        name = " to ".join(dict.fromkeys((names[0], names[-1])))
        parts.append(Term(name, float(values[first : first + step].sum()), unit, note=how))
    return Term(label, float(values.sum()), unit, parts)


def dates(periods: pd.PeriodIndex) -> list[str]:
    return [when(period) for period in periods]
