"""A supervisor's scenario laid over a model: where it starts, and which series it fixes."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dashboard.analyses.stress.matching import AS_IT_IS, OKUN, SLACK, Matcher
from dashboard.analyses.stress.study import Study
from dashboard.compute.errors import InputError, suggestion
from dashboard.library import store
from dashboard.library.dataset import Dataset
from dashboard.library.economies import DEMO_ECONOMY, economy_in, economy_of
from dashboard.library.periods import CODES, to_period
from dashboard.library.scenarios import Projection, Scenario, Variable
from dashboard.library.scenarios.stored import (
    SeveralScenarios,
    library_scenarios,
    open_scenario,
    scenarios_of,
)
from dashboard.library.sources import LIBRARY, open_source
from dashboard.library.views import View
from dashboard.reports.model import Card, Curable, Hint, KeyFigure, Notice, Remedy, Table
from dashboard.reports.wording import counted, listed, per_cent, sample, when
from dashboard.work.cache import memoize

SETTINGS = ("scenario_name", "scenario_columns", "scenario_from", "potential_growth")
"""Those that matter only once a scenario is chosen."""
_FIELD = "scenario_columns"
_LONGEST_YEARS = 6
"""Of rows inside the sample that are still taken for a past scenario, and not for history."""
_ROUNDING = 0.11
_FAR_BEYOND = 2
"""Times the deepest gap that the model was fitted to."""
_MAX_NAMED = 14


@dataclass(frozen=True)
class Choices:
    """How a page wants a scenario read."""

    columns: tuple[str, ...] | None
    first_row: str | None
    potential_growth: float
    by_meaning: bool = True
    okun: float = OKUN
    told: Mapping[str, Variable] = field(default_factory=dict)
    """What some of the model's series measure."""
    others: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """What the page needs besides the model's series: by name, its label and its subject."""


class Use(NamedTuple):
    label: str
    column: str
    """Empty where the series' formula reads the columns."""
    read: list[str]
    how: str


@dataclass(frozen=True)
class ScenarioFile:
    projection: Projection
    levels: dict[int, np.ndarray]
    """By position in the model, from the first period after the sample."""
    uses: dict[str, Use]
    """By the name of the series."""
    notices: list[Notice]
    hints: dict[str, Hint]
    beyond_sample: str = ""
    """To end a title, where an output gap that we built from growth dwarfs any that was fitted."""

    @property
    def name(self) -> str:
        return self.projection.scenario.name

    @property
    def span(self) -> int:
        """How many periods it runs for."""
        used = [x for use in self.uses.values() for x in use.read]
        return max((len(self.projection.path(x)) for x in used), default=0)

    @property
    def unused(self) -> list[str]:
        used = {x for use in self.uses.values() for x in use.read}
        return [x for x in self.projection.scenario.columns if x not in used]

    @property
    def needs_potential(self) -> bool:
        """Whether a path rests on the setting for potential growth."""
        return not self.hints["potential_growth"].hidden

    def past_growth(self) -> list[Remedy]:
        """Output's growth a year in the twenty years before the scenario, as potential growth."""
        column = self.projection.column_for("gdp")
        trend = round(self.projection.trend(column), 1) if column else np.nan
        if not 0 < trend < 20:
            return []
        return [Remedy(f"Use past growth, {per_cent(trend, 1)}", {"potential_growth": trend})]

    def moved_to(self, study: Study) -> str:
        """To follow its name in a title that gives dates, if those are not the scenario's own."""
        due = study.periods[-1] + 1
        if self.projection.start.asfreq("Q", "start") == due.asfreq("Q", "start"):
            return ""
        return f" (run from {when(due)})"

    def table(self) -> pd.DataFrame:
        rows = [(x.label, x.column or ", ".join(x.read), x.how) for x in self.uses.values()]
        return pd.DataFrame(rows, columns=["series", "column", "how"])

    def card(self) -> Card:
        unused, total = self.unused, len(self.projection.scenario.columns)
        names = unused[:_MAX_NAMED] + [f"{len(unused) - _MAX_NAMED} more"] * (
            len(unused) > _MAX_NAMED
        )
        rows = self.projection.ahead.index[: max(self.span, 1)]
        return Card(
            "columns",
            f"{self.name}: the models use {total - len(unused)} of its {counted(total, 'column')}",
            f"The rows used are {sample(rows)}",
            table=Table(self.table(), {"series": "Series", "column": "Column", "how": "How"}),
            note=f"Not used, as no series matches: {listed(names)}." if unused else "",
            inputs=[],
            advice="Change the matching under Columns used.",
            figure=KeyFigure(
                f"{total - len(unused)} of {total}", "columns of the scenario that are used"
            ),
        )


