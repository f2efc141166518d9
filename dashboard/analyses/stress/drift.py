"""Why the baseline moves far from today's level with no shock at all."""

from typing import NamedTuple

import numpy as np

from dashboard.analyses.stress.forecasts import periods_ahead
from dashboard.analyses.stress.losses import reading, rounded
from dashboard.analyses.stress.study import Study
from dashboard.compute.var.forecast import long_run_level, pull_of_the_start
from dashboard.reports.model import KeyFigure
from dashboard.reports.wording import when

_FAR = 0.25
"""Of today's level, and of the series' standard deviation, that a move must exceed."""


class Drift(NamedTuple):
    move: str
    """climbs from 0.60% to 1.10% by 2030Q4."""
    reason: str
    """Short enough for a title."""
    detail: str = ""
    """What follows it in a note."""
    figure: KeyFigure | None = None
    """Where it moves to, unless the model is unstable."""


def drift(study: Study, baseline: np.ndarray) -> Drift | None:
    """`baseline` is the first series' forecast, turned back. Seasons are averaged out of it."""
    year = study.per_year if study.fit.seasonal_terms else 1
    if len(baseline) < year:
        return None
    past = study.scale.back(study.fit.data.to_numpy()[:, 0])
    today, path = past[-year:].mean(), np.convolve(baseline, np.ones(year) / year, "valid")
    at = int(np.abs(path - today).argmax())
    move = path[at] - today
    if abs(move) < _FAR * max(abs(today), past.std()):
        return None
    date = when(periods_ahead(study, at + year)[-1])
    words = (
        f"{'climbs' if move > 0 else 'falls'} from {reading(study, today)} to "
        f"{reading(study, path[at])} by {date}"
    )
    if study.fit.largest_root >= 1:
        return Drift(words, "the model is unstable")
    figure = KeyFigure(reading(study, path[at]), f"baseline at its furthest, {date}")
    if study.starts_from_excluded:
        return Drift(words, "it starts from periods that the fit leaves out", figure=figure)
    return Drift(words, *_reason(study, today, move, at + year), figure)


def _reason(study: Study, today: float, move: float, periods: int) -> tuple[str, str]:
    """A forecast is the long-run level, plus the pull of each series that starts off its own."""
    levels = long_run_level(study.fit)
    level, average = float(study.scale.back(levels[0])), study.average_rate
    home = f"its long-run level of {reading(study, level)}"
    unusual = abs(level - average) > _FAR * abs(average)
    beside = f" (the sample's average is {reading(study, average)})" * bool(unusual)
    if (explained := (level - today) / move) > 1 - _FAR:
        return f"the model returns to {home}", beside
    pulls = np.sign(move) * pull_of_the_start(study.fit, levels, periods)
    cause = "its own recent moves carry on"
    if series := int(pulls.argmax()):
        now, usual = study.fit.data.iloc[-1, series], levels[series]
        cause = (
            f"{study.called(series)} starts {'above' if now > usual else 'below'} its long-run "
            f"level ({rounded(now)} against {rounded(usual)})"
        )
    if explained > _FAR:
        return f"the model overshoots {home}", f"{beside}, because {cause}"
    return cause, f", which has come before such {'rises' if move > 0 else 'falls'}" * bool(series)
