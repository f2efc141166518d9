"""Fit up to a date, feed in what the economy then did, and compare with what happened."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.analyses.stress import bands, forecasts
from dashboard.analyses.stress.guards import fit_warnings
from dashboard.analyses.stress.losses import (
    assumption,
    change_unit,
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

_EVE_OF_THE_CRISIS = "2007"
_COLUMNS = ["period", "actual", "conditional", "lower", "upper", "baseline", "no_change"]
_FORECASTS = {
    "conditional": "Model, given the economy",
    "baseline": "Model, given nothing",
    "no_change": "No change",
}


@dataclass(frozen=True)
class _Backtest:
    then: Study
    """The model as it would have been fitted, with filters that see nothing later."""
    table: pd.DataFrame
    fan: bands.Fan


def _default_date(study: Study, last: pd.Period) -> pd.Period:
    eve = study.data.period(_EVE_OF_THE_CRISIS, "fit_to", last=True)
    enough = 3 * len(study.fit.regression.coefficients) + study.fit.lags
    if study.periods[0] + enough <= eve <= min(last - study.per_year, study.periods[-1]):
        return eve
    held_back = min(study.settings.horizon, max(1, len(study.periods) // 4))
    return min(study.periods[-1], last - held_back)


def _run(study: Study) -> _Backtest:
    settings, names, first = study.settings, study.names, study.periods[0]
    last = study.whole_span[-1]
    date = _default_date(study, last)
    if settings.fit_to:
        date = study.data.period(settings.fit_to, "fit_to", last=True)
    if not first < date < last:
        text = (
            f"The data runs from {first} to {last}, so a back-test cannot be fitted up to {date}."
        )
        raise InputError(text, "fit_to")
    try:
        then = study.but({"end": str(date)})
    except InputError as error:
        raise InputError(f"The model cannot be fitted up to {date}. {error}", "fit_to") from None
    if (date := then.periods[-1]) >= last:
        raise InputError(f"There is no data after {date} to test against.", "fit_to")

    count = min(settings.horizon, bands.MAX_FIXED // (len(names) - 1))
    later = study.data.window(date, min(date + count, last)).complete(names).to_numpy()
    # A filter revises the past as it sees more, so its changes are joined to the level known then.
    known = then.fit.data.to_numpy()[-1]
    actual = known + later[1:] - later[0]
    fixed = np.where(np.arange(len(names)) > 0, actual, np.nan)
    means = forecasts.forecast(then, fixed)
    fan = bands.fan(then.fit, fixed, bands.Bootstrap.of(settings))
    paths = (means.scenario[:, 0], *fan.outer[..., 0], means.baseline[:, 0], known[0])
    values = (forecasts.periods_ahead(then, len(fixed)), actual[:, 0], *paths)
    return _Backtest(then, pd.DataFrame(dict(zip(_COLUMNS, values, strict=True))), fan)


def backtest_table(study: Study) -> pd.DataFrame:
    """Empty if no back-test was asked for and none is possible: the tab says why."""
    try:
        return _run(study).table
    except InputError:
        if study.settings.fit_to:
            raise
        return pd.DataFrame(columns=_COLUMNS)


def backtest_section(study: Study) -> Section:
    test = _run(study)
    then, table, losses = test.then, test.table, losses_of(study)
    periods, actual = pd.PeriodIndex(table["period"]), table["actual"]
    paths = table[[*_FORECASTS, "actual"]]
    errors = paths[list(_FORECASTS)].sub(actual, axis=0)
    scores = pd.DataFrame(
        {
            "Forecast": _FORECASTS | {"actual": "What happened"},
            "Root mean squared error": pd.Series(root_mean_square(errors), errors.columns),
            "Mean error": errors.mean(),
            "Peak": paths.max(),
            **({"In all, % of loans": losses.a_period * paths.sum()} if losses else {}),
        }
    ).loc[list(paths)]
    own, blind, naive = scores["Root mean squared error"].iloc[:3]
    inside = int(actual.between(table["lower"], table["upper"]).sum())
    verdict = "matches" if rounded(own) == rounded(naive) else "beats" if own < naive else "trails"

    lines = [
        forecasts.Future(_FORECASTS["no_change"], table[["no_change"]].to_numpy(), "grey", "dash"),
        forecasts.baseline(table[["baseline"]].to_numpy(), _FORECASTS["baseline"]),
        forecasts.Future(_FORECASTS["conditional"], table[["conditional"]].to_numpy()),
    ]
    plot = forecasts.future_plot(then, 0, lines, test.fan, outturn=actual.to_numpy())
    bias = errors["conditional"].mean()
    cards = [
        Card(
            "backtest",
            f"Fitted up to {when(then.periods[-1])} and told what the economy did, the model "
            f"{verdict} a no-change forecast of {study.called()}",
            f"{unit_of(study)}; forecast {sample(periods)}; "
            f"{counted(then.fit.lags, 'lag')}, fitted from {when(then.periods[0])}",
            plot,
        ),
        Card(
            "scores",
            f"In the back-test the model averages {rounded(abs(bias))} points too "
            f"{'high' if bias > 0 else 'low'}, and knowing the economy "
            f"{'cuts' if own < blind else 'does not cut'} its error",
            "Errors are the forecast less what happened, in points",
            table=Table(scores, decimals=3),
            note="One episode is weak evidence, and the data is today's, not what was first "
            f"published. {assumption(study)}".rstrip(),
        ),
    ]
    figures = [
        KeyFigure(
            rounded(own) + change_unit(study), "model's root mean squared error", own > naive
        ),
        KeyFigure(rounded(naive) + change_unit(study), "error of a no-change forecast"),
        KeyFigure(
            reading(study, table["conditional"].max()),
            f"forecast peak, against {reading(study, actual.max())}",
        ),
        KeyFigure(
            f"{inside} of {len(table)}",
            f"{study.step}s inside the {study.settings.level:g}% band",
        ),
    ]
    notices = [
        Notice(
            f"Up to {when(then.periods[-1])}: {notice.text}",
            remedies=[way for way in notice.remedies if "end" not in way.changes],
        )
        for notice in fit_warnings(then)
        if notice.level == "warning"
    ]
    notices += forecasts.below_zero(then, table[["conditional"]].to_numpy())
    # The warnings about the full sample's fit do not apply here.
    hints = {"fit_to": Hint(str(then.periods[-1]))}
    return Section(cards, notices, figures, hints, alone=True)
