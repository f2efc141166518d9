"""Shocks from a supervisor's scenario, from a typed table, or from a view's own series."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from dashboard.analyses.scenario.economy import Economy
from dashboard.analyses.scenario.episode import spread_history
from dashboard.analyses.scenario.models import Models
from dashboard.analyses.scenario.settings import FILE_COLUMNS, Settings
from dashboard.analyses.scenario.shocks import Shocks, checked, free_paths, own_paths, padded
from dashboard.analyses.stress.matching import AS_IT_IS
from dashboard.analyses.stress.scenario_file import (
    Choices,
    ScenarioFile,
    chosen_scenario,
    read_scenario,
)
from dashboard.compute.errors import InputError
from dashboard.compute.scenario import by_quarter, gap_from_growth, held
from dashboard.library.dataset import Dataset
from dashboard.library.periods import to_period
from dashboard.library.scenarios import Scenario, Variable
from dashboard.library.scenarios.stored import library_scenarios, scenarios_of
from dashboard.library.series import Series
from dashboard.library.views import View
from dashboard.reports.model import Notice, Remedy
from dashboard.reports.wording import bp, listed, mid_sentence, per_cent, when

_OWN = "Your paths"
_SPREAD = "credit_spread"
_OF_COMPANIES = re.compile(r"baa|bbb|corporate", re.I)
_MAX_OFFERED = 4


def quarters_of(scenario: Scenario, first_row: str | None) -> int:
    """Its own span."""
    first, last = (x.to_period("Q") for x in scenario.dates)
    first = to_period(first_row, "Q", "scenario_from") if first_row else first
    annual = all(x.frequency == "annual" for x in scenario.columns.values())
    return max(int((last - first).n) + (4 if annual else 1), 1)


def shocks(
    view: View, settings: Settings, data: Dataset, models: Models, economy: Economy | None
) -> Shocks:
    table = {str(key): x for key, x in settings.file_paths.items() if x}
    if settings.scenario_file:
        return _of_scenario(chosen_scenario(data, settings), view, settings, models, economy)
    if table and settings.path_basis == "deviation":
        return _of_deviations(table, settings, economy)
    if table:
        own = settings.model_copy(update={"scenario_columns": None, "scenario_from": None})
        try:
            return _of_scenario(_as_scenario(table, economy), view, own, models, economy)
        except InputError as error:
            raise InputError(str(error), "file_paths") from None
    if view.series:
        return _of_series(view, settings, economy)
    stored = list(library_scenarios().items())[:_MAX_OFFERED]
    text = "Drop a supervisor's file on this page, or type or paste under Paths by quarter."
    ways = [Remedy(name, {"preset": reference}) for reference, name in stored]
    return Shocks(_OWN, free_paths(settings.horizon), notices=[Notice(text, "prompt", ways)])


def _as_scenario(table: Mapping[str, Sequence[float]], economy: Economy | None) -> Scenario:
    """Its first row is the scenario's first quarter."""
    first = economy.periods[0] if economy else pd.Timestamp.now().to_period("Q")
    columns = {
        FILE_COLUMNS[key]: Series(
            pd.Series(x, pd.period_range(first, periods=len(x)).start_time, float), "quarterly"
        )
        for key, x in table.items()
    }
    return Scenario("", columns, marked=True, name=_OWN)


def _of_deviations(
    table: Mapping[str, Sequence[float]], settings: Settings, economy: Economy | None
) -> Shocks:
    given, notes = {}, []
    if "gap" in table:
        given["gap"] = table["gap"]
    elif growth := table.get("gdp_growth"):
        if not all(-100 < x < 100 for x in growth):
            text = (
                "Real GDP growth must lie between −100 and 100: give annualised rates, in per cent."
            )
            raise InputError(text, "file_paths")
        given["gap"] = gap_from_growth(np.array(growth), 0, 0).tolist()
        text = "The output gap is built up from annualised real GDP growth, above the baseline's."
        notes.append(Notice(text, "note"))
    elif "unemployment" in table:
        given["gap"] = [-x / settings.okun for x in table["unemployment"]]
    if rate := table.get("rate") or table.get("treasury_rate"):
        given["rate"] = rate
    paths, notices = own_paths(given, settings, economy, "file_paths")
    spread = 100 * held(padded(table.get(_SPREAD, []), settings.horizon)).mean()
    paths = free_paths(settings.horizon) | paths
    return Shocks(
        _OWN, paths, spread, notices=[*notes, *notices], lacks_spread=_SPREAD not in table
    )


def _of_series(view: View, settings: Settings, economy: Economy | None) -> Shocks:
    """The view's own formulas, from where their file's projections start."""
    data = Dataset(view.model_copy(update={"frequency": "quarterly"}))
    frame = data.complete(list(view.series))
    starts = []
    for file in view.files if not view.start else ():
        with suppress(InputError):
            found = scenarios_of(data.open(file))
            starts += [x.dates[0].to_period("Q") for x in found if x.history]
    if not (starts or view.start) and economy and frame.index[0] < economy.periods[0]:
        starts = [economy.periods[0]] if economy.periods[0] in frame.index else []
        if not starts and len(frame) > 2 * settings.horizon:
            raise InputError(
                f"The paths run from {frame.index[0]} to {frame.index[-1]}, inside the stress "
                "view's sample, and their file does not say where its history ends. Give the "
                "scenario's first quarter as the start of the period.",
                "start",
            )
    ahead = frame.loc[max(starts, default=None) :]
    if ahead.empty:
        raise InputError(f"The paths end in {frame.index[-1]}, before the projections.", "end")
    paths, notices = own_paths(ahead.to_dict("list"), settings, economy, "series.{}")
    text = (
        f"The paths come from {listed(data.sources)}, whose {when(ahead.index[0])} is taken as the "
        "scenario's first quarter."
    )
    text += " The rows before it are history." * (len(ahead) < len(frame))
    notices = [Notice(text, "note"), *(Notice(x, "reading") for x in data.notes), *notices]
    return Shocks(_OWN, free_paths(settings.horizon) | paths, notices=notices, lacks_spread=True)


