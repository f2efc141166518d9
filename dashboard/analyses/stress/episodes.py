"""A past episode: the one that the view names, or else a series' worst swing in the sample."""

import pandas as pd

from dashboard.analyses.stress.study import Study
from dashboard.compute.errors import InputError
from dashboard.compute.var.screening import worst_swing
from dashboard.reports.wording import when

LONGEST_YEARS = 4


def is_named(study: Study) -> bool:
    return bool(study.settings.episode_from or study.settings.episode_to)


def episode(study: Study, series: int) -> pd.DataFrame:
    """Every series over the episode. The worst swing is in the direction that does harm.

    It keeps clear of periods that the fit leaves out, of which the model knows nothing.
    Given one end only, it runs to or from the series' furthest point within `LONGEST_YEARS`.
    """
    frame, sign, longest = (
        study.fit.data,
        study.adverse_sign(series),
        LONGEST_YEARS * study.per_year,
    )
    values = sign * frame.iloc[:, series]
    first, last = _date(study, "episode_from"), _date(study, "episode_to")
    if first is None:
        if last is None:
            return frame.loc[worst_swing(sign * study.usable.iloc[:, series], longest).index]
        first = values.loc[last - longest : last - 1].idxmin()
    elif last is None:
        last = values.loc[first + 1 : first + longest].idxmax()
    if first >= last:
        raise InputError(f"The episode must end after it starts, in {first}.", "episode_to")
    return frame.loc[first:last]


def dates(past: pd.DataFrame) -> str:
    return f"{when(past.index[0])} to {when(past.index[-1])}"


def eve_of_year(period: pd.Period) -> pd.Period:
    """The last period of the year before: where a sample ends, to stay clear of an event."""
    return (period.asfreq("Y") - 1).asfreq(period.freq, "E")


def _date(study: Study, field: str) -> pd.Period | None:
    if not (text := getattr(study.settings, field)):
        return None
    ends = field == "episode_to"
    period = study.data.period(text, field, last=ends)
    allowed = study.periods[1:] if ends else study.periods[:-1]
    if period not in allowed:
        raise InputError(
            f"An episode lies inside the sample, so it must {'end' if ends else 'start'} between "
            f"{allowed[0]} and {allowed[-1]}, not in {period}.",
            field,
        )
    return period