def chosen_scenario(data: Dataset, settings: Any) -> Scenario:
    """That of a page's `scenario_file` and `scenario_name`. A file with several offers them."""
    try:
        return open_scenario(data, settings.scenario_file, settings.scenario_name)
    except SeveralScenarios as error:
        raise Curable(error, [Remedy(x, {"scenario_name": x}) for x in error.names]) from None


def picker_hints(data: Dataset, settings: Any) -> dict[str, Hint]:
    """For the controls that choose a scenario. They need no model, and nothing here can fail."""
    chosen, options, names = settings.scenario_file, library_scenarios(), []
    with suppress(InputError):
        items = store.current().catalogue().items
        options |= {LIBRARY + name: name for name, x in items.items() if x.kind == "table"}
    if chosen and chosen not in options:
        options.pop(LIBRARY + chosen, None)
        options[chosen] = PurePath(chosen.removeprefix(LIBRARY)).name
    if chosen and LIBRARY + chosen.removeprefix(LIBRARY) not in library_scenarios():
        with suppress(InputError):
            names = [x.label or x.name for x in scenarios_of(data.open(chosen))]
    return dict.fromkeys(SETTINGS, Hint(hidden=not chosen)) | {
        "scenario_file": Hint(options={"": "None"} | options),
        "scenario_name": Hint(options={x: x for x in names}, hidden=len(names) < 2),
    }


def read_scenario(
    scenario: Scenario, study: Study | None, views: Sequence[View], choices: Choices
) -> ScenarioFile:
    """A column's history is sought in the files of `views`, and in the library.

    The first view says which economy's columns are wanted.
    """
    sources = [x.model_copy(update={"settings": {}, "views": {}, "path": {}}) for x in views]
    files = [open_source(view, file).digest for view in views for file in view.files]
    return _read(scenario, study, sources, choices, (files, store.current().last_change()))


@memoize()
def _read(
    scenario: Scenario, study: Study | None, views: list[View], choices: Choices, _fresh: object
) -> ScenarioFile:
    frequency = study.data.frequency if study else "quarterly"
    whole = {"frequency": frequency, "start": None, "end": None}

    def observed(column: str) -> pd.Series | None:
        for view in views:
            with suppress(InputError):
                return Dataset(view.model_copy(update=whole)).evaluate(f"`{column}`")
        return None

    projection = Projection(scenario, frequency, economy_of(views[0]), observed=observed)
    first, notices = _first_row(projection, study, choices)
    projection = replace(projection, first=first)
    matcher = _matcher(study, projection, choices) if study else None
    labels = dict(zip(study.names, study.labels, strict=True)) if study else {}
    labels |= {name: label for name, (label, _) in choices.others.items()}
    entries = _entries(projection, matcher, choices, list(labels))

    levels, uses = {}, {}
    for name, column in entries.items():
        _check_units(projection, column)
        if study and matcher and name in study.names:
            path, how = matcher.path(name, column) if _has_rows(projection, column) else ([], "")
            levels[study.names.index(name)] = _usable(np.asarray(path), scenario.name, name)
            uses[name] = Use(labels[name], column, matcher.columns_of(name, column), how)
        else:
            _usable(projection.ahead[column].to_numpy(), scenario.name, name)
            read = list(projection.differences.get(column, [column]))
            uses[name] = Use(labels[name], column, read, AS_IT_IS)
    if study and matcher:
        notices += _doubts(matcher, uses, proposed=choices.columns is None)

    beyond = _beyond_sample(matcher, uses, levels) if matcher else ""

    ours = [x for x in projection.table if economy_in(x) in ("", projection.whose)]
    options = {name: f"{labels[name]} ← its formula" for name, x in entries.items() if not x}
    for name, label in labels.items():
        columns = filter(None, [*ours, entries.get(name)])
        options |= {f"{name}={column}": f"{label} ← {column}" for column in columns}
    hints = {
        _FIELD: Hint([f"{name}={x}" if x else name for name, x in entries.items()], options),
        "scenario_from": Hint(str(first)),
        "potential_growth": Hint(hidden=not _needs_potential(matcher, uses)),
    }
    return ScenarioFile(projection, levels, uses, notices, hints, beyond)


