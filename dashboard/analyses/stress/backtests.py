"""The model fitted up to a date and told what the economy then did, beside what happened."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from dashboard.analyses.stress import bands, forecasts
from dashboard.analyses.stress.fitting import pandemic, runs
from dashboard.analyses.stress.losses import losses_of, rounded
from dashboard.analyses.stress.study import AtAnyHorizon, Study
from dashboard.compute.errors import InputError
from dashboard.compute.var.estimate import kept_rows
from dashboard.reports.wording import per_cent, when
from dashboard.work.cache import memoize

_EVE_OF_THE_CRISIS = "2007"
_LOOKS_AHEAD = re.compile(r"(_gap|_trend|interpolate_\w+)\s*\(")
"""Functions whose value in one period depends on later ones."""
_CLOSE = 2.5
"""The miss, in per cent of the outturn, within which a forecast is said to have met it."""


@dataclass(frozen=True)
class Backtest:
    then: Study
    """The model as it would have been fitted, with filters that see nothing later."""
    fixed: np.ndarray
    """[period, series]: what the other series did."""
    paths: dict[str, np.ndarray]
    """Of the first series, turned back: actual, conditional, baseline and no_change."""
    excluded: tuple[pd.Period, ...]

    @cached_property
    def periods(self) -> pd.PeriodIndex:
        return forecasts.periods_ahead(self.then, len(self.fixed))

    @cached_property
    def scored(self) -> np.ndarray:
        """Which periods count. Those that a fit would leave out do not."""
        lags = self.then.fit.lags
        span = pd.period_range(self.periods[0] - lags, self.periods[-1])
        return kept_rows(span, lags, self.excluded)


@dataclass(frozen=True)
class Verdict:
    """Means of the first series over the periods that count."""

    fitted_to: pd.Period
    last: pd.Period
    forecast: float
    outturn: float
    outcome: str
    """fell 15% short of the outturn."""
    text: str
    """A sentence to stand beside a scenario's losses."""

    @property
    def shortfall(self) -> float:
        """In per cent of the outturn, and negative where the forecast was too high."""
        return 100 * (1 - self.forecast / self.outturn) if self.outturn > 0 else np.nan


def verdict(study: Study) -> Verdict | None:
    """How this model's back-test fared, or None if the sample allows none. It draws no bands."""
    try:
        return verdict_on(backtest(study), study)
    except InputError:
        return None


def verdict_on(test: Backtest, study: Study) -> Verdict:
    forecast, outturn = (
        float(test.paths[x][test.scored].mean()) for x in ("conditional", "actual")
    )
    date, last = test.then.periods[-1], test.periods[test.scored][-1]
    if min(forecast, outturn) <= 0:
        how = f"averaged {rounded(forecast)}, against an outturn of {rounded(outturn)}"
    elif abs(miss := 100 * (1 - forecast / outturn)) < _CLOSE:
        how = f"came within {_CLOSE}% of the outturn"
    else:
        how = (
            f"fell {per_cent(miss, 0)} short of" if miss > 0 else f"was {per_cent(-miss, 0)} above"
        )
        how += " the outturn"
    text = (
        f"Fitted up to {when(date)} and told what the economy did, this model's forecast of "
        f"{'losses' if losses_of(study) else study.called()} to {when(last)} {how}."
    )
    return Verdict(date, last, forecast, outturn, how, text)


def backtest(study: Study) -> Backtest:
    after_the_sample = repr((study.data.fingerprint, study.view.read))
    settings = study.settings
    return _backtest(study, settings.fit_to, study.view.format, after_the_sample)


@memoize()
def _backtest(study: Study, fit_to: str | None, *keys: object) -> Backtest:
    """`keys` stand for all else that it depends on."""
    last = _last_known(AtAnyHorizon(study), *keys)
    date = study.data.period(fit_to, "fit_to", last=True) if fit_to else _default_date(study, last)
    then, ever_after = _fitted_up_to(AtAnyHorizon(study), date, last, *keys)
    then, date, names = then.over(study.settings.horizon), then.periods[-1], study.names
    count = min(study.settings.horizon, bands.MAX_FIXED // (len(names) - 1))
    later = ever_after.iloc[: count + 1]
    if _LOOKS_AHEAD.search(" ".join(study.formulas.values())):
        later = study.data.window(date, later.index[-1]).complete(names)
    excluded = study.excluded
    if later.index[-1] > study.periods[-1] and (pandemic(later.index) or study.terms.exclude):
        excluded = study.but({"end": ""}).excluded
    if not fit_to and (ahead := [x for x in excluded if x > date + study.per_year]):
        later = later.loc[: ahead[0] - 1]
    # A filter revises the past as it sees more, so its changes are joined to the level known then.
    known, values = then.fit.data.to_numpy()[-1], later.to_numpy()
    actual = known + values[1:] - values[0]
    fixed = np.where(np.arange(len(names)) > 0, actual, np.nan)
    means = forecasts.forecast(then, fixed)
    paths = {
        "actual": actual[:, 0],
        "conditional": means.scenario[:, 0],
        "baseline": means.baseline[:, 0],
        "no_change": np.full(len(actual), known[0]),
    }
    test = Backtest(then, fixed, {x: study.scale.back(y) for x, y in paths.items()}, excluded)
    if not test.scored.any():
        text = f"Every period of the test after {date} is left out. Choose another date."
        raise InputError(text, "fit_to")
    return test


@memoize()
def _last_known(model: AtAnyHorizon, *keys: object) -> pd.Period:
    return model.study.whole_span[-1]


@memoize()
def _fitted_up_to(
    model: AtAnyHorizon, date: pd.Period, last: pd.Period, *keys: object
) -> tuple[Study, pd.DataFrame]:
    """With the series from the last period that it knows."""
    study, first = model.study, model.study.periods[0]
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
    return then, study.data.window(date, last).complete(study.names)


def _default_date(study: Study, last: pd.Period) -> pd.Period:
    """The eve of the financial crisis; else a late date, after any periods that are left out."""
    eve = study.data.period(_EVE_OF_THE_CRISIS, "fit_to", last=True)
    rows_a_term = 3 if study.view.format == 1 else 2  # a saved view keeps its date
    enough = rows_a_term * len(study.fit.regression.coefficients) + study.fit.lags
    if study.periods[0] + enough <= eve <= min(last - study.per_year, study.periods[-1]):
        return eve
    held_back = min(study.settings.horizon, max(1, len(study.periods) // 4))
    date = min(study.periods[-1], last - held_back)
    for start, end in runs(study.excluded):
        if start - study.per_year <= date < (clear := end + study.fit.lags):
            date = clear if clear + study.per_year <= last else start - 1 - held_back
    return date
