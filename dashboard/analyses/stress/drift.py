"""Why the baseline moves far from today's level with no shock at all."""

from typing import NamedTuple

import numpy as np

from dashboard.analyses.stress.forecasts import periods_ahead
from dashboard.analyses.stress.losses import reading, rounded
from dashboard.analyses.stress.study import Study
from dashboard.compute.var.forecast import pull_of_the_start
from dashboard.reports.wording import when

_FAR = 0.25
"""Of today's level, and of the series' standard deviation, that a move must exceed."""


class Drift(NamedTuple):
    move: str
    """climbs from 0.60% to 1.10% by 2030Q4."""
    reason: str


def drift(study: Study, baseline: np.ndarray) -> Drift | None:
    """`baseline` is the first series' forecast, turned back. Seasons are averaged out of it."""
    year = study.per_year if study.fit.seasonal_terms else 1
    if len(baseline) < year:
        return None
    past = study.scale.back(study.fit.data.to_numpy()[:, 0])
    today, path = past[-year:].mean(), np.convolve(baseline, np.ones(year) / year, "valid")
    at = int(np.abs(path - today).argmax())
    move, average = path[at] - today, study.average_rate
    if abs(move) < _FAR * max(abs(today), past.std()):
        return None
    date = when(periods_ahead(study, at + year)[-1])
    words = (
        f"{'climbs' if move > 0 else 'falls'} from {reading(study, today)} to "
        f"{reading(study, path[at])} by {date}"
    )
    if study.fit.largest_root >= 1:
        return Drift(words, "the model is unstable")
    if study.starts_from_excluded:
        return Drift(words, "it starts from periods that the fit leaves out")
    if (average - today) / move > 1 - _FAR:
        return Drift(words, f"the model returns to its average of {reading(study, average)}")
    means = np.nanmean(study.usable.to_numpy(), axis=0)
    pulls = np.sign(move) * pull_of_the_start(study.fit, means, at + year)[1:]
    if pulls.max() <= 0:
        return Drift(words, "the model carries on the series' own recent moves")
    series = 1 + int(pulls.argmax())
    now = study.fit.data.iloc[-1, series]
    return Drift(
        words,
        f"the model takes {study.called(series)} from {rounded(now)} back towards its average of "
        f"{rounded(means[series])}",
    )
