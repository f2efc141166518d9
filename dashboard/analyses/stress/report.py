"""The stress page's report."""

from collections.abc import Callable
from functools import partial

import pandas as pd

from dashboard.analyses.stress import diagnostics
from dashboard.analyses.stress.guards import guards
from dashboard.analyses.stress.losses import measure_of
from dashboard.analyses.stress.rescue import remedies
from dashboard.analyses.stress.scenario_file import picker_hints
from dashboard.analyses.stress.settings import Settings
from dashboard.analyses.stress.study import Study, series_on_offer, study_of
from dashboard.analyses.stress.tabs import backtest, drivers, estimates, impact, responses
from dashboard.analyses.stress.tabs.published import published_section
from dashboard.analyses.stress.tabs.reverse import reverse_section, reverse_table
from dashboard.analyses.stress.tabs.robustness import robustness_section, robustness_table
from dashboard.analyses.stress.tabs.scenario import Scenario
from dashboard.compute.regression import CannotFit
from dashboard.library.dataset import Dataset
from dashboard.library.views import View
from dashboard.reports.model import Curable, Hint, Report, Section, Tab
from dashboard.reports.reading import reading_notices


def build(view: View, settings: Settings, data: Dataset) -> Report:
    try:
        study = study_of(view, settings, data)
        figures, card = responses.headline(study)
    except CannotFit as error:
        dated = view.model_copy(update={"frequency": data.frequency})
        raise Curable(error, remedies(dated, settings)) from None
    scenario = Scenario(study, data)
    unset = not (view.path or settings.replay or settings.scenario_file)
    tables: dict[str, Callable[[Study], pd.DataFrame]] = {
        "coefficients": estimates.coefficients_table,
        "responses": responses.responses_table,
        "impact": impact.impact_table,
        "episodes": impact.episodes_table,
        "variance": drivers.variance_table,
        "history": drivers.history_table,
        "robustness": partial(robustness_table, data=data),
        "reverse": reverse_table,
        "backtest": backtest.backtest_table,
        "lags": estimates.lags_table,
        "roots": estimates.roots_table,
        "residuals": estimates.residuals_table,
        "granger": diagnostics.granger_table,
        "autocorrelation": diagnostics.autocorrelation_table,
        "seasonality": diagnostics.seasonality_table,
        "unit_roots": diagnostics.unit_roots_table,
    }
    return Report(
        key_figures=figures,
        tabs=[
            Tab("response", "Response", lambda: Section([card])),
            Tab("impact", "Maximum impact", partial(impact.impact_section, study)),
            Tab("scenario", "Scenario", scenario.section, illustrative=unset),
            Tab("reverse", "Reverse", partial(reverse_section, study)),
            Tab("drivers", "Drivers", partial(drivers.drivers_section, study)),
            Tab("grid", "All responses", partial(responses.grid_section, study), annex=True),
            Tab("backtest", "Back-test", partial(backtest.backtest_section, study), annex=True),
            Tab("robustness", "Robustness", partial(robustness_section, study, data), annex=True),
            Tab("model", "Model", partial(_model, study), annex=True),
            Tab("paper", "Paper", published_section, annex=True),
        ],
        tables={name: partial(table, study) for name, table in tables.items()}
        | {"forecast": scenario.table, "scenario_means": scenario.means_table},
        notices=[*guards(study), *reading_notices(study.data)],
        hints=_hints(study, data),
    )


def _model(study: Study) -> Section:
    cards = (
        estimates.coefficients_card,
        diagnostics.granger_card,
        estimates.lags_card,
        estimates.roots_card,
        diagnostics.autocorrelation_card,
        *[diagnostics.seasonality_card] * (study.per_year > 1),
        diagnostics.unit_roots_card,
        estimates.series_card,
        estimates.residuals_card,
    )
    return Section([card(study) for card in cards], key_figures=estimates.key_figures(study))


def _hints(study: Study, data: Dataset) -> dict[str, Hint]:
    settings, roles, offers = study.settings, study.view.series, data.offered()
    own = dict(zip(study.names, study.labels, strict=True))
    variables = {role: data.label(role) for role in roles} | {
        formula: label
        for formula, label in series_on_offer(data, offers).items()
        if formula not in (*roles, *roles.values())
    }
    variables |= {x: study.labels[i] for i, x in zip(study.order, study.variables, strict=True)}
    no_loss = Hint(hidden=measure_of(study) == "level")
    directions = {
        f"{name}={way}": f"{label} {verb}"
        for name, label in list(own.items())[1:]
        for way, verb in (("rise", "rises"), ("fall", "falls"))
    }
    return {
        **{f"path.{x}": Hint(label=f"Path of {study.called(i)}") for i, x in enumerate(own)},
        **{f"series.{x}": Hint(study.formulas[x], label=label) for x, label in own.items()},
        **dict.fromkeys(("loans", "tier1", "profit", "loss_unit"), no_loss),
        **dict.fromkeys(("horizon", "loss_periods"), Hint(unit=f"{study.step}s")),
        "shock": responses.series_hint(study, study.shock),
        "response": responses.series_hint(study, study.response),
        "size": Hint(unit="pp" if settings.size_unit == "points" else "s.d."),
        "variables": Hint(study.variables, variables),
        "adverse": Hint(options=directions),
        "measure": Hint(measure_of(study)),
        "transform": Hint(study.scale.transform),
        "seasonal": Hint(hidden=study.per_year == 1),
        "replay": Hint(options=own),
        **picker_hints(data, settings),
    }