def _of_scenario(
    scenario: Scenario, view: View, settings: Settings, models: Models, economy: Economy | None
) -> Shocks:
    quarters, paths = settings.horizon, free_paths(settings.horizon)
    views = [x.view for page, x in models.present.items() if page in ("stress", "decomposition")]
    views.sort(key=lambda x: x.page != "stress")
    study = economy.study if economy else None
    file = read_scenario(scenario, study, [*views, view], _choices(settings, economy))
    notices = [replace(x, remedies=()) for x in file.notices]  # They are the Stress page's.
    for at, levels in file.levels.items():
        assert economy is not None
        name, per_year = economy.study.names[at], economy.study.per_year
        if not at:
            levels = economy.study.scale.back(levels)
        deviations = by_quarter(levels, per_year, quarters) - economy.baseline[name]
        if (key := economy.key_of(name)) in paths:
            checked(deviations, economy.study.labels[at].lower(), "scenario_columns")
        paths[key] = economy.as_path(name, deviations)
    hows = {}
    if "rate" in file.uses and not (economy and "rate" in economy.study.names):
        paths["rate"], hows["rate"] = _change_in_rate(file, quarters)
    spread_bp = 0.0
    if _SPREAD in file.uses and file.uses[_SPREAD].column:
        spread_bp, hows[_SPREAD], doubts = _rise_in_spread(file, models, quarters)
        notices += doubts
    uses = {name: x._replace(how=hows.get(name, x.how)) for name, x in file.uses.items()}
    made = [f"{x.label}: {mid_sentence(x.how)}." for x in uses.values() if x.how != AS_IT_IS]
    notices += [Notice(" ".join(made), "note")] * bool(made)
    file, lacks = replace(file, uses=uses), _SPREAD not in hows
    return Shocks(file.name, paths, spread_bp, notices=notices, file=file, lacks_spread=lacks)


def _choices(settings: Settings, economy: Economy | None) -> Choices:
    others = {"rate": ("Policy rate", "policy_rate"), _SPREAD: ("Credit spread", _SPREAD)}
    told = {}
    if economy:
        if name := economy.series.get("gap"):
            told[name] = economy.slack
        if name := economy.series.get("rate"):
            told[name] = economy.variables[name] or Variable("policy_rate")
            del others["rate"]
    return Choices(
        settings.scenario_columns,
        settings.scenario_from,
        settings.potential_growth,
        okun=settings.okun,
        told=told,
        others=others,
    )


def _by_quarter(file: ScenarioFile, name: str, quarters: int) -> np.ndarray:
    projection = file.projection
    return by_quarter(projection.path(file.uses[name].column), projection.per_year, quarters)


def _change_in_rate(file: ScenarioFile, quarters: int) -> tuple[np.ndarray, str]:
    """With no VAR to give it a baseline, the rate would have stayed where it was."""
    path, before = (
        _by_quarter(file, "rate", quarters),
        file.projection.before(file.uses["rate"].column),
    )
    how = f"Its change from {per_cent(before)} before the scenario"
    if np.isnan(before):
        before, how = path[0], "Its change from the first quarter, as no earlier value is known"
    return checked(path - before, "policy rate", "scenario_columns"), how


def _rise_in_spread(
    file: ScenarioFile, models: Models, quarters: int
) -> tuple[float, str, list[Notice]]:
    """Its mean over the horizon, less its value on the eve of the scenario, in basis points."""
    projection, column, notices = file.projection, file.uses[_SPREAD].column, []
    before, whence = projection.before(column), "before the scenario"
    model, history = models.present.get("decomposition"), spread_history(models)
    if np.isnan(before) and model and history is not None:
        # Banks' own spreads lie well below companies', so only a like one can give the start.
        about = f"{model.view.series[_SPREAD]} {model.unshocked.data.label(_SPREAD)}"
        past = history.groupby(history.index.asfreq("Q")).mean().dropna()
        past = past.loc[projection.start.asfreq("Q") - 8 : projection.start.asfreq("Q") - 1]
        if len(past) and _OF_COMPANIES.search(about):
            before, whence = past.iloc[-1], f"in the lending view in {when(past.index[-1])}"
    unknown = np.isnan(before)
    if unknown:
        before, whence = np.nanmin(projection.path(column)), "at its lowest"
    rise_bp = 100 * float(held(_by_quarter(file, _SPREAD, quarters)).mean() - before)
    if unknown:
        caveat = (
            "The credit spread before the scenario is not known, so its rise of "
            f"{bp(rise_bp)} is from the scenario's own lowest, and may be too small."
        )
        text = f"{caveat} Drop the supervisor's historical file on this page, or give the rise."
        notices.append(Notice(text, audience=caveat, asks=["credit_spread_bp"]))
    how = f"On average {bp(rise_bp, signed=True)} from {per_cent(before)} {whence}"
    return rise_bp, how, notices
