"""A scenario's shocks, and those of a preset or of paths that the user types."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from dashboard.analyses.scenario.economy import GAP, Economy
from dashboard.analyses.scenario.models import Models
from dashboard.analyses.scenario.settings import PATHS, PRESETS, Settings
from dashboard.analyses.stress.scenario_file import ScenarioFile
from dashboard.compute.errors import InputError, suggestion
from dashboard.reports.model import Curable, Notice, Remedy
from dashboard.reports.wording import counted
from dashboard.resources import DATA

_LARGEST_DEVIATION = 50


@dataclass(frozen=True)
class Shocks:
    name: str
    paths: dict[str, np.ndarray]
    """`gap`, `rate` and any other of `Economy.key_of`: points from the baseline by quarter, and
    NaN where left to the VAR."""
    credit_spread_bp: float = 0.0
    premium_shift_bp: float = 0.0
    notices: Sequence[Notice] = ()
    episodes: Sequence[pd.Period] = field(default=(), repr=False)
    """If this is a past episode: the quarter that it follows, then all those on offer."""
    file: ScenarioFile | None = None
    """If it comes from a file or a table: how its columns are used."""
    lacks_spread: bool = False
    """Whether its source says nothing of the credit spread, and nor has the user."""

    @property
    def span(self) -> int:
        """The quarters for which it gives a path, or all of them if it gives none."""
        given = np.isfinite(np.array(list(self.paths.values()))).sum(axis=0) > 0
        return len(given) - int(given[::-1].argmax())


@cache
def _presets() -> dict[str, dict[str, Any]]:
    return tomllib.loads((DATA / "scenarios.toml").read_text(encoding="utf-8"))


def preset(settings: Settings, models: Models) -> Shocks:
    given, notices = _presets().get(settings.preset, {}), []
    quarters = np.arange(settings.horizon)
    paths = {key: np.take(given.get(key, [0]), quarters, mode="clip") * 1.0 for key in PATHS}
    premium = given.get("premium_shift_bp", 0.0)
    if settings.preset == "premium_reverts" and "margins" in models.present:
        signals = models.present["margins"].calm.signals
        premium = signals["mean_premium_bp"] - signals["premium_bp"]
    elif settings.preset == "premium_reverts":
        notices.append(Notice("Without a margins view the premium has no mean to revert to."))
    return Shocks(
        PRESETS[settings.preset], paths, given.get("credit_spread_bp", 0), premium, notices
    )


def padded(values: Sequence[float] | np.ndarray, quarters: int) -> np.ndarray:
    """Cut to the horizon, or filled to it with NaN."""
    return np.r_[values[:quarters], np.full(max(quarters - len(values), 0), np.nan)]


def checked(deviations: np.ndarray, label: str, at_fault: str) -> np.ndarray:
    if np.abs(np.nan_to_num(deviations)).max() > _LARGEST_DEVIATION:
        raise InputError(
            f"The path of the {label} is over {_LARGEST_DEVIATION} points from the baseline. "
            "Give it in per cent, not in basis points.",
            at_fault,
        )
    return deviations


def path_labels(economy: Economy | None) -> dict[str, str]:
    """The paths that can be typed: the gap, the rate, and a series that stands in for the gap."""
    if economy is None or economy.slack == GAP:
        return PATHS
    name = economy.series["gap"]
    return PATHS | {name: economy.study.labels[economy.study.names.index(name)]}


def own_paths(
    given: Mapping[str, Sequence[float]], settings: Settings, economy: Economy | None, source: str
) -> tuple[dict[str, np.ndarray], list[Notice]]:
    """Only those that are given. `source` names the key that a path came from, for errors."""
    paths, notices, labels = {}, [], path_labels(economy)
    for key, values in given.items():
        at_fault = source.format(key)
        if key not in labels:
            raise InputError(f"A scenario has no path '{key}'.{suggestion(key, labels)}", at_fault)
        label, path = labels[key].lower(), padded(values, settings.horizon)
        if len(values) > settings.horizon:
            text = (
                f"The path of the {label} has {counted(len(values), 'quarter')}, of which the "
                f"horizon takes the first {settings.horizon}."
            )
            notices.append(Notice(text, "note"))
        name = economy.series.get(key, key) if economy else ""
        # Where another series stands in for the gap, the gap's baseline is taken as zero.
        own = economy is not None and (key != "gap" or economy.slack == GAP or name == key)
        if settings.path_basis == "level":
            if economy is None or (key in PATHS and key not in economy.series):
                text = (
                    f"The path of the {label} is in levels, and no stress view gives its baseline. "
                    "Choose one that has it, or give the path in points from the baseline."
                )
                way = Remedy("It is in points from the baseline", {"path_basis": "deviation"})
                raise Curable(InputError(text, "path_basis"), [way])
            path = path - economy.baseline[name] * own
        path = checked(path, label, at_fault)
        if economy and own and name in economy.series.values():
            key, path = economy.key_of(name), economy.as_path(name, path)
        paths[key] = path
    return paths, notices


def free_paths(quarters: int) -> dict[str, np.ndarray]:
    return {key: np.full(quarters, np.nan) for key in PATHS}
