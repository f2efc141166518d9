"""Whether the models can be relied on: how pass-through has held, and how their bands have."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.analyses.margins.market import Market, back_tested, rolling
from dashboard.compute.pass_through.estimate import broken_down, strong_pass_through
from dashboard.compute.pass_through.model import pass_through
from dashboard.compute.statistics import central_band
from dashboard.reports.wording import counted, per_cent, when
from dashboard.work.cache import memoize

FEWEST_ORIGINS = 8
_RECENT_ORIGINS = 20
_YEAR = 12
_USUAL_LEVEL, _LEAST_COVERAGE = 90, 0.6
_FEWEST_BROKEN_WINDOWS = 12
_SENSIBLE_SHARES = (-0.05, 1.5)
"""Of a lasting rise in LIBOR, passed on within a year."""


@memoize()
def breakdown(market: Market, window: int, *, fitted: bool = False) -> str:
    """A sentence on how pass-through to the lending rate has failed, if it has: in the whole
    period, or in the months on which the models are `fitted`."""
    shares = rolling(market, "lending_rate", window)
    if fitted and market.regime and len(shares):
        shares = shares.loc[
            market.regime.start + window + len(market.models["lending_rate"].lags) :
        ]
    if shares.empty:
        return ""
    broken = broken_down(shares)
    if not broken.iloc[-1] and broken.sum() < _FEWEST_BROKEN_WINDOWS:
        return ""
    subject = f"Pass-through to {market.names.the('lending_rate')}"
    year = 100 * shares["first_year"]
    if not shares["moved"].iloc[-1]:
        return f"{subject} has broken down: it has not moved in the last {window} months"
    if np.isnan(year.iloc[-1]):
        return f"{subject} has broken down: the last {window} months give no stable model"
    if broken.iloc[-1]:
        return (
            f"{subject} has broken down: {per_cent(year.iloc[-1], 0)} in a year, against "
            f"{per_cent(100 * strong_pass_through(shares), 0)} in its stronger periods"
        )
    months = broken.index[broken]
    return (
        f"{subject} broke down in {counted(len(months), 'window')} ending between "
        f"{when(months[0])} and {when(months[-1])}"
    )


@memoize()
def doubt(market: Market, window: int) -> str:
    """Why no projection should be quoted, if that is so: the end of a title."""
    if market.published:
        return ""
    rate = market.names.the("lending_rate")
    if breakdown(market, window, fitted=True):
        return f"pass-through to {rate} broke down within the sample"
    share = float(pass_through(market.models["lending_rate"], 12, "libor")[-1])
    if not _SENSIBLE_SHARES[0] < share < _SENSIBLE_SHARES[1]:
        return f"{rate} passes on {per_cent(100 * share, 0)} of a rise, so check its series"
    return ""


@dataclass(frozen=True)
class Record:
    """The back-test of the lending rate's spread over one rate, in basis points by origin."""

    origins: pd.PeriodIndex
    actual: np.ndarray
    median: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    recent: np.ndarray
    """Which origins were fitted on the regime that is in use today, if there is one."""

    @property
    def held(self) -> np.ndarray:
        return (self.lower <= self.actual) & (self.actual <= self.upper)

    @property
    def in_words(self) -> str:
        """held 73% of the time, and 4 times out of 16 in the latest regime."""
        words = f"held {per_cent(100 * self.held.mean(), 0)} of the time"
        if self.recent.any() and not self.recent.all():
            times = counted(int(self.held[self.recent].sum()), "time")
            words += f", and {times} out of {self.recent.sum()} in the latest regime"
        return words


@memoize(16)
def record(
    market: Market, over: str, horizon: int, level: float, latest: int | None = None
) -> Record | None:
    """None if the period has too few origins to tell."""
    test = back_tested(market, horizon, latest)
    if len(test.origins) < FEWEST_ORIGINS:
        return None
    spreads = 100 * (test.simulated["lending_rate"] - test.simulated[over])
    lower, upper = central_band(spreads, level)
    return Record(
        test.origins,
        100 * (test.actual["lending_rate"] - test.actual[over]),
        np.median(spreads, axis=0),
        lower,
        upper,
        np.asarray(test.starts == market.sample.index[0]) & bool(market.regime),
    )


def recent_record(market: Market, mix: Mapping[str, float], level: float) -> Record | None:
    """The last five years' forecasts a year ahead, of the spread over this funding's main rate.

    They bear most on today's band, and are few enough to make while a page opens.
    """
    over = max((x for x in mix if x in market.models), key=mix.__getitem__, default="hibor")
    return record(market, over, _YEAR, level, _RECENT_ORIGINS)


def bands_failed(market: Market, mix: Mapping[str, float]) -> bool:
    """Whether they have held too seldom for a chance to be read off the same draws."""
    past = recent_record(market, mix, _USUAL_LEVEL)
    return past is not None and bool(past.held.mean() < _LEAST_COVERAGE)
