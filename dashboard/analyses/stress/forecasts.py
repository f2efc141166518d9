"""What the scenario, reverse stress and back-test tabs share: forecasts, their charts and odds."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from dashboard.analyses.stress.bands import INNER_LEVEL, Fan
from dashboard.analyses.stress.figures import estimate
from dashboard.analyses.stress.study import Study
from dashboard.analyses.stress.tabs.responses import columns_for
from dashboard.charts.kinds import Band, Grid, Layer, Line, Plot, Span
from dashboard.compute.errors import InputError
from dashboard.compute.var.forecast import Forecast, conditional_forecast
from dashboard.reports.arithmetic import Term
from dashboard.reports.model import Notice
from dashboard.reports.wording import listed, per_cent


class Future(NamedTuple):
    name: str
    values: np.ndarray
    """[period, series], with the first series turned back."""
    colour: str = "highlight"
    dash: Literal["solid", "dash", "dot"] = "solid"


def baseline(values: np.ndarray, name: str = "Baseline") -> Future:
    return Future(name, values, "navy", "dot")


def periods_ahead(study: Study, count: int) -> pd.PeriodIndex:
    return pd.period_range(study.periods[-1] + 1, periods=count)


def forecast(study: Study, fixed: np.ndarray) -> Forecast:
    try:
        return conditional_forecast(study.fit, fixed)
    except np.linalg.LinAlgError:
        raise InputError(
            "The model is too explosive to be held to these paths. Shorten them, or lengthen the "
            "period that it is fitted to."
        ) from None


def future_plot(
    study: Study,
    series: int,
    lines: Sequence[Future],
    fan: Fan | None = None,
    outturn: np.ndarray | None = None,
    spans: Sequence[Span] | None = None,
) -> Plot:
    """A series' recent past, continued by `lines` and by its `outturn` if that is known."""
    count = len(lines[0].values)
    past = study.readable(study.fit.data.to_numpy())[-max(count, 2 * study.per_year) :, series]
    x = pd.period_range(study.periods[-len(past)], periods=len(past) + count)

    def joined(values: np.ndarray) -> np.ndarray:
        return np.concatenate([np.full(len(past) - 1, np.nan), past[-1:], values[:, series]])

    layers: list[Layer] = []
    if fan is not None:
        shades = [(study.settings.level, fan.outer, 0.22)]
        if study.settings.level > INNER_LEVEL:
            shades.append((INNER_LEVEL, fan.inner, 0.45))
        for level, edges, strength in shades:
            lower, upper = study.readable(edges)
            layers.append(
                Band(f"{level:g}% band", x, joined(lower), joined(upper), strength=strength)
            )
    later = np.full(count, np.nan) if outturn is None else outturn
    layers.append(Line("Actual", x, np.append(past, later)))
    layers += [Line(y.name, x, joined(y.values), y.colour, y.dash) for y in lines]
    shaded = [
        Span(max(span.start, x[0]), min(span.end, x[-1]), span.label)
        for span in (study.spans if spans is None else spans)
        if span.end >= x[0] and span.start <= x[-1]
    ]
    return Plot(layers, spans=shaded, title=study.labels[series])


def later_data(study: Study, count: int) -> np.ndarray:
    """[period, series]: what is known after the sample, turned back, and else NaN.

    A filter revises the past as it sees more, so changes are joined to the sample's last level.
    Periods that have not yet begun hold a publisher's forecasts, and are left out.
    """
    periods = pd.period_range(study.periods[-1], periods=count + 1)
    values = np.full((count + 1, len(study.names)), np.nan)
    for series, name in enumerate(study.names):
        with suppress(InputError):  # a formula may fail outside the sample
            values[:, series] = pd.Series(study.data.history(name)).reindex(periods)
    values = study.fit.data.to_numpy()[-1] + values[1:] - values[0]
    if not study.data.synthetic:
        values[periods.asi8[1:] > pd.Period.now(periods.freq).ordinal] = np.nan
    return study.readable(values)


def other_series(
    study: Study, lines: Sequence[Future], fan: Fan | None = None, later: np.ndarray | None = None
) -> Grid:
    panels = [
        future_plot(study, i, lines, fan, None if later is None else later[:, i])
        for i in range(1, len(study.names))
    ]
    return Grid(panels, columns_for(len(panels)))


def chance(probability: float) -> str:
    if probability < 0.001:
        return "under 0.1%"
    if probability > 0.99:
        return "over 99%"
    return per_cent(100 * probability, 1 if probability < 0.1 else 0)


def chance_term(study: Study, label: str, probability: float, how: str) -> Term:
    """A chance that is printed only as a bound has no value to show."""
    exact = chance(probability)[0].isdigit()
    return estimate(study, label, 100 * probability if exact else np.nan, "%", how)


def below_zero(study: Study, path: np.ndarray) -> list[Notice]:
    """A linear model knows no floor. The first series in `path` is turned back."""
    new = (path.min(axis=0) < 0) & (
        study.readable(study.fit.data.to_numpy()).min(axis=0)[: path.shape[1]] >= 0
    )
    if not new.any():
        return []
    names = listed([study.called(i) for i, falls in enumerate(new) if falls])
    text = f"The forecast of {names} falls below zero, as the data never did: the model is linear."
    return [Notice(text, "warning" if new[0] else "note")]
