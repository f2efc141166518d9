"""The banking system's write-offs and the policy rate in a scenario, for other pages to use."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.analyses.scenario.economy import quarters_ahead
from dashboard.analyses.scenario.report import chain_of
from dashboard.analyses.scenario.settings import MAX_QUARTERS, Settings
from dashboard.analyses.stress import bands, forecasts
from dashboard.analyses.stress.backtests import verdict
from dashboard.analyses.stress.guards import faults_of_fit
from dashboard.analyses.stress.losses import losses_of
from dashboard.analyses.stress.matching import policy_rate_of
from dashboard.analyses.stress.paths import scenario_paths
from dashboard.analyses.stress.scenario_file import ScenarioFile
from dashboard.analyses.stress.settings import Settings as StressSettings
from dashboard.analyses.stress.study import Study, study_of
from dashboard.compute.errors import InputError
from dashboard.compute.scenario import by_quarter
from dashboard.library.dataset import Dataset
from dashboard.library.sources import LIBRARY
from dashboard.library.views import View
from dashboard.reports.model import Notice
from dashboard.reports.wording import per_cent


@dataclass(frozen=True)
class SystemPath:
    """Arrays by quarter, from the first after the sample. Losses are per cent of loans a year."""

    name: str
    """The scenario's, or 'Baseline' where the view fixes no path."""
    study: Study
    fixed: np.ndarray
    """[period, series]: what the VAR is held to."""
    quarters: int
    scale: float
    """Annual losses in per cent of loans, for each point of the first series."""
    rate_change: np.ndarray
    """The policy rate, in points from today."""
    notices: list[Notice]
    """Doubts about the model and the scenario, and the back-test's verdict as a note."""
    source: str
    synthetic: bool

    @property
    def periods(self) -> pd.PeriodIndex:
        return quarters_ahead(self.study, self.quarters)

    @property
    def write_offs(self) -> np.ndarray:
        return self._losses(forecasts.forecast(self.study, self.fixed).scenario)

    @property
    def baseline(self) -> np.ndarray:
        return self._losses(forecasts.forecast(self.study, self.fixed).baseline)

    def band(self) -> tuple[np.ndarray, np.ndarray]:
        """Each quarter's lower and upper edge, at `study.settings.level`. It may run as a job."""
        fan = bands.fan(self.study, self.fixed, bands.Bootstrap.of(self.study.settings))
        return self._losses(fan.outer[0]), self._losses(fan.outer[1])

    def _losses(self, levels: np.ndarray) -> np.ndarray:
        rates = self.study.scale.back(levels[:, 0])
        return self.scale * by_quarter(rates, self.study.per_year, self.quarters)


def system_path(view: View, scenario: str | None = None, quarters: int | None = None) -> SystemPath:
    """From a stress or a scenario view, over the scenario's own span unless `quarters` is given.

    `scenario` names one in the library, which then replaces the view's own.
    """
    if view.page not in ("stress", "scenario"):
        raise InputError(f"The view '{view.name}' is neither a stress nor a scenario view.")
    if scenario:
        view = _under(view, LIBRARY + scenario.removeprefix(LIBRARY))
    return (_of_stress if view.page == "stress" else _of_scenario)(view, quarters)


def _under(view: View, reference: str) -> View:
    own = ("replay", "gap_shock", "rate_shock_bp", "file_paths", "quarters")
    kept = {
        k: x for k, x in view.settings.items() if k not in own and not k.startswith("scenario_")
    }
    chosen = {"scenario_file": reference}
    chosen |= {"scenario_matching": "meaning"} if view.page == "stress" else {"preset": "file"}
    return view.model_copy(update={"path": {}, "settings": kept | chosen})


def _of_stress(view: View, quarters: int | None) -> SystemPath:
    data = Dataset(view)
    longest = {"horizon": {"monthly": 120, "annual": 10}.get(data.frequency, MAX_QUARTERS)}
    settings = StressSettings.of(view, longest if view.settings.get("scenario_file") else {})
    study = study_of(view, settings, data)
    paths, per_year = scenario_paths(study, data), study.per_year
    quarters = quarters or -(-4 * (paths.span or settings.horizon) // per_year)
    fixed = np.full((-(-quarters * per_year // 4), len(study.names)), np.nan)
    fixed[: len(paths.fixed)] = paths.fixed[: len(fixed)]
    change, notices = np.zeros(quarters), list(paths.notices)
    if rate := policy_rate_of(study):
        levels = forecasts.forecast(study, fixed).scenario[:, study.names.index(rate)]
        change = by_quarter(levels, per_year, quarters) - study.fit.data[rate].iloc[-1]
    else:
        notices.append(Notice("The stress view has no policy rate, so it stays as it is.", "note"))
    losses = losses_of(study)
    name = "The view's scenario" if paths.origins else "Baseline"
    if paths.file:
        name = paths.file.name or name
        notices += _borrowed_growth(view, paths.file.needs_potential, settings.potential_growth)
        notices += _beyond_sample(paths.file)
    scale, source = (
        _scale(study, losses.a_year if losses else None),
        view.source or "; ".join(data.sources),
    )
    synthetic = view.synthetic or data.synthetic
    return SystemPath(
        name, study, fixed, quarters, scale, change, _doubts(study, notices), source, synthetic
    )


def _of_scenario(view: View, quarters: int | None) -> SystemPath:
    data = Dataset(view)
    chain = chain_of(view, Settings.of(view, {"quarters": quarters} if quarters else {}), data)
    economy, models = chain.economy, chain.models
    if economy is None or chain.forecast is None:
        reason = models.reasons.get("stress") or (
            x.text if (x := chain.problems.get("stress")) else ""
        )
        raise InputError(f"The scenario has no stress view to give write-offs. {reason}".strip())
    study, change = economy.study, chain.deviations["rate"]
    if rate := economy.series.get("rate"):
        change = chain.forecast[rate] - study.fit.data[rate].iloc[-1]
    notices = [x for x in chain.shocks.notices if "credit_spread_bp" not in x.asks]
    used = "potential_growth" in chain.conversions
    notices += _borrowed_growth(view, used, chain.settings.potential_growth)
    notices += _beyond_sample(chain.shocks.file)
    return SystemPath(
        chain.shocks.name,
        study,
        economy.fixed(chain.shocks.paths),
        chain.settings.horizon,
        _scale(study, chain.write_off_scale),
        change,
        _doubts(study, notices),
        "; ".join(filter(None, [economy.model.origin[0], *data.sources])),
        economy.model.synthetic or data.synthetic,
    )


def _scale(study: Study, scale: float | None) -> float:
    if scale is None:
        raise InputError(f"The stress view's first series, {study.called()}, is not write-offs.")
    return scale


def _borrowed_growth(view: View, used: bool, growth: float) -> list[Notice]:
    if not used or view.states("potential_growth"):
        return []
    caveat = f"These losses rest on potential growth of {per_cent(growth, 1)}, a borrowed figure."
    return [Notice(f"{caveat} Give your own in the view for write-offs.", audience=caveat)]


def _beyond_sample(file: ScenarioFile | None) -> list[Notice]:
    if not (file and file.beyond_sample):
        return []
    return [Notice(f"The scenario's losses are {file.beyond_sample.removeprefix('; ')}.")]


def _doubts(study: Study, notices: list[Notice]) -> list[Notice]:
    """Without remedies, which change settings of other pages."""
    tested = [Notice(found.text, "note")] if (found := verdict(study)) else []
    said = [x for x in (*notices, *faults_of_fit(study), *tested) if x.level != "prompt"]
    return [Notice(x.text, x.level, audience=x.audience) for x in said]
