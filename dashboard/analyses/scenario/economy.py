"""The stress view's VAR as a scenario uses it: its baseline, and its paths when some are fixed.

A scenario runs by quarter. A monthly or an annual model keeps its own periods underneath.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from dashboard.analyses.scenario.models import Model, Models
from dashboard.analyses.scenario.settings import Settings
from dashboard.analyses.stress import forecasts
from dashboard.analyses.stress.backtests import verdict
from dashboard.analyses.stress.drift import drift
from dashboard.analyses.stress.losses import Losses, losses_of
from dashboard.analyses.stress.matching import SLACK, policy_rate_of, variable_of
from dashboard.analyses.stress.study import Study, study_of
from dashboard.compute.errors import InputError, suggestion
from dashboard.compute.scenario import by_period, by_quarter, gap_weights
from dashboard.library.scenarios import Variable
from dashboard.work.cache import memoize

GAP = Variable("gap")


@dataclass(frozen=True)
class Economy:
    model: Model
    study: Study
    periods: pd.PeriodIndex
    unshocked: np.ndarray
    """[period, series], in the model's own periods and units."""
    baseline: Mapping[str, np.ndarray]
    """By quarter and series, of which the first measures losses."""
    losses: Losses | None
    """None where the first series is not a loss."""
    variables: Mapping[str, Variable | None]
    series: Mapping[str, str] = field(default_factory=dict)
    """The VAR's name for `gap` and for `rate`, where it has them or something that stands in."""
    slack: Variable = GAP
    """What the series for `gap` measures: the gap itself, unemployment, or growth."""
    okun: float = 1
    later: np.ndarray = field(default_factory=lambda: np.empty((0, 0)))
    """[period, series]: what is known of the periods after the sample."""
    verdict: str = ""
    """How the model's back-test fared, if the sample allows one."""
    drift: str = ""
    """Why the baseline moves far from today's level, if it does."""

    @property
    def fingerprint(self) -> str:
        return f"{self.model.fingerprint}{len(self.periods)}{self.series}{self.okun}"

    @property
    def first(self) -> str:
        return self.study.names[0]

    def history(self, name: str) -> pd.Series:
        """All that there is of a series, since an episode may lie outside the fitted sample."""
        values: pd.Series = self.study.data.history(name)
        if self.study.per_year == 1:
            quarters = pd.period_range(
                values.index[0].start_time, values.index[-1].end_time, freq="Q"
            )
            return pd.Series(values.to_numpy().repeat(4), quarters)
        return values.groupby(values.index.asfreq("Q")).mean()

    def key_of(self, name: str) -> str:
        """Under which a scenario holds a series' path: `gap`, `rate`, or else 'series.NAME'."""
        return next((key for key, x in self.series.items() if x == name), f"series.{name}")

    def as_path(self, name: str, deviations: np.ndarray) -> np.ndarray:
        """A series' points from the baseline as a scenario holds them. A stand-in gives the gap."""
        if name != self.series.get("gap") or self.slack == GAP:
            return deviations
        gap = np.linalg.solve(self._weights, np.nan_to_num(deviations))
        return np.where(np.isnan(deviations), np.nan, gap)

    def deviations(self, paths: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
        """The reverse of `as_path`, for each series that these paths reach."""
        names = {self.key_of(name): name for name in self.study.names}
        found = {names[key]: path for key, path in paths.items() if key in names}
        if "gap" in self.series and self.slack != GAP:
            moved = self._weights @ np.nan_to_num(paths["gap"])
            found[self.series["gap"]] = np.where(np.isnan(paths["gap"]), np.nan, moved)
        return found

    def fixed(self, paths: Mapping[str, np.ndarray]) -> np.ndarray:
        """[period, series]: the levels to which the VAR is held, and NaN where it is free."""
        study, deviations = self.study, self.deviations(paths)
        fixed = np.full(self.unshocked.shape, np.nan)
        if any(np.nan_to_num(x).any() for x in deviations.values()):
            for name, path in deviations.items():
                at = study.names.index(name)
                if at:
                    fixed[:, at] = self.unshocked[:, at] + by_period(path, study.per_year)
                else:
                    levels = by_period(self.baseline[name] + path, study.per_year)
                    fixed[:, at] = study.scale.forward(levels)
        return fixed

    def changes(self, paths: Mapping[str, np.ndarray]) -> dict[str, Any]:
        """The stress page's settings for these paths from the baseline."""
        columns = zip(self.study.names, self.fixed(paths).T, strict=True)
        levels = {f"path.{name}": x[~np.isnan(x)].tolist() for name, x in columns}
        return {"horizon": len(self.unshocked)} | {key: x for key, x in levels.items() if x}

    def forecast(self, paths: Mapping[str, np.ndarray]) -> np.ndarray:
        """Like `unshocked`, in the scenario."""
        fixed = self.fixed(paths)
        free = np.isnan(fixed).all()
        return self.unshocked if free else forecasts.forecast(self.study, fixed).scenario

    def quarterly(self, levels: np.ndarray) -> dict[str, np.ndarray]:
        """A forecast by quarter and series, with the first turned back if it is in logs."""
        values = by_quarter(self.study.readable(levels), self.study.per_year, len(self.periods))
        return dict(zip(self.study.names, values.T, strict=True))

    @property
    def _weights(self) -> np.ndarray:
        form = None if self.slack.form == "rate" else self.slack.form
        return gap_weights(len(self.periods), form, self.okun)


def economy_of(models: Models, settings: Settings) -> Economy | None:
    if (model := models.present.get("stress")) is None:
        return None
    try:
        economy = _unshocked(model, settings.horizon)
    except InputError as error:
        models.leave_out("stress", str(error))
        return None
    names, series = economy.study.names[1:], {}
    for key, asked in (("gap", settings.gap_series), ("rate", settings.rate_series)):
        if asked and asked not in names:
            text = f"The stress view has no series '{asked}'.{suggestion(asked, names)}"
            raise InputError(text, f"{key}_series")
        if name := asked or economy.series.get(key):
            series[key] = name
    if len(set(series.values())) < len(series):
        text = "The output gap and the policy rate must be two different series."
        raise InputError(text, "gap_series" if settings.gap_series else "rate_series")
    slack = economy.variables.get(series.get("gap", ""))
    stands_in = slack is not None and slack.subject in SLACK and slack.form != "level"
    return replace(
        economy, series=series, slack=slack if slack and stands_in else GAP, okun=settings.okun
    )


def quarters_ahead(study: Study, count: int) -> pd.PeriodIndex:
    """After a monthly sample, each three months are named by the quarter of the middle one."""
    first = study.periods[-1] + (2 if study.per_year == 12 else 1)
    return pd.period_range(first.asfreq("Q", "start"), periods=count)


def _slack_series(study: Study, variables: Mapping[str, Variable | None]) -> str | None:
    """The one that is named the gap, unless it measures something else; or the nearest to it."""
    if (usual := study.usual("gap")) and variables[usual] in (None, GAP):
        return usual
    usable = {name: x.subject for name, x in list(variables.items())[1:] if x and x.form != "level"}
    return next((name for x in SLACK for name in usable if usable[name] == x), None)


@memoize()
def _unshocked(model: Model, quarters: int) -> Economy:
    study = study_of(model.view, model.settings, model.unshocked.data)
    free = np.full((-(-quarters * study.per_year // 4), len(study.names)), np.nan)
    levels = forecasts.forecast(study, free).baseline
    variables = {name: variable_of(study, name) for name in study.names}
    usual = {"gap": _slack_series(study, variables), "rate": policy_rate_of(study)}
    series = {key: name for key, name in usual.items() if name}
    economy = Economy(
        model,
        study,
        quarters_ahead(study, quarters),
        levels,
        {},
        losses_of(study),
        variables,
        series,
    )
    moves, tested = drift(study, study.scale.back(levels[:, 0])), verdict(study)
    return replace(
        economy,
        baseline=economy.quarterly(levels),
        later=forecasts.later_data(study, len(levels)),
        verdict=tested.text if tested else "",
        drift=f"The baseline {moves.move} with no shock, as {moves.reason}." if moves else "",
    )
