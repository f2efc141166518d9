"""Which column of a scenario gives which series of a model, and how it is turned into it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from dashboard.analyses.stress.study import Study
from dashboard.compute.errors import InputError
from dashboard.compute.scenario import GrowthForm, from_log_growth, gap_from_log_growth, log_growth
from dashboard.library.formulas import Name, Scope, evaluate, names_in
from dashboard.library.scenarios import Projection, Variable, variable_in
from dashboard.reports.wording import per_cent

OKUN = 0.5
"""Points of unemployment for each point of the output gap."""
SLACK = ("gap", "unemployment", "gdp")
"""Subjects of which any can stand in for another, the best first."""
AS_IT_IS = "As it is"
_FILTERS = re.compile(r"_(gap|trend)\(")
_CHANGES = re.compile(r"\b(diff|log|logit|yoy|lag)\(")
_WRITTEN: dict[GrowthForm, str] = {
    "yearly": r"yoy\(|100.*, *(n *= *)?(4|12)\)",
    "annualised": r"(4|12)00.*(diff|lag)\(|\*\* *(4|12)",
    "quarterly": r"100.*(diff|lag)\(",
}
"""How a formula of a level shows which growth in per cent it gives."""
_FORMS = {
    "level": "Today's level, grown as the column is",
    "annualised": "Its growth, at an annual rate",
    "quarterly": "Its growth on the quarter before",
    "yearly": "Its growth on the year before",
}


def variable_of(study: Study, role: str) -> Variable | None:
    """What a series measures. What its formula reads counts first: a label may be left over."""
    formula, values = study.formulas[role], study.fit.data[role]
    label, names = study.labels[study.names.index(role)], set(names_in(formula))
    own = variable_in(label, values) or (None if role in study.view.labels else variable_in(role))
    if len(names) != 1:
        combined = own and (own.subject in ("gap", "credit_spread") or "splice(" in formula)
        return own if combined else None
    read = _base(study, names.pop())[0]
    if read and read.subject == "gdp" and _FILTERS.search(formula):
        return Variable("gap")
    if _FILTERS.search(formula):
        return own if own == Variable("gap") and not read else None
    if read and read.form == "level" and _CHANGES.search(formula):
        forms = (form for form, x in _WRITTEN.items() if re.search(x, formula))
        return Variable(read.subject, next(forms, "level"))
    return read or own


def policy_rate_of(study: Study) -> str | None:
    """The series that is named so, or else the one that measures it or another short rate."""
    if usual := study.usual("rate"):
        return usual
    found = {name: variable_of(study, name) for name in study.names[1:]}
    rates = map(Variable, ("policy_rate", "short_rate"))
    return next((name for rate in rates for name in found if found[name] == rate), None)


def _base(study: Study, name: Name) -> tuple[Variable | None, pd.Series]:
    """A series that a formula reads: what it measures, and its values up to the sample's end."""
    written = ".".join(f"`{part}`" for part in name if part)
    past = study.data.window(None, study.periods[-1]).evaluate(written)
    found = study.data.find(name)
    return variable_in(name.series, past) or variable_in(found.label, past), past