def _matcher(study: Study, projection: Projection, choices: Choices) -> Matcher:
    growth, meaning = choices.potential_growth, choices.by_meaning
    return Matcher(study, projection, growth, meaning, choices.okun, choices.told)


def _has_rows(projection: Projection, column: str) -> bool:
    return not column or bool(projection.ahead[column].notna().any())


def _entries(
    projection: Projection, matcher: Matcher | None, choices: Choices, names: list[str]
) -> dict[str, str]:
    """By series, its column. Of two that the user gives for one series, the later counts."""
    if choices.columns is None:
        others = {name: projection.column_for(x) for name, (_, x) in choices.others.items()}
        found = (matcher.proposal() if matcher else {}) | {k: x for k, x in others.items() if x}
        return {name: x for name, x in found.items() if _has_rows(projection, x)}
    entries = {}
    for entry in choices.columns:
        name, _, column = (part.strip() for part in entry.partition("="))
        if name not in names:
            raise InputError(f"The model has no series '{name}'.{suggestion(name, names)}", _FIELD)
        if column not in projection.table and (column or name in choices.others):
            near = suggestion(column, projection.table)
            raise InputError(f"{projection.scenario.name} has no column '{column}'.{near}", _FIELD)
        entries[name] = column
    return entries


def _check_units(projection: Projection, column: str) -> None:
    if (variable := projection.variables.get(column)) is None or not _has_rows(projection, column):
        return
    values = projection.ahead[column]
    if variable.form not in ("level", "rate") and values.abs().max() >= 100:
        text = f"'{column}' must lie between −100 and 100: give annualised rates, in per cent."
        raise InputError(text, _FIELD)
    if variable.form != "rate" and (gaps := np.flatnonzero(np.isnan(projection.path(column)))).size:
        raise InputError(
            f"'{column}' has no value for {values.index[gaps[0]]}. Fill it in.", _FIELD
        )
    if variable == Variable("unemployment") and values.max() < 0.5:
        raise InputError(f"'{column}' holds fractions. Give it in per cent.", _FIELD)


def _usable(path: np.ndarray, scenario: str, name: str) -> np.ndarray:
    if not np.isfinite(path).any() or np.isinf(path).any():
        raise InputError(f"{scenario} gives no usable path for '{name}'.", _FIELD)
    return path[: np.flatnonzero(np.isfinite(path))[-1] + 1]


def _needs_potential(matcher: Matcher | None, uses: Mapping[str, Use]) -> bool:
    """Whether growth is turned into a measure of slack, or the other way."""
    if matcher is None or not matcher.by_meaning:
        return False
    pairs = [
        (matcher.variables.get(k), matcher.projection.variables.get(x.column))
        for k, x in uses.items()
        if k not in matcher.study.names or not matcher.filters(k, x.column)
    ]
    subjects = [{one.subject, other.subject} for one, other in pairs if one and other]
    return any("gdp" in x and len(x.intersection(SLACK)) == 2 for x in subjects)


def _beyond_sample(
    matcher: Matcher, uses: Mapping[str, Use], levels: Mapping[int, np.ndarray]
) -> str:
    """Official gaps let potential output fall in a slump, and one built from growth does not."""
    study = matcher.study
    for position, path in levels.items():
        name = study.names[position]
        if matcher.variables[name] == Variable("gap") and _needs_potential(
            matcher, {name: uses[name]}
        ):
            lowest = study.usable[name].min()
            if path.min() < _FAR_BEYOND * lowest < 0:
                return (
                    f"; likely too high, as its output gap of {per_cent(path.min(), 0)} "
                    f"(our estimate) dwarfs the sample's {per_cent(lowest, 0)}"
                )
    return ""


