"""The values that a scenario fixes: typed, replayed from an episode, or read from a file."""

from dataclasses import dataclass, field, replace

import numpy as np

from dashboard.analyses.stress import episodes
from dashboard.analyses.stress.bands import MAX_FIXED
from dashboard.analyses.stress.scenario_file import (
    Choices,
    ScenarioFile,
    chosen_scenario,
    picker_hints,
    read_scenario,
)
from dashboard.analyses.stress.study import Study
from dashboard.compute.errors import InputError, suggestion
from dashboard.library.dataset import Dataset
from dashboard.reports.model import Hint, Notice, Remedy
from dashboard.reports.wording import counted, listed

_MAX_HORIZON = 120


@dataclass(frozen=True)
class Paths:
    fixed: np.ndarray
    """[period, series], and NaN where the model is free."""
    origins: dict[int, str] = field(default_factory=dict)
    """Where each fixed series' path came from, in words."""
    notices: list[Notice] = field(default_factory=list)
    hints: dict[str, Hint] = field(default_factory=dict)
    file: ScenarioFile | None = None
    """The supervisor's scenario, if one is chosen."""

    @property
    def span(self) -> int:
        """The number of periods up to the last in which anything is fixed."""
        return int(np.flatnonzero(np.isfinite(self.fixed).any(axis=1)).max(initial=-1)) + 1


def _chosen_file(study: Study, data: Dataset) -> ScenarioFile | None:
    if not (settings := study.settings).scenario_file:
        return None
    choices = Choices(
        settings.scenario_columns,
        settings.scenario_from,
        settings.potential_growth,
        by_meaning=settings.scenario_matching == "meaning",
    )
    return read_scenario(chosen_scenario(data, settings), study, [study.view], choices)


def over_the_scenario(study: Study, data: Dataset) -> Study:
    """With a horizon that holds the whole of a supervisor's scenario, unless the view sets one."""
    keeps = "horizon" in study.view.settings or study.settings.scenario_matching == "name"
    if keeps or not (file := _chosen_file(study, data)) or not file.levels:
        return study
    span = max(map(len, file.levels.values()))
    span = min(span, _MAX_HORIZON, MAX_FIXED // (len(study.names) - 1))
    return study.over(span) if span > study.settings.horizon else study


def scenario_paths(study: Study, data: Dataset) -> Paths:
    """A typed path overrides a replayed one, which overrides the file's."""
    settings, horizon = study.settings, study.settings.horizon
    levels: dict[int, np.ndarray] = {}
    paths = Paths(np.full((horizon, len(study.names)), np.nan))

    if file := _chosen_file(study, data):
        levels |= file.levels
        origins = dict.fromkeys(file.levels, f"from {file.name}")
        hints = picker_hints(data, settings) | file.hints
        hints["scenario_file"] = replace(hints["scenario_file"], assumed=file.name)
        paths = Paths(paths.fixed, origins, [*file.notices], hints, file)
    if replayed := [study.position(name, "replay") for name in settings.replay]:
        past = episodes.episode(study, replayed[0])
        moved = study.fit.data.to_numpy()[-1] + past.to_numpy()[1:] - past.to_numpy()[0]
        levels |= {i: moved[:, i] for i in replayed}
        paths.origins.update(dict.fromkeys(replayed, f"replayed from {episodes.dates(past)}"))
    for name, typed in study.view.path.items():
        if name in study.view.series and name not in study.names:
            text = f"The path of '{name}' is not used, as that series is left out of the model."
            paths.notices.append(Notice(text))
        else:
            _check_typed(study, name, len(typed))
            levels[study.names.index(name)] = np.array(typed)
            paths.origins[study.names.index(name)] = "typed"

    for i, values in levels.items():
        paths.fixed[: len(values), i] = values[:horizon]
    if cut := [i for i, values in levels.items() if len(values) > horizon]:
        text = (
            f"Only the first {counted(horizon, study.step)} of the path are used for "
            f"{listed([study.called(i) for i in cut])}."
        )
        longest = min(_MAX_HORIZON, max(map(len, levels.values())))
        ways = [Remedy("Lengthen the horizon", {"horizon": longest})] * (longest > horizon)
        paths.notices.append(Notice(text, remedies=ways))
    if np.isfinite(paths.fixed).sum() > MAX_FIXED:
        raise InputError(f"A scenario can fix at most {MAX_FIXED} values in all.", "horizon")
    return paths


def _check_typed(study: Study, name: str, length: int) -> None:
    if name not in study.names:
        text = f"There is a path for '{name}', which is not in the model."
        raise InputError(text + suggestion(name, study.names), f"path.{name}")
    if length > study.settings.horizon:
        raise InputError(
            f"The path of '{name}' has {length} values, and the horizon is only "
            f"{study.settings.horizon}. Lengthen the horizon or shorten the path.",
            f"path.{name}",
        )
