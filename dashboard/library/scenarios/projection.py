"""A scenario laid out by period: each column's path, and its value just before the start."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from dashboard.compute.scenario import log_growth
from dashboard.library.economies import economy_in
from dashboard.library.periods import MONTHS_IN
from dashboard.library.scenarios.reading import Scenario
from dashboard.library.scenarios.variables import Variable

_STAND_INS = {
    "gap": ("gdp",),
    "policy_rate": ("short_rate",),
    "short_rate": ("policy_rate",),
}
_BENCHMARKS = {
    "hibor": "Hong Kong",
    "euribor": "Euro area",
    "sonia": "United Kingdom",
    "sofr": "United States",
}
_LARGEST_SPREAD = 25
"""In points. A spread that is usually larger is in basis points."""
_STALE_YEARS = 2
_TREND_YEARS = 20


@dataclass(frozen=True, eq=False)
class Projection:
    scenario: Scenario
    frequency: str
    economy: str = ""
    """Whose columns are wanted, where the file has several economies'."""
    first: pd.Period | None = None
    """The row to start from, if not the first of the projections."""
    observed: Callable[[str], pd.Series | None] = lambda _: None
    """The history of a column that the file itself lacks, by its heading."""

    @cached_property
    def table(self) -> pd.DataFrame:
        """History and projections, over one unbroken run of periods. Spreads are in points."""
        columns = {name: x.at(self.frequency) for name, x in self.scenario.columns.items()}
        for name, past in self.scenario.history.items():
            if name in columns:
                columns[name] = columns[name].combine_first(past.at(self.frequency))
        table = pd.DataFrame(columns)
        for name, variable in self.scenario.variables.items():
            table[name] = table[name] / self._scale(variable, table[name])
        for name, (higher, lower) in self.differences.items():
            table[name] = table[higher] - table[lower]
        return table.reindex(pd.period_range(table.index.min(), table.index.max()))

    @cached_property
    def differences(self) -> dict[str, tuple[str, str]]:
        """A credit spread that the file gives as two yields: its heading, and theirs."""
        own = self.scenario.variables
        higher = self._first(own, ["corporate_yield"])
        lower = self._first(own, ["yield_10", "yield_7", "yield_5"])
        return {f"{higher} less {lower}": (higher, lower)} if higher and lower else {}

    @cached_property
    def variables(self) -> dict[str, Variable]:
        return self.scenario.variables | dict.fromkeys(self.differences, Variable("credit_spread"))

    @cached_property
    def start(self) -> pd.Period:
        return self.first or self.scenario.dates[0].to_period(self.table.index.freq)

    @cached_property
    def ahead(self) -> pd.DataFrame:
        return self.table.loc[self.start :]

    @property
    def per_year(self) -> int:
        return 12 // MONTHS_IN[self.frequency]

    @cached_property
    def whose(self) -> str:
        """The economy whose columns are used."""
        has_it = any(economy_in(name) == self.economy for name in self.scenario.variables)
        return self.economy if self.economy and has_it else self.scenario.economy

    def column_for(self, subject: str) -> str | None:
        """The column that measures it, or else the nearest thing to it."""
        return self._first(self.variables, [subject, *_STAND_INS.get(subject, ())])

    def path(self, column: str) -> np.ndarray:
        """Up to its last value."""
        values = self.ahead[column]
        return values.loc[: values.last_valid_index()].to_numpy()

    def past(self, column: str) -> pd.Series:
        """A column's values before the start, from the file or else from the user's data."""
        if column not in self._pasts:
            self._pasts[column] = self._past(column)
        return self._pasts[column]

    @cached_property
    def _pasts(self) -> dict[str, pd.Series]:
        return {}

    def _past(self, column: str) -> pd.Series:
        own = self.table[column].loc[: self.start - 1].dropna()
        if own.empty and column in self.differences:
            higher, lower = map(self.past, self.differences[column])
            return (higher - lower).dropna()
        if own.empty and (found := self.observed(column)) is not None:
            found = found / self._scale(self.variables.get(column), found)
            own = found.loc[: self.start - 1].dropna()
        stale = len(own) and own.index[-1] < self.start - _STALE_YEARS * self.per_year
        return own.iloc[:0] if stale else own

    def before(self, column: str) -> float:
        """Its last value before the start; NaN if that is not known."""
        past = self.past(column)
        return float(past.iloc[-1]) if len(past) else np.nan

    def growth(self, column: str) -> np.ndarray:
        """In logs, by period, of something that grows."""
        form, path = self.variables[column].form, self.path(column)
        assert form != "rate"
        # A coarser level moves in steps, which would pass for bursts of growth.
        if form == "level" and self.scenario.columns[column].is_coarser_than(self.frequency):
            step = MONTHS_IN[self.scenario.columns[column].frequency] // MONTHS_IN[self.frequency]
            coarse = log_growth(path[::step], form, 1, self.before(column))
            return np.repeat(coarse / step, step)[: len(path)]
        return log_growth(path, form, self.per_year, self.before(column))

    def trend(self, column: str) -> float:
        """Per cent a year, over up to twenty years before the start; NaN with fewer than ten."""
        form, past = self.variables[column].form, self.past(column).to_numpy()
        past = past[-_TREND_YEARS * self.per_year - 1 :]
        if form == "rate" or 2 * len(past) < _TREND_YEARS * self.per_year:
            return np.nan
        growth = log_growth(past[1:], form, self.per_year, past[0])
        return float(100 * np.expm1(self.per_year * growth.mean()))

    def _economy_of(self, column: str) -> str:
        """The one that its heading names, or whose benchmark rate it is; else the scenario's."""
        home, words = self.scenario.economy, column.casefold()
        benchmark = next((x for rate, x in _BENCHMARKS.items() if rate in words and home), "")
        return economy_in(column) or benchmark or home

    def _first(self, variables: dict[str, Variable], subjects: Sequence[str]) -> str | None:
        for subject in subjects:
            for name, variable in variables.items():
                if variable.subject == subject and self._economy_of(name) == self.whose:
                    return name
        return None

    @staticmethod
    def _scale(variable: Variable | None, values: pd.Series) -> float:
        is_spread = variable == Variable("credit_spread")
        return 100.0 if is_spread and values.median() > _LARGEST_SPREAD else 1.0