def _doubts(matcher: Matcher, uses: Mapping[str, Use], proposed: bool) -> list[Notice]:
    study, projection, notices = matcher.study, matcher.projection, []
    if projection.whose and projection.economy not in ("", DEMO_ECONOMY, projection.whose):
        text = f"The scenario is for {projection.whose}, and the data for {projection.economy}."
        notices.append(Notice(text))
    unjoined = [
        x
        for use in uses.values()
        for x in use.read
        if use.how != AS_IT_IS and np.isnan(projection.before(x))
        if x in projection.variables and projection.variables[x].form == "level"
    ]
    if unjoined and matcher.by_meaning:
        text = f"No earlier value of {listed(unjoined)} is known, so it starts as it goes on."
        notices.append(Notice(f"{text} Add the scenario's historical file.", "note", audience=text))
    derived = [study.called(study.names.index(name)) for name, x in uses.items() if not x.column]
    if derived and not matcher.by_meaning and projection.start != study.periods[-1] + 1:
        text = (
            f"The path of {listed(derived)} joins the file's levels to those of another date, "
            "which can make a false jump."
        )
        advice = " Type it, or end the sample where the file starts."
        notices.append(Notice(text + advice, audience=text))
    free = [study.called(i) for i, name in enumerate(study.names) if i and name not in uses]
    if free and proposed:
        text = f"No column of the scenario matches {listed(free)}."
        advice = " Pick any that do under Columns used."
        level: Any = "note" if len(free) < len(study.names) - 1 else "warning"
        notices.append(Notice(text + advice, level, audience=text))
    return notices


def _first_row(
    projection: Projection, study: Study | None, choices: Choices
) -> tuple[pd.Period, list[Notice]]:
    """The row that follows the sample. History is never run as if it were the stress."""
    dated, scenario = projection.table.dropna(how="all").index, projection.scenario
    start = projection.start
    if choices.first_row:
        start = to_period(choices.first_row, CODES[projection.frequency], "scenario_from")
        if start not in dated:
            text = f"{scenario.name} runs from {dated[0]} to {dated[-1]}, and has no {start}."
            raise InputError(text, "scenario_from")
    if study is None or start == (due := study.periods[-1] + 1):
        return start, []
    if not choices.first_row and choices.by_meaning:
        start += _outturns(projection, study, choices)
        if start == due:
            return due, [Notice(f"The scenario's rows before {when(due)} are history.", "reading")]
    ways = []
    if study.periods[len(study.periods) // 2] < start < due:
        ways.append(Remedy(f"End the sample in {when(start - 1)}", {"end": str(start - 1)}))
    if choices.first_row or (scenario.start_is_known and choices.by_meaning):
        text = f"The scenario's {when(start)} is taken as {when(due)}, which follows the sample."
        return start, [Notice(text, "note", ways * (not choices.first_row))]

    long = min(due, dated[-1]) >= start + _LONGEST_YEARS * study.per_year
    if long and due not in dated:
        raise InputError(
            f"{scenario.name} runs from {start} to {dated[-1]}, inside the sample, and does not "
            "say where its history ends. Give its first projection as the first row used.",
            "scenario_from",
        )
    keep = Remedy(f"Take {when(start)} as {when(due)}", {"scenario_from": str(start)})
    if due in dated and start < due:
        skipped = counted((due - start).n, study.step)
        text = f"The file starts in {when(start)}, so {skipped} of it fall in the sample, unused."
        return due, [Notice(text, remedies=[*ways, keep] * (not long))]
    text = (
        f"The file starts in {when(start)} but the forecast in {when(due)}, so its levels are "
        "moved to dates that they were not written for."
    )
    return start, [Notice(text, remedies=[*ways, keep])]


def _outturns(projection: Projection, study: Study, choices: Choices) -> int:
    """How many of the first rows only repeat the sample, where the file does not mark them."""
    matcher = _matcher(study, projection, choices)
    alike = {
        name: column
        for name, column in matcher.proposal().items()
        if column and matcher.variables[name] == projection.variables.get(column)
    }
    if projection.scenario.history or not alike:
        return 0
    given = projection.ahead[list(alike.values())]
    seen = study.fit.data[list(alike)].reindex(given.index).to_numpy()
    same = (np.abs(given.to_numpy() - seen) < _ROUNDING).all(axis=1)
    return 0 if same.all() else int(same.argmin())
