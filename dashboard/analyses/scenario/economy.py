"""The stress view's VAR as a scenario uses it: its baseline, and its paths when some are fixed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from dashboard.analyses.scenario.models import Model, Models
from dashboard.analyses.scenario.settings import Settings
from dashboard.analyses.stress import forecasts
from dashboard.analyses.stress.losses import Losses, losses_of
from dashboard.analyses.stress.study import Study, study_of
from dashboard.compute.errors import InputError, suggestion
from dashboard.work.cache import memoize


@dataclass(frozen=True)
class Economy:
    model: Model
    study: Study
    periods: pd.PeriodIndex
    baseline: Mapping[str, np.ndarray]
    """By series, of which the first measures losses."""
    series: Mapping[str, str]
    """The VAR's name for `gap` and for `rate`, where it has them."""

    @property
    def first(self) -> str:
        return self.study.names[0]

    @property
    def losses(self) -> Losses | None:
        """None where the first series is not a loss."""
        return losses_of(self.study)

    def history(self, name: str) -> pd.Series:
        """All that there is of a series, since an episode may lie outside the fitted sample."""
        return self.study.data.history(name)

    def changes(self, deviations: Mapping[str, np.ndarray]) -> dict[str, Any]:
        """The stress page's settings for these paths from the baseline."""
        levels = {name: x[~np.isnan(x)].tolist() for name, x in self._fixed(deviations).items()}
        return {"horizon": len(self.periods)} | {f"path.{k}": x for k, x in levels.items() if x}

    def forecast(self, deviations: Mapping[str, np.ndarray]) -> Mapping[str, np.ndarray]:
        fixed = self._fixed(deviations)
        return _means(self.study, len(self.periods), fixed) if fixed else self.baseline

    def _fixed(self, deviations: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
        if not any(np.nan_to_num(deviations[key]).any() for key in self.series):
            return {}
        return {name: self.baseline[name] + deviations[key] for key, name in self.series.items()}


def economy_of(models: Models, settings: Settings) -> Economy | None:
    if (model := models.present.get("stress")) is None:
        return None
    try:
        economy = _unshocked(model, settings.quarters)
    except InputError as error:
        models.leave_out("stress", str(error))
        return None
    names, series = economy.study.names[1:], {}
    for key, asked in (("gap", settings.gap_series), ("rate", settings.rate_series)):
        if asked and asked not in names:
            text = f"The stress view has no series '{asked}'.{suggestion(asked, names)}"
            raise InputError(text, f"{key}_series")
        if name := asked or economy.study.usual(key):
            series[key] = name
    if len(set(series.values())) < len(series):
        text = "The output gap and the policy rate must be two different series."
        raise InputError(text, "gap_series" if settings.gap_series else "rate_series")
    return replace(economy, series=series)


@memoize()
def _unshocked(model: Model, quarters: int) -> Economy:
    if model.unshocked.data.frequency != "quarterly":
        raise InputError("A scenario runs by quarter, and this view is not quarterly.")
    study = study_of(model.view, model.settings, model.unshocked.data)
    periods = forecasts.periods_ahead(study, quarters)
    return Economy(model, study, periods, _means(study, quarters, {}), {})


def _means(study: Study, quarters: int, fixed: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
    levels = np.transpose([fixed.get(name, np.full(quarters, np.nan)) for name in study.names])
    return dict(zip(study.names, forecasts.forecast(study, levels).scenario.T, strict=True))
