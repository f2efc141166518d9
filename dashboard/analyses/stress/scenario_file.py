"""A scenario from a file of dated levels, such as those that the Federal Reserve publishes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.analyses.stress.study import Study
from dashboard.compute.errors import InputError, suggestion
from dashboard.library.formulas import Name, Scope, evaluate, names_in
from dashboard.library.series import nearest
from dashboard.library.sources import Source
from dashboard.reports.model import Hint, Notice, Remedy
from dashboard.reports.wording import counted, listed, when

_FIELD = "scenario_columns"


@dataclass(frozen=True)
class ScenarioFile:
    levels: dict[int, np.ndarray]
    """By position in the model, from the first period after the sample."""
    origins: dict[int, str]
    notices: list[Notice]
    hints: dict[str, Hint]


def read_scenario(study: Study, source: Source) -> ScenarioFile:
    columns = _columns(source, study.data.frequency)
    first, notices = _first_period(study, columns.dropna(how="all").index, source.stem)
    ahead = columns.loc[first:]
    ahead = ahead.set_axis(pd.period_range(study.periods[-1] + 1, periods=len(ahead)))

    chosen = study.settings.scenario_columns
    entries = _matches(study, list(columns)) if chosen is None else list(chosen)
    levels, origins = {}, {}
    for entry in entries:
        name, _, column = (part.strip() for part in entry.partition("="))
        series = study.position(name, _FIELD)
        if series in levels:
            raise InputError(f"Two columns are chosen for '{name}'. Remove one.", _FIELD)
        if column and column not in columns:
            near = suggestion(column, columns)
            raise InputError(f"{source.stem} has no column '{column}'.{near}", _FIELD)
        path = ahead[column] if column else _by_formula(study, name, ahead)
        if path.isna().all() or np.isinf(path).any():
            raise InputError(f"{source.stem} gives no usable path for '{name}'.", _FIELD)
        levels[series] = path.loc[: path.last_valid_index()].to_numpy()
        origins[series] = f"from {source.stem}"

    derived = [study.called(study.names.index(x.strip())) for x in entries if "=" not in x]
    if derived and first != ahead.index[0]:
        text = (
            f"The path of {listed(derived)} joins the file's levels to those of another date, "
            "which can make a false jump. Type it, or end the sample where the file starts."
        )
        notices.append(Notice(text))
    free = [study.called(i) for i in range(1, len(study.names)) if i not in levels]
    if free and chosen is None:
        text = f"No column of the file matches {listed(free)}. Pick any that do under Columns used."
        notices.append(Notice(text, "note" if levels else "warning"))
    options: dict[str, str] = {}
    for name, label in zip(study.names, study.labels, strict=True):
        options |= {name: f"{label} ← its formula"} if name in entries else {}
        options |= {f"{name}={column}": f"{label} ← {column}" for column in columns}
    hints = {_FIELD: Hint(entries, options), "scenario_from": Hint(str(first))}
    return ScenarioFile(levels, origins, notices, hints)


def _columns(source: Source, frequency: str) -> pd.DataFrame:
    """Every series that can be read, over one unbroken run of periods."""
    readable = {name: x for name, x in source.series.items() if not isinstance(x, InputError)}
    if not readable:
        raise InputError(f"{source.stem} has no column of dated numbers.", "scenario_file")
    table = pd.DataFrame(
        {name: nearest(x, frequency).at(frequency) for name, x in readable.items()}
    )
    return table.reindex(pd.period_range(table.index.min(), table.index.max()))


def _first_period(study: Study, dated: pd.PeriodIndex, stem: str) -> tuple[pd.Period, list[Notice]]:
    """The file's row that follows the sample: by date where it has one, and else its first."""
    due, start = study.periods[-1] + 1, dated[0]
    if text := study.settings.scenario_from:
        chosen = study.data.period(text, "scenario_from")
        if chosen not in dated:
            text = f"{stem} runs from {start} to {dated[-1]}, and has no {chosen}."
            raise InputError(text, "scenario_from")
        moved = f"The file's {when(chosen)} is taken as {when(due)}, which follows the sample."
        return chosen, [Notice(moved, "note")] * (chosen != due)
    if start == due:
        return due, []
    keep = Remedy(f"Take {when(start)} as {when(due)}", {"scenario_from": str(start)})
    ways = [keep]
    if study.periods[len(study.periods) // 2] < start < due:
        ways.insert(0, Remedy(f"End the sample in {when(start - 1)}", {"end": str(start - 1)}))
    if due in dated:
        skipped = counted(int((dated < due).sum()), study.step)
        text = f"The file starts in {when(start)}, so {skipped} of it fall in the sample, unused."
        return due, [Notice(text, remedies=ways)]
    text = (
        f"The file starts in {when(start)} but the forecast in {when(due)}, so its levels are "
        "moved to dates that they were not written for."
    )
    return start, [Notice(text, remedies=ways)]


def _matches(study: Study, columns: list[str]) -> list[str]:
    """A series other than the first, if the file has all that its formula names, or its label."""
    by_folded = {column.casefold(): column for column in columns}
    entries = []
    for name, label in list(zip(study.names, study.labels, strict=True))[1:]:
        formula = study.formulas[name]
        named = [x.series.casefold() for x in names_in(formula)]
        plain = len(named) == 1 and formula.strip(" `").casefold() == named[0]
        if named and all(x in by_folded for x in named):
            entries.append(f"{name}={by_folded[named[0]]}" if plain else name)
        elif column := by_folded.get(label.casefold()) or by_folded.get(name.casefold()):
            entries.append(f"{name}={column}")
    return entries


def _by_formula(study: Study, role: str, ahead: pd.DataFrame) -> pd.Series:
    """The series' own formula, over the history of its inputs joined to the file's values."""
    last, frequency = study.periods[-1], study.data.frequency
    by_folded = {column.casefold(): column for column in ahead}

    def look_up(name: Name) -> pd.Series:
        if name.series.casefold() not in by_folded:
            raise InputError(f"The scenario file has no column '{name.series}'.", _FIELD)
        written = ".".join(f"`{part}`" for part in name if part)
        past = study.data.window(None, last).evaluate(written)
        return pd.concat([past, ahead[by_folded[name.series.casefold()]]])

    values = pd.Series(evaluate(study.formulas[role], look_up, Scope(frequency)))
    # A filter revises the past when it sees the scenario, so only its changes are carried over.
    return values.reindex(ahead.index) - values[last] + study.fit.data[role].iloc[-1]
