"""Fit up to a date, feed in what the economy then did, and compare with what happened."""

from functools import partial

import numpy as np
import pandas as pd

from dashboard.analyses.stress import bands, forecasts
from dashboard.analyses.stress.backtests import Backtest, backtest, verdict_on
from dashboard.analyses.stress.figures import estimate
from dashboard.analyses.stress.fitting import in_words, shading
from dashboard.analyses.stress.guards import fit_warnings
from dashboard.analyses.stress.losses import (
    assumption,
    change,
    change_unit,
    level_unit,
    losses_of,
    reading,
    rounded,
    unit_of,
)
from dashboard.analyses.stress.study import Study
from dashboard.compute.errors import InputError
from dashboard.compute.statistics import root_mean_square
from dashboard.reports.model import Card, Hint, KeyFigure, Notice, Section, Table
from dashboard.reports.wording import counted, sample, when

_COLUMNS = ["period", "actual", "conditional", "lower", "upper", "baseline", "no_change", "scored"]
_FORECASTS = {
    "conditional": "Model, given the economy",
    "baseline": "Model, given nothing",
    "no_change": "No change",
}


def _fan(study: Study, test: Backtest) -> bands.Fan:
    return bands.fan(test.then, test.fixed, bands.Bootstrap.of(study.settings))


def backtest_table(study: Study) -> pd.DataFrame:
    """Empty if no back-test was asked for and none is possible: the tab says why."""
    try:
        test = backtest(study)
        lower, upper = study.scale.back(_fan(study, test).outer[..., 0])
    except InputError:
        if study.settings.fit_to:
            raise
        return pd.DataFrame(columns=_COLUMNS)
    more = {"period": test.periods, "lower": lower, "upper": upper, "scored": test.scored}
    return pd.DataFrame(test.paths | more)[_COLUMNS]


def backtest_section(study: Study) -> Section:
    test, losses = backtest(study), losses_of(study)
    then, fan = test.then, _fan(study, test)
    paths = np.column_stack([test.paths[x] for x in (*_FORECASTS, "actual")])[test.scored]
    errors = paths[:, :-1] - paths[:, -1:]
    (own, blind, naive), bias = root_mean_square(errors), errors[:, 0].mean()
    scores = {
        "Forecast": [*_FORECASTS.values(), "What happened"],
        "Root mean squared error": [own, blind, naive, np.nan],
        "Mean error": [*errors.mean(axis=0), np.nan],
        "Peak": paths.max(axis=0),
        **({"In all, % of loans": losses.a_period * paths.sum(axis=0)} if losses else {}),
    }
    outcome = "matches" if rounded(own) == rounded(naive) else "beats" if own < naive else "trails"

    model, blindly, flat = (test.paths[name][:, None] for name in _FORECASTS)
    lines = [
        forecasts.Future(_FORECASTS["no_change"], flat, "grey", "dash"),
        forecasts.baseline(blindly, _FORECASTS["baseline"]),
        forecasts.Future(_FORECASTS["conditional"], model),
    ]
    spans = shading(test.excluded)
    unscored = (
        "" if test.scored.all() else f"; {in_words(tuple(test.periods[~test.scored]))} not scored"
    )
    cards = [
        Card(
            "backtest",
            f"Fitted up to {when(then.periods[-1])} and told what the economy did, the model "
            f"{outcome} a no-change forecast of {study.subject}",
            f"{unit_of(study)}; forecast {sample(test.periods)}{unscored}; "
            f"{counted(then.fit.lags, 'lag')}, fitted from {when(then.periods[0])}"
            + then.leaving_out,
            forecasts.future_plot(then, 0, lines, fan, test.paths["actual"], spans),
            note=f"Its forecast {verdict_on(test, study).outcome}.",
        ),
        Card(
            "scores",
            f"In the back-test the model averages {rounded(abs(bias))} points too "
            f"{'high' if bias > 0 else 'low'}, and knowing the economy "
            f"{'cuts' if own < blind else 'does not cut'} its error",
            f"Errors are the forecast less what happened, in points{unscored}",
            table=Table(pd.DataFrame(scores), decimals=3),
            note="One episode is weak evidence, and the data is today's, not what was first "
            f"published. {assumption(study)}".rstrip(),
            figure=KeyFigure(change(study, bias), "mean error in the back-test"),
        ),
    ]
    notices = [
        Notice(
            f"Up to {when(then.periods[-1])}: {notice.text}",
            remedies=[way for way in notice.remedies if "end" not in way.changes],
            audience=f"Up to {when(then.periods[-1])}: {notice.caveat}",
        )
        for notice in fit_warnings(then)
        if notice.level == "warning"
    ]
    notices += forecasts.below_zero(then, model)
    # The warnings about the full sample's fit do not apply here.
    hints = {"fit_to": Hint(str(then.periods[-1]))}
    return Section(cards, notices, _figures(study, test, fan, own, naive), hints, alone=True)


def _figures(
    study: Study, test: Backtest, fan: bands.Fan, own: float, naive: float
) -> list[KeyFigure]:
    actual, model = (test.paths[name][test.scored] for name in ("actual", "conditional"))
    lower, upper = study.scale.back(fan.outer[:, test.scored, 0])
    inside, unit = int(np.sum((lower <= actual) & (actual <= upper))), change_unit(study)
    span = f"{counted(len(actual), study.step)} to {when(test.periods[-1])}"
    error = f"the root of the mean squared gap between forecast and outturn, over {span}"
    term = partial(partial, estimate, test.then)
    return [
        KeyFigure(
            rounded(own) + unit,
            "model's root mean squared error",
            own > naive,
            term("Model's error", own, unit.strip(), error),
        ),
        KeyFigure(
            rounded(naive) + unit,
            "error of a no-change forecast",
            arithmetic=term("No-change error", naive, unit.strip(), error),
        ),
        KeyFigure(
            reading(study, model.max()),
            f"forecast peak, against {reading(study, actual.max())}",
            arithmetic=term(
                "Peak", model.max(), level_unit(study), f"the highest forecast in {span}"
            ),
        ),
        KeyFigure(
            f"{inside} of {len(actual)}",
            f"{study.step}s inside the {study.settings.level:g}% band",
            arithmetic=term(
                "Inside the band", inside, "", f"outturns between its edges, in {span}"
            ),
        ),
    ]
