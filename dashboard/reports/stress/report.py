"""The stress page's report."""

import numpy as np

from dashboard.compute.errors import InputError, suggestion
from dashboard.compute.var.estimate import VarFit
from dashboard.library.dataset import Dataset
from dashboard.library.views import View
from dashboard.reports.model import Hint, Notice, Remedy, Report, Section, Tab
from dashboard.reports.stress import drivers, model
from dashboard.reports.stress.cards import Shocks
from dashboard.reports.stress.scenario import Scenario, run_scenario, scenario_section
from dashboard.reports.stress.settings import Settings
from dashboard.reports.wording import counted, listed, mid_sentence, sample

_STEPS = {"monthly": "month", "quarterly": "quarter", "annual": "year"}
_OUTLIER_SD = 6


def build(view: View, settings: Settings, data: Dataset) -> Report:
    names = list(view.series)
    if not 2 <= len(names) <= 8:
        raise InputError(f"A VAR takes two to eight series, and this view has {len(names)}.")
    frame = data.complete(names)
    dummies = sorted({data.single_period(text, "dummies") for text in settings.dummies})
    fit = model.fitted(frame, settings.lags, settings.max_lags, dummies)
    result = model.responses(
        fit,
        settings.identification,
        settings.horizon,
        settings.draws,
        settings.level,
        settings.seed,
    )

    def position(field: str, default: int) -> int:
        name = getattr(settings, field) or names[default]
        if name not in names:
            raise InputError(f"The model has no series '{name}'.{suggestion(name, names)}", field)
        return names.index(name)

    shock, response = position("shock", 1), position("response", 0)
    labels, step = [data.label(name) for name in names], _STEPS[data.frequency]
    described = f"{counted(fit.lags, 'lag')}, {sample(frame.index)}"
    shocks = Shocks(result, settings, names, labels, step, described)

    notices = _doubts(fit, labels, settings)
    if unused := [str(when) for when in dummies if when not in frame.index[fit.lags :]]:
        notices.append(
            Notice(f"No dummy is fitted for {listed(unused)}: it is outside the sample.")
        )

    def decompositions() -> Section:
        variance = drivers.variance_card(fit, labels, settings.horizon, step)
        return Section([drivers.history_card(fit, labels), variance], key_figures=())

    def scenario() -> Scenario:
        return run_scenario(fit, view.path, settings)

    def forecast() -> Section:
        return scenario_section(scenario(), labels, settings.level, step)

    options = dict(zip(names, labels, strict=True))
    return Report(
        key_figures=shocks.key_figures(shock, response),
        tabs=[
            Tab("response", "Response", lambda: Section([shocks.response_card(shock, response)])),
            Tab("grid", "All responses", lambda: Section([shocks.grid_card()])),
            Tab("impact", "Maximum impact", lambda: Section([shocks.impact_card()])),
            Tab("drivers", "Drivers", decompositions),
            Tab("scenario", "Scenario", forecast),
        ],
        tables={
            "coefficients": lambda: model.coefficients_table(fit),
            "responses": lambda: model.responses_table(result, names),
            "impact": lambda: model.impact_table(result, names),
            "variance": lambda: drivers.variance_table(fit, settings.horizon),
            "history": lambda: drivers.history_table(fit),
            "forecast": lambda: scenario().table(),
        },
        notices=notices,
        hints={
            **{f"path.{x}": Hint(label=f"Path of {mid_sentence(y)}") for x, y in options.items()},
            "shock": Hint(names[1], options),
            "response": Hint(names[0], options),
            "size": Hint(unit="pp" if settings.size_unit == "points" else "s.d."),
            "horizon": Hint(unit=f"{step}s"),
            "max_lags": Hint(hidden=isinstance(settings.lags, int)),
        },
    )


def _doubts(fit: VarFit, labels: list[str], settings: Settings) -> list[Notice]:
    """Reasons not to take the responses at face value."""
    notices, residuals = [], fit.regression.residuals
    if fit.largest_root >= 1:
        text = (
            f"The model is unstable (largest root {fit.largest_root:.3f}), so responses grow "
            "instead of dying out. Use changes for a trending series, or another period."
        )
        notices.append(Notice(text))
    terms = len(fit.regression.coefficients)
    if len(residuals) < 3 * terms:
        text = (
            f"{len(residuals)} observations for {terms} terms in each equation is very few, so "
            "the bands are too narrow. Lengthen the period, or use fewer lags or series."
        )
        notices.append(Notice(text))
    # The median absolute residual measures the spread without the outlier itself inflating it.
    spread = 1.4826 * np.median(np.abs(residuals[:, :2]), axis=0)
    distance = np.abs(residuals[:, :2]) / spread
    row, column = np.unravel_index(distance.argmax(), distance.shape)
    if distance[row, column] > _OUTLIER_SD:
        when = fit.data.index[fit.lags + row]
        text = (
            f"In {when} the surprise in {mid_sentence(labels[column])} is "
            f"{distance[row, column]:.0f} times the usual size, and may drive these responses."
        )
        ways = [Remedy(f"Add a dummy for {when}", {"dummies": [*settings.dummies, str(when)]})]
        if row > 3 * terms:
            ways.append(Remedy(f"End in {when - 1}", {"end": str(when - 1)}))
        notices.append(Notice(text, remedies=ways))
    return notices