@dataclass(frozen=True)
class Matcher:
    study: Study
    projection: Projection
    potential_growth: float
    by_meaning: bool = True
    okun: float = OKUN
    told: Mapping[str, Variable] = field(default_factory=dict)
    """What the user says that some series measure."""

    @cached_property
    def variables(self) -> dict[str, Variable | None]:
        names = self.study.names
        return {x: self.told.get(x) or variable_of(self.study, x) for x in names}

    @cached_property
    def _by_folded(self) -> dict[str, str]:
        return {column.casefold(): column for column in self.projection.table}

    def proposal(self) -> dict[str, str]:
        """By series after the first, its column; or nothing there, for its own formula."""
        roles = self.study.names[1:]
        found = {role: x for role in roles if (x := self._column_for(role)) is not None}
        slack = [role for role in roles if self._subject(role) in SLACK]
        if self.by_meaning and slack and found.keys().isdisjoint(slack):
            columns = filter(None, map(self.projection.column_for, SLACK))
            found |= dict(zip(slack[:1], columns, strict=False))
        return {role: found[role] for role in roles if role in found}

    def columns_of(self, role: str, column: str) -> list[str]:
        """The file's columns that an entry reads."""
        if column:
            return list(self.projection.differences.get(column, [column]))
        return [self._column_named(x) for x in dict.fromkeys(names_in(self.study.formulas[role]))]

    def path(self, role: str, column: str) -> tuple[np.ndarray, str]:
        """The series' levels from the first period after the sample, and how they were made."""
        if not column:
            read = names_in(self.study.formulas[role])
            ahead = {name: self._continued(name, self._column_named(name)) for name in read}
            return self._by_formula(role, ahead), "Through the series' own formula"
        have, want = self.projection.variables.get(column), self.variables[role]
        if not (self.by_meaning and have and want):
            return self.projection.path(column), AS_IT_IS
        formula, names = self.study.formulas[role], set(names_in(self.study.formulas[role]))
        changes = _CHANGES.search(formula) and want.subject != "gap"
        if len(names) == 1 and (changes or self.filters(role, column)):
            base, past = _base(self.study, name := names.pop())
            if base and not (have == want and have.form == "yearly"):
                values, _ = self._converted(column, base, past)
                return self._by_formula(role, {name: values}), "Through the series' own formula"
        return self._converted(column, want, self.study.fit.data[role])

    def filters(self, role: str, column: str) -> bool:
        """Whether the series is a filter of output, and the column gives output.

        The model was fitted to the filter's gaps, which are far shallower than the distance from
        steady growth, so a scenario's output goes through the same filter.
        """
        formula, have = self.study.formulas[role], self.projection.variables.get(column)
        names = set(names_in(formula))
        if not (have and have.subject == "gdp" and len(names) == 1 and _FILTERS.search(formula)):
            return False
        base = _base(self.study, names.pop())[0]
        return base is not None and base.subject == "gdp"

    def _subject(self, role: str) -> str:
        return variable.subject if (variable := self.variables[role]) else ""

    def _column_for(self, role: str) -> str | None:
        formula, subject = self.study.formulas[role], self._subject(role) * self.by_meaning
        named = [x.series.casefold() for x in names_in(formula)]
        if named and all(x in self._by_folded for x in named):
            plain = len(named) == 1 and formula.strip(" `").casefold() == named[0]
            return self._by_folded[named[0]] if plain else ""
        label = self.study.labels[self.study.names.index(role)]
        for column in filter(None, (self._by_folded.get(x.casefold()) for x in (label, role))):
            have = self.projection.variables.get(column)
            if not (subject and have) or have.subject == subject:
                return column
        return self.projection.column_for(subject) if subject else None

    def _column_named(self, name: Name) -> str:
        if name.series.casefold() not in self._by_folded:
            raise InputError(f"The scenario has no column '{name.series}'.", "scenario_columns")
        return self._by_folded[name.series.casefold()]

    def _continued(self, name: Name, column: str) -> np.ndarray:
        have = self.projection.variables.get(column)
        if self.by_meaning and have and have.form == "level":
            return self._converted(column, have, _base(self.study, name)[1])[0]
        return self.projection.path(column)

    def _converted(self, column: str, want: Variable, past: pd.Series) -> tuple[np.ndarray, str]:
        projection, last = self.projection, float(past.iloc[-1])
        have, per_year = projection.variables[column], projection.per_year
        of_output = have.subject in SLACK and want.subject in SLACK and have.subject != want.subject
        if not of_output and (
            "rate" in (have.form, want.form) or have.form == want.form != "level"
        ):
            return projection.path(column), AS_IT_IS
        growth = self._output_growth(column) if of_output else projection.growth(column)
        okun = f", by Okun's law ({self.okun:g})" * ("unemployment" in (have.subject, want.subject))
        if want.form != "rate":
            earlier = np.empty(0)
            if have.form != "rate" and len(known := projection.past(column).to_numpy()) > 1:
                earlier = log_growth(known[1:], have.form, per_year, known[0])
            return from_log_growth(growth, want.form, per_year, last, earlier), _FORMS[
                want.form
            ] + okun
        start = last * (want.subject == "gap")
        gap = gap_from_log_growth(growth, self.potential_growth, start, per_year)
        how = f"Moved from {per_cent(last)}{okun}"
        if have.subject == "gdp":
            how = (
                f"Built up from {'annualised ' * (have.form == 'annualised')}real GDP growth, from "
                f"{per_cent(last)} and against potential growth of "
                f"{per_cent(self.potential_growth, 1)}{okun}"
            )
        return (gap if want.subject == "gap" else last - self.okun * gap), how

    def _output_growth(self, column: str) -> np.ndarray:
        """In logs, from any measure of slack. A gap with no past starts from zero."""
        projection, subject = self.projection, self.projection.variables[column].subject
        if subject == "gdp":
            return projection.growth(column)
        path, before = projection.path(column), projection.before(column)
        before = (0 if subject == "gap" else path[0]) if np.isnan(before) else before
        gap = np.r_[before, path] if subject == "gap" else np.r_[0, before - path] / self.okun
        trend = np.log1p(self.potential_growth / 100) / projection.per_year
        return np.diff(np.log(100 + gap)) + trend

    def _by_formula(self, role: str, ahead: Mapping[Name, np.ndarray]) -> np.ndarray:
        """The series' own formula, over the history of its inputs joined to these values."""
        study, last = self.study, self.study.periods[-1]
        periods = pd.period_range(last + 1, periods=min(map(len, ahead.values())))

        def look_up(name: Name) -> pd.Series:
            return pd.concat(
                [_base(study, name)[1], pd.Series(ahead[name][: len(periods)], periods)]
            )

        values = pd.Series(evaluate(study.formulas[role], look_up, Scope(study.data.frequency)))
        # A filter revises the past when it sees the scenario, so only its changes are carried over.
        return (values.reindex(periods) - values[last] + study.fit.data[role].iloc[-1]).to_numpy()
